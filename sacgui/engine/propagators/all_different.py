"""allDifferent on variables plus offsets, with some values excepted.

The cheap part takes each fixed variable's class from the others. The costly part is Régin's, on
bitsets: match variables with classes, then find the strong components. It is needed only if some k
variables have at most k values each, since nothing else can be a Hall set.
"""

from bisect import bisect_left
from collections.abc import Sequence

from sacgui.engine.kernel.dialect import at, inline, part, routine
from sacgui.engine.kernel.layouts import Hints, Scratch
from sacgui.engine.kernel.routines.domains import arity, domain, end_word, low_word, scope_of, width
from sacgui.engine.kernel.routines.narrowing import fail, remove
from sacgui.engine.kernel.routines.words import (
    bits,
    clear_bit,
    fill,
    has_bit,
    lowest,
    moved_up,
    poll,
    popcount,
    set_bit,
)
from sacgui.engine.kernel.state import (
    BY_FIXING,
    CONSISTENT,
    COSTLY,
    ENTAILED,
    FAILED,
    State,
)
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
from sacgui.engine.propagators.kind import NO_LIMIT, Kind, Propagator, Subscription, position_mask
from sacgui.model.domains import Domain

_UNMATCHED, _EXCLUDED = -1, -2
"""The mate of a variable that is not matched yet, and of one that is in no Hall set."""


class AllDifferent(Classes):
    excepted: Longs
    has_exceptions: int
    matched: Hints
    """The class that each variable was last matched with."""
    last_rows: Hints
    """For a variable of one word with no shift: its last word, and its two words of classes."""
    taken: Scratch
    """A set of classes, as are the next two."""
    seen: Scratch
    reached: Scratch
    open: Scratch
    """The variables that are not fixed. The next three arrays go by place in this one."""
    mate: Scratch
    parent: Scratch
    rows: Scratch
    """Each one's set of classes."""
    queue: Scratch
    holder: Scratch
    """For each matched class, its variable's place in `open`."""


@routine
def _eliminate(s: State, p: int, d: AllDifferent) -> int:
    """The cheap part. Returns how many variables are left in `open`, or -1."""
    scope, count, taken = scope_of(s, p), 0, d.taken
    fill(taken, d.words, 0)
    for i in range(arity(s, p)):
        d.open[count] = i
        if s.size[scope[i]] > 1:
            count += 1
            continue
        c = class_of(d, i, s.low[scope[i]])
        if has_bit(taken, c):
            remove(s, scope[i], s.low[scope[i]], p)
            return -1
        taken[c >> 6] |= 1 << (c & 63) & ~d.excepted[c >> 6]
    s.work += 5 * arity(s, p) + d.words
    more = count < arity(s, p)
    while more and not poll(s.stop):
        before_, count = count, 0
        for j in range(before_):
            i = d.open[count] = d.open[j]
            if not drop_classes(s, p, d, i, taken, 0):
                return -1
            if s.size[scope[i]] > 1:
                count += 1
            else:
                c = class_of(d, i, s.low[scope[i]])
                taken[c >> 6] |= 1 << (c & 63) & ~d.excepted[c >> 6]
        more = count < before_
    return count


@inline
def _list_open(s: State, p: int, d: AllDifferent) -> int:
    """Returns how many variables are in `open`; or 0 if all have too many values for a Hall set."""
    scope, sizes, open_, count, fewest = scope_of(s, p), s.size, d.open, 0, NO_LIMIT
    for i in range(arity(s, p)):
        open_[count], size = i, sizes[scope[i]]
        count, fewest = count + (size > 1), min(fewest, size - 2 & NO_LIMIT)
    s.work += 3 * arity(s, p)
    return count * (fewest + 2 < count)


@routine
def _largest_hall_set(s: State, p: int, d: AllDifferent, count: int) -> int:
    """A bound on the size of a Hall set that matters. Excludes those with an excepted value."""
    scope, tally = scope_of(s, p), d.queue
    fill(tally, count + 1, 0)
    for j in range(count):
        i, spare = d.open[j], 0
        if d.has_exceptions:
            for w in range(low_word(s, scope[i]), end_word(s, scope[i])):
                spare |= bits_within(s, d, i, scope[i], w, d.excepted)
        d.mate[j] = _EXCLUDED if spare else _UNMATCHED
        tally[count if spare else min(s.size[scope[i]], count)] += 1
    largest = total = 0
    for size in range(count):
        total += tally[size]
        largest = size if total >= size else largest
    s.work += 5 * count
    return largest


@inline
def _row(d: AllDifferent, j: int) -> Longs:
    return part(d.rows, j * d.words, d.words)


