"""Lays out variables and propagators as the arrays of `Compiled`."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.state import (
    BY_ARC,
    CONSECUTIVE,
    FIXED,
    INCREASING,
    SUBSCRIPTION_ARC,
    SUBSCRIPTION_EVENTS,
    SUBSCRIPTION_GUARD,
    SUBSCRIPTION_LIMIT,
    SUBSCRIPTION_PROPAGATOR,
    SUBSCRIPTION_SIZE,
    UNSORTED,
    Compiled,
)
from sacgui.engine.kernel.structs import VECTOR, Ints, vectors
from sacgui.engine.lowering.plan import Pair
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.kind import NO_LIMIT, Propagator, Subscription
from sacgui.engine.runtime import memory
from sacgui.model.domains import Domain
from sacgui.model.errors import TooLargeError
from sacgui.model.relations import Predicate, Table

_BYTES_PER_VALUE = 48
_KIND_NUMBERS = {kind: number for number, kind in enumerate(KINDS)}


class Collected:
    """The variables and propagators of a whole network, with variables by index."""

    def __init__(self, domains: list[Domain]) -> None:
        self.domains = domains
        self.relations: list[Predicate | Table] = []
        self.bulk_scopes: Ints = np.zeros(0, dtype=np.int32)
        self.pair_scopes: list[int] = []
        """The scopes of the first matrices, and of those that were added one by one."""
        self.pair_owners: list[int] = []
        self.wide: list[Propagator] = []
        self.wide_scopes: list[int] = []
        self.wide_owners: list[int] = []

    def add(self, propagator: Propagator | Pair, scope: Iterable[int], owner: int) -> None:
        """The scope replaces the propagator's own."""
        if isinstance(propagator, Pair):
            self.relations.append(propagator.relation)
            self.pair_scopes += scope
            self.pair_owners.append(owner)
        else:
            self.wide.append(propagator)
            self.wide_scopes += scope
            self.wide_owners.append(owner)


def lay_out(collected: Collected, declared: int) -> Compiled:
    """Everything but the matrices."""
    compiled = Compiled(declared=declared)
    _lay_out_variables(compiled, collected.domains)
    _lay_out_scopes(compiled, collected)
    _lay_out_data(compiled, collected.wide)
    _lay_out_subscriptions(compiled, collected.wide)
    return compiled


def _starts(sizes: Sequence[int] | NDArray[np.integer], dtype: Any = np.int32) -> Any:
    starts = np.zeros(len(sizes) + 1, dtype=dtype)
    starts[1:] = np.cumsum(sizes)
    return starts


