"""Numbers that stand where a truth value is expected.

Here any value but 0 is true. XCSP3 allows only 0 and 1, and solvers differ on the rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import (
    COMPARISONS,
    CONNECTIVES,
    Call,
    Term,
    UndefinedError,
    call,
    evaluate,
    may_be_undefined,
    variables_of,
)
from sacgui.model.network import Network
from sacgui.model.relations import Predicate, Template

_TESTS = COMPARISONS | CONNECTIVES
_MOST_TUPLES = 2**10
"""Up to here a term that its bounds do not clear is evaluated on every tuple."""


def with_explicit_truth(network: Network) -> Network:
    """The same network, with each such number compared with 0."""
    truth = TruthValues(network.domain)
    return replace(
        network,
        constraints=tuple(map(truth.explicit, network.constraints)),
        objectives=tuple(
            replace(o, terms=tuple(map(truth.explicit_term, o.terms))) for o in network.objectives
        ),
    )


class TruthValues:
    """Finds and rewrites such numbers over some domains, and judges each shared form once."""

    def __init__(self, domain_of: Callable[[str], Domain]) -> None:
        self._domain_of = domain_of
        self._suspects: dict[Template, bool] = {}
        self._verdicts: dict[tuple[object, ...], bool] = {}
        self._spans: dict[Domain, tuple[int, int]] = {}

    def numbers_in(self, c: Constraint) -> list[Term]:
        """The terms that the constraint takes as truth values, and that are not always 0 or 1."""
        if isinstance(c, Intension):
            cleared = self._suspects.get(c.relation.template) is False
            return [] if cleared else self._numbers_in_intension(c)
        if isinstance(c, g.Logic):
            return [term for part in c.parts for term in self.numbers_in(part)]
        if not isinstance(c, g.Global):
            return []
        terms = [Call("or", c.terms)] if isinstance(c, g.Clause) else c.all_terms()
        if Call not in map(type, terms):
            return []
        tested = [t for term in terms if isinstance(term, Call) for t in _tested(term, False)]
        return list(filter(self.is_number, tested))

    def explicit(self, c: Constraint) -> Constraint:
        """The constraint with each such number compared with 0. It has the same solutions."""
        if not self.numbers_in(c):
            return c
        if isinstance(c, Intension):
            return c.restated(self.explicit_term(c.expression, tested=True))
        if isinstance(c, g.Clause):
            return c.restated(self.explicit_term(Call("or", c.terms)))
        if isinstance(c, g.Logic):
            return c.with_parts(self.explicit)
        assert isinstance(c, g.Global)
        return c.with_terms(self.explicit_term)

    def explicit_term(self, term: Term, tested: bool = False) -> Term:
        result = term
        if isinstance(term, Call):
            args = (self.explicit_term(a, _tests(term, i)) for i, a in enumerate(term.args))
            result = Call(term.op, tuple(args))
        if not tested or not self.is_number(term):
            return result
        # A comparison would absorb a division by zero, which must reach the one around it.
        if may_be_undefined(term):
            return call("min", call("abs", result), 1)
        return call("ne", result, 0)

    def _numbers_in_intension(self, c: Intension) -> list[Term]:
        template = c.relation.template
        if template not in self._suspects:
            self._suspects[template] = bool(_tested(template.expression, True))
        if not self._suspects[template]:
            return []
        key = (c.relation, *map(self._domain_of, c.scope))
        if self._verdicts.get(key) is False:
            return []
        found = list(filter(self.is_number, _tested(c.expression, True)))
        self._verdicts[key] = bool(found)
        return found

    def is_number(self, term: Term) -> bool:
        """Whether the term may be other than 0 or 1."""
        low, high = self.bounds(term)
        if low >= 0 and high <= 1:
            return False
        if not isinstance(term, Call):
            return True
        predicate, names = Predicate.split(term)
        domains = list(map(self._domain_of, names))
        if math.prod(map(len, domains)) > _MOST_TUPLES:
            return True
        key = (*domains, predicate)
        if key not in self._verdicts:
            self._verdicts[key] = any(value not in (0, 1) for value in _values(term, domains))
        return self._verdicts[key]

    def bounds(self, term: Term) -> tuple[float, float]:
        """Every value of the term lies within these."""
        if isinstance(term, str):
            domain = self._domain_of(term)
            if domain not in self._spans:
                codes = domain.codes
                self._spans[domain] = (int(codes.min()), int(codes.max())) if len(codes) else (0, 0)
            return self._spans[domain]
        if not isinstance(term, Call):
            return term, term
        if term.op in _TESTS:
            return 0, 1
        lows, highs = zip(*map(self.bounds, term.args), strict=True)
        natural = min(lows) >= 0
        match term.op:
            case "if":
                return min(lows[1:]), max(highs[1:])
            case "min":
                return min(lows), min(highs)
            case "max":
                return max(lows), max(highs)
            case "abs":
                return 0, max(-lows[0], highs[0])
            case "sub":
                return lows[0] - highs[1], highs[0] - lows[1]
            case "dist":
                return 0, max(highs[0] - lows[1], highs[1] - lows[0])
            case "mod" if natural:
                return 0, min(highs[0], highs[1] - 1)
            case "div" if natural and highs[0] < math.inf:
                return 0, highs[0] // max(lows[1], 1)
            case "mul" | "sqr" if natural and max(highs) <= 1:
                return 0, 1
            case "add":
                return sum(lows), sum(highs)
        return 0 if natural and term.op != "neg" else -math.inf, math.inf


def _tests(term: Call, position: int) -> bool:
    return term.op in CONNECTIVES or (term.op == "if" and position == 0)


def _tested(term: Term, tested: bool) -> list[Term]:
    """What is taken as a truth value within a term, other than comparisons and connectives."""
    found = [term] if tested and not (isinstance(term, Call) and term.op in _TESTS) else []
    if isinstance(term, Call) and (_tests(term, 0) or Call in map(type, term.args)):
        for position, arg in enumerate(term.args):
            found += _tested(arg, _tests(term, position))
    return found


def _values(term: Term, domains: list[Domain]) -> Iterator[float]:
    names = variables_of([term])
    try:
        for values in product(*domains):
            with suppress(UndefinedError):
                yield evaluate(term, dict(zip(names, values, strict=True)))
    except InputError:
        yield math.inf
