"""The relations that an encoding covers: the constraints, or joins of them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from sacgui.engine.encodings.listings import listed_tuples
from sacgui.engine.encodings.relations import Listing, Matrix, Relation
from sacgui.engine.lowering.tabulation import allowed
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.network import Network

Scope: TypeAlias = tuple[int, ...]
"""Variables, by position in the network."""

ADVICE = "Choose another encoding, or prune the network first."

_UNCHECKED_BYTES = 1 << 26


class Factor(NamedTuple):
    """A constraint's relation, with one axis for each variable of `scope`."""

    scope: Scope
    relation: Relation
    constraint: int
    """Its position in the network."""


class Cover(NamedTuple):
    """The join of some factors, to be written as k-AC clauses. No k means the mixed encoding."""

    scope: Scope
    sizes: tuple[int, ...]
    factors: tuple[Factor, ...]
    k: int | None

    @property
    def is_join(self) -> bool:
        return len(self.factors) != 1 or self.factors[0].scope != self.scope

    def relation(self) -> Relation:
        if not self.is_join:
            return self.factors[0].relation
        memory.require(2 * math.prod(self.sizes), f"A join of {len(self.scope)} variables", ADVICE)
        cells = np.ones(self.sizes, dtype=bool)
        for scope, relation, _ in self.factors:
            assert isinstance(relation, Matrix)
            axes = [self.scope.index(variable) for variable in scope]
            shape = [size if axis in axes else 1 for axis, size in enumerate(self.sizes)]
            cells &= relation.cells.transpose(np.argsort(axes)).reshape(shape)
        return Matrix(cells)


def factors_of(network: Network, constraints: Sequence[int], control: Control) -> dict[int, Factor]:
    """The factors of the constraints at these positions. Like constraints share a relation."""
    shared: dict[Hashable, Relation] = {}
    factors = {}
    unchecked = 0
    for index in constraints:
        control.checkpoint()
        constraint = network.constraints[index]
        if (key := likeness(network, constraint)) not in shared:
            relation = shared[key] = _relation(network, constraint, control)
            unchecked += relation.nbytes
            if unchecked > _UNCHECKED_BYTES:
                memory.require(2 * unchecked, "Tabulating the constraints", ADVICE)
                unchecked = 0
        scope = tuple(network.index[name] for name in constraint.scope)
        factors[index] = Factor(scope, shared[key], index)
    return factors


def likeness(network: Network, constraint: Constraint) -> Hashable:
    """What constraints have in common when they differ only in the names of their variables."""
    return _pattern(constraint), tuple(network.domain(name) for name in constraint.scope)


def _pattern(constraint: Constraint) -> Hashable:
    if isinstance(constraint, Intension):
        return constraint.relation
    if isinstance(constraint, Extension):
        return id(constraint.relation), tuple(map(constraint.scope.index, constraint.variables))
    slots = {name: f"%{place}" for place, name in enumerate(constraint.scope)}
    return replace(constraint.renamed(slots), name="", note="")


def _relation(network: Network, constraint: Constraint, control: Control) -> Relation:
    rows = listed_tuples(network, constraint, control)
    if rows is None:
        return Matrix(allowed(network, constraint, control))
    return Listing([len(network.domain(name)) for name in constraint.scope], rows)
