"""The loop that each thread of `sac` runs. docs/kernel.md walks through it.

A *round* repairs the proofs, and then proves or refutes each value that has none. The threads meet
at a barrier before and after the proving, and exchange messages during it. `s` is the state in
which branches grow, and holds the main domains between two steps. `q` is that of the lanes.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.batches import (
    advance_batch,
    batch_is_wanted,
    resume_batch,
    start_batch,
)
from sacgui.engine.kernel.routines.branches import grow_branch, repair_branches
from sacgui.engine.kernel.routines.lanes import LANES, Lanes
from sacgui.engine.kernel.routines.proofs import Branches
from sacgui.engine.kernel.routines.ranges import commit_removals
from sacgui.engine.kernel.routines.shares import (
    count_alive,
    declared_words,
    keep_next_to_removed,
    mark_open_values,
    take_more,
    take_own_share,
)
from sacgui.engine.kernel.routines.team import (
    OUTCOME,
    REFUTED,
    REPAIR_COST,
    VALUE_COST,
    Team,
    board_of,
    forget_messages,
    others_are_ready,
    own_board,
    reach_barrier,
    receive,
    send_updates,
    stop_sending,
    take_refuted,
)
from sacgui.engine.kernel.routines.trail import load_domains
from sacgui.engine.kernel.routines.words import copy, fill, poll
from sacgui.engine.kernel.state import CONSISTENT, FAILED, STEPPED, STOPPED, State
from sacgui.engine.kernel.structs import Longs, Struct

# What `advance_rounds` returns, besides FAILED, CONSISTENT, STOPPED and STEPPED.
WAITING, NEEDS_LANES, NEEDS_THREADS, NEEDS_ROOM, _GOING = range(10, 15)

PROVING, _AFTER_PROVING, _REPAIRING, _BEFORE_PROVING = range(4)

NEVER = 2**62

_BRANCHES_SLOW_DOWN = 3
"""Branches prove fewer values each as fewer are left. Over a whole round, with its repairs, a value
costs about this many times what it has lately. The cost of lanes stays the same."""

_REMOVED, _WIPED_OUT = 1, 2
"""The bits of a board's OUTCOME."""


class Rounds(Struct):
    """One thread's place in the rounds, and what each method has cost it.

    `fast_sac/schedule.py` explains the fields that are named like its own.
    """

    trial: int
    retrial: int
    least_lag: int
    most_lag: int
    thread_work: int
    forced_lanes: int
    lanes_from: int
    """It asks Python for lanes when branches look set to take more work than this."""
    may_grow: int
    """Whether it asks for more room when a store of proofs is full."""
    slice_end: int
    """The work at which it returns STEPPED."""

    phase: int
    round: int
    whole_round: int
    """Whether every value without a proof is being checked, or only those next to removed ones."""
    outcome: int
    round_outcome: int
    """What this thread has found since the last barrier, and all threads since the last repairs."""
    before: Longs
    """The main domains when this phase of proving began."""
    fresh: Longs
    fresh_since: int
    """The values that this thread has proved since it last removed one, and how many it had
    refuted by then. Unless more are removed, they need no check in the next round."""
    pending: Longs
    """The values that needed a proof before the present piece of work."""
    left: int
    total: int
    """How many values need a proof, and how many did then."""

    branch_total: int
    lane_total: int
    recent_work: int
    recent_gain: int
    """What branches have cost lately, and the values that they proved or refuted for it."""
    laned: int
    """Whether it has lanes to choose."""
    batches: int
    batch_work: int
    """How many it has started, and what the latest has cost so far."""
    batch_gain: int
    """How many values a full batch decides, going by the last. A lane may prove several."""
    repaired_batches: int


@inline
def _value_cost(r: Rounds) -> int:
    return r.recent_work // max(r.recent_gain, 1)


@routine
def _commit(s: State, b: Branches, r: Rounds) -> None:
    if s.top and commit_removals(s, b) == FAILED:
        r.outcome |= _WIPED_OUT


@routine
def _forget_stale(s: State, b: Branches, r: Rounds) -> None:
    if r.fresh_since != b.refuted_count:
        r.fresh_since = b.refuted_count
        fill(r.fresh, declared_words(s), 0)


@routine
def _note_fresh(s: State, b: Branches, r: Rounds) -> None:
    """Until a value is refuted there will be no next round, and then the proofs are stale."""
    for w in range(declared_words(s) if b.refuted_count else 0):
        r.fresh[w] |= r.pending[w] & ~(b.todo[w] | b.others_todo[w])


