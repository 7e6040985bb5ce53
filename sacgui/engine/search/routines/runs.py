"""Plans each run: a complete search under one ranking, or a neighbourhood of the best solution.

Each kind of run is an *arm*. The arms take turns by the work that they have had, and work counts
for less the more often an arm has lately succeeded.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import arity, capacity, code, scope_of
from sacgui.engine.kernel.state import DEFER_COSTLY, DEFER_NONE, UNSORTED, State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.search.routines.ordering import rank_all
from sacgui.engine.search.routines.state import (
    AS_LAST_TIME,
    AT_RANDOM,
    BY_PROBING,
    BY_WEIGHT_ALONE,
    CONNECTED,
    EVERYWHERE,
    IN_A_ROW,
    NEAR_IN_VALUE,
    ONE,
    OPPOSITE,
    PREFERRED,
    RANKINGS,
    SHAPES,
    Search,
    draw,
)

NO_PROGRESS = 2**40

_LEAST_GAIN = 96
"""An arm that always succeeds gets about eleven times the work of one that never does."""

_DECAY_FAILURES = 500
_PATIENCE = 2**27


@inline
def is_local(t: Search) -> bool:
    return t.arm >= RANKINGS


@inline
def _raise_cutoff(t: Search) -> None:
    if not t.solutions_only:
        t.cutoff += t.cutoff // 8 + 1
        return
    if t.luby & -t.luby == t.luby_factor:
        t.luby, t.luby_factor = t.luby + 1, 1
    else:
        t.luby_factor *= 2
    t.cutoff = t.first_cutoff * t.luby_factor


@routine
def _reward(t: Search, arm: int, won: bool, spent: int) -> None:
    t.arm_gain[arm] += (ONE * won - t.arm_gain[arm]) >> (3 if arm >= RANKINGS else 2)
    t.arm_clock[arm] += spent * _LEAST_GAIN // (_LEAST_GAIN + t.arm_gain[arm]) + 1


@routine
def close_run(s: State, t: Search, work: int) -> None:
    """Judge the run that has ended. Without a solution, it did well if it refuted much."""
    spent, arm, won = work - t.run_began, t.arm, t.solutions > t.run_solutions
    failed_out = t.failures >= t.run_end
    if won:
        t.stride, t.stagnation = min(2 * t.stride + 1, NO_PROGRESS), 0
    if t.best_cost != t.run_cost:
        t.improved = work
    if is_local(t):
        t.stagnation += 1
        t.local_credit -= spent * (ONE - t.local_share) // ONE
        step = 0 if won else t.arm_rate[arm] // 8 + 1
        t.arm_rate[arm] = min(max(t.arm_rate[arm] + (-step if failed_out else step), 1), ONE)
    else:
        # The longer nothing has improved, the likelier it is that only a proof is left to find.
        halvings = min(
            (work - t.improved) // (t.improved + _PATIENCE), 2 if t.solutions_only else 4
        )
        t.local_credit += (spent * t.local_share // ONE * t.solved) >> halvings
        if failed_out and not t.stride:
            _raise_cutoff(t)
            won = t.progress < t.usual_progress
            t.usual_progress += (min(t.progress, 2**12) - t.usual_progress) >> 2
        elif won:
            t.cutoff = max(t.cutoff * 3 >> 2, t.first_cutoff)
    if t.solutions == t.run_solutions:
        t.stride >>= 2
    _reward(t, arm, won, spent)
    _reward(t, t.arms + t.defers_costly, t.solutions > t.run_solutions, spent)
    if t.failures - t.decayed > _DECAY_FAILURES:
        t.decayed = t.failures
        for x in range(s.declared):
            t.wdeg[x] -= t.wdeg[x] >> 2
            t.causes[x] -= t.causes[x] >> 2
            t.tried[x] -= t.tried[x] >> 2
            t.failed[x] -= t.failed[x] >> 2


@routine
def _free_connected(s: State, t: Search, members: Ints, count: int, wanted: int) -> None:
    """Stamp variables along random constraints, short ones for choice, until enough are members."""
    for i in range(count):
        t.bumped[members[i]] = t.stamp
    reached = 0
    for attempt in range(64 * wanted):
        y = members[draw(t, count)]
        if reached and attempt & 63:
            x = t.frontier[draw(t, reached)]
            start, degree = s.first_watch[2 * x], s.first_watch[2 * x + 2] - s.first_watch[2 * x]
            if not degree:
                continue
            p = s.arc_propagator[s.watch[start + draw(t, degree)]]
            other = s.arc_propagator[s.watch[start + draw(t, degree)]]
            p = other if arity(s, other) < arity(s, p) else p
            y = scope_of(s, p)[draw(t, arity(s, p))]
        s.work += 40
        if t.variable_stamp[y] != t.stamp and s.size[y] > 1:
            t.variable_stamp[y], t.frontier[reached] = t.stamp, y
            reached += 1
            wanted -= y < s.declared and t.bumped[y] == t.stamp
            if not wanted:
                break


@routine
def _free_near_in_value(s: State, t: Search, members: Ints, count: int, rate: int) -> None:
    """Stamp those that have about the value of one of two members, such as two bins' items."""
    for _ in range(2):
        pivot = members[draw(t, count)]
        for i in range(count):
            x, distance, span = members[i], 0, 0
            if s.spacing[x] == UNSORTED or s.spacing[pivot] == UNSORTED:
                distance = code(s, x, t.best[x]) != code(s, pivot, t.best[pivot])
            else:
                distance = abs(code(s, x, t.best[x]) - code(s, pivot, t.best[pivot]))
                span = min(code(s, x, capacity(s, x) - 1) - s.origin[x], NO_PROGRESS)
            if distance <= span * rate // (4 * ONE) and draw(t, ONE) < rate * capacity(s, x):
                t.variable_stamp[x] = t.stamp


