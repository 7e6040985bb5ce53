"""Lowers an objective once, so that its bound can move in place.

`auto` and `msac` have it as a *cost* to bring down, whose limit the kernel moves by itself. The
published solvers' orderings count and weigh propagators, so they get exactly those that the bound
has as a constraint. So does a cost that is too large for a word.
"""

from sacgui.engine.catalogue.options import AC_CHOICES
from sacgui.engine.kernel.state import BITWISE, State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import node_bounds
from sacgui.engine.lowering.lowerings.objective import NotLoweredError, ObjectiveBound
from sacgui.engine.lowering.program import Program
from sacgui.engine.lowering.replacing import Replaceable
from sacgui.engine.lowering.request import Request, fast_sac_request, solver_request
from sacgui.engine.propagation.steps import Propagation, effective_constraints
from sacgui.engine.propagators import cost_propagators
from sacgui.engine.propagators.objective import NO_LIMIT
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.solutions import Score
from sacgui.engine.search.objective import Goal
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Call, Term, call
from sacgui.model.network import Network
from sacgui.model.relations import Predicate

MOST_EFFORT = 2**25
"""Some propagators, such as a large decision diagram, take long to make for each bound. A published
solver has them up to this effort, about a second's. After that, the cost takes over."""

_EFFORT_PER_ARC, _EFFORT_PER_WORD = 256, 4


class Bounding:
    """The cost is the objective, negated if that is maximised. The terms of a lexicographic one
    are the digits of its cost."""

    def __init__(self, network: Network) -> None:
        self.goal, self._network = Goal(network), network
        self._sign = 1 if self.goal.minimize else -1
        self._digits: list[tuple[int, int]] = []
        """The least value of each term of a lexicographic objective, and its place value."""
        self._constraint: Replaceable | None = None
        self._beaten: Score = 0
        """The bound, while it is a constraint, and the score that it excludes."""
        self._effort = 0
        try:
            self._bound = self._stated()
        except TooWideError:
            self._bound = None

    @property
    def has_cost(self) -> bool:
        """`prepare` may find that it has none."""
        return self._bound is not None

    def prepare(self, run: Run, to_beat: Score | None) -> Propagation:
        """The network, with the bound as one more constraint, for `auto` or `msac`."""
        request = fast_sac_request(self._network, self._with(run, self._bound))
        p = self._with_cost(Propagation, run, request, to_beat)
        return p or self._with_constraint(Propagation, run, request, to_beat)

    def prepare_as(self, kind: type[Propagation], run: Run, to_beat: Score) -> Propagation:
        """Likewise for a published solver."""
        bound, checks = self.goal.better_than(to_beat), run.options.ac not in (None, AC_CHOICES[0])
        request = solver_request(self._network, self._with(run, bound), checks)
        # On one variable, every lowering gives the same search.
        as_cost = self._effort > MOST_EFFORT or len(bound.scope) == 1
        p = self._with_cost(kind, run, request, to_beat) if as_cost else None
        return p or self._with_constraint(kind, run, request, to_beat)

    def move(self, p: Propagation, to_beat: Score) -> Ints | None:
        """Tighten the bound of what was last prepared, which is at its root.

        Returns the propagators that must now be queued, or None if it has to be prepared again.
        """
        if not (bound := self._constraint):
            return self.tighten(p.state, to_beat) if self.has_cost else None
        if self.has_cost and self._effort > MOST_EFFORT:
            return None
        owner, before = len(p.problem.constraints) - 1, bound.words_written
        tighter, beaten, self._beaten = self.goal.better_than(to_beat), self._beaten, to_beat
        step = 0
        if isinstance(tighter, g.Sum | Intension):
            assert isinstance(to_beat, int) and isinstance(beaten, int)
            step = to_beat - beaten
        with p.run.phase(PREPARE):
            moved = bound.replace(p.state, owner, tighter, step)
        self._effort += _EFFORT_PER_WORD * (bound.words_written - before)
        if moved is not None:  # `sac` may make tables of its own from these.
            p.problem.constraints = [*p.problem.constraints[:-1], bound.constraint]
        return moved

    def _with_cost(
        self, kind: type[Propagation], run: Run, request: Request, to_beat: Score | None
    ) -> Propagation | None:
        self._constraint = None
        try:
            p = self._compiled(kind, run, request, self._bound) if self._bound else None
        except NotLoweredError:
            self._bound = p = None
        if p and to_beat is not None:
            self.tighten(p.state, to_beat)
        return p

    def _with_constraint(
        self, kind: type[Propagation], run: Run, request: Request, to_beat: Score | None
    ) -> Propagation:
        if to_beat is None:
            return self._compiled(kind, run, request, None)
        bound, self._beaten = self.goal.better_than(to_beat), to_beat
        with run.phase(PREPARE):
            domains = list(map(self._network.domain, bound.scope))
            self._constraint = Replaceable(bound, domains, run.control, request)
        p = self._compiled(kind, run, request, self._constraint.constraint)
        self._effort += _EFFORT_PER_ARC * p.state.arcs + p.state.values
        return p

    def _compiled(
        self, kind: type[Propagation], run: Run, request: Request, bound: Constraint | None
    ) -> Propagation:
        constraints = self._with(run, bound)
        # A replay's network has the bound as a constraint of its own.
        origins = [*range(len(run.network.constraints)), -1][: len(constraints)]
        return kind(run, constraints=constraints, origins=origins, request=request)

    def _with(self, run: Run, bound: Constraint | None) -> list[Constraint | None]:
        return [*effective_constraints(self._network, run.options), *filter(None, [bound])]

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


def revise_moved(p: Propagation, moved: Ints, bundles: bool = True) -> bool:
    """Propagate at the root what `Bounding.move` has returned."""
    state = p.state
    p.kernel.schedule_some(state, moved, len(moved))
    consistent = p.propagate()
    if consistent and bundles and state.ac == BITWISE and (moved < state.binaries).any():
        with p.run.phase(PREPARE):
            bundle(state, p.run.control, p.request.limits.bundle_bytes)
    return consistent
