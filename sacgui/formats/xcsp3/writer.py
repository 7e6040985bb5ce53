"""Writes XCSP3."""

from __future__ import annotations

from dataclasses import replace

from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.extras import Extras, stored_extras
from sacgui.formats.xcsp3.legalising import Identifiers, legalised
from sacgui.formats.xcsp3.objectives_out import objective_node
from sacgui.formats.xcsp3.text_out import Node
from sacgui.formats.xcsp3.variables_out import declaration_nodes
from sacgui.model.network import Network, Objective
from sacgui.model.source.items import ConstraintItem
from sacgui.model.truth import with_explicit_truth

_BLANK = b"""<instance format="XCSP3" type="CSP">
  <variables>
  </variables>
  <constraints>
  </constraints>
</instance>"""


def write_xcsp3(network: Network) -> bytes:
    from sacgui.formats.xcsp3.updating import updated  # A checksum needs none of it.

    source = network.source
    if source is None:
        return _from_constraints(network)
    typed = bool(source.parameters or source.rules or any(goal.rule for goal in source.goals))
    if was_reordered(network):
        return (
            updated(_BLANK, network, layout_is_sound=True) if typed else _from_constraints(network)
        )
    if source.original and source.original.data:
        sound = source.original.layout_is_sound
        return updated(source.original.data, network, layout_is_sound=sound)
    if not typed and all(isinstance(item, ConstraintItem) for item in source.items):
        return _from_constraints(network)
    return updated(_BLANK, network, layout_is_sound=True)


def was_reordered(network: Network) -> bool:
    """Whether sacgui wrote its file with the constraints gathered by table, in another order."""
    original = network.source.original if network.source else None
    return bool(original and original.layout_is_sound and stored_extras(original.data).places)


def canonical_xcsp3(network: Network) -> bytes:
    """A text that does not depend on the source or the layout, and that no release may change."""
    objectives = tuple(replace(o, note="", classes="") for o in network.objectives)
    bare = replace(network, objectives=objectives, positions={}, combination="", source=None)
    return _from_constraints(bare, for_ace=False)


def _from_constraints(network: Network, *, for_ace: bool = True) -> bytes:
    """Every element is made afresh."""
    ids, extras = Identifiers(), Extras()
    network = with_explicit_truth(legalised(network, ids, extras, for_ace=for_ace))
    extras.place(network)
    sections = [
        Node("variables", list(declaration_nodes(network, extras))),
        Node("constraints", list(ConstraintWriter(network, ids, extras).nodes())),
    ]
    if network.objectives:
        goals = [_labelled(objective, ids) for objective in network.objectives]
        sections.append(Node("objectives", goals, {"combination": network.combination}))
    kind = "COP" if network.objectives else "CSP"
    root = Node("instance", sections, {"format": "XCSP3", "type": kind, "note": network.note})
    *lines, closing = root.lines()
    return "\n".join([*lines, *(f"  {line}" for line in extras.comment()), closing, ""]).encode()


def _labelled(objective: Objective, ids: Identifiers) -> Node:
    node = objective_node(objective)
    attributes = {name: text for name, text in node.attributes.items() if name != "type"}
    attributes["id"] = objective.name and ids.like(objective.name)
    attributes |= {"type": node.attributes["type"], "class": objective.classes}
    return node._replace(attributes={**attributes, "note": objective.note})
