"""The arguments of constraints that add, count or take an extreme."""

from collections.abc import Sequence

from sacgui.engine.explain.wording.facts import values_text
from sacgui.engine.explain.wording.terms import Argument, Situation
from sacgui.model import globals as g
from sacgui.model.expressions import Term
from sacgui.model.notation import infix


def weighted_sum(c: g.Sum, s: Situation) -> Argument | None:
    ranges = []
    for term, coeff in zip(c.terms, c.coeffs, strict=True):
        products = [a * b for a in s.bounds(term) for b in s.bounds(coeff)]
        ranges.append((min(products), max(products)))
    others = [i for i, term in enumerate(c.terms) if not s.is_in(term, c.coeffs[i])]
    terms = [c.terms[i] for i in others]
    which = "the terms" if len(others) == len(ranges) else "the other terms"
    low, high = s.allowed(c.condition)
    if s.is_in(c.condition.operand) and len(others) < len(ranges):
        return None
    for side, word, limit in ((0, "least", high), (1, "most", low)):
        total = sum(bounds[side] for bounds in ranges)
        if total < limit if side else total > limit:
            text = f"{which} add up to at {word} {sum(ranges[i][side] for i in others)}"
            if not s.is_in(c.condition.operand):
                text += f", and the total must be at {'least' if side else 'most'} {limit}"
            return Argument("bound of a sum", text, [*terms, *_operand(c.condition)])
    return None


def count(c: g.Count, s: Situation) -> Argument | None:
    if any(len(s.values(value)) > 1 or s.is_in(value) for value in c.values):
        return None
    counted = frozenset().union(*map(s.values, c.values))
    sure = [term for term in c.terms if s.values(term) <= counted]
    possible = [term for term in c.terms if s.values(term) & counted]
    (low, high), values = s.allowed(c.condition), values_text(counted)
    told = not s.is_in(c.condition.operand)
    if not told and s.is_in(*c.terms):
        return None
    if len(sure) > high:
        sure = [term for term in sure if not s.is_in(term)]
        text = f"at most {high} may be {values}" if told else ""
        fact = f"{s.listed(sure)} {'are' if sure[1:] else 'is'} already {values}" if sure else ""
        text = ", and ".join(filter(None, [fact, text])) or "a count cannot be negative"
        return Argument("count too high", text, [*sure, *_operand(c.condition)])
    if len(possible) < low:
        which = "other term" if s.is_in(*c.terms) else "term"
        possible = [term for term in possible if not s.is_in(term)]
        if s.is_in(*c.terms) and any(s.values(t) & counted for t in c.terms if s.is_in(t)):
            return None
        text = (
            f"only {len(possible)} {which}{'s' * (len(possible) > 1)}"
            if possible
            else f"no {which}"
        )
        text += f" can be {values}" + (f", and at least {low} must be" if told else "")
        return Argument("count too low", text, [*c.terms, *_operand(c.condition)])
    return None


def cardinality(c: g.Cardinality, s: Situation) -> Argument | None:
    counts = (g.Count(c.terms, (v,), occurs) for v, occurs in zip(c.values, c.occurs, strict=True))
    return next(filter(None, (count(each, s) for each in counts)), None)


def n_values(c: g.NValues, s: Situation) -> Argument | None:
    sets = [s.values(term).difference(c.excepted) for term in c.terms]
    fixed = [t for t, values in zip(c.terms, sets, strict=True) if len(s.values(t)) == 1 and values]
    (low, high), would = s.allowed(c.condition), "would" if s.subject else "must"
    if len(taken := frozenset().union(*map(s.values, fixed))) > high:
        text = (
            f"the terms {would} take {values_text(taken, 'and')}, which is more than {high} values"
        )
        return Argument("too many values", text, [*fixed, *_operand(c.condition)])
    if len(left := frozenset().union(*sets)) < low and left:
        text = f"only {values_text(left, 'and')} could be taken, which is fewer than {low} values"
        return Argument("too few distinct values", text, [*c.terms, *_operand(c.condition)])
    return None


def extremum(c: g.Minimum | g.Maximum, s: Situation) -> Argument | None:
    """Written for the maximum. The minimum is its mirror image."""
    sign, (low, high) = 1 if isinstance(c, g.Maximum) else -1, s.allowed(c.condition)
    low, high = sorted([sign * low, sign * high]) if low <= high else (low, high)
    ranges = [sorted(sign * bound for bound in s.bounds(term)) for term in c.terms]
    most, least = ("most", "least")[::sign]
    noun, told = "largest" if sign > 0 else "smallest", not s.is_in(c.condition.operand)
    if not told and s.is_in(*c.terms):
        return None
    beyond = max(range(len(ranges)), key=lambda i: ranges[i][0])
    if ranges[beyond][0] > high:
        term, limit = c.terms[beyond], f"the {noun} term must be at {most} {sign * high}"
        fact = "" if s.is_in(term) else f"{infix(term)} is at {least} {sign * ranges[beyond][0]}"
        text = ", and ".join(filter(None, [fact, limit * told]))
        return Argument("term beyond the extreme", text, [term, *_operand(c.condition)])
    if max(bounds[1] for bounds in ranges) < low:
        others = [r[1] for r, term in zip(ranges, c.terms, strict=True) if not s.is_in(term)]
        which = "every other term" if s.is_in(*c.terms) else "every term"
        fact = f"{which} is at {most} {sign * max(others)}" if others else ""
        limit = f"the {noun} must be at {least} {sign * low}"
        text = ", and ".join(filter(None, [fact, limit * told]))
        return Argument("extreme out of reach", text, [*c.terms, *_operand(c.condition)])
    return None


def bin_packing(c: g.BinPacking, s: Situation) -> Argument | None:
    if min(c.sizes, default=0) < 0:
        return None
    bins: dict[int, list[int]] = {}
    for i, term in enumerate(c.terms):
        if len(values := s.values(term)) == 1:
            bins.setdefault(min(values), []).append(i)
    for number, items in bins.items():
        if isinstance(c.conditions, g.Condition):
            condition = c.conditions
        elif 0 <= number - c.start < len(c.conditions):
            condition = c.conditions[number - c.start]
        else:
            continue
        load, (_, room) = sum(c.sizes[i] for i in items), s.allowed(condition)
        if load > room:
            terms, verb = [c.terms[i] for i in items], "would hold" if s.subject else "holds"
            text = f"bin {number} {verb} {load} with {s.listed(terms)}, and has room for {room}"
            return Argument("full bin", text, [*terms, *_operand(condition)])
    return None


def _operand(condition: g.Condition) -> Sequence[Term]:
    return [] if isinstance(condition.operand, range | frozenset) else [condition.operand]
