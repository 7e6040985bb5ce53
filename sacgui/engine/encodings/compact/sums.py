"""Adds numbers up, and compares sums with constants.

A small sum is a totalizer: a tree of adders in unary, on which unit propagation keeps the bounds
of every term exact. A large one is a network of binary adders, which propagates far less.
"""

import math
from collections import deque
from collections.abc import Sequence
from itertools import accumulate, repeat

import numpy as np

from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.numbers import Binary, Linear, Number, Unary, negated
from sacgui.model.errors import TooLargeError

Window = tuple[int, int]
"""The least and the greatest value to tell apart. Those beyond count as these."""


def within(f: Formula, total: Linear, low: int | None, high: int | None) -> int:
    """A literal for low ≤ total ≤ high. None is no bound."""
    least, most = total.bounds
    low, high = least if low is None else max(low, least), most if high is None else min(high, most)
    if low > high or (low, high) == (least, most):
        return FALSE if low > high else TRUE
    window = (low - 1 if low > least else high, high + 1 if high < most else low)
    parts = _unary_parts(total)
    if parts and len(parts) == 2 and low == high and all(part.by_value for part in parts):
        return _pair_equals(f, parts[0], parts[1], low)
    if parts and len(parts) > 1:
        halves = _halves(parts, window)
        if sum(_cost(*half)[1] for half in halves) <= f.unary_clauses:
            a, b = (_totalizer(f, *half) for half in halves)
            reached = _pair_at_least(f, a, b, low) if low > least else TRUE
            return f.all_of([reached, -_pair_at_least(f, a, b, high + 1) if high < most else TRUE])
    number = parts[0] if parts and len(parts) == 1 else in_binary(f, total)
    if low == high and (isinstance(number, Binary) or number.by_value):
        return number.equals(low)
    if isinstance(number, Unary) and number.by_value and least < low and high < most:
        return number.among(range(low, high + 1))
    return f.all_of([number.at_least(low), -number.at_least(high + 1)])


def added(f: Formula, total: Linear) -> Number:
    """The sum as one number, in unary if that is small."""
    if not total.terms:
        return Unary(f, [total.constant])
    parts = _unary_parts(total)
    if parts and _cost(parts, total.bounds)[1] <= f.unary_clauses:
        return _totalizer(f, parts, total.bounds)
    return in_binary(f, total)


def in_unary(f: Formula, number: Number) -> Unary:
    if isinstance(number, Unary):
        return number
    if number.high - number.low >= f.limits.listed_values:
        raise TooLargeError(f"one of its terms has over {f.limits.listed_values:,} values")
    values = range(number.low, number.high + 1)
    return Unary(f, values, [number.equals(value) for value in values])


def in_binary(f: Formula, total: Linear, bounds: Window | None = None) -> Binary:
    """`bounds` are those of the sum, where better ones are known than its terms give."""
    offset, weighted = total.constant, list[tuple[int, int]]()
    for number, factor in total.terms.items():
        if isinstance(number, Unary):
            part = number.scaled(factor)
            offset += part.low
            for place in range((part.high - part.low).bit_length()):
                ones = {value for value in part.values if (value - part.low) >> place & 1}
                weighted.append((part.among(ones), 1 << place))
        else:
            offset += factor * number.offset
            weighted += [(bit, factor << place) for place, bit in enumerate(number.bits)]
    low, high = bounds or total.bounds
    offset += sum(weight for _, weight in weighted if weight < 0)
    # The sum fits in these columns, so what would be carried out of the last is always 0.
    columns: list[deque[int]] = [deque() for _ in range((high - offset).bit_length())]
    for bit, weight in weighted:
        literal = bit if weight > 0 else -bit
        for place, column in enumerate(columns):
            if abs(weight) >> place & 1 and literal != FALSE:
                column.append(literal)
    for column, carries in zip(columns, [*columns[1:], deque()], strict=False):
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            if column:
                bit, carry = f.full_adder(a, b, column.popleft())
            else:
                bit, carry = f.differ(a, b), f.all_of([a, b])
            column.append(bit)
            carries.append(carry)
    return Binary(f, offset, [column[0] if column else FALSE for column in columns], low, high)


