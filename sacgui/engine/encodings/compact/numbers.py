"""Integers as literals: in unary, in binary, and as weighted sums of those."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import NamedTuple, TypeAlias

from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula


def negated(literals: Iterable[int]) -> list[int]:
    return [-literal for literal in literals]


class Unary:
    """An integer with a literal for each of its increasing `values`.

    `exactly[i]` says that it is `values[i]`. `from_[i]` says that it is that or more, and ends with
    a false literal. Either list may be given, and the other is made when it is first needed.
    """

    def __init__(
        self,
        formula: Formula,
        values: Sequence[int],
        exactly: Sequence[int] | None = None,
        from_: Sequence[int] | None = None,
    ) -> None:
        self.formula, self.values = formula, values
        self.low, self.high = values[0], values[-1]
        self.by_value = exactly is not None
        """Whether it is defined by `exactly`, which then propagates better than `from_`."""
        if len(values) == 1:
            exactly, from_ = [TRUE], [TRUE, FALSE]
        elif len(values) == 2 and (given := exactly or from_):
            exactly, from_ = [-given[1], given[1]], [TRUE, given[1], FALSE]
            self.by_value = True
        if exactly is not None:
            self.exactly = exactly
        if from_ is not None:
            self.from_ = from_

    @classmethod
    def ordered(cls, formula: Formula, values: Sequence[int], above: Sequence[int]) -> Unary:
        """`above` says, of each value but the first, that the integer is that or more."""
        formula.add_each(negated(above[1:]), above)
        return cls(formula, values, from_=[TRUE, *above, FALSE])

    @cached_property
    def exactly(self) -> Sequence[int]:
        steps = zip(self.from_, self.from_[1:], strict=False)
        return [self.formula.all_of([reached, -passed]) for reached, passed in steps]

    @cached_property
    def from_(self) -> Sequence[int]:
        """Its clauses also say that at most one of `exactly` is true."""
        formula, absent = self.formula, negated(self.exactly)
        from_ = [TRUE, *formula.several(len(self.values) - 1), FALSE]
        formula.add_each(negated(from_[1:]), from_)
        formula.add_each(absent, from_)
        formula.add_each(absent, negated(from_[1:]))
        formula.add_each(negated(from_), from_[1:], self.exactly)
        return from_

    def equals(self, value: int) -> int:
        i = bisect_left(self.values, value)
        return self.exactly[i] if value <= self.high and self.values[i] == value else FALSE

    def at_least(self, value: int) -> int:
        if not self.low < value <= self.high:
            return TRUE if value <= self.low else FALSE
        return self.from_[bisect_left(self.values, value)]

    def among(self, members: Container[int]) -> int:
        inside, outside = list[int](), list[int]()
        for value, literal in zip(self.values, self.exactly, strict=True):
            (inside if value in members else outside).append(literal)
        if len(inside) < 2 or len(outside) < 2:
            few = min(inside, outside, key=len)
            return self.formula.any_of(few) * (1 if few is inside else -1)
        gate = self.formula.any_of(inside)
        self.formula.add(gate, *outside)
        self.formula.add_each(repeat(-gate), negated(outside))
        return gate

    def mapped(self, function: Callable[[int], int]) -> Unary:
        sources: dict[int, list[int]] = {}
        for value, literal in zip(self.values, self.exactly, strict=True):
            sources.setdefault(function(value), []).append(literal)
        values = sorted(sources)
        return Unary(self.formula, values, [self.formula.any_of(sources[v]) for v in values])

    def scaled(self, factor: int, shift: int = 0) -> Unary:
        return self if (factor, shift) == (1, 0) else _Scaled(self, factor, shift)

    def clamped(self, low: int, high: int) -> Unary:
        """With smaller values raised to `low`, and greater ones lowered to `high`."""
        if low <= self.low and self.high <= high:
            return self
        first = max(0, bisect_right(self.values, low) - 1)
        last = max(first, min(len(self.values) - 1, bisect_left(self.values, high)))
        values = [min(max(value, low), high) for value in self.values[first : last + 1]]
        return Unary(self.formula, values, from_=[TRUE, *self.from_[first + 1 : last + 1], FALSE])


class _Scaled(Unary):
    """A multiple of another, plus a constant. It has no literals of its own."""

    def __init__(self, base: Unary, factor: int, shift: int) -> None:
        self._base, self._step = base, 1 if factor > 0 else -1
        super().__init__(base.formula, [factor * v + shift for v in base.values[:: self._step]])
        self.by_value = base.by_value

    @cached_property
    def exactly(self) -> Sequence[int]:
        return self._base.exactly[:: self._step]

    @cached_property
    def from_(self) -> Sequence[int]:
        return self._base.from_ if self._step > 0 else negated(self._base.from_[::-1])


class Binary:
    """An integer from `low` to `high`: `offset` plus what its `bits` spell, the lowest first."""

    def __init__(
        self, formula: Formula, offset: int, bits: Sequence[int], low: int, high: int
    ) -> None:
        self.formula, self.offset, self.bits, self.low, self.high = formula, offset, bits, low, high
        formula.has_binary_numbers = True

    def equals(self, value: int) -> int:
        rest = value - self.offset
        if not self.low <= value <= self.high or rest >> len(self.bits):
            return FALSE
        return self.formula.all_of(b if rest >> i & 1 else -b for i, b in enumerate(self.bits))

    def at_least(self, value: int) -> int:
        if (rest := value - self.offset) <= 0 or value <= self.low:
            return TRUE
        if value > self.high or rest >> len(self.bits):
            return FALSE
        enough = TRUE
        for i, bit in enumerate(self.bits):
            enough = (self.formula.all_of if rest >> i & 1 else self.formula.any_of)([bit, enough])
        return enough


Number: TypeAlias = Unary | Binary


class Linear(NamedTuple):
    """A constant plus numbers, each with its coefficient. It has no clauses until it is tested."""

    terms: Mapping[Number, int]
    constant: int = 0

    @staticmethod
    def of(number: Number | int) -> Linear:
        if isinstance(number, int):
            return Linear({}, number)
        return Linear({number: 1}) if number.low < number.high else Linear({}, number.low)

    @staticmethod
    def total(parts: Iterable[Linear]) -> Linear:
        terms: dict[Number, int] = {}
        constant = 0
        for part in parts:
            constant += part.constant
            for number, coefficient in part.terms.items():
                terms[number] = terms.get(number, 0) + coefficient
        return Linear({number: c for number, c in terms.items() if c}, constant)

    def times(self, factor: int) -> Linear:
        terms = {number: c * factor for number, c in self.terms.items() if factor}
        return Linear(terms, self.constant * factor)

    def plus(self, other: Linear) -> Linear:
        return Linear.total([self, other])

    def minus(self, other: Linear) -> Linear:
        return Linear.total([self, other.times(-1)])

    @property
    def bounds(self) -> tuple[int, int]:
        low = high = self.constant
        for number, c in self.terms.items():
            low += c * (number.low if c > 0 else number.high)
            high += c * (number.high if c > 0 else number.low)
        return low, high


def indicator(formula: Formula, literal: int) -> Linear:
    """1 where the literal is true, and 0 elsewhere."""
    if abs(literal) == TRUE:
        return Linear.of(int(literal == TRUE))
    return Linear.of(Unary(formula, (0, 1), (-literal, literal)))
