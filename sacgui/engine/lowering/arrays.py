"""Writes plans as words, from which the kernel lays out the arrays of `Compiled`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from operator import attrgetter

from sacgui.engine.kernel.layouts import Block
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.assembly import Assembly
from sacgui.engine.kernel.state import (
    CONSECUTIVE,
    INCREASING,
    SUBSCRIPTION_SIZE,
    UNSORTED,
    Compiled,
)
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.lowering.plan import Pair, Plan
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.kind import Kind, Propagator, Subscription
from sacgui.engine.runtime import memory
from sacgui.model.domains import Domain
from sacgui.model.errors import TooLargeError
from sacgui.model.integers import ints, joined, longs
from sacgui.model.relations import Predicate, Table

NO_PLAN = 0
"""Where the plan with no propagators is."""

_BYTES_PER_VALUE = 48


class Plans:
    """The distinct plans of a network, in the form that `routines/assembly.py` describes.

    What they have in common is kept once: domains, matrices, layouts and subscriptions.
    """

    def __init__(self) -> None:
        self.domains: dict[Domain, int] = defaultdict(count().__next__)
        """Each one's number. Looking one up adds it."""
        self.relations: list[Predicate | Table] = []
        """That of each matrix."""
        self._words = [0, 0, 0]
        self._matrices: dict[tuple[int, Domain, Domain], int] = {}
        self._kinds: dict[Kind, int] = {}
        self._blocks: list[Block] = []
        self._data_words = 0
        self._rules: dict[Subscription, int] = defaultdict(count().__next__)
        self._rule_of: list[int] = []
        self._offsets: dict[int, int] = {}
        """Of each block and each list of subscriptions, by its identity."""
        self._kept: list[object] = []

    def add(self, plan: Plan) -> int:
        """Returns where it starts."""
        words, start = self._words, len(self._words)
        added = plan.helpers + plan.constants
        words += len(plan.helpers), len(plan.constants), len(plan.propagators)
        if added:
            words += map(self.domains.__getitem__, plan.of(added))
        place = None
        for propagator in plan.propagators:
            scope = propagator.scope
            self._add_head(propagator, plan.of(scope) if type(propagator) is Pair else ())
            if scope == plan.scope:
                words += range(len(scope))
            else:
                place = place or dict(zip(chain(plan.scope, added), count())).__getitem__
                words += map(place, scope)
        return start

    def add_alone(self, propagator: Propagator | Pair, domains: Sequence[Domain]) -> int:
        """`add`, for a plan that is one propagator on the constraint's scope."""
        words, start = self._words, len(self._words)
        words += 0, 0, 1
        self._add_head(propagator, domains)
        words += range(len(domains))
        return start

    def _add_head(self, propagator: Propagator | Pair, domains: Sequence[Domain]) -> None:
        """Only a matrix needs its `domains`."""
        words, offsets = self._words, self._offsets
        if isinstance(propagator, Pair):
            words += 2, ~self._matrix(propagator.relation, *domains), 0, 0, 0, 0, 0, 0
            return
        kind, scope, block, queue, rules, exact = propagator[:]
        if (number := self._kinds.get(kind)) is None:
            number = self._kinds[kind] = KINDS.index(kind)
        if (data_at := offsets.get(id(block))) is None:
            data_at = offsets[id(block)] = self._data_words
            self._blocks.append(block)
            self._data_words += len(block[0]) + VECTOR - 1 & -VECTOR
        if (first_rule := offsets.get(id(rules))) is None:
            first_rule = offsets[id(rules)] = len(self._rule_of)
            self._rule_of += map(self._rules.__getitem__, rules)
            self._kept.append(rules)
        words += (
            len(scope),
            number,
            queue,
            bool(exact),
            data_at,
            block[2],
            first_rule,
            len(rules) > 1,
        )

    def _matrix(self, relation: Predicate | Table, x: Domain, y: Domain) -> int:
        # Hashing a table reads all of it, so it goes by identity.
        number = self._matrices.setdefault((id(relation), x, y), len(self.relations))
        if number == len(self.relations):
            self.relations.append(relation)
        return number

    def lay_out(self, a: Assembly, plan_at: Sequence[int], declared: int) -> Compiled:
        """Everything but the matrices."""
        scratch = max([VECTOR, *map(attrgetter("scratch"), self._blocks)])
        c = Compiled(declared=declared, scratch_words=scratch)
        a.set(
            plan_at=longs(plan_at),
            plans=longs(self._words),
            domains=_facts(list(self.domains)),
            rule_of=ints(self._rule_of),
            rules=longs([*chain.from_iterable(self._rules)]),
        )
        a.allocate(constant=len(self.domains))
        kernel().measure_assembly(a, c)
        self._allocate(a, c)
        kernel().assemble(a, c)
        kernel().link_variables(a, c)
        kernel().number_variables(c)
        if self._blocks:
            needed = 8 * (self._data_words + int(c.hints_at[-1]))
            memory.require(needed, "This network", "Use smaller constraints.")
        c.allocate(data=self._data_words)
        data, offsets = c.data, self._offsets
        for block in self._blocks:
            start, words = offsets[id(block)], block[0]
            data[start : start + len(words)] = words
        return c

    def _allocate(self, a: Assembly, c: Compiled) -> None:
        variables, propagators, arcs = c.variables, c.propagators, c.arcs
        memory.require(_BYTES_PER_VALUE * c.values, "This network", "Use smaller domains.")
        if c.values >= 2**31 - 64 * variables:
            raise TooLargeError("this network has more than 2^31 values, with its helper variables")
        wide_arcs, routines = arcs - 2 * c.binaries, [0] * len(KINDS)
        for kind, number in self._kinds.items():
            routines[number] = kernel().address_of(kind.routine)
        c.set(
            routine=longs(routines),
            codes=joined(map(attrgetter("codes"), self.domains)),
            block_shift=max(c.values // max(variables, 1), 8).bit_length() - 4,
        )
        a.allocate(matrix=c.binaries, rule_at=arcs * (wide_arcs > 0))
        c.allocate(
            first_word=variables + 1,
            first_value=variables + 1,
            word_variable=c.words,
            block_variable=(c.values >> c.block_shift) + 1,
            code_at=variables,
            origin=variables,
            spacing=variables,
            owner=propagators,
            first_arc=propagators + 1,
            scope=arcs,
            arc_propagator=arcs,
            first_watch=2 * variables + 1,
            watch=arcs,
            exact=propagators,
            kind=propagators,
            queue=propagators,
            data_at=propagators,
            hints_at=propagators + 1,
            first_subscription=variables + 1,
            subscriptions=SUBSCRIPTION_SIZE * wide_arcs,
            subscription_events=wide_arcs + VECTOR,
            subscription_mask=wide_arcs + VECTOR,
            limit=2 * c.binaries,
        )


def _facts(domains: list[Domain]) -> Longs:
    facts: list[int] = []
    code_at = 0
    for domain in domains:
        size = domain.size
        spacing = UNSORTED if domain.symbols else CONSECUTIVE if domain.is_range else INCREASING
        facts += size, code_at, (domain.symbols or domain.bounds)[0], spacing
        code_at += size
    return longs(facts)
