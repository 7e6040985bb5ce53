"""Computes a part of a rule's tree for all the rows of a frame at once.

What a phrase gives depends on what is wanted of it: a number, a term, a list or a list of lists.
Every list is measured before it is made, so that a rule past the limits is refused quickly.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sacgui.model.domains import MAX_INTEGER, STAR, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import OPERATORS, Call, Term, UndefinedError, evaluate
from sacgui.model.limits import EXPRESSION_SIZE, TERMS
from sacgui.model.parsing import Phrase
from sacgui.model.rules import columns
from sacgui.model.rules.arithmetic import computed
from sacgui.model.rules.columns import Column, Integers, Lists, Numbers, Operation
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.frames import STEPS_IN_PYTHON, Frame, Work
from sacgui.model.rules.loops import Loops
from sacgui.model.rules.references import References
from sacgui.model.rules.syntax import LENGTH, free_names
from sacgui.model.validation import check_operands

AS_OPERATOR = {"sum": "add", "minimum": "min", "maximum": "max"}
"""The kinds that can also stand within an expression."""
_OF_NOTHING = {"add": 0, "mul": 1, "and": 1, "or": 0, "xor": 0}


class Evaluator:
    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.work = Work()
        self.names = References(self, declarations)
        self.loops = Loops(self)
        self.regular = True
        """Whether members with lists of the same lengths are alike but for names and numbers."""
        self.stars = False
        """Whether `*` is a value, as in a table."""

    def bounds(self, phrase: Phrase, frame: Frame) -> tuple[Integers, Integers]:
        """The first value of a range, and how many it has."""
        low, high = (self.number(part, frame) for part in phrase.parts)
        return low, np.maximum(high - low + 1, 0)

    def number(self, phrase: Phrase, frame: Frame) -> Integers:
        """`and`, `or` and `=>` stop at the operand that decides, so one can guard the next."""
        op, parts = phrase.op, phrase.parts
        if op in ("and", "or", "imp") and phrase.kind != "call":
            result, rows = np.full(frame.size, int(op != "and")), np.arange(frame.size)
            for i, part in enumerate(parts):
                goes_on_if = op == "and" or (op == "imp" and i == 0)
                open_ = np.flatnonzero((self.number(part, frame) != 0) == goes_on_if)
                frame, rows = frame.taken(open_), rows[open_]
            result[rows] = op == "and"
            return result
        return self.folded(self.term(phrase, frame), phrase, frame)

    def folded(self, column: Column, phrase: Phrase, frame: Frame) -> Integers:
        """The value of terms that must have no variable."""
        if isinstance(column, Numbers):
            return column.values
        if isinstance(column, Operation) and _is_constant(column):
            args = list(column.args)
            if isinstance(last := args[-1], Operation) and last.op == "set":
                args[-1:] = last.args
            values = computed(column.op, [self.folded(arg, phrase, frame) for arg in args])
            if values is not None:
                return values
        self.work.spend(columns.leaf_count(column) * STEPS_IN_PYTHON, phrase, frame)
        found = []
        for row, term in enumerate(columns.listed(column)):
            try:
                found.append(_value(term))
            except InputError as error:
                raise frame.error(error.cause, phrase, row) from None
        return np.array(found, dtype=np.int64)

    def term(self, phrase: Phrase, frame: Frame) -> Column:
        self.work.spend(frame.size, phrase, frame)
        if phrase.kind in ("atom", "word"):
            return columns.constant(phrase.term, frame.size)
        if phrase.kind == "all" and self.stars:
            return columns.constant(STAR, frame.size)
        if phrase.kind in ("name", "quoted") and not self.names.is_list(phrase, frame):
            found = self.names.cells(phrase, frame).items
            self.names.refuse_gaps(found, phrase, frame, by_row=True)
            return found
        if phrase.kind == "global":
            if phrase.term not in AS_OPERATOR or len(phrase.parts) > 1:
                cause = f"{phrase.term}(…) is a whole constraint, and cannot be part of a value"
                raise frame.error(cause, phrase)
            return self._operation(AS_OPERATOR[phrase.term], phrase.parts[0].parts, phrase, frame)
        if phrase.op == "if" and len(phrase.parts) == 3 and self.is_known(phrase.parts[0], frame):
            return self._chosen(phrase, frame)
        if phrase.op == LENGTH:
            if not self.names.is_list(phrase.parts[0], frame):
                raise frame.error("length takes a list or a matrix", phrase.parts[0])
            return Numbers(self._height(phrase.parts[0], frame))
        if phrase.op in OPERATORS:
            return self._operation(phrase.op, phrase.parts, phrase, frame)
        found_instead = "a list" if self.names.is_list(phrase, frame) else "something else"
        if phrase.kind == "name":
            found_instead += f": an index picks one, as in {phrase.term}[i]"
        raise frame.error(f"expected one variable or value here, not {found_instead}", phrase)

    def is_known(self, phrase: Phrase, frame: Frame) -> bool:
        """Whether the phrase is worked out from indexes and parameters alone."""
        sorts = {self.names.sort_of(name, frame) for name in free_names(phrase)}
        return "variable" not in sorts and not sorts.isdisjoint({"index", "parameter"})

    def _chosen(self, phrase: Phrase, frame: Frame) -> Column:
        """`if(i > 0, x[i - 1], 0)`: each row takes one branch, and the other is not looked at."""
        test = self.number(phrase.parts[0], frame) != 0
        sides = [np.flatnonzero(test), np.flatnonzero(~test)]
        branches = zip(phrase.parts[1:], sides, strict=True)
        both = columns.stacked([self.term(part, frame.taken(rows)) for part, rows in branches])
        self.regular &= isinstance(both, Numbers)
        return columns.computed_column(columns.taken(both, np.argsort(np.concatenate(sides))))

    def _operation(self, op: str, parts: Sequence[Phrase], phrase: Phrase, frame: Frame) -> Column:
        if op in ("in", "notin") and len(parts) == 2:
            members = self._applied("set", parts[1:], phrase, frame)
            made: Column = Operation(op, (self.term(parts[0], frame), members), frame.size)
        else:
            made = self._applied(op, parts, phrase, frame)
        if not _is_written(made) and (_is_constant(made) or self.is_known(phrase, frame)):
            return Numbers(self.folded(made, phrase, frame))
        return made

    def _applied(self, op: str, parts: Sequence[Phrase], phrase: Phrase, frame: Frame) -> Column:
        """Lists give their items as operands, to an operator that takes any number."""
        spreads = op == "set" or (OPERATORS[op].most is None and phrase.kind != "infix")
        while spreads and len(parts) == 1 and parts[0].kind in ("list", "set"):
            parts = parts[0].parts
        given = [
            self.flat(part, frame)
            if spreads and self.names.is_list(part, frame)
            else self.term(part, frame)
            for part in parts
        ]
        if not frame.size and any(isinstance(each, Lists) for each in given):
            return columns.objects([])
        if any(isinstance(each, Lists) and each.width is None for each in given):
            self.regular = False
            lists = columns.joined([columns.as_lists(each) for each in given], frame.size)
            self.work.spend(columns.leaf_count(lists) * 10, phrase, frame)
            for count in np.unique(lists.counts).tolist():
                self._check_count(op, count, phrase, frame, int(np.argmax(lists.counts == count)))
            rows = columns.listed(lists)
            return columns.objects(
                [Call(op, a) if a else _OF_NOTHING.get(op, Call(op, a)) for a in rows]
            )
        args: list[Column] = []
        for each in given:
            if isinstance(each, Lists):
                self.work.check(EXPRESSION_SIZE, len(args) + (each.width or 0), phrase, frame)
                firsts = columns.starts(each.counts)
                args += [columns.taken(each.items, firsts + i) for i in range(each.width or 0)]
            else:
                args.append(each)
        self._check_count(op, len(args), phrase, frame, None)
        if not args and op in _OF_NOTHING:
            return Numbers(np.full(frame.size, _OF_NOTHING[op]))
        return Operation(op, tuple(args), frame.size)

    def _check_count(self, op: str, count: int, at: Phrase, frame: Frame, row: int | None) -> None:
        if op != "set" and (count or op not in _OF_NOTHING):
            try:
                check_operands(Call(op, (0,) * count))
            except InputError as error:
                raise frame.error(error.cause, at, row) from None

    def flat(self, phrase: Phrase, frame: Frame, gaps: bool = True) -> Lists:
        """A list, in which inner lists are spread out. `gaps` skips undefined cells."""
        if not self.names.is_list(phrase, frame):
            return columns.as_lists(self.term(phrase, frame))
        if phrase.kind == "range":
            firsts, counts = self.bounds(phrase, frame)
            self.work.reserve(columns.total(counts), phrase, frame)
            written = all(part.kind == "atom" for part in phrase.parts)
            return Lists(Numbers(columns.positions(counts, firsts), written), counts)
        if phrase.kind == "for":
            inner, outer = self.loops.within(phrase, frame, TERMS)
            return columns.gathered(self.flat(phrase.parts[0], inner, gaps), outer, frame.size)
        if phrase.kind in ("list", "set"):
            parts = [self.flat(part, frame, gaps) for part in phrase.parts]
            return self._joined(parts, phrase, frame)
        found = self.names.cells(phrase, frame)
        if not gaps:
            self.names.refuse_gaps(found.items, phrase, frame)
        elif (missing := self.names.gaps(found.items, phrase, frame)) is not None:
            kept = np.flatnonzero(~missing)
            counts = np.bincount(columns.owners(found.counts)[kept], minlength=frame.size)
            return Lists(columns.taken(found.items, kept), counts)
        return found

    def rows(self, phrase: Phrase, frame: Frame) -> Lists:
        """A list of lists. Each item of a plain list makes a row of its own."""
        if phrase.kind == "for":
            inner, outer = self.loops.within(phrase, frame, TERMS)
            return columns.gathered(
                columns.wrapped(self.flat(phrase.parts[0], inner, False)), outer, frame.size
            )
        if phrase.kind in ("list", "set"):
            parts = [
                self.rows(part, frame)
                if part.kind == "for"
                else columns.wrapped(self.flat(part, frame, False))
                for part in phrase.parts
            ]
            return self._joined(parts, phrase, frame)
        cells = self.flat(phrase, frame, gaps=False)
        named = phrase.kind in ("name", "quoted") and self.names.is_list(phrase, frame)
        heights = self._height(phrase, frame) if named else cells.counts
        widths = np.repeat(cells.counts // np.maximum(heights, 1), heights)
        return Lists(Lists(cells.items, widths), heights)

    def _height(self, phrase: Phrase, frame: Frame) -> Integers:
        """How many rows a matrix has, or how many items a list."""
        if phrase.kind not in ("name", "quoted"):
            return self.flat(phrase, frame).counts
        subscripts = enumerate(self.names.subscripts(phrase, frame))
        first = next(i for i, s in subscripts if s.kind == "all" or self.names.is_list(s, frame))
        return self.names.indexes(phrase, first, frame).counts

    def _joined(self, parts: list[Lists], phrase: Phrase, frame: Frame) -> Lists:
        self.work.reserve(sum(map(columns.leaf_count, parts)), phrase, frame)
        self.regular &= len(parts) < 2 or all(part.width is not None for part in parts)
        return columns.joined(parts, frame.size)


def _is_constant(column: Column) -> bool:
    if isinstance(column, Operation):
        return all(map(_is_constant, column.args))
    return isinstance(column, Numbers)


def _is_written(column: Column) -> bool:
    if isinstance(column, Operation):
        return all(map(_is_written, column.args))
    return isinstance(column, Numbers) and column.written


def _value(term: Term) -> int:
    try:
        value = evaluate(term, {})
    except KeyError as error:
        raise InputError(f"a number is needed here, and {error.args[0]} is a variable") from None
    except UndefinedError:
        raise InputError("this divides by zero") from None
    if isinstance(value, Symbol):
        raise InputError(f"a number is needed here, and {value} is a symbol")
    if abs(value) > MAX_INTEGER:
        raise InputError(f"this is past the limit of ±{MAX_INTEGER:,} on integers")
    return value
