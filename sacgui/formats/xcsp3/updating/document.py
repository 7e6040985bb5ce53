"""A file's XML tree with its comments and namespaces, and the changes that can be made to it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from lxml import etree

from sacgui.formats import markup
from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.text_out import Node, without_control_characters

_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_DEFAULTS = re.compile(rb"""<!ATTLIST[^>"']*+["']""")
_COMMENT_TYPES: Any = (etree.Comment, etree.ProcessingInstruction)
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


class Entry(NamedTuple):
    """An element that a container is to hold, and the one that it comes from, if any."""

    new: Element
    old: Element | None = None


class Document:
    def __init__(self, data: bytes) -> None:
        self.root = markup.parse(data, verbatim=True)
        self._declared = data.lstrip().startswith(b"<?xml ")
        self._namespaced = b"xmlns" in data
        self._has_comments = next(self.root.iter(*_COMMENT_TYPES), None) is not None
        if has_defaults(data):
            # New elements must not pick up the DOCTYPE's defaults, so the old ones state them.
            pairs = zip(self.root.iter("*"), markup.parse(data).iter(), strict=True)
            for element, read in pairs:
                element.attrib.update(dict(read.items()))
            self.root.getroottree().docinfo.clear()
        self.elements = list(self._item_elements())
        """The element of each item of the source as it was read, by the item's id."""

    def sections(self, tag: str) -> list[Element]:
        return [element for element in elements_in(self.root) if tag_of(element) == tag]

    def plain(self, element: Element) -> Element:
        """The element as the reader knows it: with no comments and no namespaces."""
        if self._namespaced or (
            self._has_comments and any(True for _ in element.iter(*_COMMENT_TYPES))
        ):
            return markup.parse(etree.tostring(element, with_tail=False))
        return element

    def text(self) -> bytes:
        body: bytes = etree.tostring(self.root.getroottree(), encoding="utf-8", pretty_print=True)
        return _DECLARATION * self._declared + body

    def _item_elements(self) -> Iterator[Element]:
        def within(container: Element) -> Iterator[Element]:
            for element in elements_in(container):
                yield element
                if tag_of(element) == "block":
                    yield from within(element)

        for section in elements_in(self.root):
            if tag_of(section) in ("constraints", "objectives"):
                yield from within(section)


def has_defaults(data: bytes) -> bool:
    """Whether the file's DOCTYPE may give attributes default values."""
    return b"<!ATTLIST" in data and _DEFAULTS.search(_COMMENT.sub(b"", data)) is not None


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def elements_in(container: Element) -> list[Element]:
    return list(container.iterchildren("*"))


def element_of(node: Node) -> Element:
    return markup.parse("\n".join(node.lines()).encode())


def copy_of(element: Element) -> Element:
    copy = deepcopy(element)
    copy.tail = None
    return copy


def without_comments(element: Element) -> Element:
    copy = copy_of(element)
    etree.strip_elements(copy, *_COMMENT_TYPES, with_tail=False)
    return copy


def set_attributes(element: Element, attributes: Mapping[str, str]) -> None:
    """An empty text removes the attribute."""
    for name, text in attributes.items():
        if text != element.get(name, ""):
            if text:
                element.set(name, without_control_characters(text))
            else:
                del element.attrib[name]


def inheriting(new: Element, old: Element | None, attributes: Iterable[str]) -> Element:
    """The new element, with the old one's comments and some of its attributes."""
    if old is not None:
        set_attributes(new, {name: old.get(name, "") for name in attributes if name in old.attrib})
        for position, comment in enumerate(old.iter(*_COMMENT_TYPES)):
            new.insert(position, copy := copy_of(comment))
            copy.tail = (
                new.text if position < len(new) - 1 and not (new.text or "").strip() else " "
            )
    return new


def arrange(
    containers: Sequence[Element], entries: Sequence[Entry], old: Sequence[Element]
) -> None:
    """Puts the entries in the place of the `old` elements, in their order.

    All else in the containers, such as comments, stays where it is. What is new and comes after
    all that was there goes to the end of the last container.
    """
    ranks = {element: rank for rank, element in enumerate(old)}
    waiting: list[Element] = []
    staying: set[Element] = set()
    reached, previous = -1, None
    for new, origin in entries:
        if origin is None or ranks.get(origin, -1) <= reached:
            waiting.append(new)
            continue
        reached = ranks[origin]
        if new is not origin:
            _replace(origin, new)
        for element in waiting:
            previous = _insert(element, new, previous)
        waiting, previous = [], new
        staying.add(origin)
    moved = {entry.new for entry in entries}
    for element in old:
        if element not in staying and element not in moved and element.getparent() in containers:
            remove(element)
    for element in waiting:
        append(containers[-1], element)


def append(container: Element, element: Element) -> None:
    if element.getparent() is not None:
        remove(element)
    last, indent = next(container.iterchildren(reversed=True), None), _indent(container)
    if last is None:
        container.text = f"\n{indent}  "
    else:
        last.tail = f"\n{indent}  "
    container.append(element)
    element.tail = f"\n{indent}"
    _indent_within(element)


def insert_after(previous: Element, element: Element) -> None:
    if element.getparent() is not None:
        remove(element)
    tail, previous.tail = previous.tail, f"\n{_indent(previous)}"
    previous.addnext(element)
    element.tail = tail
    _indent_within(element)


def remove(element: Element) -> None:
    """The white space after the element takes the place of that before it. Words stay."""
    parent, before = element.getparent(), element.getprevious()
    assert parent is not None
    lead = ((parent.text if before is None else before.tail) or "").rstrip() + (element.tail or "")
    if before is None:
        parent.text = lead
    else:
        before.tail = lead
    element.tail = None
    parent.remove(element)


def _insert(element: Element, following: Element, previous: Element | None) -> Element:
    if previous is not None:
        insert_after(previous, element)
        return element
    if element.getparent() is not None:
        remove(element)
    following.addprevious(element)
    element.tail = f"\n{_indent(element)}"
    _indent_within(element)
    return element


def _replace(old: Element, new: Element) -> None:
    parent = old.getparent()
    assert parent is not None
    new.tail = old.tail
    laid_out = [part.tail for part in new] == [part.tail for part in old]
    parent.replace(old, new)
    if not laid_out:
        _indent_within(new)


def _indent(element: Element) -> str:
    """The blanks that the element's line starts with, or should."""
    parent, before = element.getparent(), element.getprevious()
    if parent is None:
        return ""
    _, newline, blanks = ((parent.text if before is None else before.tail) or "").rpartition("\n")
    return blanks if newline and not blanks.strip() else _indent(parent) + "  "


def _indent_within(element: Element) -> None:
    """Lays out an element that holds nothing but other elements and comments."""
    if not isinstance(element.tag, str) or not elements_in(element):
        return
    outer = f"\n{_indent(element)}"
    element.text = outer + "  "
    for child in element:
        child.tail = outer + "  "
        _indent_within(child)
    child.tail = outer