@routine
def _augment(s: State, d: AllDifferent, start: int) -> bool:
    """Match one more variable, by a breadth-first search. `taken` holds the matched classes."""
    fill(d.seen, d.words, 0)
    d.queue[0], d.parent[start], head, tail = start, -1, 0, 1
    while head < tail:
        j = d.queue[head]
        head += 1
        s.work += 10 + 4 * d.words
        for w in range(d.words):
            fresh = _row(d, j)[w] & ~d.seen[w]
            if fresh & ~d.taken[w]:
                c = 64 * w + lowest(fresh & ~d.taken[w])
                set_bit(d.taken, c)
                while j >= 0:
                    d.holder[c] = j
                    d.mate[j], c = c, d.mate[j]
                    j = d.parent[j]
                return True
            d.seen[w] |= fresh
            for bit in bits(fresh):
                d.queue[tail] = d.holder[64 * w + bit]
                d.parent[d.queue[tail]] = j
                tail += 1
    return False


@inline
def _short_row(s: State, d: AllDifferent, i: int, x: int, row: Longs) -> None:
    words, count, first, second = domain(s, x), width(s, x), 0, 0
    if d.shift[i] >= 0:
        low, high, shift = words[0], words[count - 1] & -(count > 1), d.shift[i]
        first, second = moved_up(low, high, shift, 0), moved_up(low, high, shift, 1)
    elif count == 1 and d.last_rows[3 * i] == words[0]:
        first, second = d.last_rows[3 * i + 1], d.last_rows[3 * i + 2]
    else:
        for w in range(count):
            for bit in bits(words[w]):
                c = d.classes[d.first_class[i] + 64 * w + bit]
                first, second = first | (c < 64) << (c & 63), second | (c >= 64) << (c & 63)
        d.last_rows[3 * i], d.last_rows[3 * i + 1], d.last_rows[3 * i + 2] = words[0], first, second
        s.work += 10 + 3 * s.size[x]
    row[d.words - 1], row[0] = second, first
    s.work += 12


@routine
def _match(s: State, p: int, d: AllDifferent, count: int, largest: int) -> bool:
    """False if some variable cannot be matched, and after a Stop."""
    fill(d.taken, d.words, 0)
    for j in range(count):
        if s.size[scope_of(s, p)[d.open[j]]] > largest:
            d.mate[j] = _EXCLUDED
        if d.mate[j] == _UNMATCHED:
            if d.words <= 2:
                _short_row(s, d, d.open[j], scope_of(s, p)[d.open[j]], _row(d, j))
            else:
                fill(_row(d, j), d.words, 0)
                add_classes(s, p, d, d.open[j], _row(d, j))
            c = d.matched[d.open[j]]
            if has_bit(_row(d, j), c) and not has_bit(d.taken, c):
                set_bit(d.taken, c)
                d.mate[j], d.holder[c] = c, j
    for j in range(count):
        if d.mate[j] == _UNMATCHED and (poll(s.stop) or not _augment(s, d, j)):
            return False
    for j in range(count):
        d.matched[d.open[j]] = d.mate[j] if d.mate[j] >= 0 else d.matched[d.open[j]]
    return True


@routine
def _isolate_component(s: State, p: int, d: AllDifferent, start: int) -> None:
    """Confine the variables of one strong component to its classes, and exclude them."""
    fill(d.seen, d.words, 0)
    fill(d.reached, d.words, 0)
    set_bit(d.seen, d.mate[start])
    set_bit(d.reached, d.mate[start])
    d.queue[0], head, tail = start, 0, 1
    while head < tail:
        for w in range(d.words):
            fresh = _row(d, d.queue[head])[w] & d.taken[w] & ~d.seen[w]
            d.seen[w] |= fresh
            for bit in bits(fresh):
                d.queue[tail] = d.holder[64 * w + bit]
                tail += 1
        head += 1
    # Those that lead back to the start move to the front of the queue.
    members, known = 1, 0
    while known < members:
        if poll(s.stop):
            return
        known = members
        for k in range(members, tail):
            j = d.queue[k]
            if touches(_row(d, j), d.reached, d.words, 0):
                set_bit(d.reached, d.mate[j])
                d.queue[k], d.queue[members] = d.queue[members], j
                members += 1
        s.work += (tail - known) * (8 + 2 * d.words)
    for k in range(members):
        j = d.queue[k]
        if touches(_row(d, j), d.reached, d.words, -1):
            drop_classes(s, p, d, d.open[j], d.reached, -1)
        clear_bit(d.taken, d.mate[j])
        d.mate[j] = _EXCLUDED
    s.work += tail * (15 + 4 * d.words)


@routine
def _filter(s: State, p: int, d: AllDifferent, count: int) -> bool:
    """Remove the values that are in no matching, given one."""
    # What stays in `taken` is the classes of the variables that cannot reach a free one.
    more = True
    while more:
        if poll(s.stop):
            return True
        more = False
        for j in range(count):
            if d.mate[j] >= 0 and touches(_row(d, j), d.taken, d.words, -1):
                clear_bit(d.taken, d.mate[j])
                d.mate[j], more = _EXCLUDED, True
        s.work += count * (5 + d.words)
    held = 0
    for w in range(d.words):
        held |= d.taken[w]
    for j in range(count if held else 0):
        if d.mate[j] < 0 and not drop_classes(s, p, d, d.open[j], d.taken, 0):
            return False
    for j in range(count):
        if d.mate[j] >= 0 and not poll(s.stop):
            _isolate_component(s, p, d, j)
    return True


