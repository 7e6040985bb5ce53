"""The element of an objective."""

from __future__ import annotations

from sacgui.formats.xcsp3.global_forms import global_node
from sacgui.formats.xcsp3.text_out import Node, list_text
from sacgui.model.expressions import substitute
from sacgui.model.globals import Global
from sacgui.model.network import Objective


def objective_node(objective: Objective) -> Node:
    """Without its id, note and class."""
    terms = list_text(objective.terms)
    parts = [Node("list", terms), Node("coeffs", list_text(objective.coeffs))]
    body = Node("", parts if objective.coeffs else terms)
    if isinstance(objective.measure, Global):
        slots = {f"%{i}": term for i, term in enumerate(objective.terms)}
        body = global_node(objective.measure.with_terms(lambda term: substitute(term, slots)))
        body = body._replace(content=body.content[:-1])
    return Node(
        "minimize" if objective.minimize else "maximize",
        body.content,
        {
            **body.attributes,
            "type": "" if objective.kind == "expression" else objective.kind,
        },
    )
