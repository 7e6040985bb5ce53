"""A constraint network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import field, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.model.constraints import Constraint
from sacgui.model.displayed import Displayed
from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.frozen import frozen
from sacgui.model.integers import ints
from sacgui.model.source.matching import matched
from sacgui.model.source.tree import Source

if TYPE_CHECKING:
    from sacgui.model.rules.declarations import Declarations
    from sacgui.model.source.parameters import Value

INTRODUCED = "introduced"
"""The class of a variable that a compiler added to the model."""


@frozen
class Variable:
    """A cell of an array is a variable named like `x[2][0]`."""

    name: str
    domain: Domain
    note: str = ""
    unpruned: Domain | None = field(default=None, compare=False, repr=False)
    """In a pruned network, the domain that the variable was declared with."""
    classes: str = field(default="", compare=False, repr=False)

    @property
    def introduced(self) -> bool:
        return bool(self.classes) and INTRODUCED in self.classes.split()


@frozen
class Array:
    """An array's declaration. A cell with no variable of its name is undefined."""

    name: str
    shape: tuple[int, ...]
    note: str = ""
    classes: str = field(default="", compare=False, repr=False)
    starts: tuple[int, ...] = field(default=(), repr=False)
    """The first index in each dimension, unless they are all 0."""

    @property
    def ranges(self) -> tuple[range, ...]:
        """The indexes in each dimension."""
        starts = self.starts or (0,) * len(self.shape)
        return tuple(range(s, s + n) for s, n in zip(starts, self.shape, strict=True))

    def cell_names(self) -> list[str]:
        """The names of all its cells, defined or not, the last index changing fastest."""
        return cell_names(self.name, self.ranges)


class Cell(NamedTuple):
    """A variable's place in an array, by the declared indexes."""

    array: Array
    indexes: tuple[int, ...]


def cell_names(name: str, indices: Iterable[Iterable[int]]) -> list[str]:
    """The names of an array's cells, given the indices wanted in each dimension."""
    brackets = [[f"[{i}]" for i in dimension] for dimension in indices]
    return list(map("".join, product([name], *brackets)))


@frozen
class Objective:
    """Used only to optimise or with a bound, and kept on export. `kind` is XCSP3's `type`.

    Where terms and coefficients cannot say it, `measure` is a constraint over `%0`, `%1`... for the
    terms. What is optimised is the quantity that its last condition tests.
    """

    minimize: bool
    terms: tuple[Term, ...]
    kind: str = "expression"
    coeffs: tuple[Term, ...] = ()
    name: str = ""
    measure: Constraint | None = None
    note: str = field(default="", compare=False, repr=False)
    classes: str = field(default="", compare=False, repr=False)


