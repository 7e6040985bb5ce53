"""What an edit would take out of a network, to be shown before the edit is made."""

from __future__ import annotations

from typing import NamedTuple

from sacgui.model.domains import Domain
from sacgui.model.expressions import variables_of
from sacgui.model.network import Network
from sacgui.model.notation import describe
from sacgui.model.source.declaring import declaration_of, declared_domains
from sacgui.model.source.items import BlockItem, RuleItem


class Shrinkage(NamedTuple):
    variables: tuple[str, ...]
    givens: tuple[str, ...]
    """Those of the variables that had a domain of their own."""
    constraints: tuple[int, ...]
    """By their indexes in the network before."""
    stated: tuple[int, ...]
    """Those of the constraints that no rule would give back if the edit were reversed."""
    objectives: int
    first_stated: str
    """Such as "q[0] < q[7] needs q[7], which is not there", if anything stated would go."""

    @property
    def loses_work(self) -> bool:
        """Whether something would go that reversing the edit would not bring back."""
        return bool(self.givens or self.stated or self.objectives)

    def __str__(self) -> str:
        """Such as "4 variables (q[4] to q[7]) and 22 constraints would go.", or nothing."""
        parts, names = [], self.variables
        if names:
            some = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
            own = f", {len(self.givens):,} with a domain of its own" * bool(self.givens)
            own = own.replace("its", "their") if len(self.givens) > 1 else own
            parts.append(f"{_count(len(names), 'variable')} ({some}{own})")
        if self.constraints:
            parts.append(_count(len(self.constraints), "constraint"))
            if 0 < len(self.stated) < len(self.constraints):
                parts[-1] += f" ({len(self.stated):,} that no rule would give back)"
        if self.objectives:
            parts.append(
                "the objective" if self.objectives == 1 else f"{self.objectives} objectives"
            )
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
        return listed and f"{listed[0].upper()}{listed[1:]} would go."


def shrinkage(before: Network, after: Network) -> Shrinkage:
    """`after` was made from `before` by edits that rename nothing."""
    old, new = before.current_source, after.current_source
    names = tuple(name for name in before.index if name not in after.index)
    constraints: list[int] = []
    stated: list[int] = []
    for number, (item, _, start) in old.places.items():
        now = new.places[number].item if number in new.places else None
        if now is item or isinstance(item, BlockItem):
            continue
        kept = set(map(now.indexes, range(len(now.members)))) if now else set()
        lost = [i for i in range(len(item.members)) if item.indexes(i) not in kept]
        constraints += [start + i for i in lost]
        follows = item.rows if now and isinstance(item, RuleItem) else [None] * len(item.members)
        stated += [start + i for i in lost if follows[i] is None]
    goals = [goal.objective for goal in old.goals if goal.id not in new.places]
    scopes = [(describe(before.constraints[i]), before.constraints[i].scope) for i in stated[:1]]
    scopes += [("the objective", variables_of(o.terms + o.coeffs)) for o in goals]
    needs = (
        f"{what} needs {name}, which is not there"
        for what, scope in scopes
        for name in scope
        if name not in after.index
    )
    givens = _with_own_domains(before, names)
    return Shrinkage(names, givens, tuple(constraints), tuple(stated), len(goals), next(needs, ""))


def _with_own_domains(network: Network, names: tuple[str, ...]) -> tuple[str, ...]:
    arrays = dict.fromkeys(network.cell_of[n].array for n in names if n in network.cell_of)
    declared: dict[str, Domain] = {}
    for array in arrays:
        typed = declaration_of(network, array.name)
        declared |= declared_domains(array.name, array, typed, network.parameters)[0]
    return tuple(n for n in names if n in declared and declared[n] != network.domain(n))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
