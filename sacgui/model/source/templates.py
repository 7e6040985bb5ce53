"""A constraint with parameters, which each row of arguments turns into a member of a group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeAlias

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term
from sacgui.model.globals import Condition, Sum

Argument: TypeAlias = Term | range
Row: TypeAlias = tuple[Argument, ...]

REST = "%..."
"""The parameter for all the arguments after the numbered ones."""

_LABELS = frozenset(field.name for field in fields(Constraint))


class Slot(str):
    """A parameter such as `%1` in a place that takes a constant and no variable."""

    __slots__ = ()


def is_parameter(word: object) -> bool:
    return isinstance(word, str) and word[:1] == "%"


@dataclass(frozen=True)
class ConstraintTemplate:
    """A constraint of any kind, with `%0`, `%1`... and `%...` among its variables and constants."""

    constraint: Constraint

    @cached_property
    def parameters(self) -> frozenset[str]:
        found: set[str] = set()
        _gather(self.constraint, found)
        return frozenset(found)

    @cached_property
    def arity(self) -> int:
        """How many arguments the numbered parameters take."""
        return max((int(word[1:]) + 1 for word in self.parameters - {REST}), default=0)

    @cached_property
    def variadic(self) -> bool:
        return REST in self.parameters

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The variables that the template names itself, and so every member has."""
        return tuple(name for name in self.constraint.scope if not is_parameter(name))

    def filled(self, row: Sequence[Argument], **labels: Any) -> Constraint:
        """The member with these arguments. `labels` are fields such as `name` and `note`."""
        if len(row) < self.arity or (len(row) > self.arity and not self.variadic):
            wanted = f"{self.arity}{' or more' if self.variadic else ''}"
            raise InputError(
                f"<{self.constraint.kind}> takes {wanted} arguments here, not {len(row)}"
            )
        return _Filling(row, tuple(row[self.arity :])).constraint(self.constraint, labels)


class _Filling(NamedTuple):
    row: Sequence[Argument]
    rest: Row

    def constraint(self, template: Constraint, labels: dict[str, Any]) -> Constraint:
        if isinstance(template, Intension):
            return Intension.of(self.part(template.expression), **labels)
        parts = {name: self.part(getattr(template, name)) for name in _parts(type(template))}
        if isinstance(template, Sum) and template.coeffs == (1,) * len(template.terms):
            # A sum that states no coefficients has a 1 for each term, however many there are.
            parts["coeffs"] = (1,) * len(parts["terms"])
        return replace(template, **parts, **labels)

    def part(self, part: Any) -> Any:
        if isinstance(part, str):
            return self.one(part) if part[:1] == "%" else part
        if isinstance(part, Call):
            return Call(part.op, self.each(part.args))
        if isinstance(part, tuple):
            return self.each(part)
        if isinstance(part, Condition):
            return Condition(part.operator, self.operand(part.operand))
        return self.constraint(part, {}) if isinstance(part, Constraint) else part

    def each(self, parts: Sequence[Any]) -> tuple[Any, ...]:
        """In a list, `%...` and a range stand for several items."""
        found: list[Any] = []
        for part in parts:
            if type(part) is int:
                found.append(part)
            elif is_parameter(part):
                for argument in self.rest if part == REST else [self.row[int(part[1:])]]:
                    if isinstance(argument, range):
                        found += argument
                    else:
                        found.append(_checked(part, argument))
            else:
                found.append(self.part(part))
        return tuple(found)

    def one(self, parameter: str) -> Any:
        found = self.each([parameter])
        if len(found) != 1:
            raise InputError(f"{parameter} stands for one variable or value here, not {len(found)}")
        return found[0]

    def operand(self, operand: Any) -> Any:
        if isinstance(operand, frozenset):
            return frozenset(self.each(tuple(operand)))
        if is_parameter(operand) and operand != REST:
            argument = self.row[int(operand[1:])]
            if isinstance(argument, range):
                return argument
            if isinstance(argument, Call) and argument.op == "set":
                return frozenset(_checked(Slot(operand), member) for member in argument.args)
        return self.part(operand)


def _checked(parameter: str, argument: Term) -> Term:
    if isinstance(parameter, Slot) and not isinstance(argument, int):
        raise InputError(f"{parameter} stands for a constant here, not for a variable")
    return argument


@cache
def _parts(kind: type[Constraint]) -> list[str]:
    return [field.name for field in fields(kind) if field.name not in _LABELS]


def _gather(part: object, found: set[str]) -> None:
    if isinstance(part, str):
        found.update([part] if is_parameter(part) else ())
    elif isinstance(part, Constraint):
        _gather(tuple(getattr(part, name) for name in _parts(type(part))), found)
    elif isinstance(part, Condition):
        _gather(part.operand, found)
    elif isinstance(part, tuple | frozenset):
        for each in part:
            _gather(each, found)
