"""Every change that can be made to a network, one undo command each."""

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import substitute, variables_of
from sacgui.model.network import Network, Variable
from sacgui.model.parsing import is_valid_name
from sacgui.model.validation import check_constraint
from sacgui.workspace.editing.document import Edit, Positions


def taken_names(network: Network) -> set[str]:
    """XCSP3 ids are unique across a file, and a symbol must not read as a variable."""
    domains = {variable.domain for variable in network.variables}
    symbols = {symbol.name for domain in domains for symbol in domain.symbols}
    ids = {c.name for c in network.constraints} | {o.name for o in network.objectives}
    return {*network.index, *symbols, *ids, *(array.name for array in network.arrays)}


def fresh_name(taken: Collection[str], stem: str = "") -> str:
    letters = () if stem else "xyzwuv"
    numbered = (f"{stem or 'x'}{number}" for number in itertools.count(2 if stem else 1))
    return next(name for name in itertools.chain(letters, numbered) if name not in taken)


def copy_of(constraint: Constraint) -> Constraint:
    """The same condition, with no name and no place in the file."""
    return replace(constraint, name="", line=None, group=None)


def _check_new_name(name: str, network: Network) -> None:
    if not is_valid_name(name):
        raise InputError("a name starts with a letter, followed by letters, digits or _")
    if name in taken_names(network):
        raise InputError(f"the name {name} is already in use")


def _without_empty_arrays(network: Network) -> Network:
    used = {name.partition("[")[0] for name in network.index}
    return replace(network, arrays=tuple(array for array in network.arrays if array.name in used))


def _with_item(
    items: tuple[Constraint, ...], index: int, item: Constraint
) -> tuple[Constraint, ...]:
    return (*items[:index], item, *items[index + 1 :])


class AddVariable(Edit):
    def __init__(self, variable: Variable, position: tuple[float, float]) -> None:
        super().__init__(f"add {variable.name}")
        self._variable, self._position = variable, position

    def applied(self, network: Network) -> Network:
        _check_new_name(self._variable.name, network)
        positions = {**network.positions, self._variable.name: self._position}
        return replace(network, variables=(*network.variables, self._variable), positions=positions)


class RenameVariable(Edit):
    def __init__(self, old: str, new: str) -> None:
        super().__init__(f"rename {old}")
        self._old, self._new = old, new

    def applied(self, network: Network) -> Network:
        old, names = self._old, {self._old: self._new}
        if old == self._new:
            return network
        _check_new_name(self._new, network)
        renamed = replace(
            network,
            variables=tuple(
                replace(v, name=self._new) if v.name == old else v for v in network.variables
            ),
            constraints=tuple(
                c.renamed(names) if old in c.scope else c for c in network.constraints
            ),
            objectives=tuple(
                replace(
                    objective,
                    terms=tuple(substitute(term, names) for term in objective.terms),
                    coeffs=tuple(substitute(term, names) for term in objective.coeffs),
                )
                for objective in network.objectives
            ),
            positions={names.get(name, name): at for name, at in network.positions.items()},
        )
        return _without_empty_arrays(renamed)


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
        variables = tuple(
            replace(v, domain=self._domain) if v.name in self._names else v
            for v in network.variables
        )
        changed = replace(network, variables=variables)
        for constraint in network.constraints:
            if not self._names.isdisjoint(constraint.scope):
                check_constraint(constraint, changed)
        return changed


class Move(Edit):
    def __init__(self, positions: Positions, text: str = "move") -> None:
        super().__init__(text)
        self._positions = positions

    def applied(self, network: Network) -> Network:
        return replace(network, positions={**network.positions, **self._positions})


class AddConstraints(Edit):
    def __init__(self, *constraints: Constraint) -> None:
        super().__init__("add a constraint" if len(constraints) == 1 else "add the constraints")
        self._constraints = constraints

    def applied(self, network: Network) -> Network:
        for constraint in self._constraints:
            check_constraint(constraint, network)
        return replace(network, constraints=network.constraints + self._constraints)


class ReplaceConstraint(Edit):
    """Changes what a constraint says. It keeps its name, its note and its group."""

    def __init__(self, index: int, constraint: Constraint) -> None:
        super().__init__("change the constraint")
        self._index, self._constraint = index, constraint

    def applied(self, network: Network) -> Network:
        old = network.constraints[self._index]
        new = replace(self._constraint, line=None, **old.labels())
        if not new.scope:
            raise InputError("a constraint needs at least one variable")
        check_constraint(new, network)
        return replace(network, constraints=_with_item(network.constraints, self._index, new))


class RenameConstraint(Edit):
    def __init__(self, index: int, name: str) -> None:
        super().__init__("rename the constraint")
        self._index, self._name = index, name

    def applied(self, network: Network) -> Network:
        old = network.constraints[self._index]
        if self._name not in ("", old.name):
            _check_new_name(self._name, network)
        new = replace(old, name=self._name)
        return replace(network, constraints=_with_item(network.constraints, self._index, new))


class DeleteConstraints(Edit):
    def __init__(self, *indices: int) -> None:
        super().__init__("delete the constraint" + "s" * (len(indices) > 1))
        self._indices = set(indices)

    def applied(self, network: Network) -> Network:
        kept = (c for i, c in enumerate(network.constraints) if i not in self._indices)
        return replace(network, constraints=tuple(kept))


class DeleteVariables(Edit):
    """Deletes variables, with every constraint and objective that mentions one."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(f"delete {names[0] if len(names) == 1 else 'the variables'}")
        self._names = set(names)

    def applied(self, network: Network) -> Network:
        spared = self._names.isdisjoint
        smaller = replace(
            network,
            variables=tuple(v for v in network.variables if v.name not in self._names),
            constraints=tuple(c for c in network.constraints if spared(c.scope)),
            objectives=tuple(
                o for o in network.objectives if spared(variables_of(o.terms + o.coeffs))
            ),
            positions={k: at for k, at in network.positions.items() if k not in self._names},
        )
        return _without_empty_arrays(smaller)


class DuplicateVariables(Edit):
    """Copies variables and the constraints among them. `copies` then maps old names to new."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__("duplicate")
        self.copies = dict.fromkeys(names, "")

    def applied(self, network: Network) -> Network:
        taken, copies = taken_names(network), self.copies
        for name in copies:
            copies[name] = fresh_name(taken, name.partition("[")[0].rstrip("0123456789"))
            taken.add(copies[name])
        variables = [
            replace(network.variables[network.index[k]], name=v) for k, v in copies.items()
        ]
        inside = [c for c in network.constraints if all(name in copies for name in c.scope)]
        placed = {copies[k]: at for k, at in network.positions.items() if k in copies}
        heights = [y for _, y in placed.values()] or [0.0]
        below = max(heights) - min(heights) + 150
        return replace(
            network,
            variables=(*network.variables, *variables),
            constraints=(
                *network.constraints,
                *(copy_of(c.renamed(copies)) for c in inside),
            ),
            positions={**network.positions, **{k: (x, y + below) for k, (x, y) in placed.items()}},
        )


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
        return pruned


class Reload(Edit):
    """Takes the network that the open file holds now. Variables stay where they are on show."""

    def __init__(self, network: Network) -> None:
        super().__init__("reload the file")
        self._network = network

    def applied(self, network: Network) -> Network:
        new = self._network
        kept = {name: at for name, at in network.positions.items() if name in new.index}
        return replace(new, positions={**kept, **new.positions})