@inline
def _leading_to(s: State, d: AllDifferent, first: int, second: int, goal: Longs) -> None:
    """Add to a goal those of some matched classes from which it can be reached."""
    rows, holder, words, low, high, before = d.rows, d.holder, d.words, goal[0], goal[1], 0
    left = popcount(first & ~low) + popcount(second & ~high)
    while left and left != before:
        for c in bits(first & ~low):
            row = at(rows, holder[c] * words)
            low |= (row[0] & low | row[words - 1] & high != 0) << c
        for c in bits(second & ~high):
            row = at(rows, holder[64 + c] * words)
            high |= (row[0] & low | row[1] & high != 0) << c
        s.work += 15 + 4 * left
        before, left = left, popcount(first & ~low) + popcount(second & ~high)
    goal[0], goal[1] = low, high


@routine
def _filter_short(s: State, p: int, d: AllDifferent, count: int) -> bool:
    """`_filter` for up to 128 classes, with each set in two registers."""
    words, rows, goal, both = d.words, d.rows, d.reached, -(d.words == 2)
    goal[0], goal[1] = ~d.taken[0], ~d.taken[words - 1] & both
    _leading_to(s, d, d.taken[0], d.taken[words - 1] & both, goal)
    # These are the classes of the variables that cannot reach a free one.
    first, second = ~goal[0], ~goal[1] & both
    for j in range(count if first | second else 0):
        outside = d.mate[j] < 0 or has_bit(goal, d.mate[j])
        if outside and not drop_classes(s, p, d, d.open[j], goal, -1):
            return False
    while first | second:
        goal[0], goal[1] = first & -first, 0 if first else second & -second
        low, high, done_low, done_high = goal[0], goal[1], 0, 0
        while (low ^ done_low) | (high ^ done_high) and (first ^ low) | (second ^ high):
            fresh_low, fresh_high, done_low, done_high = low ^ done_low, high ^ done_high, low, high
            for c in bits(fresh_low):
                row = at(rows, d.holder[c] * words)
                low, high = low | row[0] & first, high | row[words - 1] & second
            for c in bits(fresh_high):
                row = at(rows, d.holder[64 + c] * words)
                low, high = low | row[0] & first, high | row[1] & second
            s.work += 15 + 2 * (popcount(fresh_low) + popcount(fresh_high))
        _leading_to(s, d, low, high, goal)
        for w in range(words):
            for c in bits(goal[w]):
                j = d.holder[64 * w + c]
                if rows[j * words] & ~goal[0] | rows[(j + 1) * words - 1] & ~goal[1] & both:
                    drop_classes(s, p, d, d.open[j], goal, -1)
            s.work += 10 + 3 * popcount(goal[w])
        first, second = first & ~goal[0], second & ~goal[1]
    return True


@routine
def propagate_all_different(s: State, p: int, d: AllDifferent) -> int:
    scope = scope_of(s, p)
    if s.for_arc:
        i = s.last_arc - s.first_arc[p]
        c = class_of(d, i, s.low[scope[i]])
        return COSTLY if has_bit(d.excepted, c) or close_class(s, p, d, c, i) else FAILED
    count = _list_open(s, p, d) if s.thorough else _eliminate(s, p, d)
    if poll(s.stop) and count >= 0:
        return CONSISTENT
    if count < 2:
        return FAILED if count < 0 else (CONSISTENT if s.thorough else ENTAILED)
    largest = _largest_hall_set(s, p, d, count)
    if not largest or not s.thorough:
        return COSTLY if largest else CONSISTENT
    mark = s.top
    if not _match(s, p, d, count, largest):
        return CONSISTENT if poll(s.stop) else fail(s, p)
    if not (
        _filter_short(s, p, d, count) if d.words <= 2 and s.any_order else _filter(s, p, d, count)
    ):
        return FAILED
    # The variables that were left out for their size may be small enough now.
    return COSTLY if mark != s.top and largest < count - 1 else CONSISTENT


ALL_DIFFERENT = Kind(propagate_all_different, "Régin's matching algorithm")


def all_different(
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    offsets: Sequence[int],
    excepted: Sequence[int],
) -> Propagator:
    count, (union, common) = len(scope), classify(domains, offsets)
    words = common["words"]
    spare = [0] * words
    for value in excepted:
        if (c := bisect_left(union.data, value)) < len(union) and union.item(c) == value:
            spare[c >> 6] |= position_mask(c)
    block = AllDifferent.pack(
        **common,
        excepted=spare,
        has_exceptions=any(spare),
        matched=count,
        last_rows=3 * count * (words <= 2),
        taken=words,
        seen=words,
        reached=words + 1,
        open=count + 1,
        mate=count,
        parent=count,
        rows=count * words,
        queue=count + 1,
        holder=len(union),
    )
    # The other variables can take away only so many values.
    return Propagator(ALL_DIFFERENT, scope, block, BY_FIXING, (Subscription(limit=count - 1),))
