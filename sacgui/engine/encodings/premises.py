"""Which instantiations of a relation get a clause."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sacgui.engine.encodings.coverage import ADVICE
from sacgui.engine.encodings.relations import Axes, Mask, Relation
from sacgui.engine.runtime.control import Control
from sacgui.model.errors import TooLargeError

MOST_CANDIDATES = 1 << 28
"""How many instantiations of one constraint the mixed encoding may weigh."""

MOST_SUBSETS = 100_000
"""How many subsets of one constraint's variables may hold premises."""


class Premises(NamedTuple):
    """The instantiations of some axes that get a clause: the chosen ones, or else all."""

    axes: Axes
    chosen: Mask | None = None
    supports: int = 0
    """How many supports the chosen ones have in all."""


def uniform_premises(arity: int, k: int) -> list[Premises]:
    """The k-AC encoding: every instantiation of every k variables."""
    _limit_subsets(math.comb(arity, k), arity, f"k-AC (k = {k})")
    return [Premises(axes) for axes in combinations(range(arity), k)]


def mixed_premises(
    relation: Relation, thresholds: tuple[float, ...], control: Control
) -> Iterator[Premises]:
    """The mixed encoding of section 5.

    An instantiation of k variables with fewer than Tk supports gets its clause. Any other stays
    open, and its extensions to k + 1 variables are weighed in turn. Nogoods end the descent.
    """
    arity = len(relation.sizes)
    if arity == 0:
        yield Premises(())
    still_open: dict[Axes, Mask] = {(): np.ones((), dtype=bool)}
    weighed = 0
    for k in range(1, arity + 1):
        subsets: set[Axes] = set()
        for axes in still_open:
            subsets.update(tuple(sorted((*axes, axis))) for axis in relation.others(axes))
            _limit_subsets(len(subsets), arity, "mixed")
        weighed += sum(math.prod(relation.shape(axes)) for axes in subsets)
        if weighed > MOST_CANDIDATES:
            raise TooLargeError(
                f"The mixed encoding would weigh at least {weighed:,} instantiations of a "
                f"constraint on {arity} variables; the limit is {MOST_CANDIDATES:,}. "
                "Raise the thresholds."
            )
        below, still_open = still_open, {}
        ordered = sorted(subsets)
        for axes, counts in zip(ordered, relation.counts(ordered), strict=True):
            control.checkpoint()
            candidates = np.zeros(relation.shape(axes), dtype=bool)
            for place in range(k):
                if (parent := below.get(axes[:place] + axes[place + 1 :])) is not None:
                    candidates |= np.expand_dims(parent, place)
            chosen = candidates & (counts < _threshold(relation, axes, thresholds))
            if chosen.any():
                yield Premises(axes, chosen, int(counts[chosen].sum()))
            if (left := candidates & ~chosen).any():
                still_open[axes] = left


def _threshold(relation: Relation, axes: Axes, thresholds: tuple[float, ...]) -> float:
    others = relation.others(axes)
    if others and len(axes) <= len(thresholds):
        return thresholds[len(axes) - 1]
    # This is d/2 with one variable left. With none left, it picks out the nogoods.
    return min(math.prod(relation.shape(others)), 2**62) / 2


def _limit_subsets(subsets: int, arity: int, title: str) -> None:
    if subsets > MOST_SUBSETS:
        raise TooLargeError(
            f"The {title} encoding would go through at least {subsets:,} subsets of a constraint "
            f"on {arity} variables; the limit is {MOST_SUBSETS:,}. {ADVICE}"
        )
