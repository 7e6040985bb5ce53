"""Tasks that run one at a time. It runs beside propagators that take them two by two.

The scope is that of `timetable.py`. A task takes part once its length is surely positive and its
height is surely over half the capacity. It is taken at its least length. For a task and a set of
others, the rules are:

- Overload: the set must fit between its earliest start and its latest end.
- Edge finding: if it would not with the task, unless that ends last, the task follows the set.
- Detectable precedences: the task follows the set if it can precede none of them.
- Not last: if the set cannot end by the task's latest start, the task precedes one of them.

Each is applied again with time reversed.
"""

from sacgui.engine.kernel.dialect import at, inline, part, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, scope_of, top_of
from sacgui.engine.kernel.routines.narrowing import fail, keep_signed
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    choose,
    greater_of,
    less,
    load,
    nonzero,
    only_slots,
    poll,
    store,
    word_of,
)
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, COSTLY, FAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.propagators.kind import Kind, Propagator
from sacgui.engine.propagators.sorting import sort_indexes
from sacgui.engine.propagators.timetable import task_subscriptions

_NEVER = -(2**62)


class EdgeFinding(Layout):
    keys: Scratch
    order: Hints
    """The tasks by earliest start; then likewise with time reversed."""
    origin: Scratch
    """The variable of each task that takes part, in that order. So are the arrays below."""
    start: Scratch
    length: Scratch
    end: Scratch
    """The earliest start, the least length, and the latest end at that length."""
    new_start: Scratch
    new_end: Scratch


@inline
def _gather(s: State, p: int, d: EdgeFinding, sign: int) -> int:
    """Returns how many tasks take part. A sign of -1 reverses time."""
    room, scope, tasks = s.most[scope_of(s, p)[0]], at(scope_of(s, p), 1), arity(s, p) // 3
    order, count = part(d.order, tasks * (sign < 0), tasks), 0
    for i in range(tasks):
        d.keys[i] = -top_of(s, scope[3 * i], -sign) - s.least[scope[3 * i + 1]] * (sign < 0)
    for n in range(tasks if sort_indexes(s, order, d.keys, tasks) else 0):
        i = order[n] + n
        origin, length = scope[3 * i], s.least[scope[3 * i + 1]]
        if length > 0 and 2 * s.least[scope[3 * i + 2]] > room:
            d.origin[count], d.length[count] = origin, length
            d.start[count] = d.new_start[count] = d.keys[i]
            d.end[count] = top_of(s, origin, sign) + length * (sign > 0)
            count += 1
    # The slots past the last task have a deadline that no task meets.
    store(at(d.end, count), broadcast(_NEVER))
    store(at(d.start, count), broadcast(0))
    store(at(d.length, count), broadcast(0))
    s.work += 20 * tasks
    return count


@inline
def _find_edges(s: State, d: EdgeFinding, count: int, first: int) -> bool:
    """For eight deadlines, each with the tasks that end by it. False if some are overloaded."""
    start, length, end, deadlines = d.start, d.length, d.end, load(at(d.end, first))
    finish, rest, longest = broadcast(_NEVER), broadcast(0), broadcast(0)
    for i in range(count):
        outside, own = less(deadlines, broadcast(end[i])), broadcast(length[i])
        finish = choose(outside, finish, greater_of(finish, broadcast(start[i])) + own)
        rest = choose(outside, rest, rest + own)
        longest = choose(outside, greater_of(longest, own), longest)
    s.work += 3 * count
    if nonzero(less(deadlines, finish)):
        return False
    # `reach` is when a set ends if it runs with no pause from the start of an earlier member.
    reach = broadcast(_NEVER)
    for i in range(count if nonzero(less(deadlines, finish + longest)) else 0):
        outside, own = less(deadlines, broadcast(end[i])), broadcast(length[i])
        later = greater_of(reach, broadcast(start[i]) + rest)
        reach, rest = choose(outside, reach, later), choose(outside, rest, rest - own)
        pushed = outside & less(deadlines, later + own) & less(broadcast(start[i]), finish)
        for slot in bits(nonzero(pushed)):
            d.new_start[i] = max(d.new_start[i], word_of(finish, slot))
        s.work += 4
    return True


@inline
def _place(s: State, d: EdgeFinding, count: int, first: int) -> None:
    """Detectable precedences and not last, for eight tasks."""
    start, length, end = d.start, d.length, d.end
    lengths, latest_ends = load(at(length, first)), load(at(end, first))
    earliest_ends = load(at(start, first)) + lengths
    # A fixed task that cannot be last, or must follow others, pushes those instead.
    limits = choose(less(earliest_ends, latest_ends), latest_ends, broadcast(_NEVER))
    before = others = last_start = broadcast(_NEVER)
    for j in range(count):
        earliest, own, latest = (
            broadcast(start[j]),
            broadcast(length[j]),
            broadcast(end[j] - length[j]),
        )
        counted = only_slots(less(latest, limits), ~((first <= j < first + VECTOR) << (j & 7)))
        others = choose(counted, greater_of(others, earliest) + own, others)
        last_start = choose(counted, greater_of(last_start, latest), last_start)
        before = choose(
            counted & less(latest, earliest_ends), greater_of(before, earliest) + own, before
        )
    store(at(d.new_start, first), greater_of(load(at(d.new_start, first)), before))
    store(
        at(d.new_end, first), choose(less(latest_ends - lengths, others), last_start, latest_ends)
    )
    s.work += 5 * count


@routine
def propagate_edge_finding(s: State, p: int, d: EdgeFinding) -> int:
    if not s.thorough:
        return COSTLY
    mark = s.top
    for side in range(2):
        sign = 1 - 2 * side
        count = _gather(s, p, d, sign)
        if count < 2:
            return CONSISTENT
        for first in range(0, count, VECTOR):
            if poll(s.stop):
                return CONSISTENT
            if not _find_edges(s, d, count, first):
                return fail(s, p)
            _place(s, d, count, first)
        for i in range(count):
            if d.new_start[i] > d.start[i] or d.new_end[i] < d.end[i]:
                low, high = d.new_start[i] + side * d.length[i], d.new_end[i]
                if not keep_signed(s, d.origin[i], sign, low, high - (1 - side) * d.length[i], p):
                    return FAILED
    return AGAIN if s.top != mark else CONSISTENT


EDGE_FINDING = Kind(propagate_edge_finding, "edge finding")


def edge_finding(scope: tuple[str, ...]) -> Propagator:
    """The magnitudes of the scope add up to less than 2⁶⁰."""
    tasks = len(scope) // 3
    arrays = dict.fromkeys(EdgeFinding.fields, tasks + VECTOR) | {"order": 2 * tasks}
    block = EdgeFinding.pack(**arrays)
    return Propagator(EDGE_FINDING, scope, block, QUICK, task_subscriptions(tasks), exact=False)
