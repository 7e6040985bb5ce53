"""The search: depth first with two-way branching, a node at a time, so that it can pause.

`s` is the search's own state, and `q`, `b` and `lanes` are those of its singleton checks.
"""

from sacgui.engine.kernel.dialect import at, entry, routine
from sacgui.engine.kernel.routines.domains import first
from sacgui.engine.kernel.routines.lanes import Lanes
from sacgui.engine.kernel.routines.narrowing import restrict
from sacgui.engine.kernel.routines.proofs import Branches
from sacgui.engine.kernel.routines.words import copy, poll
from sacgui.engine.kernel.state import CONSISTENT, DEFER_NONE, FAILED, STEPPED, STOPPED, State
from sacgui.engine.runtime.search_tree import FAILED as FAILURE
from sacgui.engine.runtime.search_tree import RELATION_SHIFT, RESTART
from sacgui.engine.search.routines.bounding import cost_floor, schedule_bounds, set_limit
from sacgui.engine.search.routines.nogoods import (
    decided_variable,
    go_back,
    impose,
    record_nogoods,
    settle,
)
from sacgui.engine.search.routines.ordering import choose_decision, log_size, weigh_failure
from sacgui.engine.search.routines.runs import close_run, is_local, plan_run
from sacgui.engine.search.routines.singletons import (
    begin_checks,
    end_checks,
    flush_removals,
    go_on_checking,
    restore_proofs,
    save_proofs,
)
from sacgui.engine.search.routines.state import (
    BACKTRACK,
    CHECK,
    DESCEND,
    EXCLUDED,
    EXHAUSTED,
    FOUND,
    PAUSED,
    SOLUTION,
    START,
    TARGET,
    Search,
    touch,
    write_row,
)

_LONGEST_NOGOOD = 64
_NEVER = 2**62


@routine
def _begin_run(s: State, t: Search, q: State, b: Branches) -> int:
    """The root has been filtered."""
    t.root_mark = s.top
    copy(t.root, s.dom, s.words)
    if t.ordering >= 0:
        return CONSISTENT
    if t.solved and t.stride:
        t.stride = min(t.stride, (t.limit - cost_floor(s, t)) >> 1) if t.bound_count else 0
    plan_run(s, t, s.work + q.work)
    if not (t.solved and t.stride) or t.following:
        return CONSISTENT
    flush_removals(s, t, EXCLUDED)
    set_limit(s, t, q, b, t.limit - t.stride)
    write_row(t, TARGET, t.limit, 0)
    schedule_bounds(s, t)
    return settle(s, t)


@routine
def _end_node(s: State, t: Search, q: State, b: Branches, status: int) -> None:
    if not t.depth and status == CONSISTENT:
        status = _begin_run(s, t, q, b)
    if status == STOPPED:
        return
    failed, step = status == FAILED, t.steps[t.depth - 1] if t.depth else RESTART << RELATION_SHIFT
    flush_removals(s, t, EXCLUDED)
    write_row(t, t.node_marks | FAILURE * failed, t.top_depth + t.depth, step)
    t.phase = BACKTRACK if failed else DESCEND
    t.failures += failed
    t.following &= not failed
    if not t.depth or t.ordering >= 0:
        return
    if failed:
        weigh_failure(s, t, t.marks[t.depth - 1])
    if step >= 0 and t.depth > t.pin_depth:
        x = decided_variable(s, step)
        t.tried[x] += 1
        t.failed[x] += failed
        touch(t, x)
        if failed:
            t.last_conflict, t.splitting[x] = x, 1
        elif s.size[x] == 1:
            t.saved[x], t.splitting[x] = first(s, x), 0
            t.last_conflict = -1 if x == t.last_conflict else t.last_conflict


@routine
def _filter(s: State, t: Search, q: State, b: Branches, worth: int) -> None:
    """Propagate a new node, and see whether it gets singleton checks."""
    t.node_marks = 0
    s.work += 200
    status = settle(s, t)
    if status == CONSISTENT and not t.following and begin_checks(s, t, q, b, worth):
        t.phase = CHECK
    else:
        _end_node(s, t, q, b, status)


