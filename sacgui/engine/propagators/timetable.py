"""cumulative, by time-tabling: sound, and exact once all the variables but one are fixed.

A task surely runs from its latest start to its earliest end. Those sure loads make a *profile*, and
no task may push it past the capacity. The scope is the capacity, then each task's origin, length
and height. No height is negative.

For noOverlap, the tasks are rectangles seen along one axis, and the scope ends with their origins
on the other. The capacity is then the stretch of that axis in which they all lie.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, rank, scope_of
from sacgui.engine.kernel.routines.narrowing import at_least, at_most, fail, remove_between
from sacgui.engine.kernel.routines.words import bits, broadcast, less, load, nonzero, poll, span
from sacgui.engine.kernel.state import (
    AGAIN,
    CONSISTENT,
    COSTLY,
    FAILED,
    LOWERED,
    QUICK,
    RAISED,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.propagators.kind import ON_BOUNDS, Kind, Propagator, Subscription


class Timetable(Layout):
    tasks: int
    times: Scratch
    loads: Scratch
    """The profile: from each time to the next, the sure load."""
    changes: Scratch
    """For the start (2i) and the end (2i + 1) of task i's sure part, when it is."""
    order: Hints
    """The indexes, each less its own slot. Those that last changed the load are in order."""
    steps: Scratch
    """How much each changes the load."""
    events: Scratch
    slots: Scratch


@routine
def build_profile(s: State, p: int, d: Timetable) -> int:
    """Returns how many times there are: none after a Stop."""
    scope, changes, order = at(scope_of(s, p), 1), d.changes, d.order
    times, loads, steps, events, slots = d.times, d.loads, d.steps, d.events, d.slots
    for i in range(d.tasks):
        begin, end = s.most[scope[3 * i]], s.least[scope[3 * i]] + s.least[scope[3 * i + 1]]
        height = s.least[scope[3 * i + 2]] * (begin < end)
        changes[2 * i], changes[2 * i + 1] = begin, end
        steps[2 * i], steps[2 * i + 1] = height, -height
    # Only the changes of load are sorted, among the slots that they have in `order`.
    total = 0
    for n in range(2 * d.tasks):
        events[total], slots[total] = order[n] + n, n
        total += steps[order[n] + n] != 0
    for n in range(1, total):
        event, k = events[n], n
        while k and changes[events[k - 1]] > changes[event]:
            events[k], k = events[k - 1], k - 1
        events[k] = event
        if k < n:
            s.work += 15 + 3 * (n - k)
            if poll(s.stop):
                return 0
    count, level, previous = 0, 0, changes[events[0]] - 1 if total else 0
    for n in range(total):
        order[slots[n]], time = events[n] - slots[n], changes[events[n]]
        count, level, previous = count + (time != previous), level + steps[events[n]], time
        times[count - 1], loads[count - 1] = time, level
    s.work += 8 * (d.tasks + total)
    return count


@inline
def _narrow_task(s: State, p: int, d: Timetable, i: int, count: int, room: int) -> bool:
    scope = at(scope_of(s, p), 1 + 3 * i)
    origin, length, height = scope[0], scope[1], scope[2]
    begin, end, least = d.changes[2 * i], d.changes[2 * i + 1], s.least[height]
    if least > room:
        return at_most(s, length, 0, p)
    # The task has no room from `since` to `blocked`, which may span several steps of the profile.
    times, loads, spare = d.times, d.loads, room - least
    peak_of_others, since, blocked = 0, times[0], times[0]
    for k in range(count - 1 if begin < end and s.size[height] > 1 else 0):
        if times[k] < end and begin < times[k + 1]:
            peak_of_others = max(peak_of_others, loads[k] - least)
    earliest, latest, shortest = s.least[origin], s.most[origin] + s.most[length], s.least[length]
    for first in range(0, count - 1, 64):
        full = 0
        for k in range(first, min(first + 64, count - 1), VECTOR):
            steps = less(broadcast(spare), load(at(loads, k)))
            steps &= less(broadcast(earliest), load(at(times, k + 1)))
            full |= nonzero(steps & less(load(at(times, k)), broadcast(latest))) << (k - first)
        for k in bits(full & span(0, 0, count - 2 - first)):
            time, until = times[first + k], times[first + k + 1]
            if time >= s.most[origin] + s.most[length]:
                break
            if until > s.least[origin] and not (time < end and begin < until and begin < end):
                since, blocked = since if blocked == time else time, until
                low, high = rank(s, origin, time - shortest + 1), rank(s, origin, until) - 1
                if shortest > 0 and not remove_between(s, origin, low, high, p):
                    return False
                longest = max(since - s.least[origin], 0)
                if until > s.most[origin] and not at_most(s, length, longest, p):
                    return False
            s.work += 10
    s.work += 20 + count // 2
    return s.least[length] <= 0 or at_most(s, height, room - peak_of_others, p)


