"""Expressions and domains as people type them. `notation` is the way back to text.

This is the grammar alone. `slips` tells when text that it reads was meant otherwise, and
`rules.syntax` extends it to loops, lists and global constraints.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import COMPARISONS, OPERATORS, Call, Term, call
from sacgui.model.limits import DOMAIN_SIZE, EXPRESSION_SIZE, NESTING
from sacgui.model.literals import NAME, integer, interval, members, quoted
from sacgui.model.network import Network
from sacgui.model.validation import check_alike, check_expression, check_operands, operand_groups


class ParseError(InputError):
    """`position` is the index in the text where the fault lies."""

    def __init__(self, cause: str, position: int = 0) -> None:
        super().__init__(cause)
        self.args = (cause, position)
        self.position = position


SPELLINGS = {
    "iff": ("<=>", "<->", "iff", "⇔"),
    "imp": ("=>", "->", "implies", "⇒"),
    "or": ("or", "||", "∨"),
    "xor": ("xor",),
    "and": ("and", "&&", "∧"),
    "eq": ("=", "=="),
    "ne": ("!=", "<>", "≠"),
    "lt": ("<",),
    "le": ("<=", "≤"),
    "ge": (">=", "≥"),
    "gt": (">",),
    "in": ("in", "∈"),
    "notin": ("not in", "notin", "∉"),
    "add": ("+",),
    "sub": ("-", "−"),
    "mul": ("*", "×"),
    "div": ("/", "div"),
    "mod": ("mod", "%"),
    "pow": ("^", "**"),
}
"""How each infix operator may be typed. We print the first."""

_RANKS = f"iff, imp, or, xor, and, not, {' '.join(COMPARISONS)}, add sub, mul div mod, neg, pow"
PRECEDENCE = {op: level for level, ops in enumerate(_RANKS.split(","), 1) for op in ops.split()}
ASSOCIATIVE = frozenset({"or", "xor", "and", "add", "mul"})

_INFIX = {spelling: op for op, spellings in SPELLINGS.items() for spelling in spellings}
_TRUTH = {"true": 1, "false": 0}
_RESERVED = frozenset({*_INFIX, "not"})
QUOTED = r"""'(?:[^']|'')*+'|"(?:[^"]|"")*+"|[‘’][^‘’]*+’|[“”„][^“”]*+[“”]"""
_DOTS = r"(?:\.\.\.?|…)"
_CLOSERS = {"{": "}", "[": "]"}
_SIGNS = sorted((sign for sign in _INFIX if not sign[0].isalpha()), key=len, reverse=True)
_TOKEN = (
    r"(?P<number>[0-9]+(?:\.[0-9]+)?)"
    rf"|(?P<sign>not\s+in\b(?!\()|{'|'.join(map(re.escape, _SIGNS))})"
    rf"|(?P<name>{NAME})|(?P<quoted>{QUOTED})|(?P<dots>{_DOTS})|(?P<other>\S)"
)
_DOMAIN_ITEM = rf"{QUOTED}|[^\s,;{{}}.…]++\s*{_DOTS}\s*[^\s,;{{}}]*|[^\s,;{{}}]+"

PhraseKind: TypeAlias = (
    Literal["atom", "group", "prefix", "infix", "chain", "call", "set", "range"]
    | Literal["name", "quoted", "word", "all", "list", "test"]
    | Literal["for", "loop", "where", "global", "field"]
)
"""Those after the first line occur only in rules: see `rules.syntax`."""


class Phrase(NamedTuple):
    """A term, and how and where it was written."""

    term: Term
    kind: PhraseKind
    """A group is in parentheses. A chain's parts are its comparisons, which share operands."""
    start: int
    end: int
    parts: tuple[Phrase, ...] = ()

    def written(self, text: str) -> str:
        return text[self.start : self.end]

    @property
    def op(self) -> str:
        return self.term.op if isinstance(self.term, Call) else ""

    @property
    def args(self) -> tuple[Term, ...]:
        return self.term.args if isinstance(self.term, Call) else ()


class _Token(NamedTuple):
    kind: str
    text: str
    position: int
    infix: str = ""
    """The infix operator that it spells, if any."""

    @staticmethod
    def of(found: re.Match[str]) -> _Token:
        infix = _INFIX.get(" ".join(found[0].lower().split()), "")
        return _Token(found.lastgroup or "", found[0], found.start(), infix)


def is_valid_name(text: str) -> bool:
    """Whether a variable or a symbol with this name can be typed without quotes."""
    return re.fullmatch(NAME, text) is not None and text.lower() not in _RESERVED


def parse_expression(text: str, network: Network) -> Term:
    """An expression in infix or functional form, or a mix, over the network's names."""
    return parser_over(text, {v.name: v.domain for v in network.variables}).expression().term


