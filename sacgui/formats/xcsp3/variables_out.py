"""The elements that declare variables and arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.text_out import Node, list_text
from sacgui.model.domains import Domain
from sacgui.model.literals import runs
from sacgui.model.network import Array, Network

_LONG_DOMAIN = 40


def declaration_nodes(network: Network, extras: Extras) -> Iterator[Node]:
    """Each array stands where its first cell does."""
    written: dict[str, None] = {}
    models: dict[Domain, str] = {}
    for variable in network.variables:
        name, domain = variable.name, variable.domain
        if name in written:
            continue
        if name in network.cell_of:
            array = network.cell_of[name].array
            cells = array.cell_names()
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
