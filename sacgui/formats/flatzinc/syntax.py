"""FlatZinc's items, literals and annotations."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from sacgui.model.errors import InputError
from sacgui.model.limits import NESTING
from sacgui.model.literals import integer, quoted

Value: TypeAlias = Any
"""An int, a float, a variable's name, a `Text`, a `Set`, an `Annotation`, or a tuple of those."""
Set: TypeAlias = range | frozenset[int]

_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_FLOAT = r"[+-]?\d++(?:\.\d++(?:[eE][+-]?\d++)?|[eE][+-]?\d++)"
_ITEM = re.compile(rf'(?:\s++|%[^\n]*+)*+((?:[^;"%]++|{_STRING}|%[^\n]*+)*+)(;?)')
# An array of plain words is one token, so that it is split and looked up with no loop in Python.
_TOKEN = re.compile(
    rf"[(),]|[A-Za-z_]\w*+|\[[\w\s,-]*+\]|{_FLOAT}|[+-]?\w++|::|\.\.|{_STRING}|%[^\n]*+|\S",
    re.ASCII,
)
_WORD_OR_WORDS = r"(?:-?\w++|\[-?\w++(?:,-?\w++)*+\])"
_PLAIN_CALL = re.compile(
    rf"constraint ([A-Za-z]\w*+)\(({_WORD_OR_WORDS}(?:,{_WORD_OR_WORDS})*+)\)", re.ASCII
)
_PLAIN_ARGUMENT = re.compile(r"\[([^\]]++)\]|([^,]++)")
_IS_FLOAT = re.compile(_FLOAT, re.ASCII)
_IS_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_OTHER_BASE = re.compile(r"-?(?:0x[0-9A-Fa-f]{1,32}|0o[0-7]{1,32})")
_END = ";"


class Text(str):
    """A string literal, as opposed to a variable's name."""


@dataclass(frozen=True, slots=True)
class Annotation:
    name: str
    arguments: tuple[Value, ...] = ()


class Symbols(dict[str, Value]):
    """What each word stands for. Numbers enter as they are met."""

    def __init__(self) -> None:
        super().__init__(true=1, false=0)

    def __missing__(self, word: str) -> Value:
        if word != word.strip():
            return self[word.strip()]
        if _IS_NAME.fullmatch(word):
            raise InputError(f"{quoted(word)} is not declared")
        if _IS_FLOAT.fullmatch(word):
            return float(word)
        if not word.lstrip("+-")[:1].isdigit():
            raise InputError(f"expected a value, found {quoted(word or ',')}")
        number = self[word] = integer(str(int(word, 0)) if _OTHER_BASE.fullmatch(word) else word)
        return number


def items(text: str) -> Iterator[tuple[int, str]]:
    """The line and the text of each item, less its semicolon."""
    line, counted = 1, 0
    for match in _ITEM.finditer(text):
        body, closed = match.groups()
        start = match.start(1)
        line, counted = line + text.count("\n", counted, start), start
        if closed:
            yield line, body
        elif match.end() < len(text):
            raise InputError("a string is not closed", line + body.count("\n"))
        elif body:
            raise InputError("the file ends in the middle of an item, with no semicolon", line)


def read_call(
    item: str, symbols: Symbols
) -> tuple[str, tuple[Value, ...], dict[str, tuple[Value, ...]]]:
    """The name, the arguments and the annotations of a constraint item.

    The compiler writes nearly every call with plain words and no spaces, which needs no tokens.
    """
    if match := _PLAIN_CALL.match(item):
        name, find = match[1], symbols.__getitem__
        arguments = tuple(
            [
                find(word) if word else tuple(map(find, listed.split(",")))
                for listed, word in _PLAIN_ARGUMENT.findall(match[2])
            ]
        )
        if match.end() == len(item):
            return name, arguments, {}
        tokens = Tokens(item[match.end() :], symbols)
    else:
        tokens = Tokens(item, symbols)
        tokens.expect("constraint")
        name = tokens.name()
        tokens.expect("(")
        arguments = tokens.listed(")")
    notes = tokens.annotations()
    tokens.end()
    return name, arguments, notes


