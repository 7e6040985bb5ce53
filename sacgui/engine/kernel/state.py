"""The arrays that propagation works on. docs/kernel.md defines the terms.

A variable's domain is a run of words with a bit for each value. A value has a *position* in its
domain and a *number* in the network. Helper variables follow the declared ones.

A constraint becomes one or more *propagators*. An *arc* is a propagator with one of its variables:
an index into `scope`. Matrices come first, so that matrix p has the arcs 2p and 2p + 1. Every other
propagator is *wide*, whatever its arity, and has a kind in `engine/propagators`.

An array named `first_…` has one more entry than there are owners: owner i has what lies from
`[i]` up to `[i + 1]`.
"""

from sacgui.engine.kernel.structs import Bytes, Ints, Longs, Struct

# What propagation returns. A propagator returns one of the first two, or of the last three.
FAILED, CONSISTENT, STOPPED, STEPPED, AGAIN, COSTLY, ENTAILED = range(7)

# Who removed a value, when no propagator did; and who changed a variable that is not queued.
DECIDED, IDLE = -1, -2

# How matrices are revised, in the order of `options.AC_CHOICES`.
BITWISE, AC3, AC3RM, AC2001, AC4, AC6 = range(6)

# How a propagator is queued. BY_ARC: an arc at a time. QUICK: whole, among the arcs. SLOW: whole,
# after those. BY_FIXING: for the arc of each variable that becomes fixed, and for a thorough call
# after any change.
BY_ARC, QUICK, SLOW, BY_FIXING = range(4)

# What `on_agenda` holds. An entailed propagator is INACTIVE: no change queues it.
OFF, QUEUED, INACTIVE = range(3)

# Which calls are deferred: none, the thorough ones, or those and the SLOW propagators.
DEFER_NONE, DEFER_COSTLY, DEFER_SLOW = range(3)

# What has happened to a variable: any loss, of its least value, of its greatest, of all but one.
CHANGED, RAISED, LOWERED, FIXED = 1, 2, 4, 8

# Among a subscription's events: a loss that moves no bound needs only a thorough call.
HOLES_WAIT = 16

# How a domain's codes lie.
CONSECUTIVE, INCREASING, UNSORTED = range(3)

# A subscription's cells. It fires on one of its events, unless the variable has more values than
# the limit, or the guard (a bit of the domains, or -1) is dead.
(
    SUBSCRIPTION_PROPAGATOR,
    SUBSCRIPTION_ARC,
    SUBSCRIPTION_LIMIT,
    SUBSCRIPTION_GUARD,
    SUBSCRIPTION_SIZE,
) = range(5)

NO_LIMIT = 2**31 - 1

# A bundle revises eight words of a variable's neighbours at once. It starts with those words.
BUNDLE_TAGS, BUNDLE_LIMIT, BUNDLE_ROWS, BUNDLE_ARCS, BUNDLE_SIZE = 8, 16, 17, 18, 19

# The shapes of a matrix's arc, which `routines/shapes.py` explains.
CONVEX, SHAPELESS, BANDED = range(3)


class Compiled(Struct):
    """A network. Propagation only reads this part, so threads share it."""

    variables: int
    declared: int
    """How many variables are not helpers."""
    values: int
    words: int
    widest: int
    """The most words of one domain."""
    first_word: Ints
    first_value: Ints
    word_variable: Ints
    block_variable: Ints
    block_shift: int
    """The variable of the first value in each block of `1 << block_shift` values."""
    code_at: Longs
    """Where each variable's values start in `codes`. Equal domains share them."""
    codes: Longs
    origin: Longs
    """The code of each variable's position 0."""
    spacing: Bytes
    """CONSECUTIVE, INCREASING, or UNSORTED for symbols."""

    propagators: int
    binaries: int
    """How many propagators are matrices."""
    arcs: int
    owner: Ints
    """The constraint that each propagator belongs to."""
    first_arc: Ints
    scope: Ints
    """Each arc's variable."""
    arc_propagator: Ints
    first_watch: Ints
    """Variable x has matrix arcs from `[2x]` and wide arcs from `[2x + 1]` to `[2x + 2]`."""
    watch: Ints
    exact: Bytes
    """Whether each propagator gives GAC on its own scope."""

    kind: Bytes
    """Each wide propagator's place in `propagators.KINDS`."""
    routine: Longs
    """The address of each kind's routine."""
    queue: Bytes
    """BY_ARC, QUICK, SLOW or BY_FIXING, for each propagator."""
    data_at: Longs
    """Where each wide propagator's packed layout is in `data`."""
    data: Longs
    hints_at: Longs
    """Where its words are in a thread's `hints`. The last entry is their total."""
    scratch_words: int
    """The most that any propagator needs."""
    first_subscription: Ints
    """Each variable's subscriptions: one for each wide propagator that its changes matter to."""
    subscriptions: Ints
    subscription_events: Longs
    subscription_mask: Longs
    """The events that fire a subscription, and the positions, modulo 64, whose loss does. Being
    fixed always fires it. A vector of zeros follows the last of each."""

    rows_at: Longs
    """For an arc that revises x against y: a row for each value of y, of its supports in x."""
    rows: Longs
    limit: Ints
    """The most values of y that one value of x conflicts with: above it, revising is needless."""
    shape: Bytes
    bundled: int
    """Whether the bundles and bands have been made."""
    first_bundle: Ints
    """Variable y has convex bundles from `[2y]`, and shapeless ones from `[2y + 1]`."""
    bundles: Ints
    bundle_rows: Longs
    """For each bundle, a vector for each value of y: its supports in the bundle's words."""
    first_band: Longs
    bands: Longs


