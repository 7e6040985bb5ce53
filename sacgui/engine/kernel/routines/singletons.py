"""The singleton checks of the published SAC algorithms, many to a call.

A call from Python takes longer than an easy check. So `check_between`, `check_pending` and
`extend_branch` each make a batch of checks. They return FAILED at the first check that fails,
CONSISTENT when no value is left to check, STEPPED when the batch is full, or STOPPED. A watched run
makes one check at a time, out of the same parts.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, part, routine
from sacgui.engine.kernel.routines.choice import (
    PendingList,
    drop_pending,
    push_one_pending,
    take_pending,
)
from sacgui.engine.kernel.routines.domains import bit_of, is_alive, variable_of
from sacgui.engine.kernel.routines.dual_pairs import cut_pairs, remove_from_duals
from sacgui.engine.kernel.routines.memo import save_or_restore_memo
from sacgui.engine.kernel.routines.narrowing import assign, restrict
from sacgui.engine.kernel.routines.propagate import assume, propagate
from sacgui.engine.kernel.routines.trail import load_domains, undo
from sacgui.engine.kernel.routines.words import copy, has_bit, poll
from sacgui.engine.kernel.state import AC2001, CONSISTENT, FAILED, STEPPED, State
from sacgui.engine.kernel.structs import Bytes, Ints, Longs, Struct

MOST_CHECKS, MOST_WORK = 64, 500_000
"""A batch is full at either. That is under a millisecond, so Pause and the charts keep up."""


NOTHING, SURVIVORS, DUALS, PAIRS = range(4)


class Batch(Struct):
    checks: int
    """How many checks the last call made."""
    tested: int
    """The value of the last of those."""


class Store(Batch):
    """What an algorithm keeps of the subproblem of each value."""

    skips_fixed: int
    """Whether the only value of a variable needs no check."""
    width: int
    domains: Longs
    """For each value, `width` words with the domains that its check ended with; or none."""
    resumes: int
    created: Bytes
    """Whether a second check of a value goes on from those domains, and which values have them."""
    read_only: int
    """Whether checks leave the AC structures as they are."""
    memo_size: int
    """If not 0, each subproblem has its own AC structures. They follow the main ones in `memo`."""
    restricts: int
    """Whether a value is checked by restricting the domains to its row, and not by assigning it."""
    collects: int
    """What is taken from a check that passes: NOTHING, or one of the next three."""
    survivors: Longs
    """SURVIVORS: the union of the domains that checks have ended with."""
    duals: Longs
    shrunk: Bytes
    """DUALS: a row like those of `domains` for each value's dual domain, and which have shrunk."""
    cuttable: Bytes
    cut: Bytes
    """PAIRS: the matrices that may lose pairs, and those that have. `main` must be up to date."""
    resumed: int
    mark: int
    main: Longs
    """During a check: whether it was resumed, and the trail's length or the domains before it."""


class GreedyBranch(Batch):
    """The branch that SAC3 is building."""

    existential: int
    """Whether a variable needs no more checks once one of its values is proved."""
    values: Ints
    length: int
    """The values that it has assigned without a wipe-out."""
    following: int
    mark: int
    """The value to assign next, or -1, and the length of the trail before that."""


@entry
def enter_stored(s: State, stored: Longs, main: Longs) -> None:
    """Set the main domains aside, and load others. What they lack is ready to be propagated."""
    copy(main, s.dom, s.words)
    load_domains(s, stored)
    restrict(s, main)


@entry
def leave_stored(s: State, stored: Longs, main: Longs) -> None:
    copy(stored, s.dom, s.words)
    load_domains(s, main)


@entry
def enter_check(s: State, store: Store, value: int) -> None:
    """Set up a value's subproblem, ready to be propagated."""
    store.tested, store.mark = value, s.top
    store.resumed = store.created[value] if store.resumes else 0
    s.update = not store.read_only
    s.memo_start = (value + 1) * store.memo_size
    if store.resumed:
        enter_stored(s, part(store.domains, value * store.width, store.width), store.main)
    elif store.restricts:
        restrict(s, part(store.domains, value * store.width, store.width))
    else:
        own, main = at(s.memo, s.memo_start), s.memo
        for cell in range(store.memo_size):
            own[cell] = main[cell]
        assign(s, value)


@inline
def _collect(s: State, store: Store) -> None:
    if store.collects == SURVIVORS:
        for w in range(s.words):
            store.survivors[w] |= s.dom[w]
    elif store.collects == DUALS:
        mark = 0 if store.resumed else store.mark
        remove_from_duals(s, store.tested, mark, store.duals, store.width, store.shrunk)
    elif store.collects == PAIRS:
        cut_pairs(s, store.tested, store.main, store.cuttable, store.cut)


