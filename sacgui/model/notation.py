"""Expressions, domains and constraints as text. `parsing` reads the first two back.

Constraints are written as users type them, from the description of their kind. `describe` cuts one
to a short line, and `rules.text` writes it in full.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING
from itertools import groupby, islice
from typing import Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain, Symbol
from sacgui.model.expressions import COMPARISONS, Call, Term
from sacgui.model.globals.conditions import ORDERINGS
from sacgui.model.globals.description import Field, FieldType, describe_kind
from sacgui.model.globals.logic import CONNECTIVE_OF
from sacgui.model.literals import runs, shorten
from sacgui.model.network import Array, Network
from sacgui.model.parsing import ASSOCIATIVE, PRECEDENCE, SPELLINGS, is_valid_name
from sacgui.model.relations import Automaton
from sacgui.model.slices import Slice, as_slice, sliced

_ATOM = max(PRECEDENCE.values()) + 1
_LINE_WIDTH = 100
_LISTED = 6
_FEWEST_IN_A_RANGE = 5
"""So that durations that happen to be 3, 4, 5 are not written as a range."""


def functional(term: Term) -> str:
    """XCSP's form: `gt(dist(x,y),2)`."""
    if isinstance(term, Call):
        return f"{term.op}({','.join(map(functional, term.args))})"
    return _atom(term)


def infix(term: Term) -> str:
    """The usual form: `dist(x, y) > 2`."""
    return _operand(term, 0) if isinstance(term, Call) else _atom(term)


def domain_text(domain: Domain) -> str:
    """`1..5, 8` or `red, green, blue`."""
    return ", ".join(map(_atom, domain.symbols) if domain.symbols else runs(domain.codes))


def describe(constraint: Constraint, network: Network | None = None) -> str:
    """One short line, such as `x < y`, `allDifferent(a, b, c)` or `table(x, y)`.

    Given the network, it writes lists as slices: `allDifferent(x[0][])`.
    """
    writer = _ShortWriter(network.arrays if network else ())
    return shorten(writer.constraint(constraint), _LINE_WIDTH)


def _atom(term: int | str) -> str:
    if not isinstance(term, str | Symbol):
        return str(int(term))
    name, mark = str(term), "'" if isinstance(term, Symbol) else '"'
    return name if is_valid_name(name) else mark + name.replace(mark, mark * 2) + mark


def _operand(term: Term, weakest: int) -> str:
    """The term, in parentheses if it binds less tightly than `weakest`."""
    if isinstance(term, Call):
        text, level = _operation(term)
    else:
        text = _atom(term)
        level = PRECEDENCE["neg"] if text.startswith("-") else _ATOM
    return f"({text})" if level < weakest else text


def _operation(term: Call) -> tuple[str, int]:
    op, args = term
    level = PRECEDENCE.get(op, _ATOM)
    if op == "set":
        plain = [arg for arg in args if type(arg) is int]
        return (
            f"{{{', '.join(runs(plain) if len(plain) == len(args) else map(infix, args))}}}",
            level,
        )
    if op == "not":
        return f"not {_operand(args[0], PRECEDENCE['neg'])}", level
    if op == "neg":
        return f"-{_operand(args[0], level + 1)}", level
    if op in SPELLINGS and (len(args) == 2 or (len(args) > 2 and op in ASSOCIATIVE)):
        leans_left = op not in COMPARISONS and op not in ("iff", "imp", "pow")
        # Few readers know how the connectives rank, so mixed ones get parentheses.
        others = PRECEDENCE["not"] if level < PRECEDENCE["not"] else level + 1
        same = isinstance(args[0], Call) and PRECEDENCE.get(args[0].op) == level
        words = [_operand(args[0], level if leans_left and same else others)]
        words += [_operand(arg, others) for arg in args[1:]]
        return f" {SPELLINGS[op][0]} ".join(words), level
    return f"{op}({', '.join(map(infix, args))})", _ATOM


def compared_text(condition: g.Condition) -> str:
    """A condition as it follows what it tests: `<= 5` or `in 1..3`."""
    operand = condition.operand
    if isinstance(operand, range):
        text = f"{operand.start}..{operand.stop - 1}"
    else:
        term = Call("set", tuple(sorted(operand))) if isinstance(operand, frozenset) else operand
        text = _operand(term, PRECEDENCE["add"])
    return f"{SPELLINGS[condition.operator][0]} {text}"


