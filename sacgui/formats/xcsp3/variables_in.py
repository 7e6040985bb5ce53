"""Reads XCSP3's variables and arrays."""

from __future__ import annotations

import re

from sacgui.formats.markup import (
    At,
    Element,
    attribute,
    check_attributes,
    children,
    line_of,
    text_of,
)
from sacgui.formats.xcsp3.children import DESCRIPTIVE
from sacgui.formats.xcsp3.terms import selection, split
from sacgui.model import limits
from sacgui.model.builder import NetworkBuilder
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import integer, integers, quoted
from sacgui.model.network import cell_names
from sacgui.model.notices import Notice

_NAME = re.compile(r"[^\W\d][^\s\[\](){},%]*")
_SIZE = re.compile(r"(?:\[[0-9]+\])+")
_KNOWN = {
    "var": DESCRIPTIVE | {"type", "as"},
    "array": DESCRIPTIVE | {"type", "as", "size", "startIndex"},
    "domain": DESCRIPTIVE | {"for", "as"},
}


def read_variables(section: Element, builder: NetworkBuilder) -> None:
    reader = _Declarations(builder)
    with At(section):
        limits.VARIABLES.check(len(section))
    for element in children(section, ("var", "array")):
        with At(element):
            reader.declare(element)


class _Declarations:
    def __init__(self, builder: NetworkBuilder) -> None:
        self._builder = builder
        self._by_text: dict[tuple[str, str], Domain] = {}
        self._by_id: dict[str, Domain] = {}
        self._cells_by_id: dict[str, list[Domain | None]] = {}
        self._values = limits.Budget(limits.VALUES)

    def declare(self, element: Element) -> None:
        check_attributes(element, _KNOWN[element.tag])
        name, note = attribute(element, "id"), element.get("note", "")
        classes = element.get("class", "")
        if not _NAME.fullmatch(name):
            raise InputError(
                f"{quoted(name)} cannot be an id: use a letter, then letters or digits"
            )
        kind = element.get("type", "integer").strip()
        if kind not in ("integer", "symbolic"):
            raise InputError(f"variables of type {quoted(kind)} are not supported")
        if element.tag == "var":
            self._builder.variable(name, self._domain(element, kind), note=note, classes=classes)
            return
        size = "".join(attribute(element, "size").split())
        if not _SIZE.fullmatch(size):
            raise InputError(f"expected a size such as [4][5], found {quoted(size)}")
        if element.get("startIndex", "0").strip() != "0":
            raise InputError("an array with a startIndex other than 0 is not supported")
        shape = [integer(word) for word in size[1:-1].split("][")]
        model = element.get("as", "").strip()
        if not len(element) and model not in self._cells_by_id:
            self._builder.array(
                name, shape, self._domain(element, kind), note=note, classes=classes
            )
            return
        self._builder.array(name, shape, None, note=note, classes=classes)
        cells = cell_names(name, map(range, shape))
        if model:
            if len(element) or self._builder.arrays[model].shape != tuple(shape):
                raise InputError(f"as={quoted(model)} needs the same size and no content")
            domains = self._cells_by_id[model]
        else:
            domains = self._mixed(element, name, cells, kind)
        self._cells_by_id[name] = domains
        for cell, domain in zip(cells, domains, strict=True):
            if domain is not None:
                self._builder.variable(cell, domain)

    def _mixed(self, array: Element, name: str, cells: list[str], kind: str) -> list[Domain | None]:
        given: dict[str, Domain] = {}
        for element in children(array, ("domain",)):
            with At(element):
                check_attributes(element, _KNOWN["domain"])
                domain = self._domain(element, kind)
                for word in split(attribute(element, "for")):
                    chosen = [word]
                    if word != "others":
                        chosen = cell_names(name, selection(word, self._builder.arrays[name])[0])
                    for cell in chosen:
                        if cell in given:
                            raise InputError(f"{cell} is given two domains")
                        given[cell] = domain
        return [given.get(cell, given.get("others")) for cell in cells]

    def _domain(self, element: Element, kind: str) -> Domain:
        text, model = text_of(element), element.get("as")
        if model is None:
            if (text, kind) not in self._by_text:
                self._by_text[text, kind] = self._parsed(text, kind)
            domain = self._by_text[text, kind]
        elif text.strip():
            raise InputError(f"<{element.tag}> has both as and a domain of its own")
        elif found := self._by_id.get(model.strip(), self._builder.domains.get(model.strip())):
            domain = found
        elif model.strip() in self._cells_by_id:
            raise InputError(
                f"as={quoted(model)} names an array whose cells have different domains"
            )
        else:
            raise InputError(f"as={quoted(model)} names no variable with values declared before")
        if not len(domain):
            about = [element.get("id", "").strip()] if element.tag == "var" else []
            notice = Notice(f"The domain on line {line_of(element)} is empty.", about)
            self._builder.notices.append(notice)
        if name := element.get("id"):
            self._by_id[name.strip()] = domain
        return domain

    def _parsed(self, text: str, kind: str) -> Domain:
        if kind == "integer":
            if (word := _NAME.match(text.lstrip())) and "infinity" not in word[0]:
                raise InputError(f'a domain with the value {quoted(word[0])} needs type="symbolic"')
            domain = Domain(integers(text))
        else:
            words = text.split(maxsplit=limits.DOMAIN_SIZE.most)
            limits.DOMAIN_SIZE.check(len(words))
            for wrong in (word for word in words if not _NAME.fullmatch(word)):
                raise InputError(f"a symbol starts with a letter, unlike {quoted(wrong)}")
            domain = Domain(words)
        self._values.spend(len(domain))
        return domain
