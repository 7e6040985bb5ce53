"""Safe XML parsing, and access to elements that never passes over content unseen."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from operator import attrgetter
from types import TracebackType
from typing import Any, TypeAlias

from lxml import etree

from sacgui.model.errors import InputError
from sacgui.model.limits import MARKUP, NESTING
from sacgui.model.literals import quoted, shorten

Element: TypeAlias = etree._Element

SOFT = "soft and weighted networks are not supported, as consistency needs hard constraints"

_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_ENTITIES = "XML entities are not supported: write their text in place"
_LAST_LINE = 65_534
"""libxml2 keeps an element's line in 16 bits, and guesses those after this one."""

_STRING = rb"""(?:"[^"]*+"|'[^']*+')"""
_ASIDE = rb"(?><!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z))"
# Few files need the next three, so they are compiled on first use.
_DOCTYPE = (
    rb"(?s)(?:\s++|%b)*+<!DOCTYPE\s*+[^\s\[>]++" % _ASIDE
    + rb"(?P<external>\s++(?:SYSTEM|PUBLIC\s++%b)\s++%b)?" % (_STRING, _STRING)
    + rb"""\s*+(?:\[(?P<internal>(?:%b|%b|[^\]"'])*+))?""" % (_ASIDE, _STRING)
)
_ENTITY = rb"(?s)%b|%b|(?P<entity><!ENTITY|%%)" % (_ASIDE, _STRING)
_START_TAG = rb"""(?s)%b|<!\[CDATA\[.*?]]>|(?P<tag><[^/](?:[^>"']++|%b)*+>)""" % (_ASIDE, _STRING)


class _Parser(etree.XMLParser):
    far_lines: dict[Element, int]
    """The line of each element past `_LAST_LINE`."""


class _NoOtherFile(etree.Resolver):
    """Some settings make libxml2 load a DTD in spite of `load_dtd=False`. It gets an empty one."""

    def resolve(self, url: str, public_id: str, context: object) -> Any:  # type: ignore[override]
        return self.resolve_string(" ", context, base_url=None)


def parse(data: bytes, *, verbatim: bool = False) -> Element:
    """The root of UTF-8 XML. No other file is read, and entities are refused.

    Comments and namespaces are dropped, and the defaults in the file's own DOCTYPE are filled in.
    `verbatim` leaves all of those as they are, for a file that has been read the other way already.
    """
    MARKUP.check(data.count(b"<") + data.count(b"="))
    if declaration := _DECLARATION.match(data):
        # It may name the encoding from before decoding, or follow a blank line.
        data = _without(data, *declaration.span())
    if not verbatim:
        data = _self_contained(data)
    parser = _Parser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        attribute_defaults=not verbatim,
        huge_tree=True,
        remove_comments=not verbatim,
        remove_pis=not verbatim,
        collect_ids=False,
    )
    parser.resolvers.add(_NoOtherFile())
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise _malformed(error, data) from None
    parser.far_lines = {} if verbatim else _far_lines(root, data)
    for node in root.iter() if not verbatim and b"xmlns" in data else ():
        node.tag = node.tag.rpartition("}")[2]
        for key in [str(key) for key in node.attrib if "}" in str(key)]:
            value = node.attrib.pop(key, "")
            if not key.startswith("{http://www.w3.org/"):
                node.set(key.rpartition("}")[2], value)
    return root


def _without(data: bytes, start: int, end: int) -> bytes:
    """The data with only the line ends of this part."""
    return data[:start] + b"\n" * data.count(b"\n", start, end) + data[end:]


def _doctype(data: bytes) -> re.Match[bytes] | None:
    return re.match(_DOCTYPE, data) if b"<!DOCTYPE" in data else None


def _self_contained(data: bytes) -> bytes:
    """Drops the name of an external DTD, after which an unknown entity is an error anywhere."""
    if not (doctype := _doctype(data)):
        return data
    for found in re.compile(_ENTITY).finditer(data, *doctype.span("internal")):
        if found["entity"]:
            raise InputError(_ENTITIES, data.count(b"\n", 0, found.start()) + 1)
    return _without(data, *doctype.span("external")) if doctype["external"] else data


