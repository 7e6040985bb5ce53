"""The operators that are not linear.

Each has a form in unary, for operands with few values, and one that works on any numbers. Where
an operator is undefined it still has some value: `terms` keeps track of where that is.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import repeat

from sacgui.engine.encodings.compact.formula import TRUE, Formula
from sacgui.engine.encodings.compact.numbers import Linear, Number, Unary, indicator, negated
from sacgui.engine.encodings.compact.sums import Window, added, in_binary, in_unary, within
from sacgui.model.expressions import OPERATORS, UndefinedError


def chosen(f: Formula, test: int, yes: Linear, no: Linear, bounds: Window | None = None) -> Linear:
    """`yes` where the test is true, and `no` elsewhere."""
    if abs(test) == TRUE:
        return yes if test == TRUE else no
    a, b = added(f, yes), added(f, no)
    if isinstance(a, Unary) and isinstance(b, Unary):
        low, high = bounds or (min(a.low, b.low), max(a.high, b.high))
        values = sorted(value for value in {*a.values, *b.values} if low <= value <= high)
        above = [f.choice(test, a.at_least(value), b.at_least(value)) for value in values[1:]]
        return Linear.of(Unary.ordered(f, values or [low], above))
    sides = [_bit_product(f, indicator(f, t), Linear.of(n)) for t, n in ((test, a), (-test, b))]
    bounds = bounds or (min(a.low, b.low), max(a.high, b.high))
    return Linear.of(in_binary(f, Linear.total(sides), bounds))


def absolute(f: Formula, operand: Linear) -> Linear:
    low, high = operand.bounds
    if low >= 0 or high <= 0:
        return operand if low >= 0 else operand.times(-1)
    if isinstance(number := added(f, operand), Unary):
        return Linear.of(number.mapped(abs))
    whole = Linear.of(number)
    return chosen(f, number.at_least(0), whole, whole.times(-1), (0, max(-low, high)))


def maximum(f: Formula, operands: Sequence[Linear]) -> Linear:
    numbers = [added(f, operand) for operand in operands]
    unary = [number for number in numbers if isinstance(number, Unary)]
    if len(unary) == len(numbers):
        low = max(number.low for number in unary)
        values = sorted({value for number in unary for value in number.values if value >= low})
        above = [f.any_of(number.at_least(value) for number in unary) for value in values[1:]]
        return Linear.of(Unary.ordered(f, values, above))

    def greater(a: Linear, b: Linear) -> Linear:
        low, high = map(max, a.bounds, b.bounds)
        return chosen(f, within(f, a.minus(b), 0, None), a, b, (low, high))

    return reduce(greater, map(Linear.of, numbers))


def product(f: Formula, left: Linear, right: Linear) -> Linear:
    if not left.terms or not right.terms:
        return left.times(right.constant) if left.terms else right.times(left.constant)
    a = added(f, left)
    b = a if left == right else added(f, right)
    for switch, other in ((a, b), (b, a)):
        if (switch.low, switch.high) == (0, 1) and switch is not other:
            return chosen(f, switch.at_least(1), Linear.of(other), Linear.of(0))
    if table := _tabulated(f, "mul", a, b):
        return table
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    bits = _bit_product(f, Linear.of(a), Linear.of(b))
    return Linear.of(in_binary(f, bits, (min(corners), max(corners))))


def division(f: Formula, op: str, left: Linear, right: Linear) -> Linear:
    """`div` or `mod`, by long division of the magnitudes. Both truncate toward zero."""
    a, b = added(f, left), added(f, right)
    if table := _tabulated(f, op, a, b):
        return table
    rest = absolute(f, Linear.of(a))
    divisor = maximum(f, [absolute(f, Linear.of(b)), Linear.of(1)])
    most, digits = rest.bounds[1], []
    for place in reversed(range((most // divisor.bounds[0]).bit_length())):
        less = Linear.of(in_binary(f, rest.minus(divisor.times(1 << place))))
        fits = within(f, less, 0, None)
        rest = chosen(f, fits, less, rest, (0, min(most, (divisor.bounds[1] << place) - 1)))
        digits.append(indicator(f, fits).times(1 << place))
    size = rest if op == "mod" else Linear.total(digits)
    negative = -a.at_least(0) if op == "mod" else f.differ(a.at_least(0), b.at_least(0))
    return chosen(f, negative, size.times(-1), size)


def power(f: Formula, left: Linear, right: Linear) -> Linear:
    a, b = added(f, left), added(f, right)
    if table := _tabulated(f, "pow", a, b):
        return table
    OPERATORS["pow"].apply(max(1, -a.low, a.high), b.high)  # It refuses too large a power.
    base, exponents = Linear.of(a), in_unary(f, b)

    def raised(exponent: int) -> Linear:
        if exponent < 0:  # 1 divided by a power is 0, unless the base is 1 or -1.
            minus_one = indicator(f, a.equals(-1)).times(-1 if exponent % 2 else 1)
            return indicator(f, a.equals(1)).plus(minus_one)
        if exponent < 2:
            return base if exponent else Linear.of(1)
        half = raised(exponent // 2)
        return reduce(partial(product, f), [half, half, *[base] * (exponent % 2)])

    result = raised(exponents.low)
    for exponent in exponents.values[1:]:
        result = chosen(f, exponents.equals(exponent), raised(exponent), result)
    return result


def _tabulated(f: Formula, op: str, a: Number, b: Number) -> Linear | None:
    """A clause for each pair of operands, which gives the result. None if they are too many."""
    if not (isinstance(a, Unary) and isinstance(b, Unary)):
        return None
    apply = partial(_zero_if_undefined, OPERATORS[op].apply)
    if a is b:
        return Linear.of(a.mapped(lambda value: apply(value, value)))
    if len(a.values) == 1:
        return Linear.of(b.mapped(partial(apply, a.low)))
    if len(b.values) == 1:
        return Linear.of(a.mapped(lambda value: apply(value, b.low)))
    if len(a.values) * len(b.values) > f.unary_clauses // 4:
        return None
    rows = [[apply(x, y) for y in b.values] for x in a.values]
    values = sorted({value for row in rows for value in row})
    result = Unary.ordered(f, values, f.several(len(values) - 1))
    for literal, row in zip(a.exactly, rows, strict=True):
        f.add_each(repeat(-literal), negated(b.exactly), [result.equals(value) for value in row])
    return Linear.of(result)


def _zero_if_undefined(apply: Callable[[int, int], int], a: int, b: int) -> int:
    try:
        return apply(a, b)
    except UndefinedError:
        return 0


def _bit_product(f: Formula, left: Linear, right: Linear) -> Linear:
    """The product, as a sum with a term for each pair of bits."""
    a, b = (
        [(TRUE, number.offset), *((bit, 1 << place) for place, bit in enumerate(number.bits))]
        for number in (in_binary(f, left), in_binary(f, right))
    )
    pairs = ((p, q, x * y) for p, x in a for q, y in b if x * y)
    return Linear.total(indicator(f, f.all_of([p, q])).times(weight) for p, q, weight in pairs)
