"""How messages refer to constraints."""

from sacgui.engine.lowering.merging import Conjunction
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network
from sacgui.model.notation import describe


def constraint_text(constraint: Constraint) -> str:
    """What the constraint says, in one short line."""
    if isinstance(constraint, Conjunction):
        return " together with ".join(map(describe, constraint.parts))
    return "the objective's bound" if constraint.kind == "objective" else describe(constraint)


def label(constraint: Constraint) -> str:
    """What it says, with its name and line where it has them."""
    place = [
        part for part in (constraint.name, constraint.line and f"line {constraint.line}") if part
    ]
    return constraint_text(constraint) + (f" ({', '.join(place)})" if place else "")


def constraint_label(network: Network, index: int) -> str:
    return label(network.constraints[index])
