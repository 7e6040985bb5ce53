"""Reads an argument of a global constraint as the type of its field asks."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from sacgui.model import globals as g
from sacgui.model.domains import Symbol
from sacgui.model.globals.description import Field, FieldType
from sacgui.model.limits import TERMS
from sacgui.model.parsing import Phrase
from sacgui.model.relations import Automaton
from sacgui.model.rules import columns
from sacgui.model.rules.columns import Column, Lists, Numbers
from sacgui.model.rules.evaluation import Evaluator
from sacgui.model.rules.frames import Frame
from sacgui.model.rules.syntax import AUTOMATON, CONFLICTS, free_names


class Values(NamedTuple):
    """A field's value in each member, which `make` lists."""

    size: int
    """How many variables and constants they hold in all."""
    make: Callable[[], list[Any]]
    column: Column | None = None
    """What the values are made from, if that has just their variables, in their order."""
    shared: bool = False
    """Whether all the members have one and the same."""


_condition = lru_cache(maxsize=1024, typed=True)(g.Condition)
"""Members share their equal conditions, and so does a rule that is expanded again."""

_Read = Callable[[Phrase, Frame], Values]


class FieldReader:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._readers: dict[FieldType, _Read] = {
            FieldType.TERM: lambda phrase, frame: _of(evaluator.term(phrase, frame)),
            FieldType.ROWS: lambda phrase, frame: _of(evaluator.rows(phrase, frame)),
            FieldType.INTEGER: lambda phrase, frame: _of(Numbers(evaluator.number(phrase, frame))),
            FieldType.VALUES: self._values,
            FieldType.TUPLES: self._tuples,
            FieldType.RANGES: partial(self._each, self._range),
            FieldType.CONDITION: self._condition,
            FieldType.CONDITIONS: self._conditions,
            FieldType.CONDITION_OR_CONDITIONS: self._one_or_more_conditions,
            FieldType.CHOICE: lambda phrase, frame: _same(phrase.term, frame),
            FieldType.FLAG: lambda phrase, frame: _same(phrase.term == "true", frame),
            FieldType.AUTOMATON: self._automaton,
            FieldType.HYBRID_ROWS: self._hybrid_rows,
        }

    def read(self, field: Field, phrase: Phrase, frame: Frame) -> Values:
        def terms(phrase: Phrase, frame: Frame) -> Values:
            return _of(self._evaluator.flat(phrase, frame, gaps=not field.about.indexed))

        if field.type is not FieldType.TERMS and field.type not in self._readers:
            raise frame.error(f"{field.type.value} cannot be typed here", phrase)
        return self._once_if_same(self._readers.get(field.type, terms), phrase, frame)

    def table_rows(self, phrase: Phrase, frame: Frame) -> Values:
        self._evaluator.stars = True
        try:
            return self._once_if_same(self._tuples, phrase, frame)
        finally:
            self._evaluator.stars = False

    def _once_if_same(self, read: _Read, phrase: Phrase, frame: Frame) -> Values:
        """An argument that uses no index is computed once, and its members share the value."""
        if frame.size < 2 or any(name.term in frame.indexes for name in free_names(phrase)):
            return read(phrase, frame)
        one = read(phrase, Frame(frame.rule))
        return Values(one.size * frame.size, lambda: one.make() * frame.size, one.column, True)

    def _values(self, phrase: Phrase, frame: Frame) -> Values:
        return _of(self._constants(self._evaluator.flat(phrase, frame), phrase, frame))

    def _tuples(self, phrase: Phrase, frame: Frame) -> Values:
        return _of(self._constants(self._evaluator.rows(phrase, frame), phrase, frame))

    def _constants(self, column: Column, phrase: Phrase, frame: Frame) -> Column:
        """The column with only numbers and symbols in it."""
        if isinstance(column, Lists):
            plain = isinstance(column.items, Numbers)
            within = frame if plain else frame.taken(columns.owners(column.counts))
            return Lists(self._constants(column.items, phrase, within), column.counts)
        if isinstance(column, Numbers) or not columns.length(column):
            return column
        terms = columns.listed(column)
        rows = np.flatnonzero([not isinstance(term, int) for term in terms])
        values = self._evaluator.folded(columns.taken(column, rows), phrase, frame.taken(rows))
        for row, value in zip(rows.tolist(), values.tolist(), strict=True):
            terms[row] = value
        return columns.objects(terms)

    def _range(self, phrase: Phrase, frame: Frame) -> Values:
        """`2..4`, or a number alone."""
        span = phrase if phrase.kind == "range" else phrase._replace(parts=(phrase, phrase))
        firsts, counts = self._evaluator.bounds(span, frame)
        stops = firsts + counts
        return Values(
            2 * frame.size,
            lambda: list(map(range, firsts.tolist(), stops.tolist())),
            Numbers(firsts),
        )

    def _condition(self, phrase: Phrase, frame: Frame) -> Values:
        """`<= 5`, `in 1..3` or `not in {1, 2}`. With no comparison, it is `=` or `in`."""
        if phrase.kind != "test":
            operator, operand = "in" if phrase.kind in ("range", "set") else "eq", phrase
        elif phrase.parts:
            operator, operand = str(phrase.term), phrase.parts[0]
        else:
            raise frame.error("a value must follow this comparison", phrase)
        if operator not in ("in", "notin"):
            operands = _of(self._evaluator.term(operand, frame))
        elif operand.kind == "range":
            operands = self._range(operand, frame)
        else:
            operands = _mapped(frozenset, self._values(operand, frame))
        return _mapped(partial(_condition, operator), operands)._replace(column=operands.column)

    def _conditions(self, phrase: Phrase, frame: Frame) -> Values:
        """A list of conditions, or one comparison with a list: `[<= 4, <= 5]` or `<= limits`."""
        if phrase.kind in ("list", "for"):
            return self._each(self._conditions_of_item, phrase, frame, spread=True)
        return self._conditions_of_item(phrase, frame)

    def _conditions_of_item(self, phrase: Phrase, frame: Frame) -> Values:
        if not self._stands_for_several(phrase, frame):
            return _mapped(lambda one: (one,), self._condition(phrase, frame))
        operator, operand = (
            (str(phrase.term), phrase.parts[0]) if phrase.kind == "test" else ("eq", phrase)
        )
        operands = _of(self._evaluator.flat(operand, frame, gaps=False))
        return _mapped(lambda row: tuple(map(g.Condition, repeat(operator), row)), operands)

    def _stands_for_several(self, phrase: Phrase, frame: Frame) -> bool:
        if phrase.kind == "test":
            compares = bool(phrase.parts) and phrase.term not in ("in", "notin")
            return compares and self._evaluator.names.is_list(phrase.parts[0], frame)
        return phrase.kind not in ("range", "set") and self._evaluator.names.is_list(phrase, frame)

    def _one_or_more_conditions(self, phrase: Phrase, frame: Frame) -> Values:
        several = self._stands_for_several(phrase, frame)
        return (self._conditions if several else self._condition)(phrase, frame)

    def _each(self, read: _Read, phrase: Phrase, frame: Frame, spread: bool = False) -> Values:
        """A list of what `read` reads. With `spread`, that is a tuple of items."""
        pieces: list[tuple[list[int], Values]] = []
        for part in phrase.parts if phrase.kind == "list" else [phrase]:
            if part.kind == "for":
                inner, outer = self._evaluator.loops.within(part, frame, TERMS)
                pieces.append((outer.tolist(), read(part.parts[0], inner)))
            else:
                pieces.append((list(range(frame.size)), read(part, frame)))

        def make() -> list[Any]:
            rows: list[list[Any]] = [[] for _ in range(frame.size)]
            for owners, values in pieces:
                for row, item in zip(owners, values.make(), strict=True):
                    rows[row] += item if spread else [item]
            return list(map(tuple, rows))

        return Values(sum(values.size for _, values in pieces), make)

    def _automaton(self, phrase: Phrase, frame: Frame) -> Values:
        """States are numbers, or words in single quotes."""
        if phrase.op != AUTOMATON:
            raise frame.error("expected automaton(transitions, start, finals)", phrase)
        transitions = self._tuples(phrase.parts[0], frame)
        start, finals = (self._values(part, frame) for part in phrase.parts[1:])

        def make() -> list[Any]:
            found = []
            parts = zip(transitions.make(), start.make(), finals.make(), strict=True)
            for row, (steps, first, last) in enumerate(parts):
                if any(len(step) != 3 for step in steps):
                    raise frame.error("a transition is (state, value, state)", phrase.parts[0], row)
                if len(first) != 1:
                    raise frame.error("an automaton has one start state", phrase.parts[1], row)
                named = tuple((_state(a), value, _state(b)) for a, value, b in steps)
                found.append(Automaton(named, _state(first[0]), tuple(map(_state, last))))
            return found

        return Values(0, make)

    def _hybrid_rows(self, phrase: Phrase, frame: Frame) -> Values:
        def cell(phrase: Phrase, frame: Frame) -> Values:
            if phrase.kind == "all":
                return _same(None, frame)
            if any(
                self._evaluator.names.sort_of(n, frame) == "variable" for n in free_names(phrase)
            ):
                raise frame.error("a cell names a column as c0, c1…, and no variable", phrase)
            return self._condition(phrase, frame)

        supports = phrase.op != CONFLICTS
        rows = self._each(partial(self._each, cell), phrase if supports else phrase.parts[0], frame)
        return _mapped(lambda each: g.HybridRows(each, supports), rows)._replace(size=0)


def _of(column: Column) -> Values:
    return Values(columns.leaf_count(column), lambda: columns.listed(column), column)


def _same(value: object, frame: Frame) -> Values:
    return Values(0, lambda: [value] * frame.size)


def _mapped(change: Callable[[Any], object], values: Values) -> Values:
    return Values(values.size, lambda: list(map(change, values.make())))


def _state(value: int) -> str:
    return value.name if isinstance(value, Symbol) else str(value)
