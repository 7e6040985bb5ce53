"""A cost, which must not pass a limit that a search lowers as it goes.

It is a sum or a product of weights; or else any expression, by interval arithmetic.

The limit is the one thing that a propagator keeps between calls and cannot check. So it is never
entailed, and whoever moves the limit must queue it and keep its calls out of the cache.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Hints, Scratch
from sacgui.engine.kernel.routines.domains import (
    arity,
    code,
    domain,
    end_word,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import (
    at_least,
    at_most,
    fail,
    remove_between,
    remove_marked,
)
from sacgui.engine.kernel.routines.words import bits, poll
from sacgui.engine.kernel.state import (
    AGAIN,
    CONSISTENT,
    FAILED,
    LOWERED,
    QUICK,
    RAISED,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.interval import Interval, evaluate, set_bounds
from sacgui.engine.propagators.kind import ON_BOUNDS, ON_CHANGE, Kind, Propagator, Subscription
from sacgui.engine.propagators.weights import Weights

NO_LIMIT = 2**61
"""The limit at first. Every total is nearer to 0 than half of it."""


class Cost(Interval):
    """If `count` is not 0, the cost is the node `result`, and there are no weights."""

    product: int
    """Whether the weights are multiplied. They are then all linear."""
    constant: int
    """It is added to a sum."""
    factor: Longs
    """A linear variable's weight is this times its value. It is 0 for any other."""
    start: Longs
    weights: Longs
    """The others have their weights from `start` on."""
    low: Scratch
    high: Scratch
    """The least and greatest live weight of each variable; or, in a product, of those before it."""
    tightened: Hints
    """One word: how far this thread's limit is below NO_LIMIT."""


@inline
def weight_of(s: State, p: int, d: Cost, i: int, position: int) -> int:
    if d.factor[i]:
        return int(d.factor[i] * code(s, scope_of(s, p)[i], position))
    return int(d.weights[d.start[i] + position])


@inline
def _least_product(a: int, b: int, c: int, e: int) -> int:
    """Of a number in a..b and one in c..e."""
    return min(a * c, a * e, b * c, b * e)


@inline
def _least_value(s: State, p: int, d: Cost) -> int:
    """Of the expression, given the bounds of its variables."""
    evaluate(s, p, d)
    return int(d.bounds[2 * d.result])


@routine
def least_cost(s: State, p: int, d: Cost) -> int:
    """The least total that the domains allow. It fills `low` and `high`."""
    scope, low, high, factor = scope_of(s, p), d.low, d.high, d.factor
    if d.count:
        for i in range(arity(s, p)):
            set_bounds(s, p, d, i, s.low[scope[i]], s.high[scope[i]])
        return _least_value(s, p, d)
    least, most = 1 if d.product else d.constant, 1
    for i in range(arity(s, p)):
        x = scope[i]
        a, b = factor[i] * s.least[x], factor[i] * s.most[x]
        a, b = min(a, b), max(a, b)
        if not factor[i]:
            a, b = NO_LIMIT, -NO_LIMIT
            for w in range(low_word(s, x), end_word(s, x)):
                for bit in bits(domain(s, x)[w]):
                    weight = d.weights[d.start[i] + 64 * w + bit]
                    a, b = min(a, weight), max(b, weight)
            s.work += 10 + 3 * s.size[x]
        if d.product:
            low[i], high[i] = least, most
            least, most = _least_product(least, most, a, b), -_least_product(least, most, -b, -a)
        else:
            low[i], high[i] = a, b
            least += a
    s.work += 6 * arity(s, p)
    return least


