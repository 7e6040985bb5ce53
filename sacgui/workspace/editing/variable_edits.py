"""The edits of variables: their names, their domains and their places on the canvas."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import variables_of
from sacgui.model.literals import shorten
from sacgui.model.network import Network, Variable
from sacgui.model.source import variable_edits as ops
from sacgui.model.source.constraint_edits import add_constraints
from sacgui.model.validation import check_constraint
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.checks import (
    check_new_name,
    check_objective,
    name_of_copy,
    taken_names,
)
from sacgui.workspace.editing.document import Edit, Positions
from sacgui.workspace.editing.edits import copy_of

_MOST_QUOTED = 3


class AddVariable(Edit):
    places_variables = True

    def __init__(self, variable: Variable, position: tuple[float, float]) -> None:
        super().__init__(f"add {variable.name}")
        self._variable, self._position = variable, position

    def applied(self, network: Network) -> Network:
        check_new_name(self._variable.name, network)
        positions = {**network.positions, self._variable.name: self._position}
        return replace(network, variables=(*network.variables, self._variable), positions=positions)


class RenameVariable(Edit):
    def __init__(self, old: str, new: str) -> None:
        super().__init__(f"rename {old}")
        self._old, self._new = old, new
        self.renamed = {old: new}

    def applied(self, network: Network) -> Network:
        if self._old == self._new:
            return network
        check_new_name(self._new, network)
        if self._old in network.cell_of:
            array = network.stem(self._old)
            self.report = f"{self._new} is now a variable of its own, outside the array {array}."
        return ops.rename_variables(network, self.renamed)


class RenameArray(Edit):
    def __init__(self, old: str, new: str) -> None:
        super().__init__(f"rename the array {old}")
        self._old, self._new = old, new

    def applied(self, network: Network) -> Network:
        if self._old == self._new:
            return network
        check_new_name(self._new, network)
        after = ops.rename_array(network, self._old, self._new)
        cells = zip(network.index, after.index, strict=True)
        self.renamed = {a: b for a, b in cells if a != b} | {self._old: self._new}
        return after


class SetDomain(Edit):
    def __init__(self, names: Collection[str], domain: Domain) -> None:
        super().__init__("change the domain")
        self._names, self._domain = set(names), domain

    def applied(self, network: Network) -> Network:
        if not len(self._domain):
            raise InputError("type at least one value, such as 1..5, 8 or red green blue")
        for symbol in self._domain.symbols:
            if symbol.name in network.index:
                raise InputError(f"{symbol.name} names a variable, so it cannot be a value too")
        names = {name for name in self._names if network.domain(name) != self._domain}
        if not names:
            return network
        variables = tuple(
            replace(v, domain=self._domain) if v.name in names else v for v in network.variables
        )
        changed = replace(network, variables=variables)
        for constraint in network.constraints:
            if not names.isdisjoint(constraint.scope):
                check_constraint(constraint, changed)
        for objective in network.objectives:
            if not names.isdisjoint(variables_of(objective.terms + objective.coeffs)):
                check_objective(objective, changed)
        return changed


class Move(Edit):
    places_variables = True

    def __init__(self, positions: Positions, text: str = "move") -> None:
        super().__init__(text)
        self._positions = positions

    def applied(self, network: Network) -> Network:
        return replace(network, positions={**network.positions, **self._positions})


class DeleteVariables(Edit):
    """Deletes variables, with every constraint and objective that mentions one.

    With `from_lists`, an allDifferent, a sum and the like stay, and only lose those variables.
    """

    def __init__(self, names: Sequence[str], *, from_lists: bool = False) -> None:
        super().__init__(f"delete {names[0] if len(names) == 1 else 'the variables'}")
        self._names, self._from_lists = names, from_lists

    def applied(self, network: Network) -> Network:
        names = self._names
        deletion = ops.delete_variables(network, names, from_lists=self._from_lists)
        subject, it = (names[0], "it") if len(names) == 1 else (f"{len(names):,} variables", "them")
        went = _parts(network, deletion.removed, deletion.removed_objectives, quote=True)
        stayed = _parts(network, deletion.shortened, deletion.shortened_objectives)
        if went or stayed:
            self.report = f"Deleted {subject}" + (f", and with {it} {went}." if went else ".")
        if stayed:
            self.report += f" Kept {stayed}, without {it}."
        elif went and not self._from_lists:
            from_lists = ops.delete_variables(network, names, from_lists=True)
            if kept := _parts(network, from_lists.shortened, from_lists.shortened_objectives):
                self.report += f" Dropping {it} from lists instead would keep {kept}."
                self.alternative = "Drop from lists", DeleteVariables(names, from_lists=True)
        return deletion.network


def _parts(
    network: Network, constraints: Sequence[int], objectives: Sequence[int], *, quote: bool = False
) -> str:
    """Such as "the objective and 3 constraints", or nothing."""
    parts = []
    if objectives:
        only = len(network.objectives) == 1
        parts.append("the objective" if only else count(len(objectives), "objective"))
    if constraints:
        parts.append(count(len(constraints), "constraint"))
    if constraints and quote:
        parts[-1] += f": {_listed([network.constraints[i] for i in constraints])}"
    return " and ".join(parts)


def _listed(constraints: Sequence[Constraint]) -> str:
    """By the author's notes, or else by what they say."""
    notes = Counter(" ".join(c.note.split()) for c in constraints if c.note.strip())
    named = [(n, f"{n:,} of “{shorten(note, 50)}”") for note, n in notes.most_common(_MOST_QUOTED)]
    bare = [c for c in constraints if not c.note.strip()][: _MOST_QUOTED - len(named)]
    named += [(1, shorten(constraint_text(c), 40)) for c in bare]
    others = len(constraints) - sum(n for n, _ in named)
    return "; ".join([text for _, text in named] + [f"and {others:,} more"] * bool(others))