def _lay_out_variables(compiled: Compiled, domains: list[Domain]) -> None:
    distinct = {id(domain): domain for domain in domains}
    numbers = {key: number for number, key in enumerate(distinct)}
    which = np.array([numbers[id(domain)] for domain in domains], dtype=np.intp)
    facts = [(len(d), d.codes[:1].sum(), _spacing(d)) for d in distinct.values()]
    lengths, origins, spacings = np.array(facts, dtype=np.int64).reshape(-1, 3).T
    sizes = lengths[which]
    memory.require(_BYTES_PER_VALUE * int(sizes.sum()), "This network", "Use smaller domains.")
    if sizes.sum() >= 2**31 - 64 * len(sizes):
        raise TooLargeError("this network has more than 2^31 values, with its helper variables")
    widths = np.maximum((sizes + 63) // 64, 1)
    compiled.set(
        variables=len(domains),
        values=int(sizes.sum()),
        words=int(widths.sum()),
        first_word=_starts(widths),
        first_value=_starts(sizes),
        word_variable=np.empty(widths.sum(), dtype=np.int32),
        value_variable=np.empty(sizes.sum(), dtype=np.int32),
        code_at=_starts(lengths, np.int64)[which],
        codes=np.concatenate([sizes[:0], *(domain.codes for domain in distinct.values())]),
        origin=origins[which],
        spacing=spacings[which].astype(np.uint8),
    )
    kernel().number_variables(compiled)


def _spacing(domain: Domain) -> int:
    return UNSORTED if domain.symbols else CONSECUTIVE if domain.is_range else INCREASING


def _lay_out_scopes(compiled: Compiled, collected: Collected) -> None:
    binaries, wide = len(collected.relations), collected.wide
    facts = np.zeros((4, binaries + len(wide)), dtype=np.int32)
    facts[:, :binaries] = np.array([[2], [0], [BY_ARC], [True]])
    if wide:
        kind, scopes, _, queue, _, gac = zip(*wide, strict=True)
        numbers = list(map(_KIND_NUMBERS.__getitem__, kind))
        facts[:, binaries:] = list(map(len, scopes)), numbers, queue, gac
    arities, (kinds, queues, exact) = facts[0], facts[1:].astype(np.uint8)
    added = np.array(collected.pair_scopes + collected.wide_scopes, dtype=np.int32)
    scope = np.concatenate([collected.bulk_scopes, added])
    arc_propagator = np.repeat(np.arange(len(kinds), dtype=np.int32), arities)

    # A unary propagator has done all it can after its first call, so nothing wakes it.
    arcs = np.flatnonzero(arities[arc_propagator] > 1)
    lists = 2 * scope[arcs].astype(np.int64) + (arcs >= 2 * binaries)
    compiled.set(
        propagators=len(kinds),
        binaries=binaries,
        arcs=len(scope),
        kind=kinds,
        queue=queues,
        exact=exact,
        routine=np.array([kernel().address_of(kind.routine) for kind in KINDS], dtype=np.int64),
        owner=np.array(collected.pair_owners + collected.wide_owners, dtype=np.int32),
        first_arc=_starts(arities),
        scope=scope,
        arc_propagator=arc_propagator,
        first_watch=_starts(np.bincount(lists, minlength=2 * compiled.variables)),
        watch=(np.sort(lists << 32 | arcs) & (2**32 - 1)).astype(np.int32),
        limit=np.full(2 * binaries, NO_LIMIT, dtype=np.int32),
    )


def _lay_out_data(compiled: Compiled, wide: list[Propagator]) -> None:
    blocks = {id(p.block): p.block for p in wide}
    offsets, end = {}, 0
    for key, block in blocks.items():
        offsets[key], end = end, end + len(block.words) + -len(block.words) % VECTOR
    hints = [p.block.hints for p in wide]
    memory.require(8 * (end + sum(hints)), "This network", "Use smaller constraints.")
    data, data_at = vectors(end // VECTOR), np.zeros(compiled.propagators, dtype=np.int64)
    for key, block in blocks.items():
        data[offsets[key] : offsets[key] + len(block.words)] = block.words
    data_at[compiled.binaries :] = [offsets[id(p.block)] for p in wide]
    compiled.set(
        data=data,
        data_at=data_at,
        hints_at=np.append(np.zeros(compiled.binaries, np.int64), _starts(hints, np.int64)),
        scratch_words=max([VECTOR, *(block.scratch for block in blocks.values())]),
    )


def _lay_out_subscriptions(compiled: Compiled, wide: list[Propagator]) -> None:
    c = compiled
    lists = {id(p.subscriptions): p.subscriptions for p in wide}
    starts = dict(zip(lists, accumulate(map(len, lists.values()), initial=0), strict=False))
    cells = chain.from_iterable(chain.from_iterable(lists.values()))
    table = np.fromiter(cells, dtype=np.int64).reshape(-1, len(Subscription._fields))
    first = np.array([starts[id(p.subscriptions)] for p in wide], dtype=np.int64)
    for_each = np.array([len(p.subscriptions) > 1 for p in wide], dtype=bool)

    arcs = c.watch[c.watch >= 2 * c.binaries] if wide else c.watch[:0]
    arcs = arcs[np.diff(c.first_value)[c.scope[arcs]] > 1]
    p = c.arc_propagator[arcs]
    rows = first[p - c.binaries] + for_each[p - c.binaries] * (arcs - c.first_arc[p])
    events, limit, mask, place, position = table[rows].T
    guard = 64 * c.first_word[c.scope[c.first_arc[p] + np.maximum(place, 0)]] + position
    subscriptions = np.empty((len(arcs), SUBSCRIPTION_SIZE), dtype=np.int32)
    (
        subscriptions[:, SUBSCRIPTION_PROPAGATOR],
        subscriptions[:, SUBSCRIPTION_EVENTS],
        subscriptions[:, SUBSCRIPTION_LIMIT],
    ) = p, events, limit
    subscriptions[:, SUBSCRIPTION_ARC] = arcs
    subscriptions[:, SUBSCRIPTION_GUARD] = np.where(place < 0, -1, guard)
    c.set(
        first_subscription=_starts(np.bincount(c.scope[arcs], minlength=c.variables)),
        subscriptions=subscriptions,
        subscription_mask=np.append(np.where(events == FIXED, 0, mask), [0] * VECTOR),
    )
