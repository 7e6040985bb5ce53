"""Explains a removal of a run, by its cause."""

from contextlib import suppress

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.catalogue.used_options import share_of
from sacgui.engine.explain.log import full_log
from sacgui.engine.explain.reasoner import SECONDS, Reasoner
from sacgui.engine.explain.reasons import Reason
from sacgui.engine.explain.slicing import NotDerivedError
from sacgui.engine.explain.steps import Explanation, Step, assignment
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import ADOPTED, BY_CONSTRAINT, REFUTED, SPLIT, Cause, Trace
from sacgui.model.network import Network
from sacgui.model.titles import title_of

_HEADLINES = {
    Cause.ALIVE: "has not been removed",
    Cause.AC: "has no support on a constraint",
    Cause.PROPAGATION: "has no support on a constraint",
    Cause.FORWARD: "has no support on a constraint",
    Cause.SINGLETON: "fails its singleton check",
    Cause.BISAC: "fails once the values whose own checks rule it out are left aside",
    Cause.PATH: "fails once the pairs of values that lead to no solution are set aside",
    Cause.UNIT: "was made false by unit propagation on the encoding",
    Cause.OWN: "was removed by your algorithm, although it passes its singleton check",
    Cause.USER: "was removed by hand",
    Cause.NOGOOD: "was ruled out earlier in the search: before a restart, or in another thread, it "
    "led to no solution that is still wanted",
    Cause.WIPE_OUT: "went with every other value, because the network has no solution",
}
_SET_ASIDE = {
    REFUTED: "was tried already, and the search has moved on from it",
    SPLIT: "was set aside by a decision to try the other part of its domain first",
    ADOPTED: "is not in the solution that another thread found",
}


def explain(
    trace: Trace,
    network: Network,
    value: int,
    options: Options | None = None,
    control: Control | None = None,
    *,
    algorithm: str = "",
    with_log: bool = True,
    seconds: float = SECONDS,
) -> Explanation:
    """Why a run, finished or not, removed a value. Raises StoppedError on Stop."""
    options, control = options or Options(), control or Control()
    places = np.flatnonzero(trace.log["value"] == value)
    cause, by = Cause.ALIVE, -1
    if len(places):
        cause, by = Cause(trace.log["cause"][places[0]]), int(trace.log["by"][places[0]])
    headline = f"{assignment(network, value)} {_headline(network, cause, by)}."
    if cause in (Cause.ALIVE, Cause.USER, Cause.DECISION, Cause.NOGOOD):
        return Explanation(network, value, cause, headline)
    if options.inner_algorithms and cause in (Cause.UNIT, Cause.BISAC, Cause.PATH):
        algorithm = options.inner_algorithms[0]  # A solver's root has that algorithm's removals.
        options = share_of(ALGORITHMS[algorithm], options)
    if cause == Cause.UNIT or (cause == Cause.WIPE_OUT and options.encoding):
        # It is imported here because it loads python-sat, which no other explanation needs.
        from sacgui.engine.explain.unit_clauses import explain_unit

        found = explain_unit(trace, network, value, options, control, seconds)
        reason, chain = found or (None, ())
        return Explanation(network, value, cause, headline, chain if with_log else (), reason)
    reasoner, alive = (
        Reasoner(network, algorithm, options, control, seconds),
        trace.alive(places[0]),
    )
    if cause == Cause.WIPE_OUT:
        reason = _why_failed(reasoner, trace, value)
    else:
        cases = by if cause == Cause.ONE_AC else -1
        reason = reasoner.why_removed(reasoner.oracle.problem.words(alive), value, cases)
    steps: tuple[Step, ...] = ()
    if with_log:
        with suppress(NotDerivedError):
            steps = full_log(network, alive, value, cause, by, options, control)
    return Explanation(network, value, cause, headline, steps, reason)


def explain_failure(
    trace: Trace,
    network: Network,
    options: Options | None = None,
    control: Control | None = None,
    *,
    seconds: float = SECONDS,
) -> Reason | None:
    """Why a run, a node of a search or a what-if ended with an empty domain. None if it did not."""
    return _why_failed(Reasoner(network, "", options, control, seconds), trace, -1)


def _why_failed(reasoner: Reasoner, trace: Trace, value: int) -> Reason | None:
    """From just after the last removal that no single constraint made, such as a decision."""
    causes = trace.log["cause"]
    decided = np.flatnonzero(~np.isin(causes, [*BY_CONSTRAINT, Cause.WIPE_OUT]))
    starts = [int(decided[-1]) + 1 if len(decided) else 0, int(np.sum(causes != Cause.WIPE_OUT))]
    return next(filter(None, (reasoner.why_failed(trace.alive(n), value) for n in starts)), None)


def _headline(network: Network, cause: Cause, by: int) -> str:
    if cause == Cause.DECISION and by < 0:
        return _SET_ASIDE[by]
    if cause == Cause.DECISION:
        return f"was set aside by the decision {assignment(network, by)}"
    if cause == Cause.ONE_AC:
        return f"is ruled out by every value of {network.variables[by].name}"
    if cause == Cause.DISJUNCTION:
        where = title_of(network, by) if by >= 0 else "the disjunctions"
        return f"is ruled out by what is left of {where}"
    return _HEADLINES[cause]
