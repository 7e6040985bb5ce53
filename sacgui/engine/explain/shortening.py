"""Finds few constraints, then few earlier removals, that make a claim hold."""

import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from sacgui.engine.explain.claims import Claim
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.explain.oracle import Masks, OutOfTimeError
from sacgui.engine.kernel.structs import Longs

EFFORT = 60_000_000
"""The most work spent on looking for a smaller set than the first: about 60 ms."""
_TRIES_FOR_EACH_MEMBER = 2
"""The search gives up after this many tries in vain for each constraint of the best set."""
_MOST_TIES = 6
"""So many constraints that suffice alone are compared."""
_UNARGUED = 2
"""A constraint with no argument of its own ranks with one that speaks of so many variables."""


class Premises(NamedTuple):
    constraints: list[int]
    uses: Masks
    minimal: bool
    """False if time ran out first."""


class Grounds(NamedTuple):
    """What the simplest argument from one constraint starts from."""

    size: int
    """How many variables it speaks of."""
    removals: Masks


def shortest(
    claim: Claim, words: Longs, pool: Sequence[int], grounds: Callable[[int], Grounds | None]
) -> Premises:
    """The claim has just held for this pool of constraints, and said which were involved.

    Of the constraints that suffice alone, the one with the simplest `grounds` is taken.
    """
    search = _Search(claim, words, pool)
    try:
        if singles := search.single_constraints():
            found = {c: grounds(c) or Grounds(_UNARGUED, {}) for c in singles}
            least = min(each.size for each in found.values())
            simplest = [(c, each.removals) for c, each in found.items() if each.size == least]
            return min((with_fewest_uses(claim, words, [c], own) for c, own in simplest), key=_size)
        search.minimise(search.best)
        with suppress(OutOfTimeError):
            search.improve(EFFORT)
        return with_fewest_uses(claim, words, search.best, {})
    except OutOfTimeError:
        return Premises(search.best, _all_uses(claim, words, search.best), False)


def with_fewest_uses(
    claim: Claim, words: Longs, constraints: list[int], preferred: Masks
) -> Premises:
    """The constraints are a minimal set already. If the `preferred` removals suffice, no other
    is used."""
    o, uses = claim.oracle, _all_uses(claim, words, constraints)
    with suppress(OutOfTimeError):
        fewer = {x: mask & preferred[x] for x, mask in uses.items() if mask & preferred.get(x, 0)}
        if fewer and claim.holds(constraints, o.without(o.declared, fewer)):
            uses = fewer
        uses = o.needed_removals(o.declared, uses, partial(claim.holds, constraints))
        return Premises(constraints, uses, True)
    return Premises(constraints, uses, False)


def _all_uses(claim: Claim, words: Longs, constraints: Sequence[int]) -> Masks:
    o = claim.oracle
    uses = o.gone(words, o.variables(constraints))
    if claim.value >= 0:
        uses.pop(o.variable_of(claim.value), None)
    # A variable that has lost few values is the shorter to speak of.
    return dict(sorted(uses.items(), key=lambda item: item[1].bit_count()))


def _size(premises: Premises) -> tuple[bool, int, int]:
    return (
        not premises.minimal,
        len(premises.uses),
        sum(m.bit_count() for m in premises.uses.values()),
    )


class _Search:
    def __init__(self, claim: Claim, words: Longs, pool: Sequence[int]) -> None:
        self._claim, self._words, self._pool = claim, words, pool
        self.best = claim.involved
        self._random = random.Random(0)

    def single_constraints(self) -> list[int]:
        """Some that suffice alone."""
        o, value, singles = self._claim.oracle, self._claim.value, list[int]()
        if value >= 0 and self._claim.test == "ac":
            name = o.network.variables[o.variable_of(value)].name
            for c in self._pool:
                if name in o.constraint(c).scope and self._claim.holds([c], self._words):
                    self.best = [c]
                    singles.append(c)
                    if len(singles) == _MOST_TIES:
                        break
        return singles

    def minimise(self, constraints: list[int]) -> list[int]:
        def suffices(chosen: list[int]) -> bool:
            held = self._claim.holds(chosen, self._words)
            if held and len(chosen) < len(self.best):
                self.best = chosen
            return held

        return minimal_subset(constraints, suffices)

    def improve(self, effort: int) -> None:
        """Local search. Leaving out a member forces another failure, often of another variable."""
        o, current = self._claim.oracle, self.best
        end, failed_tries = o.work + effort, 0
        essential: set[int] = set()
        while len(self.best) > 2 and o.work < end:
            if failed_tries >= _TRIES_FOR_EACH_MEMBER * len(self.best):
                return
            if not (optional := [c for c in current if c not in essential]):
                return
            left_out, size = self._random.choice(optional), len(self.best)
            others = [c for c in self._pool if c != left_out]
            if self._claim.holds(others, self._words, say=True):
                mixed = list(dict.fromkeys(self._claim.involved + current))
                self._random.shuffle(mixed)
                found = self.minimise([c for c in mixed if c != left_out])
                current = found if len(found) <= size + 1 else current
            else:
                essential.add(left_out)
            failed_tries = 0 if len(self.best) < size else failed_tries + 1