def _unary_parts(total: Linear) -> list[Unary] | None:
    """Numbers that add up to the total, the narrowest first, if all its terms are in unary."""
    parts: list[Unary] = []
    for number, factor in total.terms.items():
        if not isinstance(number, Unary):
            return None
        parts.append(number.scaled(factor, 0 if parts else total.constant))
    return sorted(parts, key=lambda part: part.high - part.low)


def _halves(parts: Sequence[Unary], window: Window) -> list[tuple[Sequence[Unary], Window]]:
    """Two groups with about the same range, each with the window that the other leaves it."""
    widths = list(accumulate(part.high - part.low for part in parts))
    cut = min(range(1, len(parts)), key=lambda i: abs(2 * widths[i - 1] - widths[-1]))
    groups = parts[:cut], parts[cut:]
    ranges = [(sum(p.low for p in group), sum(p.high for p in group)) for group in groups]
    return [
        (group, (max(own[0], window[0] - other[1]), min(own[1], window[1] - other[0])))
        for group, own, other in zip(groups, ranges, ranges[::-1], strict=True)
    ]


def _cost(parts: Sequence[Unary], window: Window) -> tuple[int, float, int]:
    """At most how many values and clauses the totalizer has, and the step between its values."""
    if len(parts) == 1:
        values, clauses = len(parts[0].values), 0.0
        step = math.gcd(*(value - parts[0].low for value in parts[0].values))
    else:
        (a, cost_a, step_a), (b, cost_b, step_b) = (_cost(*h) for h in _halves(parts, window))
        too_far = window[1] - window[0] > 2**60 or a * b > 2**60
        clauses = math.inf if too_far else cost_a + cost_b + 2 * a * b
        values, step = a * b, math.gcd(step_a, step_b)
    width = window[1] - window[0]
    return min(values, width + 1, width // max(1, step) + 3), clauses, step


def _totalizer(f: Formula, parts: Sequence[Unary], window: Window) -> Unary:
    if len(parts) == 1:
        return parts[0].clamped(*window)
    a, b = (_totalizer(f, *half) for half in _halves(parts, window))
    # Python's integers are exact, and 64 bits are far quicker.
    kind = np.int64 if max(map(abs, (a.low, a.high, b.low, b.high))) < 2**60 else object
    sums = np.add.outer(np.array(a.values, dtype=kind), np.array(b.values, dtype=kind))
    sums = np.minimum(np.maximum(sums, window[0]), window[1])
    values, ranks = np.unique(sums, return_inverse=True)
    ranks = ranks.reshape(sums.shape)
    total = Unary.ordered(f, values.tolist(), f.several(len(values) - 1))
    from_a, from_b, from_total = (np.array(number.from_) for number in (a, b, total))
    # Where the sum is that of a neighbouring pair, the neighbour's clause says it already.
    rises, falls = np.ones((2, *ranks.shape), dtype=bool)
    rises[1:] = falls[:-1] = ranks[1:] > ranks[:-1]
    across = ranks[:, 1:] > ranks[:, :-1]
    rises[:, 1:] &= across
    falls[:, :-1] &= across
    i, j = np.nonzero(rises)
    f.add_rows(-from_a[i], -from_b[j], from_total[ranks[i, j]])
    i, j = np.nonzero(falls)
    f.add_rows(from_a[i + 1], from_b[j + 1], -from_total[ranks[i, j] + 1])
    return total


def _pair_at_least(f: Formula, a: Unary, b: Unary, least: int) -> int:
    a, b = sorted((a, b), key=lambda number: len(number.values))
    gate, enough = f.new(), [b.at_least(least - value) for value in a.values]
    f.add_each(repeat(-gate), a.from_[1:], enough)
    f.add_each(repeat(gate), negated(a.from_), negated(enough))
    return gate


def _pair_equals(f: Formula, a: Unary, b: Unary, total: int) -> int:
    gate = f.new()
    for one, other in ((a, b), (b, a)):
        partners = [other.equals(total - value) for value in one.values]
        f.add_each(repeat(-gate), negated(one.exactly), partners)
    f.add_each(repeat(gate), negated(b.exactly), negated(partners))
    return gate
