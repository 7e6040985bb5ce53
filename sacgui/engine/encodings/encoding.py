"""A network's encoding: planned and sized first, then produced as a stream of blocks."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings import clauses, size
from sacgui.engine.encodings.clauses import Batch, Block, Numbering, Pattern
from sacgui.engine.encodings.compact.limits import LIMITS, Limits
from sacgui.engine.encodings.coverage import ADVICE, Cover, Factor, factors_of
from sacgui.engine.encodings.decomposition import Decomposition, Forms, changes_anything
from sacgui.engine.encodings.joins import join_covers
from sacgui.engine.encodings.premises import Premises, mixed_premises, uniform_premises
from sacgui.engine.encodings.relations import BATCH, Relation
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Breakdown, Size
from sacgui.engine.lowering.merging import merged
from sacgui.engine.lowering.naming import constraint_label
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.network import Network

MOST_LITERALS = 2_000_000_000
"""No larger formula is built. Its DIMACS file would take over 10 GB."""

REMEDY = "With --decompose (Decompose in the window), wide constraints get compact forms."

_MOST_CACHED_LITERALS = 1 << 23


class Piece(NamedTuple):
    """Some clauses, and the positions of the constraints that they come from.

    There are none for the clauses of a domain, nor for those that define support variables.
    """

    block: Block
    constraints: tuple[int, ...] = ()
    definitions: NDArray[np.int32] | None = None
    """The support variables that these clauses define, as in a `Batch`."""


class Encoding:
    """Making one tabulates or decomposes the constraints, and estimates the size.

    `only` leaves out every constraint but those at these positions. Encodings that are given the
    same `made` share their compact forms.
    """

    def __init__(
        self,
        network: Network,
        scheme: Scheme,
        control: Control | None = None,
        only: Sequence[int] | None = None,
        limits: Limits = LIMITS,
        made: Forms | None = None,
    ) -> None:
        constraints = range(len(network.constraints)) if only is None else only
        _check_arities(network, scheme, constraints)
        self.network = network
        self.scheme = scheme
        self.control = control = control or Control()
        self._limits = limits
        self._offsets: list[int] = network.offsets.tolist()
        self._sizes = [len(variable.domain) for variable in network.variables]
        self._premises: dict[Relation | tuple[int, int], list[Premises]] = {}
        self._patterns: dict[Relation, list[Pattern]] = {}
        self._cache_room = _MOST_CACHED_LITERALS
        made = {} if made is None else made
        self.compact = Decomposition(network, scheme, constraints, limits, control, made)
        with self.naming_the_remedy():
            tabulated = [index for index in constraints if index not in self.compact.forms]
            self.factors = factors_of(network, tabulated, control)
            self.covers = self._plan(list(self.factors.values()))
            self.estimated = size.estimate(
                self.compact.size, self._sizes, self.covers, self.premises_of, control
            )
        self.estimate = self.estimated.size

    @classmethod
    def of(
        cls,
        network: Network,
        options: Options,
        control: Control | None = None,
        made: Forms | None = None,
    ) -> Self:
        """The encoding that the options name, of the merged network if they say so."""
        if options.merge:
            joined = tuple(filter(None, merged(network.constraints)))
            network = replace(network, constraints=joined)
        return cls(network, Scheme.of(options), control, made=made)

    @property
    def description(self) -> str:
        """How messages about its size begin."""
        return f"The {self.scheme.title} encoding ({self.estimate})"

    @contextmanager
    def naming_the_remedy(self) -> Iterator[None]:
        """A refusal inside goes on to say that decomposing would help, if it would."""
        try:
            yield
        except (InputError, TooLargeError) as error:
            if self.scheme.decompose or not changes_anything(
                self.network, self.scheme, self._limits
            ):
                raise
            raise type(error)(f"{str(error).removesuffix('.')}. {REMEDY}") from None

    def require_memory(self, needed: int) -> None:
        with self.naming_the_remedy():
            memory.require(needed, self.description, ADVICE)

    def check_size(self) -> None:
        if self.estimate.literals > MOST_LITERALS:
            limit = f"is past the limit of {MOST_LITERALS:,} literals"
            with self.naming_the_remedy():
                raise TooLargeError(f"{self.description} {limit}. {ADVICE}")
        # Streaming keeps the support variables, and one clause: for k = 0, a whole relation.
        longest = (len(p.scope) * p.relation().allowed for p in self.covers if p.k == 0)
        self.require_memory(24 * self.estimate.variables + 80 * max(longest, default=0))

    @property
    def size(self) -> Size:
        return self.counted.size

    @cached_property
    def counted(self) -> Breakdown:
        """The exact size. Unless the estimate is exact, this makes the covers' clauses.

        Those that define a support variable count for the first cover that uses it.
        """
        if self.estimate.exact:
            return self.estimated
        self.check_size()
        variables, before, literals, _ = self.compact.size
        added = dict.fromkeys(map(id, self.covers), 0)
        for cover, (definitions, block) in self.batches(self.covers):
            self.control.checkpoint()
            used, values = int(np.count_nonzero(block)), definitions.size - len(definitions)
            variables += len(definitions)
            added[id(cover)] += len(block) - used + definitions.size
            literals += used + 3 * values + len(definitions)
        total = Size(variables, before + sum(added.values()), literals)
        return Breakdown(total, list(added.values()))

    def blocks(self) -> Iterator[Block]:
        """The whole formula, the same each time, in blocks of a handy length."""
        self.check_size()
        waiting: list[Block] = []
        length = 0
        for block in (part for piece in self.pieces() for part in clauses.parts(piece.block)):
            self.control.checkpoint()
            waiting.append(block)
            length += len(block)
            if length >= BATCH:
                yield np.concatenate(waiting)
                waiting, length = [], 0
        if length:
            yield np.concatenate(waiting)

    def batches(self, covers: Iterable[Cover]) -> Iterator[tuple[Cover, Batch]]:
        """The clauses of some covers, with support variables numbered for those covers alone."""
        numbering = Numbering(self._offsets, self.compact.variables)
        for cover in covers:
            for pattern in self._patterns_of(cover):
                yield cover, numbering.apply(pattern, cover.scope)

    def pieces(self, variables: Iterable[int] | None = None) -> Iterator[Piece]:
        """The formula, in the order of `blocks`. `variables` leaves out the others' domains."""
        for x in range(len(self._sizes)) if variables is None else variables:
            yield from map(Piece, self.compact.domain_blocks(x))
        for index in self.compact.forms:
            yield Piece(self.compact.block(index), (index,))
        for cover, (definitions, block) in self.batches(self.covers):
            yield Piece(block, tuple(factor.constraint for factor in cover.factors))
            for start in range(0, len(definitions), step := max(1, BATCH // definitions.shape[1])):
                rows = definitions[start : start + step]
                yield Piece(clauses.equivalence_block(rows), definitions=rows)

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
    if scheme.is_binary and not scheme.decompose and index is not None:
        raise InputError(
            f"the {scheme.title} encoding is for binary networks, and "
            f"{constraint_label(network, index)} has {arities[index]} variables; "
            f"the k-ac encoding takes any arity. {REMEDY}"
        )
    if scheme.name == "k-ac" and scheme.k > widest > 0:
        raise InputError(f"k goes from 0 to the largest arity, which is {widest}, not {scheme.k}")
    if len(scheme.thresholds) > max(1, widest - 1):
        raise InputError(
            f"{len(scheme.thresholds)} thresholds are too many: the largest arity is {widest}, "
            f"so the last is T{max(1, widest - 1)}"
        )
