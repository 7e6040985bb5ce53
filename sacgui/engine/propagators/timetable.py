"""cumulative, by time-tabling: sound, and exact once all the variables but one are fixed.

A task surely runs from its latest start to its earliest end. Those sure loads make a *profile*, and
no task may push it past the capacity. The scope is the capacity, then each task's origin, length
and height. No height is negative.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, rank, scope_of
from sacgui.engine.kernel.routines.narrowing import at_least, at_most, remove_between
from sacgui.engine.kernel.routines.words import poll
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, FAILED, LOWERED, RAISED, SLOW, State
from sacgui.engine.propagators.kind import ON_BOUNDS, Kind, Propagator, Subscription


class Timetable(Layout):
    times: Scratch
    loads: Scratch
    """The profile: from each time to the next, the sure load."""
    changes: Scratch
    """For the start (2i) and the end (2i + 1) of task i's sure part, when it is."""
    order: Hints
    """Those indexes by time, as they last were, each less its own place in this array."""


@routine
def _build_profile(s: State, p: int, d: Timetable) -> int:
    """Returns how many times there are: none after a Stop."""
    scope, tasks = at(scope_of(s, p), 1), arity(s, p) // 3
    for i in range(tasks):
        d.changes[2 * i] = s.most[scope[3 * i]]
        d.changes[2 * i + 1] = s.least[scope[3 * i]] + s.least[scope[3 * i + 1]]
    for n in range(1, 2 * tasks):
        if poll(s.stop):
            return 0
        change, k = d.order[n] + n, n
        while k and d.changes[d.order[k - 1] + k - 1] > d.changes[change]:
            d.order[k] = d.order[k - 1] - 1
            k -= 1
        d.order[k] = change - k
        s.work += 8 + 4 * (n - k)
    count = load = 0
    for n in range(2 * tasks):
        change = d.order[n] + n
        height, time = s.least[scope[3 * (change >> 1) + 2]], d.changes[change]
        if height and d.changes[change & ~1] < d.changes[change | 1]:
            load += -height if change & 1 else height
            count += count == 0 or d.times[count - 1] != time
            d.times[count - 1], d.loads[count - 1] = time, load
    s.work += 20 * tasks
    return count


@inline
def _narrow_task(s: State, p: int, d: Timetable, i: int, count: int, room: int) -> bool:
    scope = at(scope_of(s, p), 1 + 3 * i)
    origin, length, height = scope[0], scope[1], scope[2]
    begin, end, least = d.changes[2 * i], d.changes[2 * i + 1], s.least[height]
    if least > room:
        return at_most(s, length, 0, p)
    peak_of_others = 0
    for k in range(count - 1):
        time, until = d.times[k], d.times[k + 1]
        if time >= s.most[origin] + s.most[length]:
            break
        inside = time < end and begin < until and begin < end
        if inside:
            peak_of_others = max(peak_of_others, d.loads[k] - least)
        if d.loads[k] + least > room and until > s.least[origin] and not inside:
            if s.least[length] > 0:
                low, high = rank(s, origin, time - s.least[length] + 1), rank(s, origin, until)
                if not remove_between(s, origin, low, high - 1, p):
                    return False
            if until > s.most[origin] and not at_most(s, length, max(time - s.least[origin], 0), p):
                return False
        s.work += 6
    return s.least[length] <= 0 or at_most(s, height, room - peak_of_others, p)


@routine
def propagate_timetable(s: State, p: int, d: Timetable) -> int:
    limit, scope, tasks = scope_of(s, p)[0], at(scope_of(s, p), 1), arity(s, p) // 3
    count, peak = _build_profile(s, p, d), 0
    for k in range(count):
        peak = max(peak, d.loads[k])
    room, needed, moved = s.most[limit], peak, False
    for i in range(tasks):
        if poll(s.stop):
            return CONSISTENT
        origin, length, height = scope[3 * i], scope[3 * i + 1], scope[3 * i + 2]
        needed = max(needed, s.least[height] * (s.least[length] > 0))
        undecided = s.size[origin] + s.size[length] + s.size[height] > 3
        if peak <= room and undecided and peak + s.most[height] > room:
            if not _narrow_task(s, p, d, i, count, room):
                return FAILED
            moved |= s.most[origin] != d.changes[2 * i]
            moved |= s.least[origin] + s.least[length] != d.changes[2 * i + 1]
    s.work += 10 * tasks
    if not at_least(s, limit, needed, p):
        return FAILED
    return AGAIN if moved else CONSISTENT


TIMETABLE = Kind(propagate_timetable, "time-tabling")


def timetable(scope: tuple[str, ...]) -> Propagator:
    tasks = len(scope) // 3
    ends = 2 * tasks
    block = Timetable.pack(times=ends, loads=ends, changes=ends, order=ends)
    subscriptions = [
        Subscription(LOWERED),
        *[ON_BOUNDS, Subscription(RAISED), Subscription(RAISED)] * tasks,
    ]
    return Propagator(TIMETABLE, scope, block, SLOW, subscriptions, exact=False)
