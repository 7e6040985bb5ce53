"""Rewrites the names in a file's text, after variables were renamed or deleted."""

from __future__ import annotations

import re
from collections.abc import Mapping

from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.terms import Vocabulary, tidy
from sacgui.formats.xcsp3.text_out import list_text
from sacgui.formats.xcsp3.updating.document import copy_of
from sacgui.model.errors import InputError
from sacgui.model.globals.logic import REIFICATIONS

_REFERENCE = re.compile(r"(?<![^\s(),{}])([^\W\d][^\s\[\](){},%]*+)((?:\[[^\[\]]*\])*+)(?!\()")


class Spelling:
    """`names` gives the new name of each variable of the file that is still there."""

    def __init__(self, old: Vocabulary, new: Vocabulary, names: Mapping[str, str]) -> None:
        self._old, self._new, self._names = old, new, names
        self._known: dict[str, str] = {}
        self.differs = old.domains.keys() != new.domains.keys() or any(
            before != after for before, after in names.items()
        )

    def element(self, element: Element) -> Element:
        """A copy in the new names. A compact list stays compact if it still has the same cells."""
        copy = copy_of(element)
        for node in copy.iter():
            node.tail = node.tail and self._text(node.tail)
            if isinstance(node.tag, str):
                node.text = node.text and self._text(node.text)
                for name in set(REIFICATIONS).intersection(node.keys()):
                    node.set(name, self._text(node.get(name, "")))
        return copy

    def _text(self, text: str) -> str:
        changed = _REFERENCE.sub(self._reference, tidied := tidy(text))
        return text if changed == tidied else changed

    def _reference(self, found: re.Match[str]) -> str:
        if found[0] not in self._known:
            try:
                self._known[found[0]] = self._translated(found[0], found[2])
            except InputError:
                self._known[found[0]] = found[0]
        return self._known[found[0]]

    def _translated(self, word: str, brackets: str) -> str:
        before = self._old.words(word)
        if not before or before[0] not in self._old.domains:
            return word
        after = [self._names[name] for name in before if name in self._names]
        alike = after[0].partition("[")[0] + brackets if after else ""
        try:
            return alike if self._new.words(alike) == after else list_text(after)
        except InputError:
            return list_text(after)
