"""The builder that users' programs get. The network that it builds holds plain names only."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from sacgui.model.builder import DomainLike
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError, warn_user
from sacgui.model.expressions import Term, substitute, variables_of
from sacgui.model.literals import quoted, shorten
from sacgui.model.network import Network
from sacgui.model.notation import infix
from sacgui.model.operators.cells import Cells, flattened
from sacgui.model.operators.operands import (
    Declarations,
    Expression,
    Name,
    Operand,
    warn_of_truth_value,
)
from sacgui.model.rules.builder import RuleBuilder
from sacgui.model.validation import check_expression


class NetworkBuilder(RuleBuilder):
    """Declare variables, add constraints over them, then `build`.

    A constraint is written with Python's operators, as in `require(x + 1 < y)`, or as text. A step
    that is wrong or past a limit raises InputError. One that was probably meant otherwise, such as
    `"x = 1 or 2"`, is taken as written, with a UserWarning.
    """

    def __init__(self, name: str = "", note: str = "") -> None:
        super().__init__(_text(name, "a name"), _text(note, "a note"))
        self._declared = Declarations(self.domains)

    def variable(
        self,
        name: str,
        domain: DomainLike,
        *,
        note: str = "",
        position: tuple[float, float] | None = None,
        classes: str = "",
    ) -> Name:
        """Declares a variable. What it returns takes operators, and is also the name as a `str`."""
        name, note = _text(name, "a name"), _text(note, "a note")
        if position is not None and not _is_point(position):
            raise InputError(f"a position is two numbers, not {position!r}")
        super().variable(name, _domain(domain), note=note, position=position, classes=classes)
        return Name(name, self._declared)

    def array(
        self,
        name: str,
        shape: int | str | Sequence[int | str],
        domain: DomainLike | None,
        *,
        note: str = "",
        classes: str = "",
    ) -> Cells:
        """Declares an array and returns its cells, in nested lists that also take `x[:, 0]`.

        A size or the domain may be text that uses parameters: `array("q", "n", "0..n-1")`.
        With no domain, the cells stay undefined until `variable` declares them.
        """

        def cells(item: Any) -> Any:
            return Cells(map(cells, item)) if type(item) is list else Name(item, self._declared)

        name, note = _text(name, "a name"), _text(note, "a note")
        domain = None if domain is None else _domain(domain)
        return Cells(map(cells, super().array(name, shape, domain, note=note, classes=classes)))

    def add(self, constraint: Constraint) -> None:
        """Adds a constraint of another network. For a condition, use `require`."""
        if not isinstance(constraint, Constraint):
            raise InputError(f"add takes a network's constraint; give {constraint!r} to require")
        if names := {name: str(name) for name in constraint.scope if type(name) is not str}:
            constraint = constraint.renamed(names)
        if type(constraint.name) is not str or type(constraint.note) is not str:
            name, note = _text(constraint.name, "a name"), _text(constraint.note, "a note")
            constraint = replace(constraint, name=name, note=note)
        super().add(constraint)

    def require(self, expression: Any, *, name: str = "", note: str = "") -> None:
        """Adds a constraint: `(abs(x - y) > 2) | (x == z)`, or `"abs(x - y) > 2 or x = z"`.

        Text may be a rule, such as `"allDifferent(x[i][]) for i in 0..8"`. Its `name` may then
        hold its indexes: `"row {i}"`.
        """
        name, note = _text(name, "a name"), _text(note, "a note")
        super().require(expression, name=name, note=note)

    def table(
        self,
        variables: Sequence[str],
        rows: Iterable[Sequence[int | str]],
        *,
        supports: bool = True,
        name: str = "",
    ) -> None:
        """Adds the allowed tuples, or the forbidden ones. `"*"` stands for any value."""
        names = [_text(variable, "a table's variable") for variable in flattened(variables)]
        if not isinstance(rows, Iterable):
            raise InputError(f"expected a list of tuples, found {rows!r}")
        rows = list(rows)
        for row in rows:
            if not hasattr(row, "__len__"):
                raise InputError(f"a table's row is a tuple of values, not {row!r}")
        super().table(names, rows, supports=supports, name=name)

    def all_different(self, terms: Iterable[Any], *, name: str = "") -> None:
        """Adds the constraint that no two of the variables or expressions are equal."""
        super().all_different(flattened(terms), name=name)

    def sum(
        self,
        terms: Iterable[Any],
        operator: str,
        total: Any,
        *,
        coefficients: Iterable[int] | None = None,
        name: str = "",
    ) -> None:
        """Adds a linear constraint. `operator` is written `<=` or `le`, and so on."""
        weights = None if coefficients is None else flattened(coefficients)
        operator = _text(operator, "an operator")
        super().sum(flattened(terms), operator, total, coefficients=weights, name=name)

    def minimum(self, *terms: Any) -> Expression:
        """The least of some terms, or of a list of them, as an expression."""
        return self._extreme("min", terms)

    def maximum(self, *terms: Any) -> Expression:
        """The greatest of some terms, or of a list of them, as an expression."""
        return self._extreme("max", terms)

    def build(self) -> Network:
        """The network so far. The builder can go on from here."""
        self.positions = {str(name): place for name, place in self.positions.items()}
        for i, objective in enumerate(self.objectives):
            if any(objective is goal.objective for goal in self._goals):
                continue
            terms = [t.term if isinstance(t, Operand) else t for t in objective.terms]
            names: dict[str, Term] = {name: str(name) for name in variables_of(terms)}
            plain = tuple(substitute(term, names) for term in terms)
            self.objectives[i] = replace(objective, terms=plain)
        return super().build()

    def _extreme(self, op: str, terms: Sequence[Any]) -> Expression:
        if len(terms) == 1 and not isinstance(terms[0], Operand | str):
            terms = terms[0]
        operands = tuple(map(self._term, flattened(terms)))
        if not operands:
            raise InputError(f"there is no {op}imum of an empty list")
        return Expression(self._declared, op, operands)

    def _term(self, given: Any, *, condition: bool = False) -> Term:
        if isinstance(given, Name) and given.total is not None:
            if str(given) in self.domains:
                warn_user(
                    f"two names joined with + are taken as the variable {quoted(given)}. "
                    f"For their sum, write it in quotes: {quoted(repr(given.total))}"
                )
            else:
                given = given.total
        if isinstance(given, Expression) or (condition and isinstance(given, Name)):
            self._declared.tests.report()
        elif isinstance(given, Name):
            self._declared.tests.warn_of_current_call()
        if isinstance(given, Expression):
            check_expression(term := given.term)
            if condition and not self._declared.is_condition(term):
                text = shorten(infix(term))
                warn_user(f"{text} is a number, not a condition: it is true unless it is 0")
            return term
        if condition:
            warn_of_truth_value(given)
            if isinstance(given, Iterable) and not isinstance(given, str | tuple):
                raise InputError("require takes one condition: call it for each of these")
            if type(given) is int and given not in (0, 1):
                warn_user(f"{given} is a number, not a condition: it is always true")
        if isinstance(given, np.bool_ | np.ndarray):
            given = given.tolist()
        return super()._term(str(given) if isinstance(given, str) else given, condition=condition)


def _text(given: object, what: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"{what} is given as text, not as {given!r}")
    return str(given)


def _domain(given: DomainLike) -> DomainLike:
    if not isinstance(given, Iterable):
        raise InputError(f'a domain is text such as "1..5", a range or a list, not {given!r}')
    if isinstance(given, Domain | str | range | np.ndarray):
        return given
    values = list(given)
    for value in values:
        if not isinstance(value, str | Real | np.bool_):
            raise InputError(f"a domain holds whole numbers or symbols, not {value!r}")
    return values


def _is_point(given: Any) -> bool:
    try:
        float(given[0]), float(given[1])
    except (TypeError, ValueError, LookupError):
        return False
    return True