class DuplicateVariables(Edit):
    """Copies variables and the constraints among them. `copies` then maps old names to new."""

    places_variables = True

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__("duplicate")
        self.copies = dict.fromkeys(names, "")

    def applied(self, network: Network) -> Network:
        taken, copies = taken_names(network), self.copies
        for name in copies:
            copies[name] = name_of_copy(taken, name, network)
            taken.add(copies[name])
        variables = [
            replace(network.variables[network.index[k]], name=v) for k, v in copies.items()
        ]
        inside = [c for c in network.constraints if c.scope and copies.keys() >= set(c.scope)]
        placed = {copies[k]: at for k, at in network.positions.items() if k in copies}
        heights = [y for _, y in placed.values()] or [0.0]
        below = max(heights) - min(heights) + 150
        larger = replace(
            network,
            variables=(*network.variables, *variables),
            positions={**network.positions, **{k: (x, y + below) for k, (x, y) in placed.items()}},
        )
        return add_constraints(larger, [copy_of(c.renamed(copies)) for c in inside])


class AdoptDomains(Edit):
    """Keeps only the values that are marked, and takes the constraints as a run left them."""

    def __init__(self, alive: NDArray[np.bool_], constraints: tuple[Constraint, ...]) -> None:
        super().__init__("adopt the pruned domains")
        self._alive, self._constraints = alive, constraints

    def applied(self, network: Network) -> Network:
        pruned = replace(network.restricted(self._alive), constraints=self._constraints)
        for variable in pruned.variables:
            if not len(variable.domain):
                raise InputError(f"there is nothing to adopt: {variable.name} has no value left")
        known = set(map(id, network.constraints))
        if new := sum(id(constraint) not in known for constraint in self._constraints):
            changed = count(new, "constraint")
            self.report = f"Adopted the domains, and {changed} that the run tightened or added."
        return pruned
