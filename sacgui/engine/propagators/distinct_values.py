"""nValues: a count equals the number of classes that some variables take, but for excepted ones.

A class is *used* once a variable is fixed to it, and *open* if it may yet be. A variable is
*forced* if it has only open classes. The count is at least the used classes, plus one if a variable
is forced. It is at most the used classes plus the open ones, or plus the variables that have an
open one. When the count needs one of those bounds, the variables are narrowed to meet it.

The scope is the variables, then the count.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Scratch
from sacgui.engine.kernel.packing import pack
from sacgui.engine.kernel.routines.domains import arity, scope_of
from sacgui.engine.kernel.routines.narrowing import keep_within
from sacgui.engine.kernel.routines.words import copy, fill, poll, popcount, set_bit
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.classes import (
    Classes,
    add_classes,
    class_of,
    classify,
    drop_classes,
    touches,
)
from sacgui.engine.propagators.kind import ON_BOUNDS, ON_CHANGE, Kind, Propagator
from sacgui.model.domains import Domain


class DistinctValues(Classes):
    excepted: Longs
    free: Scratch
    """The classes that add nothing to the count: the used and the excepted."""
    once: Scratch
    twice: Scratch
    """The open classes, and those of them that several variables have."""
    common: Scratch
    """The classes that all the forced variables have."""
    row: Scratch
    takers: Scratch
    """The variables that have an open class."""


@inline
def _classes_of(s: State, p: int, d: DistinctValues, i: int) -> None:
    fill(d.row, d.words, 0)
    add_classes(s, p, d, i, d.row)
    s.work += 10 + 3 * d.words


@inline
def _narrow(s: State, p: int, d: DistinctValues, i: int, spare: int, all_open: bool) -> bool:
    """`spare` is how many more classes the count allows. `all_open` says that it needs them all."""
    if spare < 2:
        for w in range(d.words):
            d.row[w] = d.free[w] | d.common[w] * spare
        if not drop_classes(s, p, d, i, d.row, -1):
            return False
    if all_open:
        _classes_of(s, p, d, i)
        # The variable must take a class that no other has. Of several, it keeps none.
        own = 0
        for w in range(d.words):
            d.row[w] &= d.once[w] & ~d.twice[w]
            own += popcount(d.row[w])
        if own > 1:
            fill(d.row, d.words, 0)
        return not own or drop_classes(s, p, d, i, d.row, -1)
    return True


@routine
def propagate_distinct_values(s: State, p: int, d: DistinctValues) -> int:
    scope, variables, words = scope_of(s, p), arity(s, p) - 1, d.words
    count, takers, forced, used, opened = scope[variables], 0, False, 0, 0
    copy(d.free, d.excepted, words)
    for i in range(variables):
        if s.size[scope[i]] == 1:
            set_bit(d.free, class_of(d, i, s.low[scope[i]]))
    fill(d.once, words, 0)
    fill(d.twice, words, 0)
    fill(d.common, words, -1)
    for i in range(variables):
        if poll(s.stop):
            return CONSISTENT
        if s.size[scope[i]] > 1:
            _classes_of(s, p, d, i)
            unforced, found = touches(d.row, d.free, words, 0), 0
            for w in range(words):
                own = d.row[w] & ~d.free[w]
                d.twice[w] |= d.once[w] & own
                d.once[w] |= own
                d.common[w] &= own | -unforced
                found |= own
            d.takers[takers], takers, forced = i, takers + (found != 0), forced or not unforced
    for w in range(words):
        used, opened = used + popcount(d.free[w] ^ d.excepted[w]), opened + popcount(d.once[w])
    s.work += 20 + 4 * variables + 6 * words
    if not keep_within(s, count, used + forced, used + min(opened, takers), p):
        return FAILED
    needed, spare, mark = s.least[count] - used, s.most[count] - used, s.top
    for n in range(takers if spare <= forced or needed == min(opened, takers) else 0):
        if needed == takers and not drop_classes(s, p, d, d.takers[n], d.free, 0):
            return FAILED
        if not _narrow(s, p, d, d.takers[n], spare, needed == opened):
            return FAILED
    return ENTAILED if not takers else AGAIN if mark != s.top else CONSISTENT


DISTINCT_VALUES = Kind(propagate_distinct_values, "bounds on the number of values")


def distinct_values(
    scope: tuple[str, ...], domains: Sequence[Domain], excepted: Sequence[int]
) -> Propagator:
    variables = len(scope) - 1
    union, common = classify(domains[:-1], [0] * variables)
    block = DistinctValues.pack(
        **common,
        excepted=pack(np.isin(union, np.array(excepted, np.int64))),
        **dict.fromkeys(["free", "once", "twice", "common", "row"], common["words"]),
        takers=variables + 1,
    )
    subscriptions = [*[ON_CHANGE] * variables, ON_BOUNDS]
    return Propagator(DISTINCT_VALUES, scope, block, SLOW, subscriptions, exact=False)