def parser_over(text: str, domains: Mapping[str, Domain], *, mixing: bool = False) -> InfixParser:
    """A parser that knows some variables. `mixing` lets symbols stand where numbers must."""

    def resolve(token: str) -> Term:
        name, single = unquoted(token), token[0] in "'‘’"
        if single or name not in domains:
            symbol = Symbol(name)
            if single or any(symbol in domain.symbols for domain in domains.values()):
                return symbol
            if name.lower() in _TRUTH:
                return _TRUTH[name.lower()]
            raise InputError(f"there is no variable or value named {quoted(name)}")
        return name

    def check(term: Call) -> None:
        for group in operand_groups(term):
            check_alike(SPELLINGS.get(term.op, (term.op,))[0], group, domains.__getitem__)

    return InfixParser(text, resolve, None if mixing else check)


def parse_term(text: str, resolve: Callable[[str], Term]) -> Term:
    """An expression whose names mean what `resolve` says."""
    return InfixParser(text, resolve, None).expression().term


def domain_items(text: str) -> Iterator[re.Match[str]]:
    """The values and ranges of a domain, which may stand in braces or square brackets."""
    bare = text.strip()
    if bare.startswith("[") and bare.endswith("]"):
        return re.compile(_DOMAIN_ITEM).finditer(text, text.index("[") + 1, text.rindex("]"))
    return re.finditer(_DOMAIN_ITEM, text)


def parse_domain(text: str) -> Domain:
    """`1..5, 8` or `red green blue`. Blank text is the empty domain."""
    ranges: list[range] = []
    names: list[str] = []
    for item in domain_items(text):
        word = item[0].replace("−", "-")
        with Placed(item.start()):
            if re.fullmatch(QUOTED, item[0]) and len(word) > 2:
                names.append(unquoted(item[0]))
            elif re.fullmatch(rf"[^\W\d][\w-]*|{NAME}", word):
                names.append(word)
            elif re.fullmatch(r"[0-9]+[-–][0-9]+", word):
                raise InputError(f"write a range with two dots, as in {re.sub('[-–]', '..', word)}")
            else:
                ranges.append(interval(re.sub(_DOTS, "..", "".join(word.split()))))
            if names and ranges:
                raise InputError("a domain cannot mix numbers and symbols")
    with Placed(0):
        DOMAIN_SIZE.check(len(names))
        return Domain(names or members(ranges))


def unquoted(token: str) -> str:
    mark = token[0]
    if mark in "'\"":
        return token[1:-1].replace(mark * 2, mark)
    return token[1:-1] if mark in "‘’“”„" else token


class Placed:
    """Gives an InputError its position. Each token enters one, and a generator would cost more."""

    def __init__(self, position: int) -> None:
        self._position = position

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise ParseError(error.cause, self._position) from None


