"""The algorithms in a few lines each, and which lines a moment of a run is at."""

from typing import NamedTuple

from sacgui.engine.propagation.steps import FIRST_AC, REMOVALS
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.step_state import BRANCH, StepState
from sacgui.engine.runtime.trace import Cause


class Line(NamedTuple):
    """`key` is what `lit_lines` calls it. A line that only gives structure has none."""

    key: str
    depth: int
    text: str


Script = tuple[Line, ...]


def _script(text: str) -> Script:
    rows = (row.split("|") for row in text.strip().splitlines())
    return tuple(Line(k.strip(), (len(t) - len(t.lstrip())) // 2, t.strip()) for k, t in rows)


def _ac(seeking: str) -> Script:
    return _script(f"""
        start   |put every arc in the queue
                |while the queue is not empty:
        take    |  take its first arc: X against C
        seek    |  for each value of X, seek a support on C, {seeking}
        remove  |  remove the values that have none
        fail    |  if X is empty: no solution
        requeue |  if X lost any: queue the arcs that rely on X
        done    |every arc is consistent
    """)


def _search(root: str, retry: str, look_ahead: str) -> Script:
    return _script(f"""
        ac        |{root}
                  |repeat:
        refute    |  after a dead end or a solution: {retry}
        decide    |  otherwise: choose X and a, and try X = a
        propagate |  {look_ahead}
        failed    |  if a domain is empty: a dead end
        solved    |  if no choice is left: a solution
        exhausted |until there is nothing to undo
    """)


_FORWARD = (
    "apply the unary constraints",
    "undo the last choice that has another value, and try that",
    "revise each constraint that has one variable left to choose",
)

SCRIPTS: dict[str, Script] = {
    "ac": _ac("64 at a time"),
    "ac3": _ac("from the first"),
    "ac3rm": _ac("trying the last one found"),
    "ac2001": _ac("on from the last one found"),
    "sac1": _script("""
        ac        |enforce AC
                  |for each X with several values:
        check     |  for each value a: enforce AC on a copy with X = a
        failed    |    if a domain empties: a fails
        remove    |  remove the values that failed
        propagate |  enforce AC
        fail      |  if a domain empties: no solution
        done      |repeat until a pass removes nothing
    """),
    "sac-sds": _script("""
        ac        |enforce AC; all values are pending
                  |take each pending value, X = a:
        check     |  if new: enforce AC with X = a
        resume    |  if not: go on from its stored domains
        passed    |  if no domain empties: store them
        failed    |  if one does:
        remove    |    remove a
        propagate |    enforce AC; the values that leant on what went are pending again
        fail      |    if a domain empties: no solution
        done      |until no value is pending
    """),
    "sac3": _script("""
        ac        |enforce AC
                  |make all values pending; while any is:
        check     |  start a branch: assume one, enforce AC
        extend    |  assume more, until AC fails
        put back  |  if a later one failed: put it back
        failed    |  if the first one failed:
        remove    |    remove it
        propagate |    enforce AC
        fail      |    if a domain empties: no solution
        done      |repeat until a pass removes nothing
    """),
    "mac": _search("enforce AC", "undo the last X = a, and take X ≠ a", "enforce AC"),
    "fc": _search(*_FORWARD),
    "nfc0": _search(*_FORWARD),
}


def lit_lines(script: Script, step_state: StepState, cause: Cause, emptied: bool) -> set[str]:
    """`cause` is that of the last removal. `emptied` says whether the step has emptied a domain."""
    keys = {line.key for line in script}
    if "take" in keys:
        if step_state.event == StepSize.REMOVAL:
            return {"remove", "fail" if emptied else "requeue"}
        return {"start"} if step_state.event is None else {"take", "seek"}
    if step_state.event is None or step_state.phase == FIRST_AC:
        return {"ac"}
    if "decide" in keys:
        move = {"": "ac", "retry": "refute"}.get(step_state.doing, step_state.doing)
        if step_state.event != StepSize.DECISION:
            return {"propagate", "failed"} if emptied else {"propagate"}
        return {move, "propagate" if step_state.doing else "", step_state.verdict} - {""}
    if step_state.event == StepSize.REMOVAL:
        return {{Cause.AC: "ac", Cause.SINGLETON: "remove"}.get(cause, "propagate")}
    if step_state.phase == REMOVALS:
        return {"propagate"}
    extending = BRANCH in step_state.lists and step_state.lists[BRANCH].total > 1
    move = "extend" if extending else step_state.doing or "check"
    if step_state.event != StepSize.CHECK:
        return {move}
    return {move, ("put back" if extending else "failed") if emptied else "passed"} & keys


def last_lines(script: Script, status: str, exhaustive: bool, refuted_by_ac: bool) -> set[str]:
    """Those at which a run has ended."""
    keys = {line.key for line in script}
    if status == "inconsistent":
        return {"ac"} if refuted_by_ac and "ac" in keys else {"fail"}
    if status == "satisfiable" and not exhaustive:
        return {"solved"}
    return set() if status == "stopped" else {"done", "exhausted"} & keys