@routine
def _by_branches(s: State, b: Branches, r: Rounds, left: int, piece: int) -> None:
    start, status = s.work, CONSISTENT
    budget = min(max(r.branch_total, r.trial), r.most_lag)
    while status == CONSISTENT and s.work - start < piece:
        status = grow_branch(s, b, budget)
    _note_fresh(s, b, r)
    _forget_stale(s, b, r)
    r.outcome |= _WIPED_OUT * (status == FAILED)
    if r.recent_work > min(max(2 * r.trial, r.branch_total >> 1), 8 * r.most_lag):
        r.recent_work, r.recent_gain = r.recent_work >> 1, r.recent_gain + 1 >> 1
    r.branch_total += s.work - start
    r.recent_work += s.work - start
    r.recent_gain += max(left - count_alive(s, b.todo), 0)


@routine
def _by_lanes(s: State, b: Branches, q: State, lanes: Lanes, r: Rounds, piece: int) -> None:
    start, count, left = q.work, lanes.count, count_alive(s, b.todo)
    advance_batch(s, b, q, lanes, piece)
    if r.phase == PROVING and not lanes.count:
        r.batch_gain = max(left - count_alive(s, b.todo), count) * LANES // count
    r.batch_work += (q.work - start) * (r.phase == PROVING)
    r.lane_total += q.work - start
    b.clock_offset += q.work - start
    _commit(s, b, r)
    # A batch takes the values that it refutes out of its other lanes, so their proofs hold.
    _forget_stale(s, b, r)
    if r.phase == PROVING:
        _note_fresh(s, b, r)