@frozen
class Network(Displayed):
    """Variables and constraints, in declared order.

    Values are numbered from 0 across the network, variable by variable, in domain order; the
    engine's logs and the views use these numbers. `positions` places variables on the canvas,
    and `notices` says what the reader ignored or assumed: see `Notice`.
    """

    variables: tuple[Variable, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    arrays: tuple[Array, ...] = ()
    objectives: tuple[Objective, ...] = ()
    name: str = field(default="", compare=False)
    note: str = ""
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict, compare=False)
    notices: tuple[str, ...] = field(default=(), compare=False)
    combination: str = field(default="", compare=False)
    """How several objectives combine, in XCSP3's words: `lexico` or `pareto`, if that is stated."""
    decisions: tuple[str, ...] = field(default=(), compare=False, kw_only=True)
    """The variables that its file asks a solver to branch on first, by their names there."""
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False, kw_only=True)
    """For a model from CPMpy: the name of each variable, by its name there."""
    source: Source | None = field(default=None, compare=False, kw_only=True)
    """How the model was written. `replace` can leave it out of date, so read `current_source`."""

    def __post_init__(self) -> None:
        if len(self.index) < len(self.variables):
            twice = next(v for i, v in enumerate(self.variables) if self.index[v.name] != i)
            raise InputError(f"the variable {twice.name} is declared twice")
        try:
            self.scope_indexes  # noqa: B018
        except KeyError as error:
            name = error.args[0]
            line = next(c.line for c in self.constraints if name in c.scope)
            raise InputError(f"the variable {name} is not declared", line) from None

    @cached_property
    def scope_indexes(self) -> NDArray[np.int32]:
        """`indexes_in` of all the constraints."""
        return self.indexes_in(self.constraints)

    def indexes_in(self, constraints: Iterable[Constraint]) -> NDArray[np.int32]:
        """The position of each variable of some constraints, one scope after another."""
        index = self.index
        return ints([index[name] for constraint in constraints for name in constraint.scope])

    @cached_property
    def index(self) -> dict[str, int]:
        """Each variable's position, by name."""
        return {variable.name: i for i, variable in enumerate(self.variables)}

    @cached_property
    def current_source(self) -> Source:
        """A source that expands to exactly these constraints and objectives."""
        return matched(self)

    @property
    def parameters(self) -> dict[str, Value]:
        """The value of each parameter: a number, or a list or matrix as nested tuples."""
        return dict(self.source.parameters) if self.source else {}

    @cached_property
    def declarations(self) -> Declarations:
        """What the names in a rule refer to."""
        from sacgui.model.rules.declarations import Declarations  # It needs this module.

        return Declarations.of(self)

    @cached_property
    def offsets(self) -> NDArray[np.int64]:
        """The number of each variable's first value, then the count of values."""
        return np.cumsum([0, *(len(v.domain) for v in self.variables)], dtype=np.int64)

    @cached_property
    def cells(self) -> dict[str, NDArray[np.intp]]:
        """For each array, in its shape, the position of each cell's variable, or -1."""
        return {
            array.name: np.array(
                [self.index.get(n, -1) for n in array.cell_names()],
                dtype=np.intp,
            ).reshape(array.shape)
            for array in self.arrays
        }

    @cached_property
    def cell_of(self) -> dict[str, Cell]:
        """The array and the indexes of each variable that is a cell, by its name."""
        return {
            name: Cell(array, indexes)
            for array in self.arrays
            for name, indexes in zip(array.cell_names(), product(*array.ranges), strict=True)
            if name in self.index
        }

    def stem(self, name: str) -> str:
        """The name of a variable's array, or else its own."""
        return self.cell_of[name].array.name if name in self.cell_of else name

    @property
    def value_count(self) -> int:
        return int(self.offsets[-1])

    def domain(self, name: str) -> Domain:
        if name not in self.index:
            raise InputError(f"there is no variable named {name}")
        return self.variables[self.index[name]].domain

    def value_number(self, name: str, value: int | str) -> int:
        position = self.domain(name).position(value)
        if position < 0:
            raise InputError(f"{value} is not in the domain of {name}")
        return int(self.offsets[self.index[name]]) + position

    def value_at(self, number: int) -> tuple[str, int]:
        """The variable's name and the value that a number stands for."""
        i = int(np.searchsorted(self.offsets, number, side="right")) - 1
        return self.variables[i].name, self.variables[i].domain[number - int(self.offsets[i])]

    def first_emptied(self, alive: NDArray[np.bool_]) -> int:
        """The first variable with none of its values marked, or -1."""
        held = np.diff(self.offsets) > 0
        held[held] = np.logical_or.reduceat(alive, self.offsets[:-1][held])
        empty = np.flatnonzero(~held)
        return int(empty[0]) if len(empty) else -1

    def restricted(self, alive: NDArray[np.bool_]) -> Network:
        """The network with only the values whose number is marked."""
        bounds = self.offsets.tolist()
        variables = tuple(
            replace(v, domain=v.domain.subset(alive[begin:end]), unpruned=v.unpruned or v.domain)
            for v, begin, end in zip(self.variables, bounds, bounds[1:], strict=False)
        )
        source = (
            replace(self.source, pruned=True) if self.source and self.parameters else self.source
        )
        return replace(self, variables=variables, source=source)

    def is_solution(self, assignment: Mapping[str, int | str]) -> bool:
        """Whether every variable has a value of its domain, and every constraint holds."""
        if not isinstance(assignment, Mapping):
            raise InputError(f"a solution is a dict from names to values, not {assignment!r}")
        codes = {name: Symbol(v) if isinstance(v, str) else v for name, v in assignment.items()}
        complete = all(v.name in codes and codes[v.name] in v.domain for v in self.variables)
        return complete and all(constraint.holds(codes) for constraint in self.constraints)

    def __repr__(self) -> str:
        sizes = f"{len(self.variables)} variables, {len(self.constraints)} constraints"
        return f"<Network {self.name!r}: {sizes}>"
