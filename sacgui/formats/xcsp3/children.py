"""The children of a constraint's element, taken one by one so that none is overlooked."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from sacgui.formats.markup import At, Element, check_attributes, children, text_of, unsupported
from sacgui.model.errors import InputError
from sacgui.model.globals.logic import REIFICATIONS
from sacgui.model.limits import Budget, Limit
from sacgui.model.literals import integer, quoted

T = TypeVar("T")

DESCRIPTIVE = frozenset({"id", "class", "note"})
"""The attributes that never change a meaning."""

_PARAMETER = re.compile(r"%(\.\.\.|[0-9]+)")
_SHORT = 1000
_FILLED = Limit(64_000_000, "characters in a constraint of a group")


class Aliases:
    """Follows `as`, which gives an element the content of another."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._by_id: dict[str | None, Element] = {}

    def content(self, element: Element) -> Element:
        name = element.get("as")
        if name is None:
            return element
        self._by_id = self._by_id or {e.get("id"): e for e in self._root.iterfind(".//*[@id]")}
        target = self._by_id.get(name.strip())
        with At(element):
            if target is None or target.get("as") is not None:
                raise InputError(f"as={quoted(name)} names no element that has content")
            if len(element) or (element.text or "").strip():
                raise InputError(f"<{element.tag}> has both as and content of its own")
        return target


class Children:
    """One constraint, or the template of many: `bind` gives its parameters their values.

    An element with text and no children has the single part `bare`. An attribute that reifies is
    a part too, as it may hold a parameter.
    """

    def __init__(self, element: Element, aliases: Aliases, bare: str = "list") -> None:
        self.element = element
        content = aliases.content(element)
        self._parts: list[tuple[str, Element, str]] = [(bare, element, content.text or "")]
        if len(content):
            self._parts = [(c.tag, c, text_of(aliases.content(c))) for c in children(content)]
        self.reifications = [name for name in REIFICATIONS if element.get(name) is not None]
        self._parts += [(name, element, element.get(name, "")) for name in self.reifications]
        parameters = [p for _, _, t in self._parts if "%" in t for p in _PARAMETER.findall(t)]
        self.variadic = "..." in parameters
        self.arity = max((integer(p) + 1 for p in parameters if p != "..."), default=0)
        self._arguments: Sequence[str] | None = None
        self._rest: Sequence[str] = ()
        self._left = self._parts
        self._asked: dict[Element, set[str]] = {element: set(self.reifications)}

    def bind(self, arguments: Sequence[str], with_gaps: Sequence[str]) -> None:
        """Numbered parameters count the defined cells alone. `%...` takes the others too."""
        self.check_count(len(arguments))
        taken = 0
        for argument in arguments[: self.arity]:
            taken = with_gaps.index(argument, taken) + 1
        self._arguments, self._rest, self._left = arguments, with_gaps[taken:], self._parts

    def unbind(self) -> None:
        """Starts again, with the parameters as they are written."""
        self._arguments, self._rest, self._left = None, (), self._parts

    def signature(self) -> Hashable:
        """Equal for two elements that are written alike, if they are short. Otherwise None."""
        if sum(len(text) for _, _, text in self._parts) > _SHORT:
            return None
        nodes = [("", self.element, ""), *self._parts]
        return tuple([(tag, node.tag, text, *node.items()) for tag, node, text in nodes])

    def supply(self, tag: str, text: str) -> None:
        """Adds a part that the element leaves unsaid."""
        self._left = [*self._left, (tag, self.element, text)]

    def check_count(self, count: int) -> None:
        if count < self.arity or (count > self.arity and not self.variadic):
            wanted = f"{self.arity}{' or more' if self.variadic else ''}"
            raise InputError(f"<{self.element.tag}> takes {wanted} arguments here, not {count}")

    def count(self, tag: str) -> int:
        """How many parts with this tag are yet to be taken."""
        return sum(part[0] == tag for part in self._left)

    def peek(self, tag: str) -> str:
        """The text of the next part with this tag, as it is written, or nothing."""
        return next((text for name, _, text in self._left if name == tag), "")

    def take(self, tag: str, read: Callable[[str], T]) -> T:
        """Reads the next part with this tag."""
        index = next((i for i, part in enumerate(self._left) if part[0] == tag), None)
        if index is None:
            raise InputError(f"<{self.element.tag}> needs <{tag}>")
        _, node, text = self._left[index]
        self._left = self._left[:index] + self._left[index + 1 :]
        return self._read(node, text, read)

    def take_all(self, tag: str, read: Callable[[str], T]) -> list[T]:
        found = [self._read(node, text, read) for name, node, text in self._left if name == tag]
        self._left = [part for part in self._left if part[0] != tag]
        return found

    def optional(self, tag: str, read: Callable[[str], T], default: T) -> T:
        return self.take(tag, read) if self.count(tag) else default

    def setting(self, tag: str | None, name: str, default: str) -> str:
        """An attribute of the next part with this tag or, with None, of the constraint."""
        nodes = (node for part, node, _ in self._left if part == tag)
        node = self.element if tag is None else next(nodes, None)
        if node is None:
            return default
        self._asked.setdefault(node, set()).add(name)
        return node.get(name, default).strip()

    def start(self, tag: str, name: str = "startIndex") -> int:
        return integer(self.setting(tag, name, "0"))

    def flag(self, tag: str | None, name: str, default: bool) -> bool:
        return truth(name, self.setting(tag, name, str(default)))

    def finish(self) -> None:
        """Refuses whatever the constraint's reader did not ask for."""
        for _, node, _ in self._left:
            raise unsupported(node)
        for node in (self.element, *[node for _, node, _ in self._parts]):
            if node.keys():
                check_attributes(node, {*DESCRIPTIVE, "as", *self._asked.get(node, ())})

    def _read(self, node: Element, text: str, read: Callable[[str], T]) -> T:
        if self._arguments is not None and "%" in text:
            # A fault here most likely lies in the arguments, so their line is the one to give.
            return read(self._filled(text, self._arguments, node.tag == "matrix"))
        with At(node):
            return read(text)

    def _filled(self, text: str, arguments: Sequence[str], is_matrix: bool) -> str:
        size = Budget(_FILLED)
        depth = seen = 0

        def value(parameter: re.Match[str]) -> str:
            nonlocal depth, seen
            if parameter[1] == "...":
                span = seen, parameter.start()
                depth, seen = depth + text.count("(", *span) - text.count(")", *span), span[1]
                rest = arguments[self.arity :] if depth and not is_matrix else self._rest
                filling = ("," if depth else " ").join(rest)
            else:
                filling = arguments[integer(parameter[1])]
            size.spend(len(filling))
            return filling

        return _PARAMETER.sub(value, text)


def truth(name: str, text: str) -> bool:
    if text.strip().lower() not in ("true", "false"):
        raise InputError(f"{name} is true or false, not {quoted(text)}")
    return text.strip().lower() == "true"
