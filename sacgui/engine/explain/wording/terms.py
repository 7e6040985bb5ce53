"""What the arguments share: the values that a term can still take."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from sacgui.engine.explain.wording.facts import terms_text
from sacgui.model.expressions import Term, UndefinedError, evaluate, variables_of
from sacgui.model.globals import Condition
from sacgui.model.network import Array

_MOST_TUPLES = 4096


class NoArgumentError(Exception):
    """A term has too many values to list, or may divide by zero."""


class Argument(NamedTuple):
    """Why a constraint cannot hold, or cannot with the values that are in question."""

    name: str
    text: str
    """A clause that fits in "In row 3, ..., so x cannot be 5"."""
    terms: Sequence[Term] = ()
    """Those that it argues from."""
    leaves: frozenset[int] | None = None
    """All that it leaves the variable, if it rules out more than was asked."""


class Situation:
    """The domains of a constraint's variables, with some values of one of them in question."""

    def __init__(
        self,
        domains: Mapping[str, Sequence[int]],
        arrays: Sequence[Array],
        subject: str = "",
        tried: Sequence[int] = (),
    ) -> None:
        self.subject = subject
        """The variable in question, or nothing when the constraint fails outright."""
        self._domains, self._arrays = {**domains, subject: tried}, arrays
        self.whole = Situation(domains, arrays) if subject else self
        """The same with nothing in question."""

    def values(self, term: Term) -> frozenset[int]:
        if isinstance(term, int | str):
            return frozenset(self._domains[term] if isinstance(term, str) else [term])
        names = variables_of([term])
        domains = [self._domains[name] for name in names]
        if math.prod(map(len, domains)) > _MOST_TUPLES:
            raise NoArgumentError
        try:
            rows = product(*domains)
            return frozenset(int(evaluate(term, dict(zip(names, r, strict=True)))) for r in rows)
        except UndefinedError:
            raise NoArgumentError from None

    def bounds(self, term: Term) -> tuple[int, int]:
        if isinstance(term, str):
            return self._domains[term][0], self._domains[term][-1]
        return min(values := self.values(term)), max(values)

    def allowed(self, condition: Condition) -> tuple[float, float]:
        """The least and the greatest number that could meet a condition."""
        operator, operand = condition.operator, condition.operand
        if operator in ("ne", "notin") or (operator == "in" and not operand):
            return -math.inf, math.inf
        if isinstance(operand, range):
            return operand[0], operand[-1]
        if isinstance(operand, frozenset):
            return min(operand), max(operand)
        low, high = self.bounds(operand)
        return (
            -math.inf if operator in ("lt", "le") else low + (operator == "gt"),
            math.inf if operator in ("gt", "ge") else high - (operator == "lt"),
        )

    def is_in(self, *terms: Term | range | frozenset[int]) -> bool:
        """Whether the variable in question occurs in one of these."""
        return self.subject in variables_of(
            t for t in terms if not isinstance(t, range | frozenset)
        )

    def listed(self, terms: Sequence[Term]) -> str:
        return terms_text(terms, self._arrays)
