"""SAC during search, by the branches or the lanes of `sac`, on a state of their own.

The branches' witnesses outlive a node. At the next one, a witness that lies within its domains
still proves its values, and the others are repaired or dropped.

Adaptive SAC lives on *credit*. It earns a small share of the search's work, spends what it uses,
and is repaid the work that its removals are likely to save.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.batches import propagate_lanes
from sacgui.engine.kernel.routines.branches import grow_branches, repair_branches
from sacgui.engine.kernel.routines.domains import value_at
from sacgui.engine.kernel.routines.lanes import (
    LANES,
    Lanes,
    choose_lanes,
    mark_lanes_checked,
    start_lanes,
)
from sacgui.engine.kernel.routines.narrowing import discard_each
from sacgui.engine.kernel.routines.proofs import Branches, is_constrained
from sacgui.engine.kernel.routines.trail import forget_trail, load_domains
from sacgui.engine.kernel.routines.words import copy, fill, popcount
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, FAILED, STEPPED, STOPPED, State
from sacgui.engine.runtime.search_tree import CHECKED, PRUNED
from sacgui.engine.search.routines.nogoods import settle
from sacgui.engine.search.routines.state import (
    ADAPTIVE,
    EVERYWHERE,
    EXCLUDED,
    SHAVED,
    Search,
    write_row,
)

ROOT_WORK = 2**18
"""The credit at the root at first, and the least that it starts checks with."""

_EARLY_WORK, _EARLY_FACTOR = 180_000_000, 4
"""Until the search has done this much work, the root earns so many times its share."""

_LEAST_ROOT_WORTH = 2**24

LEAST_WORTH = 2**17

_SHARE = 32
_AT_ONCE = 2**22
_UNLIMITED = 2**61

_TRIAL = 2**15
_RETRIAL_SHIFT = 5
"""The cost of the method that is not in use is slowly forgotten, so that it gets another trial."""


@routine
def flush_removals(s: State, t: Search, kind: int) -> None:
    """Log the new removals that no propagator has made."""
    for i in range(t.flushed, s.top if t.detailed else 0):
        if s.trail_by[i] == DECIDED and s.word_variable[s.trail_word[i]] < s.declared:
            write_row(t, kind, value_at(s, s.trail_word[i], 0), s.trail_gone[i])
    t.flushed = s.top


@inline
def _has_choice(s: State, x: int) -> bool:
    return s.size[x] > 1 and is_constrained(s, x)


@routine
def _open_round(s: State, t: Search, b: Branches) -> None:
    for w in range(s.first_word[s.declared]):
        b.todo[w] = s.dom[w] & ~b.in_solution[w] if _has_choice(s, s.word_variable[w]) else 0
    b.repaired, t.repairing, t.round_mark = 0, b.stored > 0, s.top


@routine
def begin_checks(s: State, t: Search, q: State, b: Branches, worth: int) -> bool:
    """Whether this node gets singleton checks. `worth` is the work of its elder sibling's tree."""
    at_root = not t.depth
    if s.deferring:
        return False
    if t.sac == ADAPTIVE:
        earned = (s.work - t.credited) // _SHARE
        t.credit += earned
        t.root_credit += earned * (_EARLY_FACTOR if t.credited < _EARLY_WORK else 1)
        t.credited += earned * _SHARE
        t.worth = max(s.work, _LEAST_ROOT_WORTH) if at_root else worth
        budget = t.root_credit if at_root else min(t.credit, worth)
        if budget < (ROOT_WORK if at_root else t.least_worth):
            return False
        t.allowance = q.work + budget
    elif t.sac == EVERYWHERE:
        t.allowance = _UNLIMITED
    else:
        return False
    t.checks_began, t.checks_mark, t.open_count = q.work, s.top, 0
    for x in range(s.declared):
        t.open_count += s.size[x] * _has_choice(s, x)
    # What the last node knew of solutions and of entailment may not hold here.
    forget_trail(q)
    for task in range(s.arcs + s.binaries, s.arcs + s.propagators):
        q.on_agenda[task] = s.on_agenda[task]
    fill(b.in_solution, s.words, 0)
    b.solved, b.last_refuted = 0, -1
    q.work += 4 * s.words + s.propagators - s.binaries
    if at_root:
        copy(b.todo, t.root_todo, s.words)
        t.repairing, t.round_mark = 0, t.root_round_mark
    else:
        _open_round(s, t, b)
    return t.open_count > 0


@routine
def _count_left(s: State, b: Branches) -> int:
    left = 0
    for w in range(s.words):
        b.main[w] = s.dom[w]
        left += popcount(b.todo[w] & s.dom[w])
    return left


