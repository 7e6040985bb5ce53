"""A network's encoding: planned and sized first, then produced as a stream of blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings import clauses, size
from sacgui.engine.encodings.clauses import Batch, Block, Numbering, Pattern
from sacgui.engine.encodings.coverage import ADVICE, Cover, Factor, factors_of
from sacgui.engine.encodings.joins import join_covers
from sacgui.engine.encodings.premises import Premises, mixed_premises, uniform_premises
from sacgui.engine.encodings.relations import BATCH, Relation
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Size
from sacgui.engine.lowering.merging import merged
from sacgui.engine.lowering.naming import constraint_label
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.network import Network

MOST_LITERALS = 2_000_000_000
"""No larger formula is built. Its DIMACS file would take over 10 GB."""

_MOST_CACHED_LITERALS = 1 << 23


class Encoding:
    """Making one tabulates the constraints and estimates the size. It builds no clause.

    `only` leaves out every constraint but those at these positions.
    """

    def __init__(
        self,
        network: Network,
        scheme: Scheme,
        control: Control | None = None,
        only: Sequence[int] | None = None,
    ) -> None:
        constraints = range(len(network.constraints)) if only is None else only
        _check_arities(network, scheme, constraints)
        self.network = network
        self.scheme = scheme
        self.control = control = control or Control()
        self._offsets: list[int] = network.offsets.tolist()
        self._sizes = [len(variable.domain) for variable in network.variables]
        self._premises: dict[Relation | tuple[int, int], list[Premises]] = {}
        self._patterns: dict[Relation, list[Pattern]] = {}
        self._cache_room = _MOST_CACHED_LITERALS
        self.factors = factors_of(network, constraints, control)
        self.covers = self._plan(list(self.factors.values()))
        self.estimate = size.estimate(self._sizes, self.covers, self.premises_of, control)

    @classmethod
    def of(cls, network: Network, options: Options, control: Control | None = None) -> Self:
        """The encoding that the options name, of the merged network if they say so."""
        if options.merge:
            joined = tuple(filter(None, merged(network.constraints)))
            network = replace(network, constraints=joined)
        return cls(network, Scheme.of(options), control)

    @property
    def description(self) -> str:
        """How messages about its size begin."""
        return f"The {self.scheme.title} encoding ({self.estimate})"

    def check_size(self) -> None:
        if self.estimate.literals > MOST_LITERALS:
            limit = f"is past the limit of {MOST_LITERALS:,} literals"
            raise TooLargeError(f"{self.description} {limit}. {ADVICE}")
        # Streaming keeps the support variables, and one clause: for k = 0, a whole relation.
        longest = (len(p.scope) * p.relation().allowed for p in self.covers if p.k == 0)
        needed = 24 * self.estimate.variables + 80 * max(longest, default=0)
        memory.require(needed, self.description, ADVICE)

    @cached_property
    def size(self) -> Size:
        """The exact size. Unless the estimate is exact, this goes through the whole formula."""
        if self.estimate.exact:
            return self.estimate
        variables, ends, cells = self.network.value_count, 0, 0
        for block in self.blocks():
            variables = max(variables, int(block.max()))
            ends += len(block) - int(np.count_nonzero(block))
            cells += len(block)
        return Size(variables, ends, cells - ends)

    def blocks(self) -> Iterator[Block]:
        """The whole formula, the same each time, in blocks of a handy length."""
        self.check_size()
        waiting: list[Block] = []
        length = 0
        for block in self._small_blocks():
            self.control.checkpoint()
            waiting.append(block)
            length += len(block)
            if length >= BATCH:
                yield np.concatenate(waiting)
                waiting, length = [], 0
        if length:
            yield np.concatenate(waiting)

    def batches(self, covers: Iterable[Cover]) -> Iterator[Batch]:
        """The clauses of some covers, with support variables numbered for those covers alone."""
        numbering = Numbering(self._offsets)
        for cover in covers:
            for pattern in self._patterns_of(cover):
                yield numbering.apply(pattern, cover.scope)

    def _small_blocks(self) -> Iterator[Block]:
        for offset, values in zip(self._offsets, self._sizes, strict=False):
            yield from clauses.domain_blocks(offset + 1, values)
        for definitions, block in self.batches(self.covers):
            yield block
            for start in range(0, len(definitions), step := max(1, BATCH // definitions.shape[1])):
                yield clauses.equivalence_block(definitions[start : start + step])

    def _plan(self, factors: Sequence[Factor]) -> list[Cover]:
        scheme = self.scheme
        if scheme.name == "ij":
            return join_covers(factors, self._sizes, scheme.i, scheme.j, self.control)
        k = {"direct": len(self._sizes), "support": 1, "k-ac": scheme.k}.get(scheme.name)
        return [
            Cover(f.scope, f.relation.sizes, (f,), None if k is None else min(k, len(f.scope)))
            for f in factors
        ]

    def premises_of(self, cover: Cover) -> list[Premises]:
        key = cover.relation() if cover.k is None else (len(cover.scope), cover.k)
        if key not in self._premises:
            self._premises[key] = (
                uniform_premises(*key)
                if isinstance(key, tuple)
                else list(mixed_premises(key, self.scheme.thresholds, self.control))
            )
        return self._premises[key]

    def _patterns_of(self, cover: Cover) -> Iterator[Pattern]:
        """Constraints share relations, so their patterns are kept while there is room."""
        relation = cover.relation()
        if relation in self._patterns:
            yield from self._patterns[relation]
            return
        kept: list[Pattern] = []
        room = -1 if cover.is_join else self._cache_room
        for premises in self.premises_of(cover):
            for pattern in clauses.patterns(relation, premises):
                room -= pattern.block.size + 2 * pattern.conjunctions.size
                if room >= 0:
                    kept.append(pattern)
                yield pattern
        if room >= 0:
            self._patterns[relation], self._cache_room = kept, room


def _check_arities(network: Network, scheme: Scheme, encoded: Sequence[int]) -> None:
    arities = [len(constraint.scope) for constraint in network.constraints]
    widest = max(arities, default=0)
    index = next((index for index in encoded if arities[index] > 2), None)
    if scheme.name in ("support", "ij") and index is not None:
        raise InputError(
            f"the {scheme.title} encoding is for binary networks, and "
            f"{constraint_label(network, index)} has {arities[index]} variables; "
            "the k-ac encoding takes any arity"
        )
    if scheme.name == "k-ac" and scheme.k > widest > 0:
        raise InputError(f"k goes from 0 to the largest arity, which is {widest}, not {scheme.k}")
    if len(scheme.thresholds) > max(1, widest - 1):
        raise InputError(
            f"{len(scheme.thresholds)} thresholds are too many: the largest arity is {widest}, "
            f"so the last is T{max(1, widest - 1)}"
        )
