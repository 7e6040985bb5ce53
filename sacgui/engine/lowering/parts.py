"""Says a constraint as other constraints, over helper variables.

Once the constraint's own variables are fixed, either they must determine a helper or it must be
the only unknown of its constraints. Propagation then decides whether the constraint holds.
"""

from sacgui.engine.lowering.expressions import possible_values
from sacgui.engine.lowering.plan import Plan
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, Term, call


class Parts:
    """Collects the constraints, which `post` then adds to the plan."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.limits, self.helper = plan, plan.limits, plan.helper
        self.made: list[Constraint] = []

    def domain_of(self, term: Term) -> Domain:
        return possible_values(self.plan, term)

    def post(self) -> bool:
        """False if there are none."""
        for part in self.made:
            self.plan.planning.post(self.plan, part)
        return bool(self.made)

    def add(self, *constraints: Constraint) -> None:
        self.made += constraints

    def require(self, *expressions: Term) -> None:
        self.made += map(Intension.of, expressions)

    def named(self, term: Term) -> str:
        """The term if it is a variable, or else a helper that equals it."""
        if isinstance(term, str):
            return term
        name = self.helper(self.domain_of(term))
        self.require(call("eq", name, term))
        return name

    def named_operand(self, condition: g.Condition) -> g.Condition:
        if isinstance(condition.operand, Call):
            return g.Condition(condition.operator, self.named(condition.operand))
        return condition
