"""cumulative's overload check. It runs beside `timetable.py`, on the same scope.

A task's *energy* is its length times its height. A window of time must hold the energy of the tasks
that lie inside it, and that of the others' sure parts. So the capacity is at least that energy
divided by the window's length. The densest window starts and ends with a task, or is the peak of
the profile.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Scratch
from sacgui.engine.kernel.routines.domains import scope_of
from sacgui.engine.kernel.routines.narrowing import at_least
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    choose,
    less,
    load,
    nonzero,
    poll,
    span,
    word_of,
)
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, FAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.propagators.kind import ON_BOUNDS, Kind, Propagator
from sacgui.engine.propagators.sorting import sort_indexes
from sacgui.engine.propagators.timetable import Timetable, build_profile, profile_fields


class Energy(Timetable):
    sure: Scratch
    """The energy of the profile up to each of its times."""
    latest_end: Scratch
    by_end: Hints
    start: Scratch
    end: Scratch
    rest: Scratch
    """By their ends, the tasks that have energy outside the profile, and how much."""
    sure_by_start: Scratch
    sure_by_end: Scratch


@inline
def _sure_by(d: Energy, count: int, time: int) -> int:
    if not count or time <= d.times[0]:
        return 0
    k = 0
    while count > 1:
        half = count >> 1
        k, count = k + half * (d.times[k + half] <= time), count - half
    return int(d.sure[k] + d.loads[k] * (time - d.times[k]))


@routine
def propagate_energy(s: State, p: int, d: Energy) -> int:
    if not s.thorough:
        return COSTLY
    limit, scope = scope_of(s, p)[0], at(scope_of(s, p), 1)
    count, needed, loose = build_profile(s, p, d), max(s.least[limit], 0), 0
    d.sure[0] = 0
    for k in range(count - 1):
        d.sure[k + 1] = d.sure[k] + d.loads[k] * (d.times[k + 1] - d.times[k])
        needed = max(needed, d.loads[k])
    for i in range(d.tasks):
        d.latest_end[i] = s.most[scope[3 * i]] + s.most[scope[3 * i + 1]]
    start, end, rest, sure_by_end = d.start, d.end, d.rest, d.sure_by_end
    for n in range(d.tasks if sort_indexes(s, d.by_end, d.latest_end, d.tasks) else 0):
        i = d.by_end[n] + n
        origin, length, height = scope[3 * i], scope[3 * i + 1], scope[3 * i + 2]
        rest[loose] = min(s.least[length], s.most[origin] - s.least[origin]) * s.least[height]
        if rest[loose] > 0:
            start[loose], end[loose] = s.least[origin], d.latest_end[i]
            sure_by_end[loose] = _sure_by(d, count, end[loose])
            d.sure_by_start[loose] = _sure_by(d, count, start[loose])
            loose += 1
    s.work += 12 * d.tasks + loose * (40 + (loose >> 1))
    for first in range(0, loose, VECTOR):
        if poll(s.stop):
            break
        # The windows from eight starts at once.
        begins, slots = load(at(start, first)), span(0, 0, loose - first - 1)
        energies = broadcast(0) - load(at(d.sure_by_start, first))
        for j in range(loose):
            outside = less(broadcast(start[j]), begins)
            energies = choose(outside, energies, energies + broadcast(rest[j]))
            room = broadcast(needed) * (broadcast(end[j]) - begins) - broadcast(sure_by_end[j])
            for slot in bits(nonzero(less(room, energies)) & ~nonzero(outside) & slots):
                total, duration = (
                    word_of(energies, slot) + sure_by_end[j],
                    end[j] - start[first + slot],
                )
                needed = max(needed, (total - 1) // duration + 1)
    return CONSISTENT if at_least(s, limit, needed, p) else FAILED


ENERGY = Kind(propagate_energy, "overload checking")


def energy(scope: tuple[str, ...]) -> Propagator:
    """The magnitude of the times, times that of the heights, is less than 2⁶⁰."""
    tasks = len(scope) // 3
    own = dict.fromkeys(Energy.fields, tasks + VECTOR) | {"sure": 2 * tasks}
    block = Energy.pack(**own | profile_fields(tasks))
    return Propagator(ENERGY, scope, block, QUICK, [ON_BOUNDS], exact=False)