def _far_lines(root: Element, data: bytes) -> dict[Element, int]:
    """As in libxml2, an element's line is the one on which its start tag ends."""
    if data.count(b"\n") < _LAST_LINE:
        return {}
    doctype = _doctype(data)
    tags = re.compile(_START_TAG).finditer(data, doctype.end() if doctype else 0)
    ends = (t.end() for t in tags if t["tag"])
    lines, line, counted = {}, 1, 0
    for element, end in zip(root.iter(), ends, strict=False):
        line, counted = line + data.count(b"\n", counted, end), end
        if line > _LAST_LINE:
            lines[element] = line
    return lines


def release(root: Element) -> None:
    """Call this after the last `line_of`, so that a long file's tree is freed without delay."""
    _far_lines_of(root).clear()


def _far_lines_of(element: Element) -> dict[Element, int]:
    return getattr(element.getroottree().parser, "far_lines", {})


def _malformed(error: etree.XMLSyntaxError, data: bytes) -> Exception:
    detail = re.sub(r",? line \d+, column \d+$", "", str(error.msg)).strip()
    if "memory" in detail.lower():
        return MemoryError()
    line = error.lineno or 1
    if "excessive depth" in detail.lower():
        return InputError(str(NESTING), line)
    if entity := re.match(r"Entity '(.*)' not defined", detail):
        return InputError(f"{_ENTITIES} of &{shorten(entity[1])};", line)
    at_end = line > data.rstrip().count(b"\n")
    if at_end and not re.search(rb"</\s*(\w+:)?(instance|CSPIF)\s*>", data):
        return InputError("the file is truncated: it ends before its XML is closed", line)
    return InputError(f"the XML is malformed: {shorten(detail, 120)}", line)


def line_finder(parent: Element) -> Callable[[Element], int | None]:
    """A quicker `line_of`, for the many children of one element."""
    return line_of if _far_lines_of(parent) else attrgetter("sourceline")


def line_of(element: Element) -> int | None:
    """Use this, as `sourceline` is wrong in long files."""
    return _far_lines_of(element).get(element) or element.sourceline  # type: ignore[return-value]


class At:
    """A block in which an InputError that has no line yet gets this element's."""

    def __init__(self, element: Element) -> None:
        self._element = element

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: object, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, InputError) and error.line is None:
            raise InputError(error.cause, line_of(self._element)) from None


def unsupported(element: Element) -> InputError:
    if element.tag == "cost":
        return InputError(SOFT, line_of(element))
    parent = element.getparent()
    place = "" if parent is None else f" in <{parent.tag}>"
    return InputError(f"<{element.tag}>{place} is not supported", line_of(element))


def text_of(element: Element) -> str:
    """The text of an element that must hold nothing else."""
    if len(element):
        raise unsupported(element[0])
    return element.text or ""


def children(element: Element, tags: Container[str] | None = None) -> list[Element]:
    """The children of an element that must hold no text, and none but those tags."""
    found = list(element)
    for node, text in [(element, element.text), *[(child, child.tail) for child in found]]:
        if text and not text.isspace():
            raise InputError(f"unexpected text {quoted(text)} in <{element.tag}>", line_of(node))
        if tags is not None and node is not element and node.tag not in tags:
            raise unsupported(node)
    return found


def attribute(element: Element, name: str) -> str:
    """An attribute that must be there."""
    value = (element.get(name) or "").strip()
    if not value:
        raise InputError(f"<{element.tag}> needs the attribute {name}", line_of(element))
    return value


def check_attributes(element: Element, known: Container[str]) -> None:
    for name in element.keys():  # noqa: SIM118
        if name not in known:
            cause = f"the attribute {name!s}={quoted(element.get(name) or '')} of <{element.tag}>"
            soft = "cost" in str(name).lower() or element.get(name) == "soft"
            raise InputError(
                f"{cause}: {SOFT}" if soft else f"{cause} is not supported", line_of(element)
            )
