"""How large an encoding is, worked out without building a clause."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from sacgui.engine.encodings.coverage import Cover, Scope
from sacgui.engine.encodings.premises import Premises
from sacgui.engine.encodings.relations import Axes, Relation
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import count


class Size(NamedTuple):
    """The Boolean variables, clauses and literals of a formula."""

    variables: int
    clauses: int
    literals: int
    exact: bool = True

    def __str__(self) -> str:
        variables, clauses, literals = (
            count(number, noun) if self.exact and number < 10**12 else f"{rounded(number)} {noun}s"
            for number, noun in zip(self, ("variable", "clause", "literal"), strict=False)
        )
        return f"{'' if self.exact else 'about '}{variables}, {clauses} and {literals}"


class Breakdown(NamedTuple):
    """A formula's size, and how many of its clauses each cover adds."""

    size: Size
    by_cover: list[int]


def rounded(number: int) -> str:
    """Three significant digits, in full while that is short."""
    if number >= 10**12:
        return f"{Decimal(number):.2e}"
    return f"{round(number, min(0, 3 - len(str(number)))):,}"


def estimate(
    start: Size,
    sizes: Sequence[int],
    covers: Sequence[Cover],
    premises_of: Callable[[Cover], Sequence[Premises]],
    control: Control,
) -> Breakdown:
    """The size once the covers are added to `start`.

    It is exact without joins and support variables. A join is taken to be as tight as its factors
    would make it if they were independent. Support variables are counted as if supports coincided
    only where they must.
    """
    variables, clauses, literals, _ = start
    conjunctions: dict[Scope, Counter[int]] = {}
    added = [0] * len(covers)
    shared: dict[Relation, list[tuple[Axes, int, int]]] = {}
    for place, cover in enumerate(covers):
        control.checkpoint()
        if cover.is_join or (counts := shared.get(cover.relation())) is None:
            counts = list(_counts(cover, premises_of(cover)))
            if not cover.is_join:
                shared[cover.relation()] = counts
        for axes, premises, supports in counts:
            added[place] += premises
            literals += premises * len(axes) + supports
            if supports and len(cover.scope) - len(axes) > 1:
                others = tuple(sorted(x for axis, x in enumerate(cover.scope) if axis not in axes))
                conjunctions.setdefault(others, Counter())[place] += supports
    for others, uses in conjunctions.items():
        made = min(all_uses := uses.total(), math.prod(sizes[x] for x in others))
        variables += made
        literals += made * (3 * len(others) + 1)
        # The covers that share support variables share the clauses that define them, by use.
        defining = made * (len(others) + 1)
        for place, used in uses.items():
            added[place] += (share := defining * used // all_uses)
            defining, all_uses = defining - share, all_uses - used
    clauses += sum(added)
    exact = not conjunctions and not any(cover.is_join for cover in covers)
    return Breakdown(Size(variables, clauses, literals, exact), added)


def _counts(cover: Cover, groups: Sequence[Premises]) -> Iterator[tuple[Axes, int, int]]:
    """For each group of premises: its axes, its clauses, and the supports in them."""
    tuples = allowed = math.prod(cover.sizes)
    for _, relation, _ in cover.factors:
        allowed = -(-allowed * relation.allowed // max(1, math.prod(relation.sizes)))
    for axes, chosen, supports in groups:
        if chosen is not None:
            yield axes, int(np.count_nonzero(chosen)), supports
        elif len(axes) == len(cover.scope):
            yield axes, tuples - allowed, 0
        else:
            yield axes, math.prod(cover.sizes[axis] for axis in axes), allowed