@routine
def _prove(s: State, b: Branches, q: State, lanes: Lanes, r: Rounds, team: Team) -> int:
    """Read the messages, do one piece of work by the cheaper method, and tell the others."""
    for other in range(team.size):
        if other != team.number and not r.outcome & _WIPED_OUT:
            receive(s, b, team, other)
    if not r.outcome & _WIPED_OUT:
        _commit(s, b, r)
    left = 0 if r.outcome & _WIPED_OUT else count_alive(s, b.todo) or take_more(s, b, team)
    if not left:
        _end_proving(s, b, r, team)
        return _GOING
    r.left = left + count_alive(s, b.others_todo)
    if b.bounds_only and b.refuted_count:
        # A batch of lanes moves a bound by one value, where branches go on with ranges.
        r.laned, r.lanes_from = 0, NEVER
    ahead, a_batch = _value_cost(r) * r.left, _value_cost(r) * min(left, r.batch_gain)
    lanes_pay = r.forced_lanes != 0 or max(r.batch_work, r.trial) < _BRANCHES_SLOW_DOWN * a_batch
    if lanes_pay and ahead > r.lanes_from:
        return NEEDS_LANES
    if r.laned and lanes_pay:
        ahead = max(r.batch_work, r.trial) * r.left // r.batch_gain
    if ahead > r.thread_work:
        return NEEDS_THREADS
    if r.may_grow and (b.stored == b.room or lanes.used + 2 * lanes.last_size > lanes.room):
        return NEEDS_ROOM

    # Near the end, what a thread has not yet heard of is most of what is left.
    lag = max(min(ahead // (6 * team.size), r.most_lag), r.least_lag)
    piece = max(lag >> 2 if team.size > 1 else r.trial, 16 * declared_words(s))
    _forget_stale(s, b, r)
    for w in range(declared_words(s) if b.refuted_count else 0):
        r.pending[w] = b.todo[w] | b.others_todo[w]
    if r.laned and lanes_pay and (r.forced_lanes or r.lane_total <= r.retrial * r.branch_total):
        if not batch_is_wanted(b, q, lanes):
            r.batches, r.batch_work = r.batches + 1, 0
            start_batch(b, q, lanes, left)
        _by_lanes(s, b, q, lanes, r, piece)
    else:
        _by_branches(s, b, r, left, piece)
    if team.size > 1:
        send_updates(s, b, team, lag)
    return _GOING


@routine
def _end_proving(s: State, b: Branches, r: Rounds, team: Team) -> None:
    for w in range(declared_words(s)):
        r.outcome |= _REMOVED * (r.before[w] != b.main[w])
    own_board(team)[OUTCOME], r.phase = r.outcome, _AFTER_PROVING
    stop_sending(b, team)
    reach_barrier(team)


@routine
def _propose(s: State, b: Branches, r: Rounds, team: Team) -> None:
    """Show the others the values of `todo`. A thread that has had a wipe-out wants no more."""
    proposal = at(team.proposals, team.number * s.words)
    for w in range(declared_words(s)):
        proposal[w] = 0 if r.outcome & _WIPED_OUT else b.todo[w] & ~b.in_solution[w]
    own_board(team)[VALUE_COST] = _value_cost(r)
    own_board(team)[REPAIR_COST] = b.stored * b.repair_work
    r.phase = _BEFORE_PROVING
    forget_messages(team)
    reach_barrier(team)


@routine
def _after_proving(s: State, b: Branches, lanes: Lanes, r: Rounds, team: Team) -> int:
    """Take in all the refuted values, so that every thread has the same main domains."""
    outcome = 0
    for other in range(team.size):
        outcome |= board_of(team, other)[OUTCOME]
        if other != team.number and not r.outcome & _WIPED_OUT:
            take_refuted(s, b, team, other, board_of(team, other)[REFUTED])
    r.round_outcome |= outcome
    if outcome & _WIPED_OUT or not r.round_outcome:
        return FAILED if r.round_outcome else CONSISTENT
    r.outcome = lanes.count = 0
    _commit(s, b, r)
    if not r.outcome:
        mark_open_values(s, b.bounds_only, b.todo)
        _forget_stale(s, b, r)
        for w in range(declared_words(s)):
            b.todo[w] &= ~r.fresh[w]
    r.whole_round = not outcome
    if outcome:
        # Removals often move along a domain a value at a time, and each would cost a round.
        keep_next_to_removed(s, r.before, b.todo)
        _propose(s, b, r, team)
    else:
        r.round += 1
        r.phase, r.round_outcome, r.repaired_batches, b.repaired = _REPAIRING, 0, 0, 0
    copy(r.before, b.main, declared_words(s))
    return _GOING


@routine
def _repair(s: State, b: Branches, q: State, lanes: Lanes, r: Rounds, team: Team) -> None:
    if r.outcome & _WIPED_OUT or not (
        b.repaired < b.stored or lanes.count or r.repaired_batches < lanes.stored
    ):
        _propose(s, b, r, team)
    elif b.repaired < b.stored:
        for w in range(declared_words(s)):
            b.todo[w] &= ~b.in_solution[w]
        repair_branches(s, b, r.most_lag)
        load_domains(s, b.main)
    elif lanes.count:
        _by_lanes(s, b, q, lanes, r, r.trial)
    else:
        resume_batch(b, q, lanes, r.repaired_batches)
        r.repaired_batches += 1


@routine
def _before_proving(s: State, b: Branches, r: Rounds, team: Team) -> None:
    """The values to prove are those for which no thread has a proof."""
    value_cost = repair_cost = 0
    copy(b.todo, team.proposals, declared_words(s))
    for other in range(team.size):
        value_cost += board_of(team, other)[VALUE_COST] // team.size
        repair_cost += board_of(team, other)[REPAIR_COST]
        for w in range(declared_words(s)):
            b.todo[w] &= team.proposals[other * s.words + w]
    r.total = count_alive(s, b.todo)
    if not r.whole_round and 4 * value_cost * r.total >= repair_cost:
        for w in range(declared_words(s)):
            b.todo[w] = 0
    take_own_share(s, b, team)
    r.phase, b.clock_offset = PROVING, -s.work


@entry
def advance_rounds(s: State, b: Branches, q: State, lanes: Lanes, r: Rounds, team: Team) -> int:
    """Returns FAILED or CONSISTENT at the end. After any other answer, a new call goes on."""
    status = _GOING
    while status == _GOING:
        if poll(s.stop) or poll(team.ended):
            return STOPPED
        if s.work + r.lane_total >= r.slice_end and not r.outcome & _WIPED_OUT:
            return STEPPED
        if not others_are_ready(team, s.stop):
            return WAITING
        if r.phase == PROVING:
            status = _prove(s, b, q, lanes, r, team)
        elif r.phase == _AFTER_PROVING:
            status = _after_proving(s, b, lanes, r, team)
        elif r.phase == _REPAIRING:
            _repair(s, b, q, lanes, r, team)
        else:
            _before_proving(s, b, r, team)
    return status
