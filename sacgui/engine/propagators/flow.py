"""cardinality, by Régin's method: find a flow, then its strong components.

Each class must be taken between `least` and `most` times. The cheap part only counts the fixed
variables. In the costly part, a class *leads to* each class that one of its variables could move
to, and to the sink if it has room. The sink leads to the classes that can spare a variable. A
variable may move to a class that leads back to its own.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from sacgui.engine.kernel.dialect import inline, part, routine
from sacgui.engine.kernel.layouts import Hints, Scratch
from sacgui.engine.kernel.routines.domains import arity, domain, end_word, low_word, scope_of
from sacgui.engine.kernel.routines.narrowing import fail
from sacgui.engine.kernel.routines.words import (
    bits,
    clear_bit,
    fill,
    has_bit,
    lowest,
    poll,
    set_bit,
)
from sacgui.engine.kernel.state import AGAIN, BY_FIXING, CONSISTENT, COSTLY, ENTAILED, FAILED, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.classes import (
    Classes,
    add_classes,
    bits_within,
    class_of,
    classify,
    close_class,
    drop_classes,
    touches,
)
from sacgui.engine.propagators.kind import Kind, Propagator
from sacgui.model.domains import Domain


class Flow(Classes):
    count: int
    """Of classes."""
    least: Longs
    most: Longs
    matched: Hints
    """The position that each variable is matched with, or -1."""
    taken: Scratch
    """How many variables each class has."""
    head: Scratch
    link: Scratch
    """A class's first variable, and each variable's next, or -1."""
    mover: Scratch
    position: Scratch
    """For each class that a search has reached, the variable that would move there, and to what."""
    queue: Scratch
    rows: Scratch
    """At the place of a class's first variable, the set of classes that it leads to."""
    forward: Scratch
    backward: Scratch
    pending: Scratch
    """Sets of classes: those reached in each direction, and those with no component yet."""


@routine
def _count_fixed(s: State, p: int, d: Flow) -> int:
    """Remove the classes that are full; or, with no variable to spare, that are not short."""
    scope, count, mark = scope_of(s, p), arity(s, p), s.top
    fill(d.taken, d.count, 0)
    fill(d.forward, d.words, 0)
    free = short = 0
    for i in range(count):
        free += s.size[scope[i]] > 1
        d.taken[class_of(d, i, s.low[scope[i]])] += s.size[scope[i]] == 1
    for c in range(d.count):
        if d.taken[c] > d.most[c]:
            return fail(s, p)
        short += max(d.least[c] - d.taken[c], 0)
    if short > free:
        return fail(s, p)
    s.work += 8 * count + 6 * d.count
    for c in range(d.count):
        d.forward[c >> 6] |= (d.taken[c] >= (d.least[c] if short == free else d.most[c])) << (
            c & 63
        )
    for i in range(count):
        if s.size[scope[i]] > 1 and not drop_classes(s, p, d, i, d.forward, 0):
            return FAILED
    return AGAIN if mark != s.top else (COSTLY if free > 1 else ENTAILED)


@routine
def _link(s: State, p: int, d: Flow) -> None:
    """Count and chain the variables of each class. One too many for its class is unmatched."""
    fill(d.taken, d.count, 0)
    fill(d.head, d.count, -1)
    for i in range(arity(s, p)):
        if d.matched[i] >= 0:
            c = class_of(d, i, d.matched[i])
            if d.taken[c] == d.most[c] or not has_bit(domain(s, scope_of(s, p)[i]), d.matched[i]):
                d.matched[i] = -1
            else:
                d.taken[c] += 1
                d.link[i], d.head[c] = d.head[c], i
    s.work += 10 * arity(s, p) + d.count


@routine
def _move(d: Flow, i: int, position: int) -> int:
    """Match a variable with a position. Returns the class that it leaves, or -1."""
    left, c = class_of(d, i, d.matched[i]) if d.matched[i] >= 0 else -1, class_of(d, i, position)
    if left >= 0:
        d.taken[left] -= 1
        j = d.head[left]
        if j == i:
            d.head[left] = d.link[i]
        while j != i and d.link[j] != i:
            j = d.link[j]
        d.link[j] = d.link[i]
    d.taken[c] += 1
    d.matched[i], d.link[i], d.head[c] = position, d.head[c], i
    return left


@routine
def _augment(s: State, p: int, d: Flow, start: int) -> bool:
    """Match variable `start`; or, given -1, move a variable to a class that is below its least."""
    count, goal, seen = arity(s, p), d.most if start >= 0 else d.least, d.forward
    fill(seen, d.words, 0)
    d.queue[0], head, tail = start, 0, int(start >= 0)
    for i in range(count if start < 0 else 0):
        c = class_of(d, i, d.matched[i])
        if d.taken[c] > d.least[c]:
            set_bit(seen, c)
            d.mover[c], d.queue[tail] = -1, i
            tail += 1
    while head < tail:
        i = d.queue[head]
        x = scope_of(s, p)[i]
        head += 1
        for w in range(low_word(s, x), end_word(s, x)):
            s.work += 15
            for bit in bits(domain(s, x)[w] ^ bits_within(s, d, i, x, w, seen)):
                c = class_of(d, i, 64 * w + bit)
                set_bit(seen, c)
                d.mover[c], d.position[c] = i, 64 * w + bit
                s.work += 10
                if d.taken[c] < goal[c]:
                    while c >= 0 and d.mover[c] >= 0:
                        c = _move(d, d.mover[c], d.position[c])
                    return True
                j = d.head[c]
                while j >= 0:
                    d.queue[tail], j = j, d.link[j]
                    tail += 1
    return False