def _linear(constraint: g.Sum) -> str:
    total: Term | None = None
    for term, coeff in zip(constraint.terms, constraint.coeffs, strict=True):
        minus = total is not None and isinstance(coeff, int) and coeff < 0
        factor = -coeff if minus and isinstance(coeff, int) else coeff
        part = term if factor == 1 else Call("mul", (factor, term))
        total = part if total is None else Call("sub" if minus else "add", (total, part))
    return _operand(0 if total is None else total, PRECEDENCE["add"])


def is_implied(field: Field, held: Mapping[str, Any]) -> bool:
    """Whether a field has the value that it gets when it is left out. `held` has all the fields."""
    if field.about.implied:
        return bool(held[field.name] == field.about.implied(held))
    return field.default is not MISSING and held[field.name] == field.default


def cell_text(condition: g.Condition | None) -> str:
    """A condition in a list or a table, where `=` and `in` go without saying."""
    if condition is None:
        return "*"
    return compared_text(condition).removeprefix("= ").removeprefix("in ")


def state_text(name: str) -> str:
    """A state of an automaton."""
    is_number = name.isascii() and name.isdigit() and len(name) < 10 and str(int(name)) == name
    return name if is_number else "'" + name.replace("'", "''") + "'"


class Writer:
    """Writes global constraints and their fields as they are typed. The arrays give slices."""

    def __init__(self, arrays: Iterable[Array] = ()) -> None:
        self.arrays = {array.name: array for array in arrays}

    def term(self, term: Term) -> str:
        return infix(term)

    def constraint(self, c: Constraint) -> str:
        """The kind's name, its fields in brackets, and then its comparison, if it has one."""
        kind = describe_kind(type(c))
        held = {field.name: getattr(c, field.name) for field in kind.fields}
        arguments, after = [], ""
        for field in kind.fields:
            value = held[field.name]
            if self._left_out(c, field, held):
                continue
            if field.about.compared and isinstance(value, g.Condition):
                after = f" {compared_text(value)}"
            elif field.positional:
                alone = kind.takes_one_list and value
                arguments.append(self.terms(value) if alone else self.field(field.type, value))
            else:
                arguments.append(f"{field.keyword}: {self.field(field.type, value)}")
        return f"{kind.function}({', '.join(arguments)}){after}"

    def _left_out(self, c: Constraint, field: Field, held: Mapping[str, Any]) -> bool:
        return is_implied(field, held)

    def field(self, held: FieldType, value: Any) -> str:
        match held:
            case FieldType.TERM | FieldType.INTEGER:
                return self.term(value)
            case FieldType.TERMS | FieldType.VALUES:
                return self.listed(value)
            case FieldType.ROWS if whole := self.matrix(value):
                return whole
            case FieldType.ROWS if all(len(row) == 1 for row in value):
                return f"[{self._joined(self.term(row[0]) for row in value)}]"
            case FieldType.ROWS:
                return f"[{self._joined(map(self.listed, value))}]"
            case FieldType.TUPLES:
                return self.tuples(map(self.term, row) for row in value)
            case FieldType.RANGES:
                return f"[{self._joined(f'{span.start}..{span.stop - 1}' for span in value)}]"
            case FieldType.CHOICE:
                return SPELLINGS[value][0] if value in ORDERINGS else str(value)
            case FieldType.FLAG:
                return "true" if value else "false"
            case FieldType.AUTOMATON:
                return self._automaton(value)
            case FieldType.HYBRID_ROWS:
                rows = self.tuples(map(cell_text, row) for row in value.rows)
                return rows if value.supports else f"conflicts({rows})"
            case FieldType.CONSTRAINTS:
                return f"[{self._joined(map(self.constraint, value))}]"
        if isinstance(value, g.Condition):
            return compared_text(value)
        return f"[{self._joined(map(cell_text, value))}]"

    def terms(self, terms: Sequence[Term]) -> str:
        """With commas between them and no brackets: `x[0][], y, 1..9`."""
        return ", ".join(self._words(terms))

    def listed(self, terms: Sequence[Term]) -> str:
        """In brackets, unless the list is one slice."""
        whole = as_slice(terms, self.arrays)
        return self._slice(whole) if whole else f"[{self.terms(terms)}]"

    def matrix(self, rows: g.Rows) -> str:
        """The one slice that gives these rows, if any: `x[][]`, or `s[]` for rows of one."""
        whole = as_slice([term for row in rows for term in row], self.arrays)
        even = len(set(map(len, rows))) == 1
        return self._slice(whole) if whole and even and whole.shape[0] == len(rows) else ""

    def tuples(self, rows: Iterable[Iterable[str]]) -> str:
        """A tuple of one is in square brackets, as round ones would only group."""
        texts = (list(row) for row in rows)
        each = (("({})" if len(row) > 1 else "[{}]").format(", ".join(row)) for row in texts)
        return f"[{self._joined(each)}]"

    def _words(self, terms: Sequence[Term]) -> Iterator[str]:
        def run(item: tuple[int, Slice | Term]) -> int | None:
            return item[1] - item[0] if type(item[1]) is int else None

        for numbers, group in groupby(enumerate(sliced(terms, self.arrays)), run):
            pieces = (piece for _, piece in group)
            if numbers is None:
                yield from map(self._word, pieces)
            elif len(texts := list(map(str, pieces))) < _FEWEST_IN_A_RANGE:
                yield from texts
            else:
                yield f"{texts[0]}..{texts[-1]}"

    def _word(self, piece: Slice | Term) -> str:
        return self._slice(piece) if isinstance(piece, Slice) else self.term(piece)

    def _slice(self, found: Slice) -> str:
        return _atom(found.array.name) + found.subscripts()

    def _joined(self, words: Iterable[str]) -> str:
        return ", ".join(words)

    def _automaton(self, automaton: Automaton) -> str:
        moves = automaton.transitions
        steps = self.tuples((state_text(a), self.term(v), state_text(b)) for a, v, b in moves)
        finals = self._joined(map(state_text, automaton.finals))
        return f"automaton({steps}, {state_text(automaton.start)}, [{finals}])"