@routine
def _pin(s: State, t: Search) -> None:
    """List the members of the arm's group that its shape does not set free."""
    group, shape, rate = (
        (t.arm - RANKINGS) // SHAPES,
        (t.arm - RANKINGS) % SHAPES,
        t.arm_rate[t.arm],
    )
    members = at(t.members, t.first_member[group])
    count = t.first_member[group + 1] - t.first_member[group]
    wanted, start = count * rate // ONE + 1, draw(t, count)
    t.stamp += 2
    if shape == CONNECTED:
        _free_connected(s, t, members, count, wanted)
    elif shape == NEAR_IN_VALUE:
        _free_near_in_value(s, t, members, count, rate)
    else:
        rows = 1 + draw(t, 2)
        for i in range(wanted):
            jump = shape != IN_A_ROW or i == wanted // rows
            start = draw(t, count) if jump else (start + 1) % count
            t.variable_stamp[members[start]] = t.stamp
    for i in range(count):
        x = members[(start + i) % count]
        if t.variable_stamp[x] != t.stamp:
            t.pinned[t.pinned_count] = x
            t.pinned_count += 1
    s.work += 30 * count


@routine
def plan_run(s: State, t: Search, work: int) -> None:
    local = t.solved != 0 and t.local_credit > 0 and t.arms > RANKINGS
    t.arm = RANKINGS * local
    for arm in range(t.arm, t.arms if local else RANKINGS):
        t.arm = arm if t.arm_clock[arm] < t.arm_clock[t.arm] else t.arm
    t.run_began, t.run_solutions, t.progress = work, t.solutions, NO_PROGRESS
    t.run_cost = t.best_cost
    t.ranking, t.guided, t.last_conflict = t.arm, t.solved, -1
    t.values, chance = PREFERRED, draw(t, 8) if t.restarts > 1 else 7
    if chance < 2:
        t.values = AT_RANDOM if chance else OPPOSITE
    elif chance < 4:
        t.values = BY_PROBING if t.bound_count and (t.solved or chance == 2) else AS_LAST_TIME
    t.run_end = t.failures + (t.first_cutoff if t.stride else t.cutoff)
    if local:
        t.ranking, t.guided = draw(t, BY_WEIGHT_ALONE + 2), draw(t, 2)
        t.run_end = t.failures + t.first_cutoff + t.stagnation // 8
        _pin(s, t)
    elif t.solved and not draw(t, 8):
        t.guided = 0
    t.defers_costly = t.solutions_only != 0 and t.sac != EVERYWHERE
    t.defers_costly &= t.arm_clock[t.arms + 1] < t.arm_clock[t.arms]
    s.deferring = DEFER_COSTLY if t.defers_costly else DEFER_NONE
    rank_all(s, t)
