"""Lowers an objective once, as a *cost* to bring down, so that its bound can move in place."""

from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import node_bounds
from sacgui.engine.lowering.lowerings.objective import NotLoweredError, ObjectiveBound
from sacgui.engine.lowering.program import Program
from sacgui.engine.lowering.request import Request
from sacgui.engine.propagation.steps import Propagation, effective_constraints
from sacgui.engine.propagators import cost_propagators
from sacgui.engine.propagators.objective import NO_LIMIT
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.solutions import Score
from sacgui.engine.search.objective import Goal
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.expressions import Call, Term, call
from sacgui.model.network import Network
from sacgui.model.relations import Predicate


class Bounding:
    """The cost is the objective, negated if that is maximised. The terms of a lexicographic one
    are the digits of its cost."""

    def __init__(self, network: Network) -> None:
        self.goal, self._network = Goal(network), network
        self._sign = 1 if self.goal.minimize else -1
        self._digits: list[tuple[int, int]] = []
        """The least value of each term of a lexicographic objective, and its place value."""
        try:
            self._bound = self._stated()
        except TooWideError:
            self._bound = None

    @property
    def in_place(self) -> bool:
        """If not, the network must be prepared for each bound. `prepare` may find that out."""
        return self._bound is not None

    def prepare(self, run: Run, to_beat: Score | None) -> Propagation:
        """The network, with the bound as one more constraint."""
        return self._prepare(run, to_beat, Propagation, None)

    def _prepare(
        self, run: Run, to_beat: Score | None, kind: type[Propagation], request: Request | None
    ) -> Propagation:
        """With no request, that of `sac` is made."""

        def with_last(*last: Constraint) -> Propagation:
            constraints = [*effective_constraints(self._network, run.options), *last]
            # A replay's network has the bound as a constraint of its own.
            origins = [*range(len(run.network.constraints)), -1][: len(constraints)]
            return kind(
                run, constraints=constraints, origins=origins, request=request, fast_sac=not request
            )

        if self._bound:
            try:
                p = with_last(self._bound)
            except NotLoweredError:
                self._bound = None
            else:
                if to_beat is not None:
                    self.tighten(p.state, to_beat)
                return p
        return with_last() if to_beat is None else with_last(self.goal.better_than(to_beat))

    def tighten(self, state: State, to_beat: Score) -> Ints:
        """Returns the propagators that must now be queued."""
        propagators = cost_propagators(state)
        state.hints[state.hints_at[propagators]] = NO_LIMIT - (self.cost(to_beat) - 1)
        return propagators

    def cost(self, score: Score) -> int:
        if isinstance(score, tuple):
            score = sum(a * place for a, (_, place) in zip(score, self._digits, strict=True))
        return self._sign * score

    def score(self, cost: int) -> Score:
        if not self._digits:
            return self._sign * cost
        rest, terms = self._sign * cost - sum(low * place for low, place in self._digits), []
        for low, place in self._digits:
            digit, rest = divmod(rest, place)
            terms.append(low + digit)
        return tuple(terms)

    def _stated(self) -> ObjectiveBound | None:
        kind, terms = self.goal.form()
        if kind == "expression" and isinstance(terms[0], Call) and terms[0].op in ("min", "max"):
            kind, terms = f"{terms[0].op}imum", terms[0].args
        if self.goal.measure and not terms:
            return ObjectiveBound((), self._sign, measure=self.goal.measure)
        if not terms:
            return None
        bounds_each = kind == ("maximum" if self.goal.minimize else "minimum")
        if kind == "nValues":
            return ObjectiveBound((), self._sign, measure=g.NValues(terms, g.Condition("le", 0)))
        if bounds_each:
            return ObjectiveBound(terms, self._sign)
        if kind == "lex":
            place = 1
            for low, high in map(self._range, reversed(terms)):
                self._digits.insert(0, (low, place))
                place *= high - low + 1
            if place >= NO_LIMIT:
                return None
            terms = tuple(call("mul", t, n) for t, (_, n) in zip(terms, self._digits, strict=True))
        operator = {"product": "mul", "minimum": "min", "maximum": "max"}.get(kind, "add")
        return ObjectiveBound((Call(operator, terms),) if terms[1:] else terms, self._sign)

    def _range(self, term: Term) -> tuple[int, int]:
        predicate, scope = Predicate.split(call("add", term, 0))
        domains = list(map(self._network.domain, scope))
        if not all(map(len, domains)):
            return 0, 0
        low, high = node_bounds(predicate, domains)[Program.of(predicate.template).value]
        return low, high
