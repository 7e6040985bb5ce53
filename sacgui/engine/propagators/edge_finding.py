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
from sacgui.engine.kernel.routines.words import poll
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, COSTLY, FAILED, QUICK, State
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
            d.end[count] = d.new_end[count] = top_of(s, origin, sign) + length * (sign > 0)
            count += 1
    s.work += 20 * tasks
    return count


@inline
def _find_edges(s: State, d: EdgeFinding, count: int, deadline: int) -> bool:
    """For the set of tasks that end by the deadline. Returns False if it is overloaded."""
    start, length, end = d.start, d.length, d.end
    finish, rest, longest = _NEVER, 0, 0
    for i in range(count):
        inside = end[i] <= deadline
        finish = max(finish, start[i]) + length[i] if inside else finish
        rest += length[i] if inside else 0
        longest = longest if inside else max(longest, length[i])
    s.work += 4 * count
    if finish + longest <= deadline or finish > deadline:
        return finish <= deadline
    # `reach` is when the set ends if it runs with no pause from the start of an earlier member.
    reach = _NEVER
    for i in range(count):
        if end[i] <= deadline:
            reach, rest = max(reach, start[i] + rest), rest - length[i]
        elif max(reach, start[i] + rest) + length[i] > deadline:
            d.new_start[i] = max(d.new_start[i], finish)
    s.work += 6 * count
    return True


@inline
def _place(s: State, d: EdgeFinding, count: int, i: int) -> None:
    """Detectable precedences and not last, for task i."""
    start, length, end = d.start, d.length, d.end
    earliest_end, latest_end = start[i] + length[i], end[i]
    before = others = last_start = _NEVER
    for j in range(count):
        latest = end[j] - length[j]
        if j != i and latest < latest_end:
            others, last_start = max(others, start[j]) + length[j], max(last_start, latest)
            before = max(before, start[j]) + length[j] if latest < earliest_end else before
    d.new_start[i] = max(d.new_start[i], before)
    if others > latest_end - length[i]:
        d.new_end[i] = last_start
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
        for i in range(count):
            if poll(s.stop):
                return CONSISTENT
            if not _find_edges(s, d, count, d.end[i]):
                return fail(s, p)
            # A fixed task that cannot be last, or must follow others, pushes those instead.
            if d.start[i] + d.length[i] < d.end[i]:
                _place(s, d, count, i)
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
    arrays = dict.fromkeys(EdgeFinding.fields, tasks) | {"order": 2 * tasks}
    block = EdgeFinding.pack(**arrays)
    return Propagator(EDGE_FINDING, scope, block, QUICK, task_subscriptions(tasks), exact=False)
