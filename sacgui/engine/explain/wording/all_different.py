"""The arguments of allDifferent: a value that is taken, a Hall set, the only place for a value."""

from collections.abc import Collection, Mapping, Sequence

from sacgui.engine.explain.wording.facts import values_text
from sacgui.engine.explain.wording.terms import Argument, NoArgumentError, Situation
from sacgui.model import globals as g
from sacgui.model.expressions import Term
from sacgui.model.notation import infix

_MOST_CELLS = 40_000
"""Terms times values. A larger matching is too slow in Python."""
TAKEN, ONLY_PLACE = "taken value", "only place"


def taken_values(holders: Mapping[int, Term]) -> Argument:
    """`holders` has the term that is fixed to each value."""
    terms, values = list(holders.values()), values_text(holders, "and")
    if len(terms) == 1:
        return Argument(TAKEN, f"{infix(terms[0])} is already {values}", terms)
    return Argument(TAKEN, f"the values {values} are already taken", terms)


def all_different(c: g.AllDifferent, s: Situation) -> Argument | None:
    sets = {i: s.whole.values(term) for i, term in enumerate(c.terms)}
    sets = {i: values for i, values in sets.items() if values.isdisjoint(c.excepted)}
    places = [i for i, term in enumerate(c.terms) if s.is_in(term)]
    if s.subject and (len(places) != 1):
        return None
    tried = s.values(c.terms[places[0]]) if places else frozenset()
    for i, values in sets.items():
        if places and i not in places and len(values) == 1 and values == tried:
            return taken_values({min(values): c.terms[i]})
    if sum(map(len, sets.values())) > _MOST_CELLS:
        raise NoArgumentError
    owners: dict[int, int] = {}
    for i in sets:
        if not _augment(i, sets, owners):
            return (
                None
                if places
                else _too_few_values(c, s, sets, _closure(sets[i], sets, owners) | {i})
            )
    if not places or not tried.isdisjoint(c.excepted):
        return None
    found = []
    hall = _closure(tried, sets, owners)
    shared = frozenset().union(*(sets[i] for i in hall))
    if places[0] not in hall and tried <= shared and len(shared) == len(hall):
        found.append((len(hall), _hall_set(c, s, {i: sets[i] for i in sorted(hall)})))
    if len(owners) == len(c.terms) == len(frozenset().union(*sets.values())):
        found += _only_places(c, s, sets, owners, places[0], tried)
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _hall_set(c: g.AllDifferent, s: Situation, sets: Mapping[int, frozenset[int]]) -> Argument:
    """Its terms that have a value already are told apart from those that share the rest."""
    holders = {min(values): c.terms[i] for i, values in sets.items() if len(values) == 1}
    others = [c.terms[i] for i, values in sets.items() if len(values) > 1]
    if not others:
        return taken_values(holders)
    shared = values_text(frozenset().union(*sets.values()) - holders.keys(), "and")
    if not holders:
        text = f"{s.listed(others)} share {shared} between them"
    else:
        text = f"{taken_values(holders).text}, which leaves only {shared} for {s.listed(others)}"
    return Argument("hall set", text, [c.terms[i] for i in sets])


def _only_places(
    c: g.AllDifferent,
    s: Situation,
    sets: Mapping[int, frozenset[int]],
    owners: Mapping[int, int],
    place: int,
    tried: frozenset[int],
) -> list[tuple[int, Argument]]:
    """With as many values as terms, every value must be taken."""
    matched = {i: value for value, i in owners.items()}
    holders = [place]
    for i in holders:
        holders += [j for j in sets if matched[i] in sets[j] and j not in holders]
    values = frozenset(matched[i] for i in holders)
    if values & tried:
        return []
    terms, text = [c.terms[i] for i in sorted(holders)], values_text(values, "and")
    if len(holders) == 1:
        text = f"the only place left for {text} is {s.listed(terms)}"
    else:
        text = f"the only places left for {text} are {s.listed(terms)}"
    leaves = values if c.terms[place] == s.subject else None
    return [(len(holders), Argument(ONLY_PLACE, text, terms, leaves))]


def _too_few_values(
    c: g.AllDifferent, s: Situation, sets: Mapping[int, frozenset[int]], crowd: Collection[int]
) -> Argument:
    fixed: dict[frozenset[int], int] = {}
    for i, values in sets.items():
        if len(values) == 1 and fixed.setdefault(values, i) != i:
            terms = [c.terms[fixed[values]], c.terms[i]]
            return Argument(
                "same value", f"{s.listed(terms)} are both {values_text(values)}", terms
            )
    terms = [c.terms[i] for i in sorted(crowd)]
    values = frozenset().union(*(sets[i] for i in crowd))
    names = f"the {len(terms)} terms" if len(terms) == len(c.terms) > 4 else s.listed(terms)
    text = f"{names} have only {values_text(values, 'and')} between them"
    return Argument("too few values", text, terms)


def _closure(
    values: Collection[int], sets: Mapping[int, frozenset[int]], owners: Mapping[int, int]
) -> set[int]:
    """The terms that are matched to these values, to those terms' values, and so on."""
    terms: set[int] = set()
    pending = list(values)
    while pending:
        if (i := owners.get(pending.pop())) is not None and i not in terms:
            terms.add(i)
            pending += sets[i]
    return terms


def _augment(start: int, sets: Mapping[int, frozenset[int]], owners: dict[int, int]) -> bool:
    """Match one more term, along a shortest alternating path."""
    paths: list[Sequence[tuple[int, int]]] = [()]
    terms, seen = [start], set[int]()
    for i, path in zip(terms, paths, strict=False):
        for value in sorted(sets[i] - seen):
            seen.add(value)
            if value not in owners:
                owners.update([*path, (value, i)])
                return True
            terms.append(owners[value])
            paths.append([*path, (value, i)])
    return False