class InfixParser:
    """Precedence climbing. `check` may refuse each operation."""

    def __init__(
        self, text: str, resolve: Callable[[str], Term], check: Callable[[Call], None] | None
    ) -> None:
        self._tokens = [_Token("end", "", len(text))]
        self._tokens += reversed(list(map(_Token.of, re.finditer(_TOKEN, text))))
        self._end = 0
        """Where the last token taken ends."""
        self._resolve = resolve
        self._check = check

    def expression(self) -> Phrase:
        """The whole text as one expression."""
        phrase = self._whole(lambda: self._expression(0))
        with Placed(0):
            check_expression(phrase.term)
        return phrase

    def listing(self) -> Phrase:
        """The whole text as expressions and ranges with commas between them, in a `set`."""
        phrase = self._whole(lambda: self._set() if self._next.text in _CLOSERS else self._bare())
        for part in phrase.parts:
            if part.kind != "range":
                with Placed(part.start):
                    check_expression(part.term)
        return phrase

    def _whole(self, read: Callable[[], Phrase]) -> Phrase:
        phrase = None
        with suppress(RecursionError):
            phrase = read()
        if phrase is None:  # Raised here, so that the error does not hold on to the whole stack.
            raise ParseError(str(NESTING))
        if self._next.kind != "end":
            raise self._unexpected("an operator")
        return phrase

    @property
    def _next(self) -> _Token:
        return self._tokens[-1]

    def _take(self) -> _Token:
        token = self._tokens.pop()
        self._end = token.position + len(token.text)
        return token

    def _accept(self, *texts: str) -> bool:
        return self._next.text.lower() in texts and bool(self._take())

    def _expect(self, text: str) -> None:
        if not self._accept(text):
            raise self._unexpected(repr(text))

    def _unexpected(self, wanted: str) -> ParseError:
        found = "the end" if self._next.kind == "end" else quoted(self._next.text)
        return ParseError(f"expected {wanted}, found {found}", self._next.position)

    def _call(self, op: str, kind: PhraseKind, parts: list[Phrase], position: int) -> Phrase:
        """`position` is the operator's."""
        term = Call(op, tuple([part.term for part in parts]))
        if op != "set":
            with Placed(position):
                check_operands(term)
                if self._check:
                    self._check(term)
        start, end = (parts[0].start, parts[-1].end) if kind == "infix" else (position, self._end)
        return Phrase(term, kind, start, end, tuple(parts))

    def _expression(self, weakest: int) -> Phrase:
        phrase = self._operand()
        while (op := self._next.infix) and (level := PRECEDENCE[op]) >= weakest:
            if op in COMPARISONS:
                phrase = self._chain(phrase)
                continue
            position = self._take().position
            parts = [phrase, self._expression(level + (op not in ("imp", "pow")))]
            while op in ASSOCIATIVE and self._next.infix == op:
                self._take()
                parts.append(self._expression(level + 1))
            phrase = self._call(op, "infix", parts, position)
        return phrase

    def _chain(self, first: Phrase) -> Phrase:
        """`a < b <= c` means `a < b and b <= c`."""
        sides, signs = [first], []
        while (op := self._next.infix) in COMPARISONS:
            signs.append((op, self._take().position))
            membership = op in ("in", "notin")
            sides.append(self._set() if membership else self._expression(PRECEDENCE[op] + 1))
        pairs = zip(signs, pairwise(sides), strict=True)
        links = [self._call(op, "infix", list(pair), position) for (op, position), pair in pairs]
        if len(links) == 1:
            return links[0]
        both = call("and", *(link.term for link in links))
        return Phrase(both, "chain", first.start, self._end, tuple(links))

    def _set(self) -> Phrase:
        start = self._next.position
        if self._next.text in _CLOSERS:
            return self._set_of(self._list(_CLOSERS[self._take().text]), start)
        only = self._item(PRECEDENCE["add"])
        return only if only.op == "set" else self._set_of([only], start)

    def _bare(self) -> Phrase:
        """A set without braces, up to the end. A comma too many does no harm."""
        items = []
        while self._next.kind != "end":
            if not self._accept(","):
                items.append(self._item(0))
                if self._next.text not in (",", ""):
                    raise self._unexpected("',' or an operator")
        return self._set_of(items, 0)

    def _set_of(self, items: list[Phrase], start: int) -> Phrase:
        terms: list[Term] = []
        for item in items:
            terms += item.args if item.kind == "range" else [item.term]
            with Placed(item.start):
                EXPRESSION_SIZE.check(len(terms))
        return Phrase(call("set", *terms), "set", start, self._end, tuple(items))

    def _list(self, closer: str) -> list[Phrase]:
        items: list[Phrase] = []
        while not self._accept(closer):
            if items and not self._accept(","):
                raise self._unexpected(f"',' or {closer!r}")
            items.append(self._expression(0) if closer == ")" else self._item(0))
        return items

    def _item(self, weakest: int) -> Phrase:
        """One member of a set, or a range of them."""
        first = self._expression(weakest)
        if self._next.kind != "dots":
            return first
        self._take()
        low, high = first.term, self._expression(weakest).term
        with Placed(first.start):
            if type(low) is not int or type(high) is not int:
                raise InputError("the bounds of a range must be whole numbers")
            values = members([interval(f"{low}..{high}")], EXPRESSION_SIZE).tolist()
        return Phrase(call("set", *values), "range", first.start, self._end)

    def _operand(self) -> Phrase:
        token = self._next
        start, word = token.position, token.text.lower()
        if word in ("not", "!", "¬"):
            self._take()
            return self._call("not", "prefix", [self._expression(PRECEDENCE["not"])], start)
        if token.infix == "sub":
            self._take()
            inner = self._expression(PRECEDENCE["neg"])
            if type(inner.term) is int:
                return Phrase(-inner.term, "atom", start, self._end)
            return self._call("neg", "prefix", [inner], start)
        if word in ("(", "|"):
            self._take()
            inner = self._expression(0)
            self._expect(")" if token.text == "(" else "|")
            if token.text == "|":
                return self._call("abs", "call", [inner], start)
            return Phrase(inner.term, "group", start, self._end, (inner,))
        if token.kind == "name" and self._tokens[-2].text == "(":
            del self._tokens[-2:]
            known = word in OPERATORS or word == "set"
            return self._call(word if known else token.text, "call", self._list(")"), start)
        if token.kind not in ("number", "name", "quoted") or token.infix:
            raise self._unexpected("a variable or a value")
        self._take()
        with Placed(start):
            term = integer(token.text) if token.kind == "number" else self._resolve(token.text)
        return Phrase(term, "atom", start, self._end)