@inline
def _row(d: Flow, c: int) -> Longs:
    return part(d.rows, d.head[c] * d.words, d.words)


@routine
def _isolate_component(s: State, p: int, d: Flow) -> None:
    """Grow both sets among the pending classes, and confine the variables of what they share."""
    more = True
    while more:
        if poll(s.stop):
            return
        more = False
        for v in range(d.words):
            for bit in bits(d.pending[v]):
                row = _row(d, 64 * v + bit)
                if d.forward[v] >> bit & 1 and touches(row, d.forward, d.words, -1):
                    more = True
                    for w in range(d.words):
                        d.forward[w] |= row[w]
                if not d.backward[v] >> bit & 1 and touches(row, d.backward, d.words, 0):
                    more = True
                    d.backward[v] |= 1 << bit
                s.work += 10 + 4 * d.words
    for v in range(d.words):
        d.forward[v] &= d.backward[v]
    for v in range(d.words):
        for bit in bits(d.pending[v] & d.forward[v]):
            c = 64 * v + bit
            i = d.head[c] if touches(_row(d, c), d.forward, d.words, -1) else -1
            while i >= 0:
                drop_classes(s, p, d, i, d.forward, -1)
                i = d.link[i]
        d.pending[v] &= ~d.forward[v]


@routine
def propagate_flow(s: State, p: int, d: Flow) -> int:
    scope, count = scope_of(s, p), arity(s, p)
    if s.for_arc:
        c, taken = class_of(d, s.last_arc - s.first_arc[p], s.low[s.scope[s.last_arc]]), 0
        if d.most[c] == 1 and s.any_order:
            return COSTLY if close_class(s, p, d, c, s.last_arc - s.first_arc[p]) else FAILED
        for i in range(count if d.most[c] < count else 0):
            taken += (s.size[scope[i]] == 1) & (class_of(d, i, s.low[scope[i]]) == c)
            s.work += 5
        if taken == d.most[c]:
            close_class(s, p, d, c, -1)
        return fail(s, p) if taken > d.most[c] else COSTLY
    if not s.thorough:
        return _count_fixed(s, p, d)
    _link(s, p, d)
    for i in range(count):
        if poll(s.stop):
            return CONSISTENT
        if d.matched[i] < 0 and not _augment(s, p, d, i):
            return fail(s, p)
    for c in range(d.count):
        while d.taken[c] < d.least[c]:
            if poll(s.stop):
                return CONSISTENT
            if not _augment(s, p, d, -1):
                return fail(s, p)
    for w in range(d.words):
        d.forward[w] = d.backward[w] = d.pending[w] = 0
    for c in range(d.count):
        d.forward[c >> 6] |= (d.taken[c] > d.least[c]) << (c & 63)
        d.backward[c >> 6] |= (d.taken[c] < d.most[c]) << (c & 63)
        i = d.head[c]
        if i >= 0:
            set_bit(d.pending, c)
            fill(_row(d, c), d.words, 0)
        while i >= 0:
            if d.words == 1 and d.shift[i] >= 0:
                d.rows[d.head[c]] |= s.dom[s.first_word[scope[i]]] << (d.shift[i] & 63)
            else:
                add_classes(s, p, d, i, _row(d, c))
            i = d.link[i]
    s.work += 10 * d.count + 4 * count
    _isolate_component(s, p, d)
    for v in range(d.words):
        while d.pending[v] and not poll(s.stop):
            c = 64 * v + lowest(d.pending[v])
            for w in range(d.words):
                d.forward[w] = d.backward[w] = (w == v) << (c & 63)
            # A class whose variables cannot move is a component by itself.
            if touches(_row(d, c), d.forward, d.words, -1):
                _isolate_component(s, p, d)
            clear_bit(d.pending, c)
    return CONSISTENT


FLOW = Kind(propagate_flow, "Régin's flow algorithm")


def occurrences(
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    bounds: Mapping[int, tuple[int, int]],
    others: int,
) -> Propagator:
    """Each listed value is taken within its bounds, and any other at most `others` times."""
    codes, common = classify(domains, [0] * len(scope), bounds)
    limits = [[0] * len(codes), [others] * len(codes)]
    for value, (least, most) in bounds.items():
        c = bisect_left(codes.data, value)
        limits[0][c], limits[1][c] = least, most
    block = Flow.pack(
        **common,
        count=len(codes),
        least=limits[0],
        most=limits[1],
        rows=len(scope) * common["words"],
        **dict.fromkeys(["matched", "link", "queue"], len(scope)),
        **dict.fromkeys(["taken", "head", "mover", "position"], len(codes)),
        **dict.fromkeys(["forward", "backward", "pending"], common["words"]),
    )
    return Propagator(FLOW, scope, block, BY_FIXING)
