"""What one thread's search keeps. docs/search.md describes the method.

A *step* is what a branch imposes, as `runtime/search_tree.py` writes it: a decision, or the
complement of one for its refutation. A *run* is the search between two restarts.
"""

from sacgui.engine.kernel.dialect import inline
from sacgui.engine.kernel.routines.words import shift_down
from sacgui.engine.kernel.structs import Bytes, Ints, Longs, Struct

# What `search` returns, unless it is stopped.
EXHAUSTED, SOLUTION, PAUSED = 10, 11, 12

# What the search does next.
DESCEND, BACKTRACK, CHECK, START = range(4)

# In the order of `options.SAC_CHOICES`.
ADAPTIVE, NOWHERE, EVERYWHERE = range(3)

# How a run ranks the variables.
RANKINGS = 6
BY_WDEG, BY_CAUSES, BY_FAILURE_RATE, BY_WEIGHT_ALONE, BY_LEAST_VALUE, AS_DECLARED = range(RANKINGS)

# Which value a run takes where the best solution does not settle it.
PREFERRED, OPPOSITE, AT_RANDOM, AS_LAST_TIME, BY_PROBING = range(5)

# Which variables a neighbourhood sets free.
SCATTERED, IN_A_ROW, CONNECTED, NEAR_IN_VALUE, SHAPES = range(5)

ONE = 1024
"""The unit of rates and shares."""

# A row of the log has a kind and two numbers. A kind of 0 or more is a node's marks, before its
# depth and its step. The rows of removals come before their node's: a value's number, and a bit for
# it and for each of the next 63.
SHAVED, EXCLUDED, TARGET, FOUND = -1, -2, -3, -4
ROW = 3


