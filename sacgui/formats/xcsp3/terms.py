"""The small languages inside XCSP3's elements: lists, matrices, expressions and conditions."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import TypeVar

from sacgui.formats.formulas import check_size, dissect, fill
from sacgui.model import limits
from sacgui.model.builder import NetworkBuilder
from sacgui.model.domains import Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.globals import Condition, Rows, Terms
from sacgui.model.globals.placeholders import Argument, is_placeholder
from sacgui.model.literals import (
    RANGE,
    close_ranges,
    integer,
    interval,
    is_short_integer,
    quoted,
)
from sacgui.model.network import Array, cell_names
from sacgui.model.source.items import Row

T = TypeVar("T")

_REFERENCE = re.compile(r"([^\[\]]+)((?:\[[^\[\]]*\])+)")
_REPEAT = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")
_SPACED_INDEX = re.compile(r"(?<!\s)\s*+\[[^\[\]]*\]")
_NEEDS_CLOSING = re.compile(r"\s[\[\]]|\[\s")
_STRUCTURE = re.compile(r"[({]|[)}]|(?<!\s)\s++(?!\()|,")
_CONDITION = re.compile(r"\s*(\w+)\s*,(.*)", re.DOTALL)
_LONGEST_KEPT = 100
_is_call = re.compile(r"\w+\((?:[^\s)]++|\)(?=[),]))*+\)").fullmatch
_BLANK_PUNCTUATION = str.maketrans("(),", "   ")
_COMPACT = re.compile(r"(?<![^\s(),])[^\s(),]*?(?:\.\.|\[\])[^\s(),]*")


def tidy(text: str) -> str:
    """The text without spaces around `..` or within `x[ 1 ]`."""
    text = close_ranges(text)
    if "[" in text and _NEEDS_CLOSING.search(text):
        return _SPACED_INDEX.sub(lambda index: "".join(index[0].split()), text)
    return text


def split(text: str, commas: bool = False) -> list[str]:
    """The items of a list, which blanks separate except within an expression or a set."""
    text = tidy(text)
    if "(" not in text and "{" not in text:
        found = (text.replace(",", " ") if commas else text).split(maxsplit=limits.TERMS.most)
        limits.TERMS.check(len(found))
        return found
    limits.TERMS.check(text.count(",") + text.count("("))
    items, depth, start = [], 0, 0
    for mark in _STRUCTURE.finditer(text):
        sign = mark[0]
        depth += (sign in "({") - (sign in ")}")
        if depth == 0 and (sign != "," or commas):
            items.append(text[start : mark.end() if sign in ")}" else mark.start()].strip())
            start = mark.end()
            limits.TERMS.check(len(items) // 2)
    if depth:
        raise InputError(f"unbalanced parentheses in {quoted(text[start:])}")
    return list(filter(None, [*items, text[start:].strip()]))


def tuples(text: str) -> list[str]:
    """What lies inside each of `(…)(…)`, expressions included."""
    items = split(text)
    for item in items:
        if item[0] != "(" or item[-1] != ")":
            raise InputError(f"expected something in parentheses, found {quoted(item)}")
    return [item[1:-1] for item in items]


def repeated(word: str) -> list[str]:
    """`0x3` as three zeros. Any other word stands for itself."""
    if repeat := _REPEAT.fullmatch(word):
        limits.TERMS.check(integer(repeat[2]))
        return [repeat[1]] * integer(repeat[2])
    return [word]


def selection(word: str, array: Array) -> tuple[list[range], list[range]]:
    """For `x[1][2..3][]`: the indices in each dimension, and those of the last two alone."""
    reference = _REFERENCE.fullmatch(word)
    if reference is None or reference[1] != array.name:
        raise InputError(f"expected cells of the array {array.name}, found {quoted(word)}")
    indices = reference[2][1:-1].split("][")
    if len(indices) != len(array.shape):
        shape = _shape_text(array)
        raise InputError(f"{quoted(word)} does not have one index for each dimension of {shape}")
    ranges = list(map(_indices, indices, array.shape))
    free = []
    for found, text, size in zip(ranges, indices, array.shape, strict=True):
        if found.start < 0 or found.stop > size:
            shape = _shape_text(array)
            raise InputError(
                f"the variable {quoted(word)} is not declared: it lies outside {shape}"
            )
        if not text or ".." in text:
            free.append(found)
    return ranges, free


@lru_cache(maxsize=1024)
def _indices(text: str, size: int) -> range:
    return interval(text) if text else range(size)


def _shape_text(array: Array) -> str:
    return array.name + "".join(f"[{size}]" for size in array.shape)


class _Atoms(dict[str, Term]):
    """The words that are terms in themselves. Indexing also finds an integer that is new."""

    def __missing__(self, word: str) -> int:
        if not is_short_integer(word):
            raise KeyError(word)
        self[word] = number = int(word)
        return number


class Vocabulary:
    """Gives words their meaning, once a file's variables are declared."""

    def __init__(self, builder: NetworkBuilder) -> None:
        self.domains = builder.domains
        self._builder = builder
        symbolic = {id(d): d.symbols for d in builder.domains.values() if d.symbols}
        self._atoms = _Atoms(true=1, false=0)
        self._atoms.update((s.name, s) for symbols in symbolic.values() for s in symbols)
        self._atoms.update(zip(builder.domains, builder.domains, strict=True))
        self._expressions: dict[str, Term] = {}
        self.reads_template = False

    @contextmanager
    def with_placeholders(self) -> Iterator[None]:
        """Meanwhile `%0` and `%...` pass for terms and for values, so a template can be read."""
        self.reads_template = True
        try:
            yield
        finally:
            self.reads_template = False

    def term(self, word: str) -> Term:
        """A variable, a constant or an expression."""
        known = self._atoms.get(word)
        if known is not None:
            return known
        if "(" in word:
            return self._expression(word)
        if word[:1] in "+-.0123456789":
            self._atoms[word] = integer(word)
            return self._atoms[word]
        if word in self._builder.arrays:
            raise InputError(f"{word} is an array: give an index, or write {word}[] for all of it")
        if word[0] == "%":
            if self.reads_template and is_placeholder(word):
                return word
            raise InputError(f"the parameter {quoted(word)} belongs in a <group> or a <slide>")
        if array := self._array(word):
            cells = cell_names(array.name, selection(word, array)[0])
            if len(cells) > 1:
                raise InputError(f"expected one variable, found {quoted(word)}")
            if cells[0] in self.domains:
                return cells[0]
        raise InputError(f"the variable {quoted(word)} is not declared")

    def dissect(self, text: str) -> tuple[Term, list[str]]:
        """`formulas.dissect`, with the ranges and compact lists among operands spelled out."""
        check_size(text)
        text = tidy(text)
        if ".." in text or "[]" in text:
            size = limits.Budget(limits.EXPRESSION_SIZE)

            def spelled_out(found: re.Match[str]) -> str:
                words = self.words(found[0])
                size.spend(len(words))
                lone = RANGE.fullmatch(found[0]) and not _within_set(text, found.start())
                return f"set({','.join(words)})" if lone else ",".join(words)

            text = _COMPACT.sub(spelled_out, text)
        return dissect(text)

    def words(self, text: str, *, commas: bool = False, gaps: bool = True) -> list[str]:
        """A list's items, with compact forms spelled out. `gaps` skips undefined cells."""
        return self._spelled(split(text, commas), gaps, ranges=True)

    def arguments(self, text: str) -> list[str]:
        """`words`, except that a range stays one item."""
        return self._spelled(split(text), gaps=True, ranges=False)

    def arguments_and_gaps(self, text: str) -> tuple[list[str], list[str]]:
        """`arguments`, and the same with each undefined cell kept, as a compact list of one.

        A list that takes those skips or refuses them, as it does in a compact list of its own.
        """
        defined: list[str] = []
        everything: list[str] = []
        declared = self.domains.__contains__
        for item in split(text):
            if item in self._atoms:
                defined.append(item)
                everything.append(item)
                continue
            words = self._spelled([item], False, ranges=False)
            self._builder.terms.foresee(len(everything) + len(words))
            if words != [item] and self._array(item) and not all(map(declared, words)):
                defined += filter(declared, words)
                everything += (w if declared(w) else _as_compact(w) for w in words)
            else:
                defined += words
                everything += words
        self._builder.terms.foresee(len(everything))
        return defined, everything

    def row(self, text: str) -> tuple[Row | None, bool]:
        """`arguments` as terms, ranges and sets, or None if some are none of those.

        The second result is false if an undefined cell was skipped.
        """
        if (plain := self.plain_terms(text)) is not None:
            return tuple(plain), True
        try:
            words, everything = self.arguments_and_gaps(text)
            row = self._each(words, self._argument)
        except InputError:
            return None, False
        return row, len(words) == len(everything)

    def terms(self, text: str, *, commas: bool = False, gaps: bool = True) -> Terms:
        if not commas and (plain := self.plain_terms(text)) is not None:
            return tuple(plain)
        return self._each(self.words(text, commas=commas, gaps=gaps), self.term)

    def plain_terms(self, text: str) -> list[Term] | None:
        """A fast `terms`, if each word between blanks is one term. Otherwise None."""
        words, atoms = text.split(maxsplit=limits.TERMS.most), self._atoms
        try:
            if "(" not in text:
                return list(map(atoms.__getitem__, words))
            limits.TERMS.check(text.count(",") + text.count("("))
            return [self._expression(w) if _is_call(w) else atoms[w] for w in words]
        except (KeyError, InputError):
            return None

    def compact_size(self, text: str) -> int:
        """How many cells the text's compact lists stand for. Faults are left for later."""
        size = 0
        for word in text.translate(_BLANK_PUNCTUATION).split(maxsplit=limits.TERMS.most):
            if ("[]" in word or ".." in word) and (array := self._array(word)):
                with suppress(InputError):
                    size += math.prod(map(len, selection(word, array)[0]))
        return size

    def single(self, text: str) -> Term:
        found = self.terms(text)
        if len(found) != 1:
            raise InputError(f"expected one variable or value, found {quoted(text)}")
        return found[0]

    def value(self, word: str) -> int:
        known = self._atoms.get(word)
        if isinstance(known, int):
            return known
        if self.reads_template and is_placeholder(word):
            return word  # type: ignore[return-value]
        # A variable may hide a symbol of the same name.
        if known and any(word in domain for domain in set(self.domains.values())):
            return Symbol(word)
        return integer(word)

    def values(self, text: str, *, commas: bool = False) -> tuple[int, ...]:
        return tuple(map(self.value, self.words(text, commas=commas)))

    def tuples(self, text: str) -> tuple[tuple[int, ...], ...]:
        """`(1,2)(3,4)`."""
        size = limits.Budget(limits.TERMS)
        rows = []
        for row in tuples(text):
            rows.append(self.values(row, commas=True))
            size.spend(len(rows[-1]))
        return tuple(rows)

    def matrix(self, text: str, *, or_row: bool = False) -> Rows:
        """`(a,b)(c,d)`, or a part of an array with two free dimensions; or with one, `or_row`."""
        word = tidy(text).strip()
        if word.startswith("("):
            size = limits.Budget(limits.TERMS)
            rows = []
            for row in tuples(text):
                rows.append(self.terms(row, commas=True, gaps=False))
                size.spend(len(rows[-1]))
            return tuple(rows)
        array = self._array(word)
        every, free = selection(word, array) if array else ([], [])
        if len(free) > 2:
            free = [indices for indices in free if len(indices) > 1]
        if len(every) == 2:
            free = every
        elif or_row and len(free) == 1:
            free = [range(1), *free]
        if len(free) != 2:
            raise InputError(f"expected a matrix such as x[][] or (a,b)(c,d), found {quoted(text)}")
        cells, width = self.terms(word, gaps=False), len(free[1])
        return tuple(cells[i : i + width] for i in range(0, len(cells), width))

    def conditions(self, text: str) -> tuple[Condition, ...]:
        return tuple(map(self._condition, tuples(text)))

    def condition(self, text: str) -> Condition:
        found = self.conditions(text)
        if len(found) != 1:
            raise InputError(f"expected one condition such as (le,10), found {quoted(text)}")
        return found[0]

    def _expression(self, word: str) -> Term:
        """Files repeat their small expressions, so those are read once."""
        if (found := self._expressions.get(word)) is None:
            shape, leaves = self.dissect(word)
            found = fill(shape, self._each(leaves, self.term))
            if len(word) <= _LONGEST_KEPT and not self.reads_template:
                self._expressions[word] = found
        return found

    def _each(self, words: list[str], read: Callable[[str], T]) -> tuple[Term | T, ...]:
        """`read` of each word. Most lists hold only atoms, for which it need not be called."""
        try:
            return tuple(map(self._atoms.__getitem__, words))
        except KeyError:
            return tuple(map(read, words))

    def _argument(self, word: str) -> Argument:
        if word.startswith("{") and word.endswith("}"):
            return frozenset(self.values(word[1:-1], commas=True))
        return interval(word) if RANGE.fullmatch(word) else self.term(word)

    def _condition(self, text: str) -> Condition:
        found = _CONDITION.fullmatch(text)
        if found is None:
            raise InputError(f"expected a condition such as (le,10), found {quoted(f'({text})')}")
        operator, operand = found[1].lower(), found[2].strip()
        if RANGE.fullmatch(operand):
            return Condition(operator, interval(operand))
        if members := re.fullmatch(r"\{(.*)\}|set\s*\((.*)\)", operand, re.DOTALL):
            listed = members[1] or members[2] or ""
            return Condition(operator, frozenset(self.values(listed, commas=True)))
        return Condition(operator, self.single(operand))

    def _array(self, word: str) -> Array | None:
        return self._builder.arrays.get(word.partition("[")[0]) if word.endswith("]") else None

    def _spelled(self, items: list[str], gaps: bool, ranges: bool) -> list[str]:
        words: list[str] = []
        for item in items:
            if item in self._atoms:
                words.append(item)
            elif ("[]" in item or ".." in item) and (array := self._array(item)):
                indices = selection(item, array)[0]
                self._builder.terms.foresee(len(words) + math.prod(map(len, indices)))
                cells = cell_names(array.name, indices)
                words += filter(self.domains.__contains__, cells) if gaps else cells
            elif ranges and RANGE.fullmatch(item):
                span = interval(item)
                self._builder.terms.foresee(len(words) + span.stop - span.start)
                words += map(str, span)
            else:
                words += repeated(item)
                self._builder.terms.foresee(len(words))
        return words


def _as_compact(cell: str) -> str:
    """`x[2][1]` as `x[2][1..1]`."""
    return f"{cell[:-1]}..{cell.rpartition('[')[2]}"


def _within_set(text: str, position: int) -> bool:
    opening = text.rfind("(", 0, position)
    return text.endswith("set", 0, opening) and ")" not in text[opening:position]