@routine
def _cap(s: State, p: int, x: int, factor: int, ceiling: int) -> None:
    """Keep the values whose multiple is at most the ceiling. There is one."""
    if factor > 0:
        at_most(s, x, ceiling // factor, p)
    elif factor < 0:
        at_least(s, x, -(ceiling // -factor), p)


@routine
def _filter_product(s: State, p: int, d: Cost, limit: int) -> None:
    """A value stays if its multiple by the least or the greatest product of the others fits."""
    least = most = 1
    for i in range(arity(s, p) - 1, -1, -1):
        x, factor = scope_of(s, p)[i], d.factor[i]
        a = factor * _least_product(least, most, d.low[i], d.high[i])
        b = -factor * _least_product(least, most, -d.high[i], -d.low[i])
        a, b = min(a, b), max(a, b)
        if s.least[x] >= 0 or s.most[x] <= 0:
            _cap(s, p, x, a if s.least[x] >= 0 else b, limit)
        else:
            for w in range(low_word(s, x), end_word(s, x)):
                s.marks[w] = 0
                for bit in bits(domain(s, x)[w]):
                    value = code(s, x, 64 * w + bit)
                    s.marks[w] |= (min(a * value, b * value) > limit) << bit
            s.work += 6 * s.size[x]
            remove_marked(s, x, s.marks, 0, p)
        a, b = factor * s.least[x], factor * s.most[x]
        least, most = _least_product(least, most, a, b), -_least_product(least, most, -b, -a)
    s.work += 40 * arity(s, p)


@routine
def _trim(s: State, p: int, d: Cost, i: int, limit: int, upwards: bool) -> bool:
    """Remove the ranges at one end of a domain that surely cost too much. False on a wipe-out."""
    x, length = scope_of(s, p)[i], 1
    while length and not poll(s.stop):
        low = s.low[x] if upwards else max(s.high[x] - length + 1, s.low[x])
        high = min(low + length - 1, s.high[x])
        set_bounds(s, p, d, i, low, high)
        if _least_value(s, p, d) <= limit:
            length >>= 1
        elif remove_between(s, x, low, high, p):
            length *= 2
        else:
            return False
    set_bounds(s, p, d, i, s.low[x], s.high[x])
    return True


@routine
def _filter_expression(s: State, p: int, d: Cost, limit: int) -> int:
    mark = s.top
    for i in range(arity(s, p)):
        if not (_trim(s, p, d, i, limit, True) and _trim(s, p, d, i, limit, False)):
            return FAILED
    return AGAIN if mark != s.top else CONSISTENT


@routine
def propagate_cost(s: State, p: int, d: Cost) -> int:
    if not d.tightened[0]:
        return CONSISTENT
    limit = NO_LIMIT - d.tightened[0]
    slack, low, high = limit - least_cost(s, p, d), d.low, d.high
    if slack < 0:
        return fail(s, p)
    if d.count:
        return _filter_expression(s, p, d, limit)
    if d.product:
        _filter_product(s, p, d, limit)
        return CONSISTENT
    for i in range(arity(s, p)):
        if high[i] - low[i] > slack:
            x = scope_of(s, p)[i]
            if d.factor[i]:
                _cap(s, p, x, d.factor[i], low[i] + slack)
            else:
                for w in range(low_word(s, x), end_word(s, x)):
                    s.marks[w] = 0
                    for bit in bits(domain(s, x)[w]):
                        s.marks[w] |= (weight_of(s, p, d, i, 64 * w + bit) - low[i] > slack) << bit
                s.work += 4 * s.size[x]
                remove_marked(s, x, s.marks, 0, p)
    return CONSISTENT


COST = Kind(propagate_cost, "a propagator for objectives")


def cost(
    scope: tuple[str, ...], weights: Sequence[Weights], constant: int, product: bool
) -> Propagator:
    """The weights' own constants are left out, and none of them has the factor 0."""
    tables: dict[Weights, Longs] = {}
    for w in dict.fromkeys(weights):
        if w.style:
            places = np.arange(w.size)
            literal = w.factor * ((w.start <= places) & (places <= w.end))
            tables[w] = literal if w.table is None else w.table
    starts = dict(zip(tables, np.cumsum([0, *map(len, tables.values())]).tolist(), strict=False))
    block = Cost.pack(
        count=0,
        result=0,
        nodes=(),
        bounds=0,
        product=product,
        constant=constant,
        factor=[0 if w.style else w.factor for w in weights],
        start=[starts.get(w, 0) for w in weights],
        weights=np.concatenate([np.arange(0), *tables.values()]),
        low=len(scope),
        high=len(scope),
        tightened=1,
    )
    rises, falls = (ON_BOUNDS,) * 2 if product else (Subscription(RAISED), Subscription(LOWERED))
    subscriptions = [ON_CHANGE if w.style else rises if w.factor > 0 else falls for w in weights]
    return Propagator(COST, scope, block, QUICK if len(scope) <= 6 else SLOW, subscriptions)


def cost_by_intervals(scope: tuple[str, ...], nodes: Longs) -> Propagator:
    """The cost is the last of the nodes."""
    block = Cost.pack(
        count=len(nodes),
        result=len(nodes) - 1,
        nodes=nodes,
        bounds=2 * len(nodes),
        product=False,
        constant=0,
        factor=(),
        start=(),
        weights=(),
        low=0,
        high=0,
        tightened=1,
    )
    return Propagator(COST, scope, block, SLOW, (ON_BOUNDS,), exact=False)
