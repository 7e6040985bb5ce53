"""Which constraints the clauses of an encoding come from."""

from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.size import Breakdown
from sacgui.engine.runtime.result import count

_MOST_NAMED = 4


class Sources(NamedTuple):
    """The clauses of each constraint, by its position, and a sentence that sums them up by kind."""

    clauses: list[int]
    exact: Container[int]
    """The constraints whose number is not an estimate."""
    sentence: str


def sources_of(encoding: Encoding, breakdown: Breakdown) -> Sources:
    """A join's clauses are divided equally among its constraints."""
    constraints, total = encoding.network.constraints, breakdown.size.clauses
    clauses = [0] * len(constraints)
    for index, form in encoding.compact.forms.items():
        clauses[index] = form.clauses
    for cover, added in zip(encoding.covers, breakdown.by_cover, strict=True):
        share, rest = divmod(added, len(cover.factors))
        for place, factor in enumerate(cover.factors):
            clauses[factor.constraint] += share + (place < rest)

    members = Counter(constraint.kind for constraint in constraints)
    groups = Counter({"the variables' domains": total - sum(clauses)})
    for constraint, number in zip(constraints, clauses, strict=True):
        groups[count(members[constraint.kind], f"{constraint.kind} constraint")] += number
    ranked = (+groups).most_common()
    if len(ranked) > _MOST_NAMED + 1:
        ranked[_MOST_NAMED:] = [("the rest", sum(number for _, number in ranked[_MOST_NAMED:]))]
    parts = [f"{_percentage(number, total)} from {name}" for name, number in ranked]
    if breakdown.size.exact:
        opening, exact = "Of the clauses", set(range(len(constraints)))
    else:
        opening, exact = "Of the clauses, by estimate", set(encoding.compact.forms)
    return Sources(clauses, exact, f"{opening}: {', '.join(parts)}." if parts else "")


def _percentage(part: int, whole: int) -> str:
    if 100 * part < whole:
        return "under 1%"
    return "over 99%" if 99 * whole < 100 * part < 100 * whole else f"{part / whole:.0%}"
