"""The grammar of rules: that of `parsing`, with subscripts, lists, loops and global constraints.

Names are left as they are, so one tree serves for any parameters and arrays. In the tree, the
`term` of a phrase holds its operator, number or name alone; its operands are its `parts`.

| kind | term | parts |
| --- | --- | --- |
| name, quoted | the name | its subscripts, if any |
| all | | none: it is `[]` as a subscript, or `*` in a table |
| list, set | | the items, in `[]` or `()`, or in `{}` |
| range | | the two bounds |
| test | the comparison | its right side: `<= 5` |
| for | | what is repeated, then the loops and filters in order |
| loop | | the indexes' names, then what they run over |
| where | | the condition |
| global | the function | a `field` for each argument |
| field | the field's name | its value; for a word or a flag, a `word` |
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from sacgui.model.domains import Symbol
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, OPERATORS, Call
from sacgui.model.globals.base import KINDS
from sacgui.model.globals.description import Field, FieldType, Kind, describe_kind
from sacgui.model.limits import EXPRESSION_SIZE, NESTING
from sacgui.model.literals import integer, quoted
from sacgui.model.parsing import (
    PRECEDENCE,
    InfixParser,
    ParseError,
    Phrase,
    PhraseKind,
    Placed,
    unquoted,
)

TABLE, CONFLICTS, AUTOMATON, LENGTH = "table", "conflicts", "automaton", "length"
_OTHER_FUNCTIONS = {
    TABLE: (2, "table(variables, tuples) or table(variables, conflicts(tuples))"),
    LENGTH: (1, "length(list)"),
    CONFLICTS: (1, "conflicts(tuples)"),
    AUTOMATON: (3, "automaton(transitions, start, finals)"),
}
"""Those that are neither an operator nor a kind: how many arguments each takes, and which."""

_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_WRITTEN_INDEX = re.compile(r"\[([0-9]+)\]")
_COLUMN = re.compile(r"c[0-9]+")


def parse_tree(text: str, *, groups: bool = False) -> Phrase:
    """Raises ParseError, with the place in the text. `groups` keeps parentheses in the tree."""
    return _RuleParser(text, groups).rule()


def kind_of(phrase: Phrase) -> Kind:
    """The kind that a `global` calls."""
    return describe_kind(KINDS[str(phrase.term)])


def usage(kind: Kind) -> str:
    """How a kind is typed, as in `count(terms, values) = …`."""
    words = [f.name if f.positional else f"{f.keyword}: …" for f in kind.fields]
    listed = [word for word, f in zip(words, kind.fields, strict=True) if f is not kind.compared]
    return f"{kind.function}({', '.join(listed)}){' = …' if kind.compared else ''}"


def free_names(tree: Phrase, bound: frozenset[str] = frozenset()) -> Iterator[Phrase]:
    """The phrases that name something other than an index of a loop within the tree."""
    if tree.kind == "for":
        for clause in tree.parts[1:]:
            yield from free_names(clause.parts[-1], bound)
            bound |= {str(index.term) for index in clause.parts[:-1]}
        yield from free_names(tree.parts[0], bound)
        return
    if tree.kind == "quoted" or (tree.kind == "name" and tree.term not in bound):
        yield tree
    for part in tree.parts:
        yield from free_names(part, bound)


class _RuleParser(InfixParser):
    def __init__(self, text: str, groups: bool) -> None:
        super().__init__(text, str, None)
        self._groups = groups

    def rule(self) -> Phrase:
        tree = self._whole(partial(self._repeated, 0))
        # A chain shares its operands, so a short text can make a large tree.
        pending, size = [(tree, 1)], 0
        while pending:
            top, depth = pending.pop()
            size += len(top.parts)
            with Placed(top.start):
                NESTING.check(depth)
                EXPRESSION_SIZE.check(size)
            pending += [(part, depth + 1) for part in top.parts if part.parts]
        return tree

    def _phrase(self, term: str, kind: PhraseKind, start: int, *parts: Phrase) -> Phrase:
        return Phrase(term, kind, start, self._end, parts)

    def _call(self, op: str, kind: PhraseKind, parts: list[Phrase], position: int) -> Phrase:
        start, end = (parts[0].start, parts[-1].end) if kind == "infix" else (position, self._end)
        return Phrase(Call(op, ()), kind, start, end, tuple(parts))

    def _set(self) -> Phrase:
        return self._item(PRECEDENCE["add"])

    def _item(self, weakest: int) -> Phrase:
        first = self._expression(weakest)
        if self._next.kind != "dots":
            return first
        self._take()
        return self._phrase("", "range", first.start, first, self._expression(PRECEDENCE["add"]))

    def _repeated(self, weakest: int) -> Phrase:
        """An item, and the loops that follow it, if any."""
        body = self._item(weakest)
        clauses: list[Phrase] = []
        while True:
            start = self._next.position
            if self._accept("for") or (clauses and self._loop_follows() and self._accept(",")):
                clauses.append(self._loop([name for c in clauses for name in c.parts[:-1]]))
            elif self._accept("where"):
                clauses.append(self._phrase("", "where", start, self._expression(0)))
            else:
                return self._phrase("", "for", body.start, body, *clauses) if clauses else body

    def _loop_follows(self) -> bool:
        """Whether a comma is followed by `i in` or `(i, j) in`, and not by the next argument."""
        ahead = (token for token in reversed(self._tokens) if token.text not in ("(", ")", ","))
        if self._next.text != "," or next(ahead).kind != "name":
            return False
        after = next(ahead)
        while self._tokens[-2].text == "(" and after.kind == "name" and not after.infix:
            after = next(ahead)
        return after.infix == "in"

    def _loop(self, earlier: list[Phrase]) -> Phrase:
        start, several = self._next.position, self._accept("(")
        names: list[Phrase] = []
        while not names or (several and self._accept(",")):
            token = self._next
            if token.kind != "name" or token.infix or "[" in token.text:
                raise self._unexpected("the name of an index")
            if token.text in [name.term for name in (*earlier, *names)]:
                raise ParseError(f"the index {token.text} is named twice", token.position)
            names.append(self._phrase(self._take().text, "word", token.position))
        if several:
            self._expect(")")
        if self._next.infix != "in":
            raise self._unexpected("'in'")
        self._take()
        return self._phrase("", "loop", start, *names, self._set())

    def _operand(self) -> Phrase:
        token = self._next
        start = token.position
        if token.text in _CLOSERS:
            return self._bracketed()
        if token.kind == "name" and self._tokens[-2].text == "(" and token.text.lower() != "not":
            return self._function()
        if token.infix in COMPARISONS:
            self._take()
            sides = () if self._next.text in (",", ")") else (self._set(),)
            return self._phrase(token.infix, "test", start, *sides)
        if token.text in CONNECTIVES and self._tokens[-2].text == ",":
            return self._phrase(self._take().text, "name", start)
        if token.text == "*" and self._tokens[-2].text in (",", ")", "]"):
            self._take()
            return self._phrase("", "all", start)
        if token.kind == "quoted" and token.text[0] in "'‘’":
            return Phrase(Symbol(unquoted(self._take().text)), "atom", start, self._end)
        if token.kind in ("name", "quoted") and not token.infix and token.text.lower() != "not":
            return self._reference()
        return super()._operand()

    def _reference(self) -> Phrase:
        token = self._take()
        start, is_name = token.position, token.kind == "name"
        name = token.text.partition("[")[0] if is_name else unquoted(token.text)
        subscripts = []
        for found in _WRITTEN_INDEX.finditer(token.text if is_name else ""):
            with Placed(start + found.start(1)):
                span = start + found.start(1), start + found.end(1)
                subscripts.append(Phrase(integer(found[1]), "atom", *span))
        while self._accept("["):
            if self._accept("]"):
                subscripts.append(self._phrase("", "all", self._end - 1))
            else:
                subscripts.append(self._item(0))
                if self._next.text == ",":
                    cause = f"each index has its own brackets, as in {name}[i][j]"
                    raise ParseError(cause, self._next.position)
                self._expect("]")
        return self._phrase(name, "name" if is_name else "quoted", start, *subscripts)

    def _bracketed(self) -> Phrase:
        opening = self._take()
        items = self._items(_CLOSERS[opening.text])
        if opening.text == "(" and len(items) == 1 and items[0].kind != "for":
            return self._phrase("", "group", opening.position, *items) if self._groups else items[0]
        return self._phrase("", "set" if opening.text == "{" else "list", opening.position, *items)

    def _items(self, closer: str, keywords: bool = False) -> list[Phrase]:
        items: list[Phrase] = []
        while not self._accept(closer):
            if items and not self._accept(","):
                raise self._unexpected(f"',' or {closer!r}")
            token = self._next
            if keywords and token.kind == "name" and self._tokens[-2].text == ":":
                del self._tokens[-2:]
                items.append(self._phrase(token.text, "field", token.position, self._repeated(0)))
            else:
                items.append(self._repeated(0))
        return items

    def _function(self) -> Phrase:
        token = self._take()
        self._take()
        word, start = token.text.lower().replace("_", ""), token.position
        function = next((name for name in KINDS if name.lower() == word), "")
        if function:
            arguments = self._items(")", keywords=True)
            fields = _bound(describe_kind(KINDS[function]), arguments, start)
            return self._phrase(function, "global", start, *fields)
        if word not in OPERATORS and word not in _OTHER_FUNCTIONS and word != "set":
            raise ParseError(f"{quoted(token.text)} is not a known operator or constraint", start)
        parts = self._items(")")
        if word in _OTHER_FUNCTIONS and len(parts) != _OTHER_FUNCTIONS[word][0]:
            raise ParseError(f"write {_OTHER_FUNCTIONS[word][1]}", start)
        if word == "set":
            return self._phrase("", "set", start, *parts)
        return self._call(word, "call", parts, start)


def _bound(kind: Kind, arguments: list[Phrase], start: int) -> list[Phrase]:
    """The arguments of a call, each under the name of the field that it gives."""
    plain = [argument for argument in arguments if argument.kind != "field"]
    places = [field for field in kind.fields if field.positional]
    if kind.takes_one_list and len(plain) > 1:
        plain = [Phrase("", "list", plain[0].start, plain[-1].end, tuple(plain))]
    if len(plain) > len(places):
        raise ParseError(f"too many arguments: write {usage(kind)}", plain[len(places)].start)
    given = dict(zip([field.name for field in places], plain, strict=False))
    by_keyword = {field.keyword: field.name for field in kind.fields}
    for argument in (argument for argument in arguments if argument.kind == "field"):
        name = by_keyword.get(str(argument.term))
        if name is None or name in given:
            fault = "is given twice" if name else f"is not a field of {kind.function}"
            raise ParseError(f"{argument.term} {fault}: write {usage(kind)}", argument.start)
        given[name] = argument.parts[0]
    fields = []
    for field in kind.fields:
        if field.name in given:
            value = _checked(field, given[field.name])
            fields.append(Phrase(field.name, "field", value.start, value.end, (value,)))
        elif field.required and field is not kind.compared:
            lacking = field.about.label.lower()
            raise ParseError(f"{kind.function} lacks its {lacking}: write {usage(kind)}", start)
    return fields


def _checked(field: Field, value: Phrase) -> Phrase:
    """Marks the words of an argument that are not names of variables."""
    if field.type is FieldType.HYBRID_ROWS:
        return _with_columns(value)
    if field.type not in (FieldType.CHOICE, FieldType.FLAG):
        return value
    choices = field.about.choices or ("true", "false")
    word = str(value.term) if value.kind in ("name", "test", "atom") and not value.parts else ""
    if word not in choices and (field.about.choices or field.type is FieldType.FLAG):
        listed = f"{', '.join(choices[:-1])} or {choices[-1]}"
        raise ParseError(f"expected {listed} for {quoted(field.about.label)}", value.start)
    return value._replace(term=word, kind="word")


def _with_columns(phrase: Phrase) -> Phrase:
    if phrase.kind == "name" and not phrase.parts and _COLUMN.fullmatch(str(phrase.term)):
        return phrase._replace(kind="word")
    return phrase._replace(parts=tuple(map(_with_columns, phrase.parts)))
