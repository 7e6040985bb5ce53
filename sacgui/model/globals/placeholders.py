"""Templates: constraints of any kind with placeholders, and the members that they stand for.

A placeholder is a string. `%0`, `%1`... take one argument each, and `%...` takes all those after
the last numbered one. They may stand wherever a variable, a value or a whole number may.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, TypeAlias

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term
from sacgui.model.globals.conditions import Condition
from sacgui.model.globals.description import FieldType, describe_kind
from sacgui.model.relations import Predicate

REST = "%..."
_MOST_SHARED = 16
"""Longer rows are seldom alike."""
_NUMBERED = re.compile(r"%[0-9]{1,9}")

Argument: TypeAlias = Term | range | frozenset[int]
"""A range or a set can only be the operand of a condition, or a width."""

_Filler: TypeAlias = Callable[[Sequence[Argument]], Any]


def is_placeholder(item: object) -> bool:
    return isinstance(item, str) and (item == REST or _NUMBERED.fullmatch(item) is not None)


class ConstraintTemplate:
    """Finds the placeholders of a constraint once. Its members share whatever holds none.

    In a template, a field that has an implied value may be left empty, such as the coefficients
    of a sum over `%...`. In a list of lists, `%...` in the place of a row makes a row of each
    argument. In a list of conditions, the operand `%...` makes a condition of each.
    """

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint
        self.arity = 0
        """How many arguments the numbered placeholders take."""
        self.variadic = False
        """Whether it has `%...`."""
        self._make = self._maker(constraint)

    def member(self, arguments: Sequence[Argument], **labels: Any) -> Constraint:
        """The constraint for some arguments, not yet validated. `labels` are `name`, `note`..."""
        self._check_count(len(arguments))
        return self._make(arguments, **labels)

    def successors(
        self, olds: Sequence[Constraint], rows: Sequence[Sequence[Argument]]
    ) -> list[Constraint]:
        """The member for each row, with the labels of the constraint that it replaces."""
        if type(self._make) is _Intensions and set(map(type, olds)) == {Intension}:
            for count in set(map(len, rows)):
                self._check_count(count)
            return [
                old.labelled(variables=scope, scope=scope, relation=predicate)
                for old, (predicate, scope) in zip(olds, self._make.split_all(rows), strict=True)
            ]
        pairs = zip(olds, rows, strict=True)
        return [self.member(row, line=old.line, **old.labels()) for old, row in pairs]

    def _check_count(self, count: int) -> None:
        if count < self.arity or (count > self.arity and not self.variadic):
            wanted = f"{self.arity}{' or more' if self.variadic else ''}"
            raise InputError(f"<{self.constraint.kind}> takes {wanted} arguments here, not {count}")

    def __reduce__(self) -> tuple[type[ConstraintTemplate], tuple[Constraint]]:
        return ConstraintTemplate, (self.constraint,)

    def _maker(self, c: Constraint) -> Callable[..., Constraint]:
        if isinstance(c, Intension):
            return _Intensions(c, self._filler(c.expression) or _constant(c.expression))
        if isinstance(c, Extension):
            variables = self._filler(c.variables) or _constant(c.variables)

            def extension(arguments: Sequence[Argument], **labels: Any) -> Constraint:
                listed = variables(arguments)
                if not all(isinstance(name, str) for name in listed):
                    raise InputError("the list of a table holds variables only")
                return Extension(listed, c.relation, **labels)

            return extension
        kind = describe_kind(type(c))
        fixed: dict[str, Any] = {}
        fillers: dict[str, _Filler] = {}
        for field in kind.fields:
            held = getattr(c, field.name)
            fills = field.name in kind.term_fields
            if fills and (filler := self._filler(held, field.type is FieldType.ROWS)):
                fillers[field.name] = filler
            elif held != () or not field.about.implied:
                fixed[field.name] = held
        complete = len(fixed) + len(fillers) == len(kind.fields)

        def global_(arguments: Sequence[Argument], **labels: Any) -> Constraint:
            values = fixed | {name: fill(arguments) for name, fill in fillers.items()}
            return type(c)(**(values if complete else kind.completed(values)), **labels)

        return global_

    def _filler(self, item: Any, rows: bool = False) -> _Filler | None:
        """What computes the item from the arguments, or None if it has no placeholder."""
        if isinstance(item, str):
            if item == REST:
                self.variadic = True
                return self._only_one_left
            if not is_placeholder(item):
                return None
            self.arity = max(self.arity, int(item[1:]) + 1)
            return itemgetter(int(item[1:]))
        if isinstance(item, Constraint):
            return self._maker(item)
        if isinstance(item, Call):
            args = self._filler(item.args)
            return args and (lambda given: Call(item.op, tuple(map(_term, args(given)))))
        if isinstance(item, Condition):
            operand = self._filler(item.operand)
            return operand and (lambda given: _condition(item.operator, operand(given)))
        if isinstance(item, frozenset):
            members = self._filler(tuple(item))
            return members and (lambda given: frozenset(members(given)))
        return self._list_filler(item, rows) if isinstance(item, tuple) else None

    def _list_filler(self, items: tuple[Any, ...], rows: bool) -> _Filler | None:
        fillers = [self._filler(item) for item in items]
        if not any(fillers):
            return None
        each = [fill or _constant(item) for fill, item in zip(fillers, items, strict=True)]

        def filled(arguments: Sequence[Argument]) -> tuple[Any, ...]:
            found: list[Any] = []
            for item, fill in zip(items, each, strict=True):
                if item == REST:
                    rest = arguments[self.arity :]
                    found += zip(rest) if rows else rest
                elif type(item) is Condition and item.operand == REST:
                    found += [_condition(item.operator, a) for a in arguments[self.arity :]]
                else:
                    found.append(fill(arguments))
            return tuple(found)

        return filled

    def _only_one_left(self, arguments: Sequence[Argument]) -> Argument:
        rest = arguments[self.arity :]
        if len(rest) != 1:
            raise InputError(f"{REST} stands for one variable or value here, not {len(rest)}")
        return rest[0]


class _Intensions:
    """Makes the members of an expression.

    Rows of distinct variables that have the same numbers in the same places share a predicate.
    """

    def __init__(self, template: Intension, expression: _Filler) -> None:
        self._expression = expression
        self._own = tuple([name for name in template.scope if not is_placeholder(name)])
        self._known: dict[tuple[object, ...], tuple[Predicate, list[int]]] = {}

    def __call__(self, arguments: Sequence[Argument], **labels: Any) -> Constraint:
        predicate, scope = self.split(arguments)
        return Intension(scope, predicate, **labels)

    def split(self, arguments: Sequence[Argument]) -> tuple[Predicate, tuple[str, ...]]:
        given: tuple[Any, ...] = (*arguments, *self._own)
        shape = tuple([a if type(a) is int else type(a) for a in given])
        if known := self._known.get(shape):
            scope = tuple(map(given.__getitem__, known[1]))
            if len(scope) == len(set(scope)):
                return known[0], scope
        predicate, scope = Predicate.split(_term(self._expression(arguments)))
        names = [a for a in given if type(a) is not int]
        if len(given) <= _MOST_SHARED and shape.count(str) == len(names) == len(set(names)):
            self._known[shape] = predicate, list(map(given.index, scope))
        return predicate, scope

    def split_all(
        self, rows: Sequence[Sequence[Argument]]
    ) -> Iterable[tuple[Predicate, tuple[str, ...]]]:
        """By columns, if each holds only numbers or only variables, and none repeats in a row."""
        if self._own or len(set(map(len, rows))) != 1:
            return map(self.split, rows)
        columns: list[tuple[Any, ...]] = list(zip(*rows, strict=True))
        kinds = [set(map(type, column)) for column in columns]
        names = [c for c, kind in zip(columns, kinds, strict=True) if kind == {str}]
        numbers = [c for c, kind in zip(columns, kinds, strict=True) if kind == {int}]
        sizes = set(map(len, map(set, zip(*names, strict=True))))
        if len(names) + len(numbers) < len(columns) or sizes != {len(names)}:
            return map(self.split, rows)
        keys = list(zip(*numbers, strict=True)) or [()] * len(rows)
        shared = {
            key: self.split(row)[0] for key, row in dict(zip(keys, rows, strict=True)).items()
        }
        used = [columns[rows[0].index(name)] for name in self.split(rows[0])[1]]
        scopes = list(zip(*used, strict=True)) or [()] * len(rows)
        return zip(map(shared.__getitem__, keys), scopes, strict=True)


def _constant(item: object) -> _Filler:
    return lambda _: item


def _term(argument: Argument) -> Term:
    if isinstance(argument, range | frozenset):
        raise InputError("a range or a set cannot be an argument of an expression")
    return argument


def _condition(operator: str, operand: Argument) -> Condition:
    """A count that is given as a range means any count within it."""
    return Condition("in" if operator == "eq" and type(operand) is range else operator, operand)
