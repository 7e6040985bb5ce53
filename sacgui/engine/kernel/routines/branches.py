"""Proves values SAC by greedy branches, and repairs the branches after removals."""

from sacgui.engine.kernel.dialect import at, inline, part, routine
from sacgui.engine.kernel.routines.domains import (
    capacity,
    domain,
    end_word,
    first,
    last,
    low_word,
    value_at,
    variable_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import restrict
from sacgui.engine.kernel.routines.proofs import (
    GREEDY_DEFER_COSTLY,
    GREEDY_DEFER_SLOW,
    MAX_TODO_BIAS,
    ROOT_ONLY,
    TO_SOLUTION,
    USUAL_REPAIRS,
    Branches,
    is_constrained,
    mark_proved_by,
    needs_proof,
    note_proof,
    publish_clock,
    random_below,
)
from sacgui.engine.kernel.routines.propagate import assume, propagate, refute
from sacgui.engine.kernel.routines.queues import schedule_costly
from sacgui.engine.kernel.routines.ranges import commit_removals, refute_from
from sacgui.engine.kernel.routines.subdomains import (
    MIN_WORDS,
    check_around,
    check_in_parts,
    part_of,
)
from sacgui.engine.kernel.routines.trail import load_domains, undo
from sacgui.engine.kernel.routines.variations import vary
from sacgui.engine.kernel.routines.words import (
    copy,
    has_bit,
    lowest,
    poll,
    set_bit,
)
from sacgui.engine.kernel.state import (
    CONSISTENT,
    DEFER_COSTLY,
    DEFER_NONE,
    DEFER_SLOW,
    FAILED,
    STEPPED,
    STOPPED,
    State,
)
from sacgui.engine.kernel.structs import Longs

_EXPLORATION_SHARE = 48
"""A strategy that is not the cheapest gets 1/48 of the work, which keeps its cost up to date."""


@routine
def _stacked_root(s: State, b: Branches) -> int:
    while b.next_root_count:
        b.next_root_count -= 1
        if needs_proof(s, b, b.next_roots[b.next_root_count]):
            return int(b.next_roots[b.next_root_count])
    return -1


@routine
def _next_root(s: State, b: Branches) -> int:
    for _ in range(s.words):
        wanted = b.todo[b.cursor] & s.dom[b.cursor]
        if wanted:
            return value_at(s, b.cursor, lowest(wanted))
        b.cursor = b.cursor + 1 if b.cursor + 1 < s.words else 0
    return -1


@inline
def _add_next_root(s: State, b: Branches, value: int) -> None:
    if value >= 0 and b.next_root_count < s.words:
        b.next_roots[b.next_root_count] = value
        b.next_root_count += 1


@routine
def _pick(s: State, x: int, among: Longs, start: int) -> int:
    """A variable's first live value among some from a position on, going round; or -1."""
    low, count, w = low_word(s, x), end_word(s, x) - low_word(s, x), start >> 6
    mask = -1 << (start & 63)
    for _ in range(count + 1):
        found = s.dom[s.first_word[x] + w] & among[s.first_word[x] + w] & mask
        if found:
            return int(s.first_value[x] + 64 * w + lowest(found))
        w, mask = w + 1 if w + 1 < low + count else low, -1
    s.work += 2 * count
    return -1


@routine
def _step(s: State, b: Branches, value: int) -> int:
    """Add an assignment to the branch, or else leave the branch as it was."""
    mark = s.top
    b.checks += 1
    publish_clock(s, b)
    status = assume(s, value)
    if status == FAILED:
        undo(s, mark)
    else:
        b.marks[b.depth] = s.top
        b.depth += 1
    return status


@routine
def _extend(s: State, b: Branches, x: int, limit: int) -> None:
    """Assign more values that are still to be proved, stepping over a few that fail."""
    tolerance = 0
    for _ in range(s.declared):
        x = x + 1 if x + 1 < s.declared else 0
        w = s.first_word[x]
        nothing_to_prove = s.size[x] < 2 or (width(s, x) == 1 and not s.dom[w] & b.todo[w])
        value = -1 if nothing_to_prove else _pick(s, x, b.todo, s.low[x])
        if value >= 0:
            status = _step(s, b, value)
            tolerance += 1 if status == CONSISTENT else -4
            if status == FAILED and (b.suspicion >= 0 or not random_below(b, 8)):
                _add_next_root(s, b, value)
            if status == STOPPED or tolerance < 0 or s.work > limit:
                break
    s.work += 3 * s.declared


@inline
def _choose_value(s: State, b: Branches, x: int, tries: int) -> int:
    """Sometimes a value of `todo`; or else the last solution's value, a bound, or any."""
    start = s.low[x] + random_below(b, s.high[x] - s.low[x] + 1)
    value = (
        _pick(s, x, b.todo, start)
        if not tries and random_below(b, MAX_TODO_BIAS) < b.todo_bias
        else -1
    )
    if value >= 0:
        return value
    if has_bit(domain(s, x), b.solution[x]):
        start = b.solution[x]
    elif tries & 1:
        start = s.low[x] if b.solution[x] < s.low[x] or tries & 2 else s.high[x]
    return _pick(s, x, s.dom, start)


@routine
def _complete(s: State, b: Branches) -> bool:
    """Try to assign every variable, with no going back. True if that succeeds."""
    tolerance = 12
    for x in range(s.variables):
        tries = 0
        while s.size[x] > 1 and is_constrained(s, x):
            value = _choose_value(s, b, x, tries)
            status = _step(s, b, value)
            tries += 1
            tolerance += 1 if status == CONSISTENT else -2
            if status == FAILED and tolerance >= 0:
                mark = s.top
                status = refute(s, value)
                if status == FAILED:
                    undo(s, mark)
            if status != CONSISTENT:
                # Until there is a solution to follow, the next branch avoids this dead end.
                if not b.solved:
                    b.solution[x] = random_below(b, capacity(s, x))
                    b.solution[random_below(b, x + 1)] = 0
                return False
        b.solution[x] = b.solution[x] if b.solved else s.low[x]
    s.work += 3 * s.variables
    return True


@routine
def _make_deferred_calls(s: State, b: Branches) -> int:
    """Make the thorough calls that were deferred, going back up the branch while they fail."""
    count = s.costly_tail - s.costly_head
    for i in range(count):
        b.deferred[i] = s.costly[(s.costly_head + i) & s.ring_mask]
    s.deferring, end = DEFER_NONE, s.top
    status = propagate(s)
    b.backtracked = status == FAILED
    while status == FAILED and end > b.marks[0]:
        b.depth = max(b.depth >> 1, 1)
        end = b.marks[b.depth - 1]
        undo(s, end)
        for i in range(count):
            schedule_costly(s, b.deferred[i])
        status = propagate(s)
    return status


@inline
def _take_refuted(s: State, b: Branches, count: int) -> int:
    """Propagate the values that have left `main` since there were so many."""
    if b.refuted_count == count:
        return CONSISTENT
    restrict(s, b.main)
    b.expected_repairs = USUAL_REPAIRS
    return commit_removals(s, b)


@routine
def _root_failed(s: State, b: Branches, root: int) -> int:
    x = variable_of(s, root)
    position = root - s.first_value[x]
    upward = not b.bounds_only or position == first(s, x)
    status = refute_from(s, b, x, position, upward)
    b.last_refuted, b.expected_repairs = x, USUAL_REPAIRS
    if status == CONSISTENT and not b.bounds_only:
        refuted = b.refuted_count
        check_around(s, b, x, position)
        status = _take_refuted(s, b, refuted)
    # The variable's next value is now the likeliest to fail.
    if status == CONSISTENT and b.bounds_only and s.size[x] > 1:
        position = first(s, x) if upward else last(s, x)
        set_bit(at(b.todo, s.first_word[x]), position)
    if status == CONSISTENT:
        _add_next_root(s, b, _pick(s, x, b.todo, min(max(position, s.low[x]), s.high[x])))
    return status


@inline
def _cheapest_strategy(b: Branches) -> int:
    best = 0
    for strategy in range(b.strategies):
        if (
            b.strategy_work[strategy] * b.strategy_gain[best]
            < b.strategy_work[best] * b.strategy_gain[strategy]
        ):
            best = strategy
    return best


@inline
def _choose_strategy(b: Branches) -> int:
    best, total = _cheapest_strategy(b), 0
    for strategy in range(b.strategies):
        total += b.strategy_total[strategy]
    for strategy in range(b.strategies):
        if (
            b.strategy_total[strategy] * _EXPLORATION_SHARE <= total - b.strategy_total[strategy]
            and strategy != best
        ):
            return strategy
    return best


@routine
def _grow(s: State, b: Branches, root: int, strategy: int, limit: int) -> int:
    """Grow one branch, and go back to the main domains. Returns how many values it proved."""
    start, b.depth = s.work, 0
    s.deferring = DEFER_COSTLY if strategy >= GREEDY_DEFER_COSTLY else DEFER_NONE
    s.deferring = DEFER_SLOW if strategy == GREEDY_DEFER_SLOW else s.deferring
    status, solved = _step(s, b, root), False
    if status == CONSISTENT and strategy == TO_SOLUTION:
        solved = _complete(s, b)
    elif status == CONSISTENT and strategy != ROOT_ONLY:
        _extend(s, b, variable_of(s, root), limit)
    if status == CONSISTENT and s.deferring:
        status = _make_deferred_calls(s, b)
        solved &= not b.backtracked
    s.deferring, proved = DEFER_NONE, 0
    if strategy == TO_SOLUTION and b.depth:
        b.todo_bias = min(2 * b.todo_bias + 1, MAX_TODO_BIAS) if solved else b.todo_bias * 3 >> 2
    if status == CONSISTENT and not poll(s.stop):
        if solved:
            b.solved = 1
            proved = vary(s, b, (s.work - start) // b.depth)
            load_domains(s, b.main)
            return proved
        proved = note_proof(s, b, root, s.work - start)
    if s.tracked or 4 * s.top < s.words:
        undo(s, 0)
    else:
        load_domains(s, b.main)
    return proved


@routine
def _account(b: Branches, strategy: int, work: int, stored: int, proved: int) -> None:
    cost = work + 1 + stored * b.expected_repairs * min(b.repair_work, work)
    b.strategy_total[strategy] += cost
    b.strategy_work[strategy] += cost - (b.strategy_work[strategy] >> 3)
    b.strategy_gain[strategy] += 16 * max(proved, 1) - (b.strategy_gain[strategy] >> 3)


@routine
def grow_branch(s: State, b: Branches, budget: int) -> int:
    """Check the next value of `todo`, from the main domains. Returns STEPPED if there is none."""
    stacked, strategy, start, stored = _stacked_root(s, b), _choose_strategy(b), s.work, b.stored
    root = stacked if stacked >= 0 else _next_root(s, b)
    if root < 0:
        return STEPPED
    b.started += 1
    proved = _grow(s, b, root, strategy, start + max(4 * budget, 10**8 * s.tracked))
    x, refuted = variable_of(s, root), b.refuted_count
    large = end_word(s, x) - low_word(s, x) >= MIN_WORDS and not b.bounds_only
    if proved and strategy == ROOT_ONLY and large:
        # A short trial at first, which grows while this is the cheapest strategy.
        earned = b.strategy_total[ROOT_ONLY] * (_cheapest_strategy(b) == ROOT_ONLY)
        until = s.work + max(8 * (s.work - start), min(earned, budget))
        begin, end = s.first_word[x] + low_word(s, x), s.first_word[x] + end_word(s, x)
        proved += check_in_parts(s, b, x, begin, end, part_of(end - begin), until)
        proved += b.refuted_count - refuted
    if poll(s.stop):
        return STOPPED
    # A root that fails at once says nothing about the strategy.
    if b.depth:
        _account(b, strategy, s.work - start, b.stored - stored, proved)
    if stacked >= 0 and b.last_refuted < 0:
        b.suspicion = max(min(b.suspicion + (-1 if proved else 3), 16), -4)
    if not proved:
        b.failure_work += (s.work - start - b.failure_work) >> (3 if b.failure_work else 0)
        return _root_failed(s, b, root)
    b.last_refuted = -1
    return _take_refuted(s, b, refuted)


@routine
def grow_branches(s: State, b: Branches, budget: int) -> int:
    """Check values of `todo` until none is left or the budget is spent."""
    load_domains(s, b.main)
    limit, status = s.work + budget, CONSISTENT
    while s.work < limit and status == CONSISTENT:
        status = grow_branch(s, b, budget)
    return CONSISTENT if status == STEPPED else status


@routine
def repair_branches(s: State, b: Branches, budget: int) -> int:
    """Restrict the witnesses to `main`, drop those that fail, and mark what the rest prove."""
    limit = s.work + budget
    while b.repaired < b.stored:
        if s.work > limit:
            return STEPPED
        witness, outside = part(b.witnesses, b.repaired * s.words, s.words), 0
        for w in range(s.words):
            outside |= witness[w] & ~b.main[w]
        start = s.work
        s.work += s.words
        if outside:
            # Where repairs have been costing more than this branch did, it is better grown again.
            status = (
                FAILED
                if b.repair_work > b.branch_work[b.repaired] and random_below(b, 32)
                else CONSISTENT
            )
            if status == CONSISTENT:
                load_domains(s, witness)
                restrict(s, b.main)
                status = propagate(s)
                b.repair_work += (s.work - start - b.repair_work) >> 3
            if status == STOPPED:
                return STOPPED
            if status == FAILED:
                b.stored -= 1
                b.branch_work[b.repaired] = b.branch_work[b.stored]
                copy(witness, at(b.witnesses, b.stored * s.words), s.words)
                continue
            copy(witness, s.dom, s.words)
        mark_proved_by(s, witness, b.todo)
        b.repaired += 1
    return CONSISTENT