@routine
def _by_lanes(t: Search, q: State, b: Branches, lanes: Lanes, left: int) -> int:
    """Check one batch of values, and list those that fail as branches do."""
    start, lanes.refuted_count = q.work, 0
    load_domains(q, b.main)
    choose_lanes(q, lanes, b.todo, left)
    start_lanes(q, lanes)
    status = propagate_lanes(q, lanes, _UNLIMITED)
    mark_lanes_checked(q, lanes, b.todo)
    b.refuted_count, b.checks = lanes.refuted_count, lanes.count
    t.batch_work += (q.work - start - t.batch_work) >> 2 if t.batch_work else q.work - start
    t.branch_work -= t.branch_work >> _RETRIAL_SHIFT
    return status


@routine
def _by_branches(s: State, t: Search, q: State, b: Branches, left: int, budget: int) -> int:
    start = q.work
    if t.repairing:
        status = repair_branches(q, b, budget)
        t.repairing = status == STEPPED
    else:
        status = grow_branches(q, b, min(budget, _TRIAL + t.batch_work) if t.laned else budget)
    if t.laned:
        t.branch_work += q.work - start - (t.branch_work >> 3)
        t.branch_gain += left - _count_left(s, b) + b.refuted_count - (t.branch_gain >> 3)
        t.batch_work -= min(q.work - start, t.batch_work) >> _RETRIAL_SHIFT
    return status


@routine
def go_on_checking(s: State, t: Search, q: State, b: Branches, lanes: Lanes) -> int:
    """A little more work. Returns STEPPED until the node is SAC, fails or runs out of credit."""
    budget, left = min(t.allowance - q.work, _AT_ONCE), _count_left(s, b)
    q.work += 2 * s.words
    if budget <= 0 or (not left and t.round_mark == s.top):
        return CONSISTENT
    t.node_marks |= CHECKED
    if not left:
        _open_round(s, t, b)
        return STEPPED
    b.refuted_count = b.checks = 0
    by_branches = t.branch_work * min(left, LANES) // (t.branch_gain + 1)
    if t.laned and not t.repairing and max(t.batch_work, _TRIAL) < by_branches:
        status = _by_lanes(t, q, b, lanes, left)
    else:
        status = _by_branches(s, t, q, b, left, budget)
    t.checks += b.checks
    if status == STOPPED:
        return STOPPED
    if b.refuted_count:
        t.node_marks |= PRUNED
        flush_removals(s, t, EXCLUDED)
        discard_each(s, b.refuted, b.refuted_count)
        flush_removals(s, t, SHAVED)
        status = settle(s, t)
        if status != CONSISTENT:
            return status
    if b.solved and not t.enumerating:
        for x in range(s.declared):
            t.witness[x] = b.solution[x]
        t.following = 1
        return CONSISTENT
    return STEPPED


@routine
def save_proofs(s: State, t: Search, b: Branches) -> None:
    """Before a decision, which breaks most witnesses: they hold again at its refutation."""
    start, size = t.proof_end[t.depth], b.stored * s.words
    fits = t.node_marks & CHECKED != 0 and start + size + b.stored <= t.proof_room
    t.proof_end[t.depth + 1] = start + (size + b.stored) * fits
    if fits:
        copy(at(t.proofs, start), b.witnesses, size)
        copy(at(t.proofs, start + size), b.branch_work, b.stored)


@routine
def restore_proofs(s: State, t: Search, b: Branches, depth: int) -> None:
    start = t.proof_end[depth]
    if t.proof_end[depth + 1] > start and depth >= t.stale:
        b.stored = (t.proof_end[depth + 1] - start) // (s.words + 1)
        copy(b.witnesses, at(t.proofs, start), b.stored * s.words)
        copy(b.branch_work, at(t.proofs, start + b.stored * s.words), b.stored)
    t.proof_end[depth + 1] = start


@routine
def end_checks(s: State, t: Search, q: State, b: Branches, status: int) -> None:
    t.checked_nodes += t.node_marks & CHECKED != 0
    t.pruned_nodes += t.node_marks & PRUNED != 0
    spent, removed = q.work - t.checks_began, 0
    for i in range(t.checks_mark, s.top):
        removed += popcount(s.trail_gone[i]) * (s.word_variable[s.trail_word[i]] < s.declared)
    saved = t.worth // t.open_count * min(2 * removed, t.open_count) + (spent >> 1) * (removed > 0)
    if t.depth:
        t.credit += (t.worth >> 1 if status == FAILED else saved >> 2) - spent
        # Seek the smallest subtrees whose siblings the checks can refute.
        step = t.least_worth >> 3
        t.least_worth = max(t.least_worth + (-step if status == FAILED else step), LEAST_WORTH)
    else:
        t.root_credit += saved - spent
        copy(t.root_todo, b.todo, s.words)
        t.root_round_mark = t.round_mark