@routine
def _restart(s: State, t: Search, q: State, b: Branches) -> None:
    if t.restarts and t.ordering < 0:
        close_run(s, t, s.work + q.work)
    s.deferring = DEFER_NONE
    go_back(s, t, t.root_mark)
    if t.limit == t.root_limit:  # What fails under a lower limit may still be a solution.
        record_nogoods(s, t, 1 if is_local(t) else _LONGEST_NOGOOD)
    t.depth = t.pinned_count = t.pin_cursor = t.pin_depth = t.following = t.stale = 0
    t.restarts += 1
    if s.wiped < 0:
        restrict(s, t.given)
    s.work += 3 * s.words
    if t.solved and t.bound_count and t.root_limit != t.best_cost - 1:
        t.root_limit, t.root_round_mark = t.best_cost - 1, -1
        schedule_bounds(s, t)
    set_limit(s, t, q, b, t.root_limit)
    _filter(s, t, q, b, 0)


@routine
def _accept(s: State, t: Search, q: State, b: Branches) -> bool:
    """Every variable is fixed. Returns whether that is a solution."""
    if s.deferring:
        s.deferring = DEFER_NONE
        if settle(s, t) != CONSISTENT:
            t.phase = START  # The calls that were put off are lost to the nodes above.
            return False
    t.solutions += 1
    t.phase, t.following = START if t.defers_costly else BACKTRACK, 0
    positions = at(t.found, t.found_count * s.declared) if t.enumerating else t.best
    for x in range(s.declared):
        positions[x] = first(s, x)
    if t.enumerating:
        write_row(t, FOUND, 0, 0)
        t.found_count += 1
        t.run_end = _NEVER  # A restart could find this solution again.
    elif t.bound_count:
        t.solved, t.best_cost = 1, cost_floor(s, t)
        if t.ordering < 0:
            t.phase = START
        else:
            set_limit(s, t, q, b, t.best_cost - 1)
            t.stale = t.depth
    return True


@routine
def _descend(s: State, t: Search, q: State, b: Branches) -> bool:
    """False at a solution."""
    decision, depth = choose_decision(s, t), t.depth
    if decision < 0:
        return False
    x = decided_variable(s, decision)
    t.steps[depth], t.marks[depth], t.began[depth] = decision, s.top, s.work
    save_proofs(s, t, b)
    before = log_size(s.size[x])
    impose(s, decision)
    t.narrowed[depth + 1] = t.narrowed[depth] + before - log_size(s.size[x])
    t.flushed = s.top
    t.depth += 1
    t.nodes += 1
    _filter(s, t, q, b, 0)
    return True


@routine
def _backtrack(s: State, t: Search, q: State, b: Branches) -> bool:
    """Refute the latest decision that stands, or end the run. False if the search is over."""
    depth = t.depth - 1
    while depth >= 0 and t.steps[depth] < 0:
        depth -= 1
    if depth < 0:
        t.depth, t.phase = 0, START
        return t.limit < t.root_limit and t.ordering < 0
    # A pinned variable may take another value, but a neighbourhood that fails as a whole is done.
    exhausted = depth < t.pin_depth and depth < t.depth - 1
    t.steps[depth], t.depth = ~t.steps[depth], depth + 1
    t.progress = min(t.progress, t.narrowed[depth + 1])
    t.narrowed[depth + 1] = t.narrowed[depth]
    if exhausted or t.failures >= t.run_end:
        t.phase = START
        return True
    go_back(s, t, t.marks[depth])
    impose(s, t.steps[depth])
    t.flushed = s.top
    restore_proofs(s, t, b, depth)
    if depth < t.stale:
        t.stale = depth
        schedule_bounds(s, t)
    _filter(s, t, q, b, 0 if is_local(t) else s.work - t.began[depth])
    return True


@entry
def search(s: State, t: Search, q: State, b: Branches, lanes: Lanes) -> int:
    while s.work + q.work < t.until and t.logged < t.log_room:
        if poll(s.stop):
            return STOPPED
        if t.phase == DESCEND:
            if not _descend(s, t, q, b) and _accept(s, t, q, b):
                if not t.enumerating:
                    return SOLUTION
                if t.found_count >= t.found_room:
                    break
        elif t.phase == BACKTRACK:
            if not _backtrack(s, t, q, b):
                return EXHAUSTED
        elif t.phase == CHECK:
            status = go_on_checking(s, t, q, b, lanes)
            if status != STEPPED:
                end_checks(s, t, q, b, status)
                _end_node(s, t, q, b, status)
        else:
            _restart(s, t, q, b)
    return PAUSED


@entry
def abandon_run(s: State, t: Search, q: State, b: Branches) -> None:
    """Close the node under way, so that the search restarts when it goes on."""
    if t.phase == CHECK:
        end_checks(s, t, q, b, CONSISTENT)
        _end_node(s, t, q, b, CONSISTENT)
    t.phase = START
