"""One field of a constraint as the text that its form shows, and that text read back.

The text is that of the typed language, without the brackets around a whole list.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from typing import Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, variables_of
from sacgui.model.globals.description import About, Field, FieldType
from sacgui.model.globals.placeholders import Argument
from sacgui.model.network import Network
from sacgui.model.notation import Writer, cell_text, compared_text, infix
from sacgui.model.parsing import ParseError, Phrase
from sacgui.model.rules.evaluation import Evaluator
from sacgui.model.rules.fields import FieldReader
from sacgui.model.rules.frames import Frame, RuleError
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.syntax import _with_columns, parse_tree
from sacgui.model.slips.expressions import TypedConstraint, TypedList, TypedTerm
from sacgui.model.slips.typed import SlipError, mendable

EMPTY_LIST = "[]"
"""Blank text leaves a field out, which is not always the same."""

_FRAME = Frame("this field")
_TUPLE_LISTS = (FieldType.ROWS, FieldType.TUPLES)
_PLAIN_LISTS = (FieldType.TERMS, FieldType.VALUES)


def plain_field(held: FieldType, label: str = "", meaning: str = "") -> Field:
    """A field of no particular kind, for text that is read like one."""
    return Field(label.lower(), held, About(label, meaning), (), False)


def in_lines(field: Field) -> bool:
    """Whether the field is a matrix with a row on each line. Other lists have commas."""
    return field.type in _TUPLE_LISTS and not field.about.one_for_each and field.name != "origins"


def variables_in(value: object) -> list[str]:
    """Those in the value of a field."""
    if isinstance(value, g.Condition):
        return variables_in(value.operand)
    if isinstance(value, str | Call):
        return list(variables_of([value]))
    items = value if isinstance(value, tuple) else ()
    return [name for item in items for name in variables_in(item)]


class FieldText(Writer):
    """Reading raises a SlipError, which says where in the text the fault is."""

    def __init__(self, network: Network) -> None:
        super().__init__(network.arrays)
        self._known = known = network.declarations
        self._lists, self._terms = TypedList(known.domains), TypedTerm(known.domains)
        self._conditions = TypedConstraint(known.domains)

    def term(self, term: Term) -> str:
        """A symbol is in quotes if its bare name would be read as something else."""
        return infix(self._marked(term)).replace("\0", "")

    def _marked(self, term: Term) -> Term:
        if isinstance(term, Call):
            return Call(term.op, tuple(map(self._marked, term.args)))
        if isinstance(term, Symbol):
            known, name = self._known, term.name
            taken = name in known.domains or name in known.arrays or name in known.parameters
            if taken or name not in known.symbols:
                return Symbol(name + "\0")  # No valid name, so `infix` quotes it.
        return term

    def text(self, field: Field, value: Any) -> str:
        if field.type in (FieldType.TERM, FieldType.INTEGER):
            return self.term(value)
        if isinstance(value, g.Condition):
            return compared_text(value)
        if not value:
            return EMPTY_LIST
        if field.type in _PLAIN_LISTS:
            return self.terms(value)
        if field.type in _TUPLE_LISTS:
            single = all(len(row) == 1 for row in value)
            if in_lines(field):
                return (not single and self.matrix(value)) or "\n".join(map(self.terms, value))
            if single:
                return self.terms([row[0] for row in value])
            if whole := self.matrix(value):
                return whole
        text = ", ".join(map(self.item, value))
        # One condition alone would hold for all.
        return f"[{text}]" if field.type is FieldType.CONDITION_OR_CONDITIONS else text

    def item(self, item: Any) -> str:
        """One item of a list of any type."""
        if isinstance(item, range):
            return f"{item.start}..{item.stop - 1}"
        if isinstance(item, frozenset):
            return self.term(Call("set", tuple(sorted(item))))
        if item is None or isinstance(item, g.Condition):
            return cell_text(item)
        if type(item) is tuple:
            return self.term(item[0]) if len(item) == 1 else f"({', '.join(map(self.term, item))})"
        return self.term(item)

    def tolerate(self, text: str) -> None:
        """What a constraint already holds is never refused as a slip."""
        if mendable(text):
            for typed in (self._lists, self._terms, self._conditions):
                typed.tolerate(text)

    def read(self, field: Field, text: str) -> Any:
        if field.type in (FieldType.TERM, FieldType.INTEGER):
            return _without_slips(self._terms, text, lambda text: self._single(field, text))
        if text.strip() == EMPTY_LIST:
            return ()
        if in_lines(field):
            return tuple(self._lines(field, text))
        return _without_slips(self._lists, text, lambda text: self._list(field, text))

    def condition(self, operator: str, text: str) -> g.Condition:
        """`text` is what follows the comparison."""
        if operator not in ("in", "notin"):
            return g.Condition(operator, self.read(plain_field(FieldType.TERM), text))
        with _placed(-1):
            tree = parse_tree(f"[{text}]")
            operand = tree.parts[0] if len(tree.parts) == 1 else tree
            test = operand._replace(term=operator, kind="test", parts=(operand,))
            found: g.Condition = self._value(plain_field(FieldType.CONDITION), test)
        return found

    def cell(self, text: str) -> g.Condition | None:
        """A cell of a table of conditions. None is any value."""
        with _placed(-2):
            tree = _with_columns(parse_tree(f"[[{text.strip() or '*'}]]"))
            rows: g.HybridRows = self._value(plain_field(FieldType.HYBRID_ROWS), tree)
        if [len(row) for row in rows.rows] != [1]:
            raise InputError("a cell holds one condition. Put several values in braces: {1, 3}")
        return rows.rows[0][0]

    def arguments_text(self, arguments: Sequence[Argument]) -> str:
        """A row of a group. Numbers stay apart, as a range would be one argument."""
        words: list[str] = []
        for are_variables, run in groupby(arguments, lambda each: isinstance(each, str)):
            items: list[Any] = list(run)
            words += [self.terms(items)] if are_variables else map(self.item, items)
        return ", ".join(words)

    def arguments(self, text: str, *, with_sets: bool) -> tuple[Argument, ...]:
        """`with_sets`, a range or a set is one argument. Otherwise each of its values is."""
        terms = plain_field(FieldType.TERMS)
        if not with_sets:
            return tuple(self.read(terms, text))
        found: list[Argument] = []
        with _placed(-1):
            for part in parse_tree(written := f"[{text}]").parts:
                if part.kind in ("range", "set"):
                    found.append(self._value(plain_field(FieldType.CONDITION), part).operand)
                else:
                    found += self._items(terms, part, written)
        return tuple(found)

    def typed_constraint(self, text: str) -> Constraint:
        """An expression, or any other one constraint in the typed language."""
        try:
            return Intension.of(self._conditions.as_meant(text))
        except SlipError as error:
            if error.offers or _is_parsed(self._conditions, text):
                raise
        with _placed(0):
            rule = Rule(text, _FRAME.rule)
            if (count := rule.count(self._known)) != 1:
                raise InputError(f"this makes {count:,} constraints, so add it as a rule")
            return rule.expand(self._known).constraints[0]

    def rule_size(self, text: str) -> int | None:
        """How many constraints the text makes, if it has a loop or follows a parameter."""
        with suppress(InputError):
            rule = Rule(text, _FRAME.rule)
            if rule.indexes or not rule.reads.isdisjoint(self._known.parameters):
                return rule.count(self._known)
        return None

    def _value(self, field: Field, phrase: Phrase) -> Any:
        return FieldReader(Evaluator(self._known)).read(field, phrase, _FRAME).make()[0]

    def _single(self, field: Field, text: str) -> Any:
        with _placed(0):
            return self._value(field, parse_tree(text))

    def _list(self, field: Field, text: str) -> Any:
        with _placed(-1):
            tree = parse_tree(written := f"[{text}]")
            parts = tree.parts if tree.kind == "list" else (tree,)
            if field.type in _PLAIN_LISTS:
                return tuple(item for part in parts for item in self._items(field, part, written))
            if field.type in _TUPLE_LISTS:
                return tuple(row for part in parts for row in self._rows(field, part, written))
            return self._value(field, parts[0] if len(parts) == 1 else tree)

    def _plain(self, field: Field, part: Phrase, text: str) -> g.Terms:
        """A name or a number as a list of one. Most items of a long list need no evaluator."""
        if part.kind == "atom":
            return (part.term,)
        name, of_values = part.written(text), field.type in (FieldType.VALUES, FieldType.TUPLES)
        return (
            (name,) if part.kind == "name" and name in self._known.domains and not of_values else ()
        )

    def _items(self, field: Field, part: Phrase, text: str) -> g.Terms:
        return self._plain(field, part, text) or self._value(field, part)

    def _rows(self, field: Field, part: Phrase, text: str) -> g.Rows:
        """`(a, b)` is one row, `x[][]` is several, and `s[]` is a row for each of its cells."""
        if part.kind == "list":
            flat = FieldType.TERMS if field.type is FieldType.ROWS else FieldType.VALUES
            return (tuple(t for p in part.parts for t in self._items(plain_field(flat), p, text)),)
        if plain := self._plain(field, part, text):
            return (plain,)
        rows: g.Rows = self._value(field, part)
        return rows

    def _lines(self, field: Field, text: str) -> Iterator[g.Terms]:
        start = 0
        for line in text.split("\n"):
            if line.strip():
                try:
                    rows = _without_slips(self._lists, line, lambda one: self._list(field, one))
                except SlipError as error:
                    before, after = text[:start], text[start + len(line) :]
                    offers = tuple(before + offer + after for offer in error.offers)
                    place = error.position + start, error.end + start
                    raise SlipError(error.cause, *place, offers) from None
                single = all(len(row) == 1 for row in rows)
                yield from [tuple(row[0] for row in rows)] if single else rows
            start += len(line) + 1


def _is_parsed(typed: TypedTerm, text: str) -> bool:
    with suppress(ParseError):
        typed.as_written(text)
        return True
    return False


def _without_slips(typed: TypedTerm, text: str, read: Callable[[str], Any]) -> Any:
    """Slips are known only in plain expressions, so text that has slices and reads well passes."""
    try:
        value, fault = read(text), None
    except SlipError as error:
        value, fault = None, error
    if mendable(text):
        try:
            typed.as_meant(text)
        except SlipError as slip:
            if slip.offers if fault else _is_parsed(typed, text):
                raise
    if fault:
        raise fault
    return value


@contextmanager
def _placed(shift: int) -> Iterator[None]:
    """Moves an error from the text that was parsed to the text that was typed."""
    try:
        yield
    except ParseError as error:
        end = error.end if isinstance(error, RuleError) else error.position + 1
        cause = error.cause
        if isinstance(error, RuleError) and not error.indexes:
            cause = cause.rpartition(" (in ")[0] or cause
        raise SlipError(cause, error.position + shift, end + shift, ()) from None