@routine
def _room_across(s: State, p: int, d: Timetable) -> int:
    """The height of the box that holds all the rectangles, or -1 if its area is too small."""
    scope, across = at(scope_of(s, p), 1), at(scope_of(s, p), 1 + 3 * d.tasks)
    left = right = s.least[scope[0]]
    bottom = top = s.least[across[0]]
    area = 0
    for i in range(d.tasks):
        x, width, height, y = scope[3 * i], scope[3 * i + 1], scope[3 * i + 2], across[i]
        left, right = min(left, s.least[x]), max(right, s.most[x] + s.most[width])
        bottom, top = min(bottom, s.least[y]), max(top, s.most[y] + s.most[height])
        area += s.least[width] * s.least[height]
    s.work += 10 * d.tasks
    return int(top - bottom) if area <= (right - left) * (top - bottom) else -1


@routine
def propagate_timetable(s: State, p: int, d: Timetable) -> int:
    limit, scope, tasks = scope_of(s, p)[0], at(scope_of(s, p), 1), d.tasks
    boxes = arity(s, p) > 1 + 3 * tasks
    if boxes and not s.thorough:
        return COSTLY
    count, peak = build_profile(s, p, d), 0
    for k in range(count):
        peak = max(peak, d.loads[k])
    room, needed, moved = s.most[limit], peak, False
    if boxes:
        room = _room_across(s, p, d)
        if peak > room:
            return fail(s, p)
    harmless = min(room, s.least[limit]) - peak
    for i in range(tasks):
        origin, length, height = scope[3 * i], scope[3 * i + 1], scope[3 * i + 2]
        if s.most[height] <= harmless:
            continue
        if poll(s.stop):
            return CONSISTENT
        s.work += 8
        needed = max(needed, s.least[height] * (s.least[length] > 0))
        undecided = s.size[origin] + s.size[length] + s.size[height] > 3
        if peak <= room and undecided and peak + s.most[height] > room:
            longest, tallest = s.most[length], s.most[height]
            if not _narrow_task(s, p, d, i, count, room):
                return FAILED
            moved |= s.most[origin] != d.changes[2 * i]
            moved |= s.least[origin] + s.least[length] != d.changes[2 * i + 1]
            moved |= boxes and (s.most[length] != longest or s.most[height] != tallest)
    s.work += 3 * tasks
    if not at_least(s, limit, needed, p):
        return FAILED
    return AGAIN if moved else CONSISTENT


TIMETABLE = Kind(propagate_timetable, "time-tabling")


def profile_fields(tasks: int) -> dict[str, int]:
    return dict.fromkeys(Timetable.fields, 2 * tasks + VECTOR) | {"tasks": tasks}


def task_subscriptions(tasks: int) -> list[Subscription]:
    return [Subscription(LOWERED), *[ON_BOUNDS, Subscription(RAISED), Subscription(RAISED)] * tasks]


def timetable(scope: tuple[str, ...], across: tuple[str, ...] = ()) -> Propagator:
    """`across` is for rectangles: their origins on the other axis."""
    tasks = len(scope) // 3
    block = Timetable.pack(**profile_fields(tasks))
    subscriptions = [ON_BOUNDS] if across else task_subscriptions(tasks)
    return Propagator(
        TIMETABLE, scope + across, block, QUICK if across else SLOW, subscriptions, exact=False
    )