class State(Compiled):
    """The domains, and one thread's work on them."""

    dom: Longs
    """The domains' words, then one that stays empty."""
    size: Ints
    tracked: int
    """Whether the next six arrays are kept up. They are when there is a wide propagator."""
    low: Ints
    high: Ints
    """Each variable's first and last live position; if not `tracked`, its first and last of all."""
    least: Longs
    most: Longs
    """The codes at those positions, and a vector to spare."""
    events: Bytes
    lost: Longs
    """What has happened to a queued variable, and its lost positions modulo 64."""
    stop: Longs
    """The control's flag."""
    scratch: Longs
    marks: Longs
    """Working words, as many as the widest domain has."""
    hints: Longs

    top: int
    """The length of the trail. An entry is a word, the bits that it lost, and who removed them."""
    trail_word: Ints
    trail_gone: Longs
    trail_by: Ints
    side_top: int
    side_trail: Ints
    """Entries of four cells: `top` at the time, then a variable with its former `low` and `high`,
    or the complement of a propagator that became INACTIVE."""

    wiped: int
    culprit: int
    """The variable and the propagator of the last failure."""
    weight: Longs
    """The failures of each propagator, plus one."""

    changed: Ints
    """A ring of the variables whose change is not propagated yet."""
    changed_by: Ints
    """The one propagator that changed a queued variable, DECIDED for any other, or IDLE."""
    changed_head: int
    changed_tail: int
    changed_mask: int
    """A ring's length less one. Heads and tails only grow, and are masked with it."""
    agenda: Ints
    """A ring of *tasks*. A task is an arc, or `arcs` plus a propagator that is called whole."""
    on_agenda: Bytes
    """OFF, QUEUED or INACTIVE, for each task."""
    agenda_head: int
    agenda_tail: int
    agenda_mask: int
    slow: Ints
    """A ring of the SLOW propagators' tasks."""
    slow_head: int
    slow_tail: int
    costly: Ints
    """A ring of the propagators that returned COSTLY, and wait for a thorough call."""
    is_costly: Bytes
    costly_head: int
    costly_tail: int
    ring_mask: int
    """For `slow` and `costly`."""
    thorough: int
    """Whether the running propagator is to do its costly part too."""
    for_arc: int
    """Whether it was called for `last_arc` alone."""
    deferring: int
    """DEFER_NONE, DEFER_COSTLY or DEFER_SLOW. Deferred calls stay in `costly`, even after a
    failure, so the fixpoint is not final until they have been made."""
    stepping: int
    """Whether to return STEPPED after each revision."""
    last_arc: int
    """The arc being revised, or the first of the propagator."""
    masked: int
    """Whether only the `enabled` propagators run."""
    enabled: Bytes

    any_order: int
    """Whether a propagator may remove values in whichever order is quickest. The order decides
    which propagator fails first, and so the node counts of the published solvers."""
    caching: int
    """Whether the results of wide propagators' calls are cached, in the next five fields."""
    records: Longs
    recorded: int
    """How many words of those are in use."""
    record_at: Ints
    """For each hash of a call, where its latest record starts, or 0."""
    cache_group: Ints
    cache_credit: Longs
    """Each propagator's group, and the work that each group may still spend on lookups."""

    edges: Longs
    edge_count: int
    first_edge: Ints
    """The edges of the domains that move in an extrapolation, and each variable's first, or 0."""
    step_limit: int
    """How many steps of it the other propagators allow."""

    ac: int
    """BITWISE, or the published algorithm that revises matrices."""
    update: int
    """Whether the AC algorithm may write its structures: the papers' UPD."""
    memo_at: Longs
    memo: Ints
    """Each arc's residues, last supports, counters or lists."""
    memo_start: int
    """Where the memo in use starts. Only SAC-Opt has more than one."""
    saved_memo: Ints
    """The memo of the main domains."""
    is_dirty: Bytes
    dirty: Ints
    """The arcs whose memo differs from the saved one."""
    dirty_count: int
    deleted: int
    """How much of the trail AC4 or AC6 has propagated."""
    supported_at: Longs
    supported: Ints
    """AC4's lists, with a start for each cell of the memo."""

    checks: int
    """Constraint checks."""
    revisions: int
    work: int
    """Roughly the processor cycles spent. Unlike a clock, it is the same on every run."""
    spent: Longs
    """The work of each propagator, then of each variable's matrices when revised together."""