class Tokens:
    """One item, read from left to right."""

    def __init__(self, item: str, symbols: Symbols) -> None:
        words: list[str] = _TOKEN.findall(item)
        if "%" in item:
            words = [word for word in words if word[0] != "%"]
        self._words, self._symbols = [_END, _END, *reversed(words)], symbols
        self.next = self._words.pop

    def peek(self) -> str:
        return self._words[-1]

    def takes(self, word: str) -> bool:
        """Whether the word comes next. If so, it is passed."""
        return self._words[-1] == word and bool(self.next())

    def expect(self, word: str) -> None:
        if (found := self.next()) != word:
            raise InputError(f"expected {quoted(word)}, found {quoted(found)}")

    def end(self) -> None:
        self.expect(_END)

    def name(self) -> str:
        if not (word := self.next()).isidentifier():
            raise InputError(f"expected a name, found {quoted(word)}")
        return word

    def value(self, depth: int = 0, annotating: bool = False) -> Value:
        """In an annotation, a word that is not declared is another annotation."""
        word, symbols = self.next(), self._symbols
        first = word[0]
        if first == "[":
            if word == "[":
                return self.listed("]", depth + 1, annotating)
            words = word[1:-1].split(",")
            if not words[-1].strip():
                words.pop()
            return tuple(map(self._lenient if annotating else symbols.__getitem__, words))
        if first == "{":
            members = self.listed("}", depth + 1)
            return frozenset(members) if _are_whole(members) else 0.0
        if first == '"':
            return Text(re.sub(r"\\(.)", lambda m: " " if m[1] in "nt" else m[1], word[1:-1]))
        following = self._words[-1]
        if annotating and following == "(" and self.next():
            return Annotation(word, self.listed(")", depth + 1, annotating))
        found = self._lenient(word) if annotating else symbols[word]
        if following == ".." and self.next():
            last = symbols[self.next()]
            return range(found, last + 1) if _are_whole((found, last)) else 0.0
        if following[0] == "[" and type(found) is tuple:
            at = self.value(depth + 1)
            if len(at) != 1 or type(at[0]) is not int or not 1 <= at[0] <= len(found):
                raise InputError(f"{quoted(word)} takes one index, from 1 to {len(found):,}")
            return found[at[0] - 1]
        return found

    def listed(self, closing: str, depth: int = 0, annotating: bool = False) -> tuple[Value, ...]:
        """The values up to the closing bracket, which is passed."""
        if depth:
            NESTING.check(depth)
        found, words = [], self._words
        while words[-1] != closing:
            found.append(self.value(depth, annotating))
            if words[-1] == ",":
                words.pop()
            elif words[-1] != closing:
                raise InputError(f"expected ',' or '{closing}', found {quoted(words[-1])}")
        words.pop()
        return tuple(found)

    def annotations(self) -> dict[str, tuple[Value, ...]]:
        """The arguments of each, by its name."""
        found: dict[str, tuple[Value, ...]] = {}
        while self._words[-1] == "::":
            self.next()
            name = self.name()
            arguments = self.listed(")", annotating=True) if self.takes("(") else ()
            found[name] = found[name] + arguments if name in found else arguments
        return found

    def _lenient(self, word: str) -> Value:
        word = word.strip()
        unknown = word not in self._symbols and word.isidentifier()
        return Annotation(word) if unknown else self._symbols[word]


def _are_whole(members: tuple[Value, ...]) -> bool:
    """A set of floats is read as a float: all that follows from it is a refusal."""
    kinds = set(map(type, members))
    if not kinds <= {int, float}:
        raise InputError("a set or a range can hold only numbers")
    return float not in kinds


def size_of(members: Set) -> int:
    """`len` fails on a range that is wider than a machine word."""
    return max(members.stop - members.start, 0) if isinstance(members, range) else len(members)


def common(these: Set, those: Set) -> Set:
    if isinstance(these, range) and isinstance(those, range):
        return range(max(these.start, those.start), min(these.stop, those.stop))
    few, many = sorted((these, those), key=size_of)
    return frozenset(value for value in few if value in many)
