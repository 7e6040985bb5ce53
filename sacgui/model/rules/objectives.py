"""An objective from its text, such as `sum(i * q[i] for i in 0..n-1)` or `maximum(end[])`."""

from __future__ import annotations

from sacgui.model import globals as g
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term, substitute, variables_of
from sacgui.model.network import Objective
from sacgui.model.notation import infix
from sacgui.model.parsing import Phrase
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.evaluation import Evaluator
from sacgui.model.rules.frames import RuleError
from sacgui.model.rules.members import Planner
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.syntax import kind_of
from sacgui.model.rules.text import constraint_text
from sacgui.model.validation import Validator

_LISTED: dict[type, str] = {
    g.Sum: "sum",
    g.Minimum: "minimum",
    g.Maximum: "maximum",
    g.NValues: "nValues",
}
"""The constraints that XCSP3 also has as a type of objective."""


def objective_of(rule: Rule, minimize: bool, known: Declarations) -> Objective:
    """Raises RuleError unless the text is a number that depends on variables."""
    tree, evaluator = rule.tree, Evaluator(known)
    if tree.kind == "for":
        cause = "an objective is one number: put the loop inside sum(…), minimum(…) or maximum(…)"
        raise RuleError(cause, tree.start, tree.end, {})
    frame = rule.frame(evaluator)[0]
    if tree.kind == "global" and kind_of(tree).cls in _LISTED:
        zero = Phrase(0, "atom", tree.end, tree.end)
        given = Phrase("condition", "field", tree.end, tree.end, (zero,))
        plan = Planner(evaluator).plan(tree._replace(parts=(*tree.parts, given)), frame)
        c = plan.make().constraints[0]
    else:
        c = None
    if isinstance(c, g.NValues) and c.excepted:
        slots: dict[str, str] = {name: f"%{i}" for i, name in enumerate(c.scope)}
        objective = Objective(minimize, c.scope, "nValues", measure=c.renamed(slots))
    elif isinstance(c, g.Sum | g.Minimum | g.Maximum | g.NValues):
        coeffs = c.coeffs if isinstance(c, g.Sum) and set(c.coeffs) - {1} else ()
        objective = Objective(minimize, c.terms, _LISTED[type(c)], coeffs)
    else:
        objective = Objective(minimize, (rule.term(known),))
        c = g.Sum(objective.terms, (1,), g.Condition("eq", 0))
    try:
        Validator(known.domains).check(c)
    except InputError as error:
        raise frame.error(error.cause, tree) from None
    if not variables_of(objective.terms + objective.coeffs):
        raise frame.error("an objective needs at least one variable", tree)
    return objective


def objective_line(objective: Objective, known: Declarations) -> str:
    """Text that `objective_of` reads as the same quantity, or nothing if it cannot be typed."""
    terms, coeffs, zero = objective.terms, objective.coeffs, g.Condition("eq", 0)
    if objective.kind == "expression":
        return infix(terms[0])
    cls = next((cls for cls, kind in _LISTED.items() if kind == objective.kind), None)
    c: g.Global
    if isinstance(objective.measure, g.NValues):
        slots: dict[str, Term] = {f"%{i}": term for i, term in enumerate(terms)}
        c = objective.measure.with_terms(lambda term: substitute(term, slots))
    elif cls is g.Sum:
        c = g.Sum(terms, coeffs or (1,) * len(terms), zero)
    elif cls is not None and not coeffs:
        c = cls(terms=terms, condition=zero)
    else:
        return ""
    text = constraint_text(c, known.domains.__getitem__, known.arrays.values())
    return text[: text.rindex(")") + 1]
