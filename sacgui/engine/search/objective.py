"""A network's objective: its value in a solution, and "N or better" as a constraint."""

import math
from collections.abc import Mapping
from dataclasses import replace

from sacgui.engine.lowering.lowerings.objective import with_last_condition
from sacgui.engine.runtime.solutions import Assignment, Score
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, UndefinedError, call, evaluate
from sacgui.model.network import Network
from sacgui.model.notices import OBJECTIVE_IGNORED, topic_of

_FAR = 2**127
_LISTED = {"minimum": g.Minimum, "maximum": g.Maximum, "nValues": g.NValues}


class Goal:
    """The one objective of a network. Raises InputError if it has none, or several."""

    def __init__(self, network: Network) -> None:
        if not network.objectives:
            raise InputError("this network has no objective to bound or to optimise")
        if len(network.objectives) > 1:
            raise InputError(
                f"this network has {len(network.objectives)} objectives, "
                "and only a single one can be bounded or optimised"
            )
        self._network = network
        objective = network.objectives[0]
        named = () if objective.measure else (*objective.terms, *objective.coeffs)
        if any(isinstance(term, str) and network.domain(term).symbols for term in named):
            raise InputError("the objective is a symbol, and only numbers can be compared")
        self._objective = objective
        self.minimize = objective.minimize
        self._coeffs = objective.coeffs or (1,) * len(objective.terms)
        self._terms = tuple(
            term if coeff == 1 else call("mul", term, coeff)
            for term, coeff in zip(objective.terms, self._coeffs, strict=True)
        )
        slots = {f"%{i}": str(term) for i, term in enumerate(objective.terms)}
        self.measure = objective.measure and objective.measure.renamed(slots)

    def no_worse_than(self, bound: int) -> Constraint:
        """A lexicographic objective is bounded on its first term."""
        note = f"The objective is {bound} or better"
        return replace(self._compared(bound), name="", note=note, line=None)

    def better_than(self, score: Score) -> Constraint:
        if isinstance(score, tuple):
            return g.Lex((self._terms, score), "lt" if self.minimize else "gt")
        return self.no_worse_than(score - 1 if self.minimize else score + 1)

    def values_no_better_than(self, score: Score) -> range:
        """If the objective is just a variable, the numbers of those of its values; else none."""
        name = self._terms[0] if self._objective.kind == "expression" else None
        if not isinstance(name, str) or not isinstance(score, int):
            return range(0)
        network, x = self._network, self._network.index[name]
        reached = network.value_number(name, score)
        first, end = network.offsets[x : x + 2].tolist()
        return range(reached, end) if self.minimize else range(first, reached + 1)

    def form(self) -> tuple[str, tuple[Term, ...]]:
        """XCSP3's type, and the terms times their coefficients. With no terms if there is none."""
        if isinstance(self.measure, g.Knapsack | g.Flow):
            total = self.measure.parts()[-1]
            pairs = zip(total.terms, total.coeffs, strict=True)
            return "sum", tuple(call("mul", *pair) for pair in pairs)
        return ("", ()) if self.measure else (self._objective.kind, self._terms)

    def side_constraints(self) -> tuple[Constraint, ...]:
        """What a knapsack or a flow asks for, whatever its value."""
        if isinstance(self.measure, g.Knapsack | g.Flow):
            return tuple(self.measure.parts()[:-1])
        return ()

    def better_large(self) -> set[str]:
        """The variables whose greatest value is plainly the best for the objective."""
        if self.measure or self._objective.kind == "nValues":
            return set()
        pairs = zip(self._objective.terms, self._coeffs, strict=True)
        return {
            term
            for term, coeff in pairs
            if isinstance(term, str) and isinstance(coeff, int) and (coeff < 0) == self.minimize
        }

    def score(self, solution: Assignment) -> Score | None:
        """None where the objective has no value, as after a division by zero."""
        codes = _codes(solution)
        if self.measure:
            return self._measured(codes)
        try:
            values = [evaluate(term, codes) for term in self._terms]
        except UndefinedError:
            return None
        match self._objective.kind:
            case "lex":
                return tuple(values)
            case "product":
                return math.prod(values)
            case "nValues":
                return len(set(values))
            case "minimum" | "maximum" as kind:
                return (min if kind == "minimum" else max)(values, default=None)
        return sum(values)

    def has_score(self, solution: Assignment, score: Score) -> bool:
        """For a constraint, that is quicker to confirm than to find."""
        if not self.measure:
            return self.score(solution) == score
        assert isinstance(score, int)
        codes = _codes(solution)
        return self._compared(score).holds(codes) and not self.better_than(score).holds(codes)

    def _compared(self, bound: int) -> Constraint:
        kind, condition = self._objective.kind, g.Condition("le" if self.minimize else "ge", bound)
        if measure := self.measure:
            return with_last_condition(measure, condition)
        if kind == "sum":
            return g.Sum(self._objective.terms, self._coeffs, condition)
        if kind in _LISTED:
            listed: Constraint = _LISTED[kind](self._terms, condition)
            return listed
        term: Term = Call("mul", self._terms) if kind == "product" else self._terms[0]
        return Intension.of(call(condition.operator, term, bound))

    def _measured(self, codes: Mapping[str, int]) -> int | None:
        """The best bound that holds, by bisection."""
        holds, fails = (_FAR, -_FAR) if self.minimize else (-_FAR, _FAR)
        if not self._compared(holds).holds(codes):
            return None
        while abs(holds - fails) > 1:
            middle = (holds + fails) // 2
            if self._compared(middle).holds(codes):
                holds = middle
            else:
                fails = middle
        return holds


def _codes(solution: Assignment) -> dict[str, int]:
    return {name: Symbol(v) if isinstance(v, str) else v for name, v in solution.items()}


def extended(network: Network, *constraints: Constraint) -> Network:
    """With constraints that come from its objective, and so no notice that this is ignored."""
    notices = tuple(n for n in network.notices if topic_of(n) != OBJECTIVE_IGNORED)
    return replace(network, constraints=network.constraints + constraints, notices=notices)


def bounded(network: Network, bound: int | None) -> Network:
    """With "the objective is `bound` or better" as its last constraint, if there is a bound."""
    return network if bound is None else extended(network, Goal(network).no_worse_than(int(bound)))
