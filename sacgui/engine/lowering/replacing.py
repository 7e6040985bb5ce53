"""Replaces the last constraint of a compiled network by a tighter one, in place.

`x * y + z <= 20` and `x * y + z <= 19` have the same helper and the same propagators, and only the
data of one of those differs. So the parts of an objective are lowered once, and each new bound
overwrites what differs. The search then has exactly the propagators that it would have if the
network were prepared again.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import pack
from sacgui.engine.kernel.state import (
    AC3,
    BY_ARC,
    FIXED,
    NO_LIMIT,
    OFF,
    SUBSCRIPTION_ARC,
    SUBSCRIPTION_GUARD,
    SUBSCRIPTION_LIMIT,
    SUBSCRIPTION_SIZE,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.lowerings.objective import PlannedBound
from sacgui.engine.lowering.plan import Pair, Plan
from sacgui.engine.lowering.planner import Planner
from sacgui.engine.lowering.request import Request, is_small
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.kind import Propagator, Subscription
from sacgui.engine.propagators.sums import SUM, with_limit_moved
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.relations import Table


class Replaceable:
    """Compile a network with `constraint` last. `domains` are those of the scope."""

    def __init__(
        self, given: Constraint, domains: Sequence[Domain], control: Control, request: Request
    ) -> None:
        limits, is_pair = request.limits, isinstance(given, Intension) and len(domains) == 2
        is_pair &= dense.cells(domains) <= limits.small_matrix_cells
        if request.small_tables and (is_pair or is_small(given, domains, limits)):
            request = request._replace(tables=True)
        self._planner, self._domains = Planner(control, request, domains), domains
        self._plan = self._planned(given)
        self._known = self._planner.known.copy(), self._planner.kept.copy()
        self._rooms: dict[tuple[str, int], tuple[int, int]] = {}
        self._small = dense.cells(domains) <= limits.tabulated_cells
        """If so, a tighter one may become a table, however this one is propagated."""
        self._sum: tuple[int, Propagator] | None = None
        """A sum and its number, once a step has changed nothing but its limit. No more plans are
        made then."""
        self.words_written = 0
        # The compiler puts a constraint that is just a matrix before the matrices of other plans.
        is_pair &= [*map(type, self._plan.propagators)] == [Pair] and not self._plan.helpers
        self.constraint = given if is_pair else PlannedBound(given, self._plan)

    def replace(self, s: State, owner: int, tighter: Constraint, step: int) -> Ints | None:
        """Returns the propagators that must now be queued; or None if the two constraints need
        different ones, and then nothing has changed. A changed matrix undoes the bundles.

        `step` is how far its constant has moved, or 0 if it is not a comparison with one.
        """
        if self._sum:
            p, made = self._sum = self._sum[0], with_limit_moved(self._sum[1], step)
            s.data[s.data_at[p] :][: len(made.block.words)] = made.block.words
            s.on_agenda[s.arcs + p], changed = OFF, [p]
        elif (written := self._plan_again(s, owner, tighter, step)) is None:
            return None
        else:
            changed = written
        planned = isinstance(self.constraint, PlannedBound)
        self.constraint = PlannedBound(tighter, self._plan) if planned else tighter
        return np.array(changed, dtype=np.int32)

    def _plan_again(self, s: State, owner: int, tighter: Constraint, step: int) -> list[int] | None:
        self._planner.known, self._planner.kept = self._known[0].copy(), self._known[1].copy()
        old, new = self._plan, self._planned(tighter)
        if _shape(old) != _shape(new):
            return None
        numbers = np.flatnonzero(s.owner == owner).tolist()
        triples = zip(numbers, old.propagators, new.propagators, strict=True)
        changed = [(p, a, b) for p, a, b in triples if _content(old, a) != _content(new, b)]
        # From AC3rm on, an arc remembers supports that the new constraint may not allow.
        if s.ac > AC3 and any(_by_arcs(a) or _by_arcs(b) for _, a, b in changed):
            return None
        self._plan = new
        for p, before, made in changed:
            if isinstance(made, Pair):
                self._write_matrix(s, p, made)
            else:
                self._write_propagator(s, p, made)
                if len(changed) == 1 and not self._small and _is_moved_sum(before, made, step):
                    self._sum = p, made
            for arc, domain in enumerate(new.of(made.scope), s.first_arc[p]):
                if (x := s.scope[arc]) >= s.declared and len(domain) == 1:
                    s.code_at[x] = self._write(s, "codes", x, domain.codes)
                    s.origin[x] = s.least[x] = s.most[x] = domain[0]
        return [p for p, _, _ in changed]

    def _planned(self, constraint: Constraint) -> Plan:
        """With the matrices first, as they are laid out; and with a helper for each use of a
        constant, since the network's other plans share those."""
        plan = self._planner.plan_constraint(constraint, self._domains)
        if constants := set(plan.constants):
            plan.constants = []
            for i, made in enumerate(plan.propagators):
                own = (plan.helper(plan.domains[x]) if x in constants else x for x in made.scope)
                plan.propagators[i] = made.on(tuple(own))
        plan.propagators.sort(key=lambda made: isinstance(made, Propagator))
        return plan

    def _write_matrix(self, s: State, p: int, made: Pair) -> None:
        scope, relation = made.scope, made.relation
        pair = (
            Extension(scope, relation)
            if isinstance(relation, Table)
            else Intension(scope, relation)
        )
        allowed = dense.allowed(pair, self._plan.of(scope), self._planner.control)
        for arc, rows in (2 * p, allowed.T), (2 * p + 1, allowed):
            s.rows_at[arc] = self._write(s, "rows", arc, pack(rows).ravel())
        s.bundled, s.limit[:] = 0, NO_LIMIT

    def _write_propagator(self, s: State, p: int, made: Propagator) -> None:
        s.kind[p], s.queue[p], s.exact[p] = KINDS.index(made.kind), made.queue, made.exact
        s.routine = s.routine.copy()
        s.routine[s.kind[p]] = kernel().address_of(made.kind.routine)
        s.data_at[p] = self._write(s, "data", p, made.block.words)
        s.hints_at[p] = self._write(s, "hints", p, np.zeros(made.block.hints, dtype=np.int64))
        s.hints_at[-1], s.on_agenda[s.arcs + p] = len(s.hints), OFF
        if made.block.scratch > s.scratch_words:
            s.scratch_words = made.block.scratch
            s.allocate(scratch=s.scratch_words + VECTOR)
        cells = s.subscriptions.reshape(-1, SUBSCRIPTION_SIZE)[: s.first_subscription[-1]]
        first, rules = int(s.first_arc[p]), made.subscriptions
        places = cells[:, SUBSCRIPTION_ARC] - first
        own = np.flatnonzero((places >= 0) & (places < len(made.scope)))
        table = np.array(rules, dtype=np.int64).reshape(-1, len(Subscription._fields))
        events, limit, mask, place, position = table[places[own] * (len(rules) > 1)].T
        guard = np.where(place < 0, -1, 64 * s.first_word[s.scope[first + place]] + position)
        cells[own, SUBSCRIPTION_LIMIT], cells[own, SUBSCRIPTION_GUARD] = limit, guard
        s.subscription_events[own], s.subscription_mask[own] = events, mask * (events != FIXED)

    def _write(self, s: State, field: str, user: int, words: Longs) -> int:
        """Put words in a room at the end of an array, since others may share the first place."""
        start, size = self._rooms.get((field, user), (0, 0))
        if len(words) > size:
            old = getattr(s, field)
            start, size = len(old) + -len(old) % VECTOR, 2 * len(words) + VECTOR
            s.allocate(**{field: start + size})
            getattr(s, field)[: len(old)] = old
            self._rooms[field, user] = start, size
        getattr(s, field)[start : start + len(words)] = words
        self.words_written += len(words)
        return start


def _shape(plan: Plan) -> object:
    """What cannot change in place."""
    helpers = [len(domain) == 1 or domain for domain in plan.of(plan.helpers)]
    return helpers, [(type(made), made.scope) for made in plan.propagators]


def _content(plan: Plan, made: Propagator | Pair) -> object:
    """The planner hands out the same objects for the parts that it has seen."""
    if isinstance(made, Pair):
        return id(made.relation), plan.of(made.scope)
    return id(made.block), made.subscriptions, plan.of(made.scope)


def _is_moved_sum(before: Propagator | Pair, made: Propagator, step: int) -> bool:
    if not (step and isinstance(before, Propagator) and before.kind is made.kind is SUM):
        return False
    return np.array_equal(with_limit_moved(before, step).block.words, made.block.words)


def _by_arcs(made: Propagator | Pair) -> bool:
    return isinstance(made, Pair) or made.queue == BY_ARC
