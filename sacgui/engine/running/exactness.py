"""Whether a run gave every constraint GAC, and the notices that say where it did not."""

from collections import Counter
from collections.abc import Hashable

from sacgui.engine.catalogue.registry import SOLVERS, Algorithm
from sacgui.engine.lowering.merging import merged
from sacgui.engine.lowering.naming import label
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Call
from sacgui.model.network import Network

_NAMED_GROUPS, _NAMED_ALONE, _NAMED_WEAKENED = 20, 3, 3


def shortfalls(run: Run, entry: Algorithm) -> list[str]:
    """Why the run is not exact; nothing if it is."""
    if run.inexact is None:
        return [f"Not exact: {entry.title} was stopped while preparing, so it propagated nothing."]
    groups: dict[Hashable, list[Constraint]] = {}
    for constraint in run.inexact:
        # A few constraints that belong to no group are each worth naming.
        alone = constraint.group is None and len(run.inexact) <= _NAMED_ALONE
        key = id(constraint) if alone else (constraint.group, constraint.kind)
        groups.setdefault(key, []).append(constraint)
    alike = list(groups.values())
    # A search's answer is exact whatever the strength of its propagation.
    start = "Weaker pruning" if entry.name in SOLVERS else "Not exact"
    notices = [
        f"{start}: {_subject(members)} propagated soundly, but below GAC."
        for members in alike[:_NAMED_GROUPS]
    ]
    if others := [constraint for members in alike[_NAMED_GROUPS:] for constraint in members]:
        kinds = ", ".join(sorted({constraint.kind for constraint in others}))
        notices.append(f"{start}: {count(len(others), 'more constraint')} ({kinds}).")
    if notices and entry.name in SOLVERS:
        notices.append("The search's answer is exact all the same; it may just take longer.")
    if weakened := run.weakened if entry.gac_on_disjunctions else _loose_disjunctions(run):
        named = "; ".join(map(label, weakened[:_NAMED_WEAKENED]))
        which = "Among them" if weakened[_NAMED_WEAKENED:] else "Namely"
        notices.append(
            f"Not exact: {entry.title} is below GAC on {count(len(weakened), 'constraint')}, "
            f"so it may keep values that AC removes. {which}: {named}."
        )
    return notices


def _subject(members: list[Constraint]) -> str:
    """How a notice begins, about constraints of one kind and one group."""
    first = members[0]
    if len(members) == 1:
        return f"{label(first)} is"
    where = f" ({first.group.title})" if first.group else ""
    return f"{count(len(members), 'constraint')}{where}, such as {label(first)}, are"


def _loose_disjunctions(run: Run) -> list[Constraint]:
    """The disjunctions on which dropping disjuncts is less than GAC."""
    if run.options.expand:
        return []
    constraints = merged(run.network.constraints) if run.options.merge else run.network.constraints
    return [c for c in constraints if c and _is_loose(c, run.network)]


def _is_loose(constraint: Constraint, network: Network) -> bool:
    """While two disjuncts are left, GAC can prune only a variable that is in both."""
    term = constraint.expression if isinstance(constraint, Intension) else None
    if not (isinstance(term, Call) and term.op == "or"):
        return False
    uses = Counter(name for part in term.args for name in Intension.of(part).scope)
    if max(uses.values(), default=0) < 2:
        return False
    x, *others = constraint.scope
    return bool(others) or not all(constraint.holds({x: a}) for a in network.domain(x))
