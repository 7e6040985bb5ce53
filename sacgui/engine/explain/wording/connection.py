"""The arguments of constraints that point into a list, or that order their terms."""

from itertools import pairwise

from sacgui.engine.explain.wording.all_different import all_different
from sacgui.engine.explain.wording.facts import in_words, values_text
from sacgui.engine.explain.wording.terms import Argument, Situation
from sacgui.model import globals as g
from sacgui.model.expressions import Term
from sacgui.model.notation import infix

_SIGNS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}


def element(c: g.Element, s: Situation) -> Argument | None:
    target = c.condition.operand
    if c.index is None or c.condition.operator != "eq" or isinstance(target, range | frozenset):
        return None
    places = sorted(i for i in s.values(c.index) if 0 <= i - c.start < len(c.terms))
    entries, wanted = [c.terms[i - c.start] for i in places], s.values(target)
    if any(s.values(entry) & wanted for entry in entries):
        return None
    index, terms = infix(c.index), [c.index, target, *entries]
    if not places:
        text = f"the positions run from {c.start} to {c.start + len(c.terms) - 1}"
    elif sum(map(s.is_in, (c.index, target))) + s.is_in(*entries) > 1:
        return None
    elif s.is_in(c.index):
        which = f"the entry at {places[0]}, {infix(entries[0])}, cannot"
        which = f"none of the entries at {values_text(places, 'and')} can" if places[1:] else which
        text = f"{which} equal {infix(target)}"
        if isinstance(entries[0], int) and not places[1:] and not isinstance(target, int):
            text = f"the entry at {places[0]} is {entries[0]}, which {infix(target)} cannot be"
    elif len(places) == 1:
        text = f"{index} is {places[0]}, which makes {infix(entries[0])} equal to {infix(target)}"
        text = (
            text if len(s.values(c.index)) == 1 else text.replace(" is ", " can only point to ", 1)
        )
        text += "" if s.subject else ", but they have no value in common"
    elif not s.is_in(*entries):
        text = f"no entry that {index} can point to can be {values_text(wanted)}"
    else:
        return None
    return Argument("entry", text, terms)


def circuit(c: g.Circuit, s: Situation) -> Argument | None:
    if found := all_different(g.AllDifferent(c.terms), s):
        return found
    sets = dict(enumerate(map(s.values, c.terms), c.start))
    successor = {node: min(values) for node, values in sets.items() if len(values) == 1}
    for first in successor:
        tour = [first]
        while successor.get(tour[-1], first) not in tour:
            tour.append(successor[tour[-1]])
        if len(tour) > 1 and successor.get(tour[-1]) == first:
            for node in sets:
                if node not in tour and node not in sets[node]:
                    path = " → ".join(
                        map(str, [*tour, first] if len(tour) < 8 else [first, "…", first])
                    )
                    verb = "would close" if s.subject else "closes"
                    text = f"{path} {verb} a tour that leaves out node {node}"
                    return Argument("subtour", text, [c.terms[i - c.start] for i in [*tour, node]])
    return None


def ordered(c: g.Ordered, s: Situation) -> Argument | None:
    if len(c.terms) < 3:  # Its title says it all.
        return None
    rising, strict = c.operator in ("lt", "le"), c.operator in ("lt", "gt")
    for (a, b), gap in zip(pairwise(c.terms), c.lengths or [0] * len(c.terms), strict=False):
        left = s.bounds(a)[not rising] + s.bounds(gap)[not rising]
        slack = (s.bounds(b)[rising] - left) * (1 if rising else -1)
        if slack < strict:
            step = infix(a) + (f" + {infix(gap)}" if gap else "")
            sides = (a, not rising), (gap, not rising), (b, rising)
            required = f"{step} {_SIGNS[c.operator]} {infix(b)} is required"
            return Argument("order", required + _bounds(s, *sides), [a, gap, b])
    return None


def lex(c: g.Lex, s: Situation) -> Argument | None:
    for one, other in pairwise(c.lists):
        low, high = (one, other) if c.operator in ("lt", "le") else (other, one)
        for i, (a, b) in enumerate(zip(low, high, strict=True)):
            if s.bounds(a)[0] > s.bounds(b)[1]:
                text = f"{infix(a)} <= {infix(b)} is required"
                text += " (no earlier position puts the lists in order)" * (i > 0)
                text += _bounds(s, (a, False), (b, True))
                return Argument("first difference", text, [*low[: i + 1], *high[: i + 1]])
            if s.bounds(a)[0] < s.bounds(b)[1] or s.is_in(a, b):
                break
    return None


def _bounds(s: Situation, *sides: tuple[Term, bool]) -> str:
    """What clashes with an order: the upper or the lower bound of each of these terms."""
    facts = [
        f"{infix(term)} is at {'most' if upper else 'least'} {s.bounds(term)[upper]}"
        for term, upper in sides
        if not (s.is_in(term) or isinstance(term, int))
    ]
    return f", {'and' if s.subject else 'but'} {in_words(facts)}" if facts else ""
