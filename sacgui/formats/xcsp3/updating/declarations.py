"""Brings <variables> up to date."""

from __future__ import annotations

from collections.abc import Mapping

from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.text_out import Node
from sacgui.formats.xcsp3.updating.document import (
    Document,
    Entry,
    arrange,
    element_of,
    elements_in,
    inheriting,
    set_attributes,
)
from sacgui.formats.xcsp3.variables_out import declaration_nodes
from sacgui.model.builder import NetworkBuilder
from sacgui.model.domains import Domain
from sacgui.model.network import Array, Network


def update_declarations(
    document: Document,
    declared: NetworkBuilder,
    network: Network,
    names: Mapping[str, str],
    extras: Extras,
    *,
    afresh: bool,
) -> None:
    """`declared` has the file's variables, and `names` the new name of each that is still there.

    With `afresh`, only the comments are kept.
    """
    sections = document.sections("variables")
    old = {e.get("id", "").strip(): e for section in sections for e in elements_in(section)}
    former = {new: name for name, new in names.items() if name in old}
    for array in declared.arrays.values():
        cells = (names.get(name, "") for name in array.cell_names())
        if cell := next(filter(None, map(network.cell_of.get, cells)), None):
            former.setdefault(cell.array.name, array.name)
    arrays = {array.name: array for array in network.arrays}
    domains = {variable.name: variable.domain for variable in network.variables}
    intact: dict[str, str] = {}
    entries = []
    for node in declaration_nodes(network, extras):
        name = node.attributes["id"]
        was = former.get(name, "")
        element = old.get(was)
        same = (
            element is not None
            and not afresh
            and (
                _content(declared.arrays.get(was), was, declared.domains)
                == _content(arrays.get(name), name, domains)
            )
        )
        if element is not None and same and _follow_aliases(element, intact):
            _rename(element, was, node)
            intact[was] = name
            entries.append(Entry(element, element))
        else:
            entries.append(Entry(inheriting(element_of(node), element, ()), element))
    arrange(sections, entries, list(old.values()))


def _content(array: Array | None, name: str, domains: Mapping[str, Domain]) -> object:
    return (array.shape, list(map(domains.get, array.cell_names()))) if array else domains[name]


def _follow_aliases(element: Element, intact: dict[str, str]) -> bool:
    """Whether each `as` within names something that is unchanged. If so it gets the new name."""
    inner = {part.get("id", "").strip() for part in elements_in(element)} - {""}
    known = {name: name for name in inner}
    changes = []
    for part in element.iter("*"):
        if (target := part.get("as")) is not None:
            stem, bracket, indexes = target.strip().partition("[")
            now = known.get(stem) or intact.get(stem)
            if now is None:
                return False
            changes += [(part, now + bracket + indexes)] if now != stem else []
    for part, target in changes:
        part.set("as", target)
    intact.update(known)
    return True


def _rename(element: Element, was: str, node: Node) -> None:
    name = node.attributes["id"]
    set_attributes(element, {key: node.attributes[key] for key in ("note", "class")})
    if name != was:
        element.set("id", name)
        for part in elements_in(element):
            part.set("for", part.get("for", "").replace(f"{was}[", f"{name}["))