class Search(Struct):
    enumerating: int
    """Whether every solution is wanted."""
    ordering: int
    """A published ordering, for a search in one run; or -1."""
    sac: int
    random: int
    solutions_only: int
    """Whether it leaves the proof to another thread, and looks for solutions."""

    until: int
    """The work at which `search` pauses."""
    found: Ints
    found_count: int
    found_room: int
    """When enumerating, it logs each solution as FOUND, and lists its positions. It pauses when
    the room has filled. If not, it returns at each, with that in `best`."""
    detailed: int
    """Whether the log has the removals that propagation alone would not make."""
    log: Longs
    logged: int
    log_room: int
    """It also pauses once the log has this many rows. There is space for one more node's."""
    nodes: int
    failures: int
    solutions: int
    restarts: int
    checks: int
    checked_nodes: int
    pruned_nodes: int

    phase: int
    depth: int
    top_depth: int
    """The length of the branch, and where in the tree it starts."""
    steps: Longs
    marks: Ints
    began: Longs
    """Each step of the branch, with the trail's length and the search's own work before it."""
    narrowed: Longs
    """Sixteen times the logarithm of how much the decisions down to each step divide the space."""
    node_marks: int
    """Those of the node that is being filtered."""
    flushed: int
    scanned: int
    """How much of the trail the log has seen, and how much the ranking and the nogoods have."""
    root_mark: int
    root: Longs
    """The trail's length and the domains when the run started."""
    given: Longs
    """Domains that the next run must keep within."""

    bounds: Ints
    bound_count: int
    """The propagators of the objective. The *cost* is the greatest of their totals."""
    cost_arc: Ints
    """An arc of one of those on each declared variable, or -1."""
    descending: Bytes
    """The variables whose greatest value is preferred."""
    limit: int
    root_limit: int
    """The greatest cost that they now allow, and the one that the root was filtered under."""
    stale: int
    """Above this depth, the domains were propagated under a higher limit."""
    solved: int
    best_cost: int
    best: Ints
    """Whether there is a solution to improve on, its cost, and each variable's position in it."""
    stride: int
    """How much more than 1 a run asks the cost to fall by."""
    following: int
    witness: Ints
    """Whether the decisions are to follow a solution that singleton checks have met, and that."""

    ranking: int
    leaves: int
    keys: Longs
    winner: Ints
    """A tournament: node i has the children 2i and 2i + 1, and variable x is leaf `leaves + x`."""
    is_touched: Bytes
    touched: Ints
    touched_count: int
    """The variables whose key may be out of date."""
    first_class: Bytes
    """Whether each is a decision variable."""
    wdeg: Longs
    causes: Longs
    tried: Longs
    failed: Longs
    """Each variable's weights (see `ordering.weigh_failure`), decisions and failed decisions."""
    stamp: int
    variable_stamp: Longs
    propagator_stamp: Longs
    bumped: Longs
    last_conflict: int
    splitting: Bytes
    """Whether the latest assignment of each variable failed."""
    least_split: int
    """The size from which a domain is halved."""
    values: int
    guided: int
    saved: Ints
    """The run's choice of values, whether `best` overrules it, and each one's latest assignment."""

    nogoods: Longs
    nogood_end: int
    nogood_room: int
    watchers: Ints
    """The first watch on x = a, by the value's number; then on the bounds of each variable."""

    first_cutoff: int
    cutoff: int
    """The failures of the first complete run, and of the next."""
    luby: int
    luby_factor: int
    """Knuth's pair for the sequence 1, 1, 2, 1, 1, 2, 4..., for the cutoffs of `solutions_only`."""
    run_cost: int
    improved: int
    """The best cost when this run began, and the work when that last fell."""
    run_end: int
    run_began: int
    run_solutions: int
    """The count of failures that ends this run; the work and the solutions before it."""
    decayed: int
    """The count of failures when the weights last decayed."""
    progress: int
    usual_progress: int
    """The least `narrowed` of a decision that this run has refuted, and its recent mean."""
    arm: int
    arms: int
    """The kind of this run, and how many there are: the rankings, then the neighbourhoods."""
    defers_costly: int
    """Whether this run puts the thorough calls off to its solution, under `solutions_only`. Those
    that do and those that do not have the two places after the arms."""
    arm_clock: Longs
    arm_gain: Longs
    arm_rate: Longs
    """Each one's weighted work, its recent success, and the share of variables that it frees."""
    local_share: int
    local_credit: int
    """The share of the work that is for neighbourhoods, and how far they are behind it."""
    stagnation: int
    """The neighbourhoods tried since the last solution."""
    first_member: Ints
    members: Ints
    """Groups of variables. A neighbourhood fixes most of one group."""
    pinned: Ints
    pinned_count: int
    pin_cursor: int
    pin_depth: int
    """The variables that this run first sets as in `best`, the next of them, and the depth after
    the latest."""
    frontier: Ints

    credit: int
    root_credit: int
    """The work that adaptive SAC may spend below the root, and at it."""
    credited: int
    """The search's own work, as far as it has earned credit."""
    allowance: int
    worth: int
    """The work at which the present checks end, and about what a wipe-out would save."""
    least_worth: int
    """The work of a subtree from which its sibling is worth checking."""
    checks_began: int
    checks_mark: int
    open_count: int
    """The work, the trail's length and the values with a choice, when those checks began."""
    repairing: int
    round_mark: int
    root_round_mark: int
    """The trail's length when the round began, or -1 if another must follow in any case."""
    laned: int
    batch_work: int
    """Whether lanes can run the network, and what a batch has cost lately."""
    branch_work: int
    branch_gain: int
    """What branches have cost lately, and the values that they have proved or refuted for it."""
    proofs: Longs
    proof_end: Ints
    proof_room: int
    """A stack of the witnesses of the nodes above, and its height at each depth."""
    root_todo: Longs
    """What is left of the round at the root, which goes on at each restart."""


@inline
def draw(t: Search, count: int) -> int:
    """A pseudo-random number below `count`."""
    t.random = t.random * 2862933555777941757 + 3037000493
    return shift_down(t.random, 33) * count >> 31


@inline
def write_row(t: Search, kind: int, first: int, second: int) -> None:
    start = ROW * t.logged
    t.log[start], t.log[start + 1], t.log[start + 2] = kind, first, second
    t.logged += 1


@inline
def touch(t: Search, x: int) -> None:
    if not t.is_touched[x]:
        t.is_touched[x] = 1
        t.touched[t.touched_count] = x
        t.touched_count += 1