class _ShortWriter(Writer):
    """Leaves out the middle of long lists, and writes operators where they are easier to read."""

    def constraint(self, c: Constraint) -> str:
        match c:
            case Intension():
                return infix(c.expression)
            case Extension():
                return f"table({self.terms(c.variables)})"
            case g.HybridTable():
                return f"hybridTable({self.terms(c.terms)})"
            case g.Logic():
                return self._logic(c)
            case g.Sum() if len(c.terms) <= _LISTED and not self._is_plain_slice(c):
                return f"{_linear(c)} {compared_text(c.condition)}"
            case g.Ordered() if not c.lengths and 1 < len(c.terms) <= _LISTED:
                return f" {SPELLINGS[c.operator][0]} ".join(map(infix, c.terms))
            case g.Element() if c.index is not None and (name := self._whole_array(c)):
                return f"{name}[{infix(c.index)}] {compared_text(c.condition)}"
            case g.Global():
                return super().constraint(c)
        return f"{c.kind}({self.terms(c.scope)})"

    def terms(self, terms: Sequence[Term]) -> str:
        words = list(islice(self._words(terms), _LISTED + 1))
        return ", ".join([*words[:3], "…", infix(terms[-1])] if words[_LISTED:] else words)

    def _joined(self, words: Iterable[str]) -> str:
        first = list(islice(words, _LISTED + 1))
        return ", ".join([*first[:3], "…"] if first[_LISTED:] else first)

    def _automaton(self, automaton: Automaton) -> str:
        return "automaton(…)"

    def _is_plain_slice(self, c: g.Sum) -> bool:
        return set(c.coeffs) == {1} and as_slice(c.terms, self.arrays) is not None

    def _whole_array(self, c: g.Element) -> str:
        """The array's name, if the list is all of it and is numbered as it is."""
        whole = as_slice(c.terms, self.arrays)
        numbers = (range(c.start, c.start + len(c.terms)),)
        if whole and whole.ranges == whole.array.ranges == numbers:
            return _atom(whole.array.name)
        return ""

    def _logic(self, c: g.Logic) -> str:
        def text(part: Constraint) -> str:
            if isinstance(part, Intension):
                return _operand(part.expression, PRECEDENCE["not"])
            return f"({self._logic(part)})" if isinstance(part, g.Logic) else self.constraint(part)

        op = CONNECTIVE_OF[c.operator]
        if op == "not":
            return f"not ({self.constraint(c.parts[0])})"
        words = list(map(text, c.parts[:_LINE_WIDTH]))
        if op == "if":
            return f"if({', '.join(words)})"
        return f" {SPELLINGS[op][0]} ".join(words[::-1] if c.operator == "hreifiedTo" else words)
