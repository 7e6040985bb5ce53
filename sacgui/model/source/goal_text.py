"""An objective in one line, for wherever an optimum is stated."""

from sacgui.model.expressions import call
from sacgui.model.network import Network, Objective
from sacgui.model.notation import infix
from sacgui.model.source.items import ObjectiveItem

_TERMS_NAMED = 6


def objective_text(objective: Objective) -> str:
    """Such as "Minimise 2 * x + y" or "Maximise minimum(x, y)"."""
    terms, kind = objective.terms, objective.kind
    if objective.coeffs:
        pairs = zip(objective.coeffs, terms, strict=False)
        terms = tuple(term if coeff == 1 else call("mul", coeff, term) for coeff, term in pairs)
    shown = terms if len(terms) <= _TERMS_NAMED else terms[: _TERMS_NAMED - 2]
    more = [f"{len(terms) - len(shown):,} more"] if len(shown) < len(terms) else []
    if kind in ("sum", "expression") and objective.measure is None:
        text = " + ".join([infix(call("add", *shown) if shown[1:] else shown[0]), *more])
    else:
        text = f"{kind}({', '.join([*map(infix, shown), *more])})"
    return f"{'Minimise' if objective.minimize else 'Maximise'} {text}"


def goal_text(goal: ObjectiveItem) -> str:
    """An objective as its author typed it, if that is known."""
    if goal.rule is None:
        return objective_text(goal.objective)
    verb = "Minimise" if goal.objective.minimize else "Maximise"
    return f"{verb} {' '.join(goal.rule.text.split())}"


def goals_text(network: Network) -> str:
    """What an optimum is the optimum of."""
    return "; then ".join(map(goal_text, network.current_source.goals))
