"""A disjunction of *terms*, each a conjunction of *atoms* that share no variable.

That covers clauses, implications, reified comparisons and the disjunctions of scheduling. A value
goes when every term that is still possible rules it out, which is GAC.
"""

import struct
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch, new_block
from sacgui.engine.kernel.routines.domains import (
    any_between,
    arity,
    code,
    domain,
    end_word,
    find,
    low_word,
    rank,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import (
    fail,
    fix,
    keep_within,
    remove_between,
    remove_marked,
)
from sacgui.engine.kernel.routines.overlaps import (
    keep_matching,
    meets,
    unmark_between,
    unmark_shared,
)
from sacgui.engine.kernel.routines.words import bits, clear_bit, span
from sacgui.engine.kernel.state import (
    CHANGED,
    CONSISTENT,
    ENTAILED,
    FAILED,
    FIXED,
    LOWERED,
    QUICK,
    RAISED,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import (
    Kind,
    Propagator,
    Subscription,
    new_propagator,
    position_mask,
)
from sacgui.engine.propagators.precedences import PRECEDENCES, Precedences
from sacgui.model.integers import INT64

AT_MOST, IS, IS_NOT, EQUALS, DIFFERS, PRECEDES, WITHIN = range(7)
"""An atom says that the sum of its members times their factors is at most its constant k; that its
one member is k, or is not; or that its first member plus k equals its second, differs from it,
or is at most it; or that its one member is from k up to its factor."""

_FALSE, _OPEN, _TRUE = range(3)

_SHORT = 8
"""With no more terms than this, looking for a selector does not pay."""


class Disjunction(Layout):
    terms: int
    first_atom: Ints
    """Of each term."""
    variables: Longs
    """For each term, a bit for each member's place in the scope, modulo 64, but the selector's."""
    relation: Ints
    constant: Longs
    first_member: Ints
    """Of each atom."""
    place: Ints
    """Each member's place in the scope."""
    factor: Longs
    atom: Ints
    """Each member's atom."""
    selector: int
    selecting: Ints
    """In a long disjunction, a place that has an IS atom in every term, or -1; and those atoms."""
    buckets: int
    links: Hints
    """Chains of the terms, each plus one, by their selector's position modulo `buckets`: a word
    that says whether they have been made, each term's next, and each chain's first."""
    possible: Scratch
    """The terms that are not false."""
    listed: Scratch
    """The members of IS, EQUALS and WITHIN atoms that can support the variable at hand."""


class Atom(NamedTuple):
    relation: int
    places: tuple[int, ...]


@inline
def _truth(s: State, scope: Ints, d: Disjunction, atom: int) -> int:
    relation, k, m = d.relation[atom], d.constant[atom], d.first_member[atom]
    if relation == PRECEDES:
        x, y = scope[d.place[m]], scope[d.place[m + 1]]
        return int(s.least[x] + k <= s.most[y]) + int(s.most[x] + k <= s.least[y])
    if relation == AT_MOST:
        least = most = 0
        for member in range(m, d.first_member[atom + 1]):
            x, factor = scope[d.place[member]], d.factor[member]
            least += min(factor * s.least[x], factor * s.most[x])
            most += max(factor * s.least[x], factor * s.most[x])
        return int(least <= k) + int(most <= k)
    x = scope[d.place[m]]
    if relation == WITHIN:
        least, most = max(k, s.least[x]), min(d.factor[m], s.most[x])
        if least == s.least[x] and most == s.most[x]:
            return _TRUE
        return least <= most and any_between(s, x, rank(s, x, least), rank(s, x, most + 1) - 1)
    if relation <= IS_NOT:
        truth = (1 + (s.size[x] == 1)) * (find(s, x, k) >= 0)
        return int(truth if relation == IS else _TRUE - truth)
    y = scope[d.place[m + 1]]
    if s.most[x] + k < s.least[y] or s.least[x] + k > s.most[y]:
        truth = _FALSE
    elif s.size[x] + s.size[y] == 2:
        truth = _TRUE
    else:
        unsure = relation == DIFFERS and min(s.size[x], s.size[y]) > 1
        truth = _OPEN if unsure or meets(s, x, y, k) else _FALSE
    return int(truth if relation == EQUALS else _TRUE - truth)


@inline
def partner_of(scope: Ints, d: Disjunction, m: int) -> int:
    """The other variable of an atom on two."""
    return int(scope[d.place[2 * d.first_member[d.atom[m]] + 1 - m]])


@inline
def offset_of(d: Disjunction, m: int) -> int:
    """What to add to a member to compare it with its partner."""
    return int(d.constant[d.atom[m]] * (1 - 2 * (m - d.first_member[d.atom[m]])))


@routine
def _keep_listed(s: State, p: int, d: Disjunction, x: int, low: int, high: int, count: int) -> bool:
    """Of a range of positions, keep those that a listed member supports."""
    scope, marks = scope_of(s, p), s.marks
    for w in range(low_word(s, x), end_word(s, x)):
        marks[w] = domain(s, x)[w] & span(w, low, high) if low >> 6 <= w <= high >> 6 else 0
    for n in range(count):
        m = d.listed[n]
        if d.relation[d.atom[m]] == IS:
            clear_bit(marks, find(s, x, d.constant[d.atom[m]]))
        elif d.relation[d.atom[m]] == WITHIN:
            least, most = d.constant[d.atom[m]], d.factor[m]
            unmark_between(s, x, marks, rank(s, x, least), rank(s, x, most + 1) - 1)
        else:
            unmark_shared(s, x, marks, partner_of(scope, d, m), offset_of(d, m))
    return remove_marked(s, x, marks, 0, p)


@inline
def _narrow(s: State, p: int, d: Disjunction, place: int, count: int) -> bool:
    """Remove the values of one variable that none of the possible terms supports."""
    scope = scope_of(s, p)
    x, listed = scope[place], 0
    low, high = s.least[x], s.most[x]
    for n in range(count):
        term = d.possible[n]
        m, end = d.first_member[d.first_atom[term]], d.first_member[d.first_atom[term + 1]]
        while m < end and d.place[m] != place:
            m += 1
        if m == end:
            return True
        atom = d.atom[m]
        relation, k = d.relation[atom], d.constant[atom]
        if relation == PRECEDES:
            if m == d.first_member[atom]:
                low = max(low, s.most[scope[d.place[m + 1]]] - k + 1)
            else:
                high = min(high, s.least[scope[d.place[m - 1]]] + k - 1)
        elif relation == AT_MOST:
            for other in range(d.first_member[atom], d.first_member[atom + 1]):
                y, factor = scope[d.place[other]], d.factor[other] * (other != m)
                k -= min(factor * s.least[y], factor * s.most[y])
            factor = d.factor[m]
            if factor > 0:
                low = max(low, (k if factor == 1 else k // factor) + 1)
            elif factor < 0:
                high = min(high, -(k if factor == -1 else k // -factor) - 1)
            else:
                return True
        elif relation == IS_NOT:
            low, high = max(low, k), min(high, k)
        elif relation == DIFFERS:
            y, k = partner_of(scope, d, m), offset_of(d, m)
            low, high = max(low, s.most[y] - k), min(high, s.least[y] - k)
        else:
            d.listed[listed] = m
            listed += 1
        s.work += 20
        if low > high:
            return True
    if count == 1 and listed:
        m = d.listed[0]
        if d.relation[d.atom[m]] == IS:
            return fix(s, x, find(s, x, d.constant[d.atom[m]]), p)
        if d.relation[d.atom[m]] == WITHIN:
            return keep_within(s, x, d.constant[d.atom[m]], d.factor[m], p)
        return keep_matching(s, x, partner_of(scope, d, m), offset_of(d, m), p)
    low, high = rank(s, x, low), rank(s, x, high + 1) - 1
    if listed and low <= high:
        return _keep_listed(s, p, d, x, low, high, listed)
    return remove_between(s, x, low, high, p)


@inline
def _truth_of_term(s: State, scope: Ints, d: Disjunction, term: int, skipped: int) -> int:
    truth, atom = _TRUE, d.first_atom[term]
    while truth and atom < d.first_atom[term + 1]:
        if atom != skipped:
            truth = min(truth, _truth(s, scope, d, atom))
            s.work += 20
        atom += 1
    return truth


@routine
def _narrow_selector(s: State, p: int, d: Disjunction) -> int:
    """Find a possible term for each of its values. Returns how many terms are then listed in
    `possible`; or -1 if they share no other variable, so that nothing else can be removed."""
    scope, possible, links, mask = scope_of(s, p), d.possible, d.links, d.buckets - 1
    x, count, common, any_left = scope[d.selector], 0, -1, 0
    heads = at(links, d.terms + 1)
    for term in range(0 if links[0] else d.terms, 0, -1):
        bucket = rank(s, x, d.constant[d.selecting[term - 1]]) & mask
        links[term], heads[bucket] = heads[bucket], term
    links[0] = 1
    for w in range(low_word(s, x), end_word(s, x)):
        unsupported = domain(s, x)[w]
        for bit in bits(unsupported):
            link, value = heads[64 * w + bit & mask], code(s, x, 64 * w + bit)
            while link and (common or unsupported >> bit & 1):
                term, link, atom = link - 1, links[link], d.selecting[link - 1]
                if d.constant[atom] == value and _truth_of_term(s, scope, d, term, atom):
                    # The first possible term decides the order of the removals.
                    possible[count] = term
                    possible[0], possible[count] = min(possible[0], term), max(possible[0], term)
                    count, common = count + 1, common & d.variables[term]
                    unsupported &= ~(1 << bit)
        s.marks[w], any_left = unsupported, any_left | unsupported
    s.work += 10 * s.size[x]
    if count and any_left:
        remove_marked(s, x, s.marks, 0, p)
    return count if common else -1


@inline
def _finished(s: State, p: int) -> int:
    """The status once every value has a support."""
    undecided = 0
    for i in range(arity(s, p)):
        undecided += s.size[scope_of(s, p)[i]] > 1
        if undecided > 1:
            return CONSISTENT
    return ENTAILED


@routine
def _equate(s: State, p: int, x: int, y: int, k: int) -> int:
    """`x + k = y`, alone."""
    if not (keep_matching(s, x, y, k, p) and keep_matching(s, y, x, -k, p)):
        return FAILED
    return ENTAILED if s.size[x] == 1 else CONSISTENT


@routine
def propagate_disjunction(s: State, p: int, d: Disjunction) -> int:
    scope, count, common = scope_of(s, p), 0, -1
    if d.first_atom[d.terms] == d.terms == 1 and d.relation[0] == EQUALS:
        return _equate(s, p, scope[d.place[0]], scope[d.place[1]], d.constant[0])
    terms = d.terms if d.selector < 0 else _narrow_selector(s, p, d)
    if terms < 0:
        return _finished(s, p)
    for n in range(terms):
        term = n if d.selector < 0 else d.possible[n]
        truth = _truth_of_term(s, scope, d, term, -1)
        if truth == _TRUE:
            return ENTAILED
        if truth:
            d.possible[count] = term
            count += 1
            common &= d.variables[term]
            if not common:
                return CONSISTENT
    if not count:
        return fail(s, p)
    term = d.possible[0]
    for m in range(d.first_member[d.first_atom[term]], d.first_member[d.first_atom[term + 1]]):
        place = d.place[m]
        if common >> (place & 63) & 1 and s.size[scope[place]] > 1:
            _narrow(s, p, d, place, count)
    return _finished(s, p)


DISJUNCTION = Kind(propagate_disjunction, "constructive disjunction")

_is_positive = (0).__lt__
_EVENTS = 0, CHANGED, FIXED, CHANGED, FIXED, 0, CHANGED
"""What matters to a member of each relation. 0 is for the bound that its factor's sign gives."""
_SUBSCRIPTIONS = [*map(Subscription, range(2 * FIXED))]


def _selector(atoms: list[Atom], terms: int) -> tuple[int, list[int]]:
    by_place: dict[int, list[int]] = {}
    for n, atom in enumerate(atoms if terms > _SHORT else ()):
        if atom.relation == IS:
            by_place.setdefault(atom.places[0], []).append(n)
    return next((found for found in by_place.items() if len(found[1]) == terms), (-1, []))


class Form:
    """The terms of many disjunctions, which differ only in their constants and factors."""

    def __init__(
        self,
        terms: Sequence[Sequence[Atom]],
        arity_: int,
        numbers: list[int],
        monomials: Sequence[tuple[int, int, tuple[int, ...]]] = (),
    ) -> None:
        """`numbers` has a constant for each atom, and then a factor for each member.

        A monomial adds to one of those, given by its index, a factor times some of the arguments
        of `on`, given by theirs.
        """
        atoms = [*chain.from_iterable(terms)]
        relations, groups = [atom[0] for atom in atoms], [atom[1] for atom in atoms]
        places, count = [*chain.from_iterable(groups)], len(atoms)
        owners = [n for n, group in enumerate(groups) for _ in group]
        layout: type[Layout]
        if relations.count(PRECEDES) == count == len(terms) and all(terms):
            self._kind, layout, first_factor = PRECEDENCES, Precedences, 0
            self._block = Precedences.pack(terms=count, constant=numbers[:count], place=places)
        else:
            selector, selecting = _selector(atoms, len(terms))
            self._kind, layout = DISJUNCTION, Disjunction
            self._block = Disjunction.pack(
                selector=selector,
                selecting=selecting,
                buckets=(buckets := 1 << len(selecting).bit_length()),
                links=(len(terms) + 1 + buckets) * (selector >= 0),
                terms=len(terms),
                first_atom=[0, *accumulate(map(len, terms))],
                variables=[_variables(term, selector) for term in terms],
                relation=relations,
                constant=numbers[:count],
                first_member=[0, *accumulate(map(len, groups))],
                place=places,
                factor=numbers[count:],
                atom=owners,
                possible=len(terms),
                listed=len(terms),
            )
            first_factor = Disjunction.where(self._block, "factor")
        starts = layout.where(self._block, "constant"), first_factor - count
        self._monomials = [(starts[i >= count] + i, k, indexes) for i, k, indexes in monomials]
        self._members = [*zip(map(relations.__getitem__, owners), places, strict=True)]
        self._arity, self._words = arity_, self._block.words.tolist()
        self._pack = struct.Struct(f"{len(self._words)}q").pack
        self._queue = QUICK if len(places) <= 16 else SLOW
        self._factors: slice | None = None
        """Where the factors are among the words, if they vary."""
        if monomials and max(monomials)[0] >= count:
            self._factors = slice(first_factor, first_factor + len(places))
        self._by_signs: dict[tuple[bool, ...], list[Subscription]] = {}
        self._fixed = [] if self._factors else self._subscriptions(numbers[count:])

    def on(self, scope: tuple[str, ...], arguments: Sequence[int] = ()) -> Propagator:
        words = self._words.copy()
        for place, factor, indexes in self._monomials:
            for index in indexes:
                factor *= arguments[index]
            words[place] += factor
        subscriptions = self._subscriptions(words[self._factors]) if self._factors else self._fixed
        block = new_block((np.frombuffer(self._pack(*words), INT64), *self._block[1:]))
        return new_propagator((self._kind, scope, block, self._queue, subscriptions, True))

    def _subscriptions(self, factors: list[int]) -> list[Subscription]:
        if (signs := tuple(map(_is_positive, factors))) not in self._by_signs:
            events = [0] * self._arity
            for (relation, place), positive in zip(self._members, signs, strict=True):
                events[place] |= _EVENTS[relation] or (RAISED if positive else LOWERED)
            self._by_signs[signs] = list(map(_SUBSCRIPTIONS.__getitem__, events))
        return self._by_signs[signs]


def _variables(term: Sequence[Atom], selector: int) -> int:
    mask = 0
    for atom in term:
        for place in atom[1]:
            if place != selector:
                mask |= position_mask(place)
    return mask
