"""The tables of readers and writers, and the children that many elements have."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeAlias, TypeVar

from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.text_out import Node, condition_text, list_text
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term

Parts: TypeAlias = list[Node | None]
"""The children of an element. None stands for one that is left out."""

Reader = TypeVar("Reader", bound=Callable[[Children, Vocabulary], Constraint])
Writer = TypeVar("Writer", bound=Callable[[Any], Parts | Node])

READERS: dict[str, Callable[[Children, Vocabulary], Constraint]] = {}
WRITERS: dict[type[g.Global], Callable[[Any], Parts | Node]] = {}


def reads(tag: str) -> Callable[[Reader], Reader]:
    """Enters the function that reads the element of this name."""

    def enter(read: Reader) -> Reader:
        READERS[tag] = read
        return read

    return enter


def writes(*kinds: type[g.Global]) -> Callable[[Writer], Writer]:
    """Enters the function that gives the children of these kinds' element, or all of it."""

    def enter(write: Writer) -> Writer:
        WRITERS.update(dict.fromkeys(kinds, write))
        return write

    return enter


class GlobalReader:
    """`readers` maps an element's name to the function that reads it, in one file."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        def bound(tag: str) -> Callable[[Children], Constraint]:
            read = READERS[tag]
            return lambda parts: read(parts, vocabulary)

        self.readers = {tag: bound(tag) for tag in READERS}


def global_node(constraint: g.Global) -> Node:
    write = next(filter(None, map(WRITERS.get, type(constraint).__mro__)), None)
    if write is None:
        raise InputError(f"XCSP3 has no form for {type(constraint).__name__}")
    written = write(constraint)
    return written if isinstance(written, Node) else element(constraint.kind, written)


def element(tag: str, children: Parts, **attributes: str) -> Node:
    """An element whose only child is a plain <list> holds that list's text itself."""
    parts = [part for part in children if part is not None]
    bare = len(parts) == 1 and parts[0].tag == "list" and not any(parts[0].attributes.values())
    return Node(tag, parts[0].content if bare else parts, attributes)


def indexed_terms(words: Vocabulary) -> Callable[[str], g.Terms]:
    """Where a term's position is its meaning, an undefined cell cannot just be skipped."""
    return partial(words.terms, gaps=False)


def list_node(terms: Iterable[Term], tag: str = "list", start: int = 0) -> Node:
    return Node(tag, list_text(terms), {"startIndex": str(start or "")})


def optional_node(terms: g.Terms, tag: str) -> Node | None:
    return list_node(terms, tag) if terms else None


def condition_node(condition: g.Condition) -> Node:
    return Node("condition", condition_text(condition))
