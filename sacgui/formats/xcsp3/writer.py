"""Writes XCSP3."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.global_forms import global_node
from sacgui.formats.xcsp3.legalising import Identifiers, cells_of, legalised
from sacgui.formats.xcsp3.text_out import Node, list_text
from sacgui.model.domains import Domain
from sacgui.model.expressions import substitute
from sacgui.model.globals import Global
from sacgui.model.literals import runs
from sacgui.model.network import Array, Network, Objective
from sacgui.model.truth import with_explicit_truth

_LONG_DOMAIN = 40


def write_xcsp3(network: Network) -> str:
    ids, extras = Identifiers(), Extras()
    network = with_explicit_truth(legalised(network, ids, extras))
    extras.positions = {
        name: (round(float(x), 2), round(float(y), 2))
        for name, (x, y) in network.positions.items()
        if name in network.index and math.isfinite(x + y)
    }
    sections = [
        Node("variables", list(_declarations(network, extras))),
        Node("constraints", list(ConstraintWriter(network, ids, extras).nodes())),
    ]
    if network.objectives:
        sections.append(Node("objectives", [_objective(o, ids) for o in network.objectives]))
    kind = "COP" if network.objectives else "CSP"
    root = Node("instance", sections, {"format": "XCSP3", "type": kind, "note": network.note})
    *lines, closing = root.lines()
    return "\n".join([*lines, *(f"  {line}" for line in extras.comment()), closing, ""])


def _declarations(network: Network, extras: Extras) -> Iterator[Node]:
    """Each array stands where its first cell does."""
    arrays = {array.name: array for array in network.arrays}
    written: dict[str, None] = {}
    models: dict[Domain, str] = {}
    for variable in network.variables:
        name, domain = variable.name, variable.domain
        if name in written:
            continue
        if "[" in name:
            array = arrays[name.partition("[")[0]]
            cells = cells_of(array)
            written.update((cell, None) for cell in cells if cell in network.index)
            node = _array(array, cells, network).having(id=array.name, note=array.note)
            classes = array.classes
        else:
            written[name] = None
            alias = models.get(domain, "")
            text = "" if alias else _domain(domain)
            if len(text) > _LONG_DOMAIN:
                models[domain] = name
            node = Node("var", text, {"id": name, "as": alias, "note": variable.note})
            classes = variable.classes
        more = {"class": classes, "type": "symbolic" if domain.symbols else ""}
        yield node._replace(attributes={**node.attributes, **more})
    if list(written) != list(network.index):
        extras.order = list(network.index)


def _domain(domain: Domain) -> str:
    return list_text(domain.symbols) if domain.symbols else " ".join(runs(domain.codes))


def _array(array: Array, cells: list[str], network: Network) -> Node:
    size = {"size": "".join(f"[{size}]" for size in array.shape)}
    sharing = defaultdict(list)
    for cell in cells:
        if cell in network.index:
            sharing[network.domain(cell)].append(cell)
    domains = [
        Node("domain", _domain(d), {"for": list_text(names)}) for d, names in sharing.items()
    ]
    uniform = max(map(len, sharing.values())) == len(cells)
    return Node("array", domains[0].content if uniform else domains, size)


def _objective(objective: Objective, ids: Identifiers) -> Node:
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
            "id": objective.name and ids.like(objective.name),
            "type": "" if objective.kind == "expression" else objective.kind,
        },
    )