@entry
def leave_check(s: State, store: Store, consistent: int) -> None:
    """Keep what the algorithm keeps of the subproblem, and go back to the main domains."""
    s.update, s.memo_start = 1, 0
    if consistent:
        _collect(s, store)
    if store.resumed:
        leave_stored(s, part(store.domains, store.tested * store.width, store.width), store.main)
        return
    if consistent and store.width:
        copy(part(store.domains, store.tested * store.width, store.width), s.dom, s.words)
        store.created[store.tested] = 1
    undo(s, store.mark)
    if s.ac >= AC2001 and not store.memo_size:
        save_or_restore_memo(s, 0)


@inline
def _needs_check(s: State, store: Store, value: int) -> bool:
    return not store.skips_fixed or bool(s.size[variable_of(s, value)] > 1)


@entry
def next_between(s: State, store: Store, begin: int, end: int) -> int:
    """The first value in a range that needs a check, or -1."""
    for value in range(begin, end):
        if is_alive(s, value) and _needs_check(s, store, value):
            return value
    return -1


@entry
def next_pending(s: State, store: Store, pending: PendingList, heuristic: int) -> int:
    """Take a pending value that needs a check, or -1."""
    value = take_pending(s, pending, heuristic)
    while value >= 0 and not _needs_check(s, store, value):
        value = take_pending(s, pending, heuristic)
    return value


@inline
def _effort(s: State) -> int:
    """AC4 counts no work for a revision."""
    return s.work + 30 * s.revisions


@routine
def _check(s: State, store: Store, value: int) -> int:
    enter_check(s, store, value)
    status = propagate(s)
    leave_check(s, store, status == CONSISTENT)
    store.checks += 1
    return status


@entry
def check_between(s: State, store: Store, begin: int, end: int) -> int:
    full = _effort(s) + MOST_WORK
    s.stepping = store.checks = 0
    while store.checks < MOST_CHECKS and _effort(s) < full:
        value = next_between(s, store, begin, end)
        status = _check(s, store, value) if value >= 0 else CONSISTENT
        if value < 0 or status != CONSISTENT:
            return status
        begin = value + 1
    return STEPPED


@entry
def check_pending(s: State, store: Store, pending: PendingList, heuristic: int) -> int:
    full = _effort(s) + MOST_WORK
    s.stepping = store.checks = 0
    while store.checks < MOST_CHECKS and _effort(s) < full:
        value = next_pending(s, store, pending, heuristic)
        status = _check(s, store, value) if value >= 0 else CONSISTENT
        if value < 0 or status != CONSISTENT:
            return status
    return STEPPED


@entry
def check_listed(s: State, store: Store, values: Ints, count: int, failed: Bytes, work: int) -> int:
    """Check values for about so much work, and mark those that fail. Returns how far it got."""
    done, full, store.checks = 0, s.work + work, 0
    while done < count and s.work < full and not poll(s.stop):
        if is_alive(s, values[done]):
            failed[done] = _check(s, store, values[done]) == FAILED
        done += 1
    return done


@entry
def push_affected(s: State, pending: PendingList, rows: Longs, width: int, seen: Longs) -> None:
    """The papers' updateSubproblems: queue each live value whose row holds a value just lost.

    `seen` has the main domains of the last call. Then come as many words to work in.
    """
    changed, count = part(seen, s.words, s.words), 0
    for w in range(s.words):
        changed[count] = w
        count += seen[w] != s.dom[w]
    for value in range(pending.end if count else 0):
        if poll(s.stop):
            return
        if is_alive(s, value) and not has_bit(pending.bits, bit_of(s, value)):
            row = part(rows, value * width, width)
            for i in range(count):
                if row[changed[i]] & seen[changed[i]] & ~s.dom[changed[i]]:
                    push_one_pending(s, pending, value)
                    break
    copy(seen, s.dom, s.words)


@entry
def add_to_branch(s: State, branch: GreedyBranch, pending: PendingList, heuristic: int) -> None:
    """The following value has passed its check: keep it, and take another."""
    branch.values[branch.length] = branch.following
    branch.length += 1
    if branch.existential:
        x = variable_of(s, branch.following)
        drop_pending(s, pending, s.first_value[x], s.first_value[x + 1])
    branch.following, branch.mark = take_pending(s, pending, heuristic), s.top


@entry
def extend_branch(s: State, branch: GreedyBranch, pending: PendingList, heuristic: int) -> int:
    full = _effort(s) + MOST_WORK
    s.stepping = branch.checks = 0
    while branch.following >= 0:
        if branch.checks == MOST_CHECKS or _effort(s) >= full:
            return STEPPED
        branch.checks, branch.tested = branch.checks + 1, branch.following
        status = assume(s, branch.following)
        if status != CONSISTENT:
            return status
        add_to_branch(s, branch, pending, heuristic)
    return CONSISTENT
