"""Tells text that every solver reads from the liberties that only some readers allow."""

from __future__ import annotations

import re

from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.children import DESCRIPTIVE
from sacgui.formats.xcsp3.terms import Vocabulary, tidy
from sacgui.formats.xcsp3.text_out import Node
from sacgui.model.errors import InputError

_WORD = re.compile(r"[^\s(),]+")
_COMPACT_OPERAND = re.compile(r"[(,][^\s(),]*?(?:\[\]|\.\.[0-9]+\])|(?:\[\]|\.\.[0-9]+\])\s*[,)]")


def conforms(element: Element, node: Node, words: Vocabulary) -> bool:
    """Whether the element is what sacgui would write, but for labels, spaces and compact lists."""
    own = {name: text for name, text in element.items() if name not in DESCRIPTIVE}
    wanted = {name: text for name, text in node.attributes.items() if text}
    if element.tag != node.tag or own != wanted:
        return False
    if not isinstance(node.content, str):
        pairs = zip(element, node.content, strict=False)
        return len(element) == len(node.content) and all(conforms(*p, words) for p in pairs)
    text = element.text or ""
    if len(element) or "[" not in text:
        return not len(element) and _squeezed(text) == _squeezed(node.content)
    try:
        return is_plain(text) and _spelled(text, words) == _spelled(node.content, words)
    except InputError:
        return False


def is_plain(text: str) -> bool:
    """Whether a list has no spaces within its indexes, and no compact list within parentheses."""
    return tidy(text) == text and not _COMPACT_OPERAND.search(text)


def _squeezed(text: str) -> list[str]:
    return text.replace(")", ") ").split()


def _spelled(text: str, words: Vocabulary) -> list[str]:
    found = _WORD.findall(text)
    return [cell for word in found for cell in (words.words(word) if "[" in word else [word])]
