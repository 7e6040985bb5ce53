"""Builds a network step by step, checking each step.

The readers and generators use it as it is. Users' programs get it with `operators` added.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex, TypeAlias, TypeVar

from sacgui.model import limits
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.errors import InputError, warn_user
from sacgui.model.expressions import Call, Term
from sacgui.model.globals import AllDifferent, Condition, Sum
from sacgui.model.limits import Budget
from sacgui.model.literals import quoted
from sacgui.model.network import Array, Network, Objective, Variable, cell_names
from sacgui.model.notation import infix
from sacgui.model.notices import merged
from sacgui.model.parsing import SPELLINGS
from sacgui.model.relations import Table
from sacgui.model.source.tree import Source
from sacgui.model.validation import Validator

T = TypeVar("T")
DomainLike: TypeAlias = Domain | str | Iterable[int | str]
"""A Domain, text such as `1..5, 8`, or the values."""


class NetworkBuilder:
    """Declare variables, add constraints over their names, then `build`.

    A step that is wrong or past a limit raises InputError. Text that was probably meant otherwise,
    such as `x = 1 or 2`, is read as written, with a UserWarning.
    """

    def __init__(self, name: str = "", note: str = "") -> None:
        self.name = name
        self.note = note
        self.domains: dict[str, Domain] = {}
        self.arrays: dict[str, Array] = {}
        self.objectives: list[Objective] = []
        self.positions: dict[str, tuple[float, float]] = {}
        self.notices: list[str] = []
        self.combination = ""
        self.source: Source | None = None
        """How a reader found the constraints arranged. Otherwise each is an item of its own."""
        self.terms = Budget(limits.TERMS)
        self.table_cells = Budget(limits.TABLE_CELLS)
        self._values = Budget(limits.VALUES)
        self._variables: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._shared: dict[Domain, Domain] = {}
        self._array_cells = Budget(limits.VARIABLES)
        self._validator = Validator(self.domains)

    def variable(
        self,
        name: str,
        domain: DomainLike,
        *,
        note: str = "",
        position: tuple[float, float] | None = None,
        classes: str = "",
    ) -> str:
        """Declares a variable and returns its name."""
        self._check_unused(name)
        limits.VARIABLES.check(len(self._variables) + 1)
        values = self._domain(domain)
        self._values.spend(len(values))
        self.domains[name] = values
        self._variables.append(Variable(name, values, note, None, classes))
        if position is not None:
            self.positions[name] = (float(position[0]), float(position[1]))
        return name

    def array(
        self,
        name: str,
        shape: int | Sequence[int],
        domain: DomainLike | None,
        *,
        note: str = "",
        classes: str = "",
    ) -> list[Any]:
        """Declares an array and returns its cells' names, in nested lists.

        With no domain, the cells stay undefined until `variable` declares them.
        """
        sizes = tuple(map(_whole, shape if isinstance(shape, Iterable) else [shape]))
        self._check_unused(name)
        if not sizes or min(sizes) < 1:
            raise InputError(f"the array {name} needs a size of 1 or more in each dimension")
        limits.DIMENSIONS.check(len(sizes))
        values = None if domain is None else self._domain(domain)
        self._array_cells.foresee(math.prod(sizes))
        self._values.foresee(math.prod(sizes) * len(values or ()))
        cells: list[Any] = cell_names(name, map(range, sizes))
        for taken in filter(self.domains.__contains__, cells):
            self._check_unused(taken)
        self._array_cells.spend(len(cells))
        self.arrays[name] = Array(name, sizes, note, classes)
        if values is not None:
            for taken in filter(self.arrays.__contains__, cells):
                self._check_unused(taken)
            limits.VARIABLES.check(len(self._variables) + len(cells))
            self._values.spend(len(cells) * len(values))
            self.domains.update(dict.fromkeys(cells, values))
            self._variables += [Variable(cell, values) for cell in cells]
        for size in sizes[:0:-1]:
            cells = [cells[i : i + size] for i in range(0, len(cells), size)]
        return cells

    def add(self, constraint: Constraint) -> None:
        """Adds a constraint of any class."""
        self.terms.spend(self._validator.check(constraint))
        if len(self._constraints) >= limits.CONSTRAINTS.most:
            self.foresee_constraints(1)
        self._constraints.append(constraint)

    def foresee_constraints(self, count: int) -> None:
        """Raises if that many more constraints would be past the limit."""
        limits.CONSTRAINTS.check(len(self._constraints) + count)

    def require(self, expression: Term, *, name: str = "", note: str = "") -> None:
        """Adds a constraint such as `"abs(x - y) > 2 or x = z"`."""
        self.add(Intension.of(self._term(expression, condition=True), name=name, note=note))

    def table(
        self,
        variables: Sequence[str],
        rows: Iterable[Sequence[int | str]],
        *,
        supports: bool = True,
        name: str = "",
    ) -> None:
        """Adds the allowed tuples, or the forbidden ones. `"*"` stands for any value."""
        listed = list(rows)
        self.table_cells.spend(len(listed) * len(variables))
        for row in listed:
            if len(row) != len(variables):
                raise InputError(f"the tuple {tuple(row)} does not have {len(variables)} values")
            if not all(isinstance(v, str | Symbol) or abs(_whole(v)) <= MAX_INTEGER for v in row):
                raise InputError(f"the tuple {tuple(row)} holds a value that no domain can")
        table = Table.of(listed, len(variables), supports)
        self.add(Extension(tuple(variables), table, name=name))

    def all_different(self, terms: Iterable[Term], *, name: str = "") -> None:
        self.add(AllDifferent(tuple(map(self._term, terms)), name=name))

    def sum(
        self,
        terms: Iterable[Term],
        operator: str,
        total: Term,
        *,
        coefficients: Iterable[int] | None = None,
        name: str = "",
    ) -> None:
        """Adds a linear constraint. `operator` is written `<=` or `le`, and so on."""
        listed = tuple(map(self._term, terms))
        weights = (1,) * len(listed) if coefficients is None else tuple(map(_whole, coefficients))
        op = next((op for op, signs in SPELLINGS.items() if operator in signs), operator)
        self.add(Sum(listed, weights, Condition(op, self._term(total)), name=name))

    def build(self) -> Network:
        return Network(
            tuple(self._variables),
            tuple(self._constraints),
            tuple(self.arrays.values()),
            tuple(self.objectives),
            self.name,
            self.note,
            dict(self.positions),
            merged(self.notices),
            self.combination,
            source=self.source,
        )

    def _check_unused(self, name: str) -> None:
        if not name:
            raise InputError("a variable needs a name")
        if name in self.domains or name in self.arrays:
            raise InputError(f"{quoted(name)} is declared twice")

    def _domain(self, given: DomainLike) -> Domain:
        if isinstance(given, Domain) and (shared := self._shared.get(given)) is not None:
            return shared
        if isinstance(given, range):
            limits.DOMAIN_SIZE.check((given.stop - given.start) // given.step)
        if isinstance(given, str):
            from sacgui.model.slips.domains import TypedDomain  # The readers give no text.

            given = _warned(*TypedDomain().as_written(given))
        domain = given if isinstance(given, Domain) else Domain(given)
        limits.DOMAIN_SIZE.check(len(domain))
        return self._shared.setdefault(domain, domain)

    def _term(self, given: Term, *, condition: bool = False) -> Term:
        if isinstance(given, str):
            if given in self.domains and not condition:
                return given
            from sacgui.model.slips.expressions import TypedConstraint, TypedTerm

            role = TypedConstraint if condition else TypedTerm
            text = infix(given) if given in self.domains else given
            return _warned(*role(self.domains).as_written(text))
        return given if isinstance(given, Call | Symbol) else _whole(given)


def _warned(value: T, doubt: str) -> T:
    if doubt:
        warn_user(doubt)
    return value


def _whole(number: object) -> int:
    if not isinstance(number, SupportsIndex):
        raise InputError(f"expected a whole number, found {number!r}")
    return int(number)
