"""Slips in a rule: those of its loops, and those of an expression in its first member."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations

import numpy as np

from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import OPERATORS, Call, Term
from sacgui.model.limits import TERMS
from sacgui.model.notation import describe
from sacgui.model.parsing import Phrase
from sacgui.model.rules import columns
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.evaluation import Evaluator
from sacgui.model.rules.frames import Frame
from sacgui.model.rules.objectives import objective_of
from sacgui.model.rules.rule import Expansion, Rule
from sacgui.model.rules.syntax import free_names, parse_tree
from sacgui.model.slips.expressions import TypedConstraint, TypedTerm
from sacgui.model.slips.repairs import OF_LOOPS, repaired
from sacgui.model.slips.typed import Slip, Typed, spliced
from sacgui.model.validation import check_operands

_ROWS_LOOKED_AT = 1000
_MOST_VALUES_TRIED = 1000
_OPERATIONS = ("infix", "prefix", "chain", "call")


class TypedRule(Typed[Rule]):
    """A line that stands for one constraint or many. `name` is how errors call it."""

    _role: type[TypedTerm] = TypedConstraint

    def __init__(self, known: Declarations, name: str = "") -> None:
        super().__init__()
        self._known, self._name = known, name

    def _read(self, text: str) -> tuple[Rule, Iterator[Slip]]:
        rule = Rule(text, self._name)
        rule.count(self._known)
        first = rule.expand(self._known, 1)
        return rule, chain(self._slips_in_refused(text), self._equal_indexes(rule, first))

    def _equal_indexes(self, rule: Rule, first: Expansion) -> Iterator[Slip]:
        """Two loops over one range pair a variable with itself, as in `q[0] != q[0]`."""
        for values, c in first.pairs():
            if not isinstance(c, Intension) or len(c.scope) != 1:
                return
            domain = self._known.domains[c.scope[0]]
            if len(domain) > _MOST_VALUES_TRIED or any(c.holds({c.scope[0]: v}) for v in domain):
                return
            for (i, a), (j, b) in combinations(zip(rule.indexes, values, strict=True), 2):
                if a == b:
                    cause = f"when {i} equals {j} this gives {describe(c)}, which can never hold"
                    ends = (f" where {i} < {j}", f" where {i} != {j}")
                    meanings = tuple(rule.text.rstrip() + end for end in ends)
                    yield Slip(cause, rule.tree.parts[1].start, rule.tree.end, (i, j), meanings)

    def _slips_in_refused(self, text: str) -> Iterator[Slip]:
        with suppress(InputError):
            finder = _Finder(text, self._known)
            yield from finder.slips(parse_tree(text, groups=True), Frame(""), self._role)

    def _settled(self, text: str) -> str:
        """A guess that makes no constraint is not what was meant."""
        text = super()._settled(text)
        return text if text and Rule(text).frame(Evaluator(self._known))[0].size else ""

    def repairs(self, text: str, position: int) -> Iterator[str]:
        yield from repaired(text, position, OF_LOOPS)
        yield from TypedTerm(self._known.domains).repairs(text, position)


class TypedObjective(TypedRule):
    """The quantity to minimise or maximise."""

    _role = TypedTerm

    def _read(self, text: str) -> tuple[Rule, Iterator[Slip]]:
        rule = Rule(text, place="the objective")
        objective_of(rule, True, self._known)
        return rule, self._slips_in_refused(text)


class _Finder:
    """Gives each phrase the term that the same text would have without loops.

    What is worked out from indexes and parameters stands as a variable with the values it takes.
    """

    def __init__(self, text: str, known: Declarations) -> None:
        self._text, self._evaluator = text, Evaluator(known)
        self._stand_ins: dict[str, Domain] = {}
        self._domains = ChainMap(self._stand_ins, known.domains)  # type: ignore[arg-type]

    def slips(self, phrase: Phrase, frame: Frame, role: type[TypedTerm]) -> Iterator[Slip]:
        if phrase.kind == "for":
            frame = self._evaluator.loops.within(_ungrouped(phrase), frame, TERMS)[0]
            for clause in (part for part in phrase.parts if part.kind == "loop"):
                yield from self._single_value(_ungrouped(clause.parts[-1]), frame)
            frame = frame.taken(np.arange(min(frame.size, _ROWS_LOOKED_AT)))
            yield from self.slips(phrase.parts[0], frame, role)
            for clause in (part for part in phrase.parts if part.kind == "where"):
                yield from self.slips(clause.parts[0], frame, TypedTerm)
            return
        inner: list[Phrase] = []
        yield from role(self._domains).slips(self._text, self._resolved(phrase, frame, inner))
        for part in inner:
            yield from self.slips(part, frame, TypedTerm)

    def _single_value(self, source: Phrase, frame: Frame) -> Iterator[Slip]:
        """`for i in 0-7` and `for i in n` each give the index just one value."""
        if self._evaluator.names.is_list(source, frame):
            return
        written = source.written(self._text)
        low, dash, high = written.partition("-")
        spans = [f"{low.rstrip()}..{high.lstrip()}"] if dash and low[:1].isdigit() else []
        spans = spans or [f"0..{written}" + "-1" * (not dash)]
        meanings = (
            spliced(self._text, source.start, source.end, s) for s in [*spans, f"{{{written}}}"]
        )
        cause = f"{written} is one value, and “for” takes a range such as 0..7, or a list"
        yield Slip(cause, source.start, source.end, written, tuple(meanings))

    def _resolved(self, phrase: Phrase, frame: Frame, inner: list[Phrase]) -> Phrase:
        """`inner` receives the parts of lists and of global constraints, which are not followed."""
        if phrase.kind == "group":
            part = self._resolved(phrase.parts[0], frame, inner)
            return phrase._replace(term=part.term, parts=(part,))
        among = phrase.op in ("in", "notin") and len(phrase.parts) == 2
        operands = phrase.parts[:1] if among else phrase.parts
        is_list = self._evaluator.names.is_list
        if (
            phrase.kind in _OPERATIONS
            and (among or phrase.op in OPERATORS)
            and not any(is_list(_ungrouped(part), frame) for part in operands)
        ):
            parts = [self._resolved(part, frame, inner) for part in operands]
            parts += [self._set(part, frame, inner) for part in phrase.parts[len(operands) :]]
            call = Call(phrase.op, tuple(part.term for part in parts))
            with suppress(InputError):
                check_operands(call)
                if phrase.kind != "chain" or all(link.parts for link in parts):
                    return phrase._replace(term=call, parts=tuple(parts))
        inner += [part for part in phrase.parts if part.parts]
        return phrase._replace(term=self._term(_ungrouped(phrase), frame), kind="atom", parts=())

    def _set(self, phrase: Phrase, frame: Frame, inner: list[Phrase]) -> Phrase:
        listed = phrase.parts if phrase.kind in ("set", "list") else ()
        parts = tuple(self._resolved(part, frame, inner) for part in listed)
        return phrase._replace(
            term=Call("set", tuple(p.term for p in parts)), kind="set", parts=parts
        )

    def _term(self, phrase: Phrase, frame: Frame) -> Term:
        if phrase.kind == "atom":
            return phrase.term
        values = Domain((0, 1))  # A whole constraint, or something that has no value here.
        with suppress(InputError):
            column = self._evaluator.term(phrase, frame)
            names = self._evaluator.names
            computed = any(names.sort_of(n, frame) != "symbol" for n in free_names(phrase))
            if computed and isinstance(column, columns.Numbers):
                values = Domain(column.values) if frame.size else values
            elif frame.size:
                term: Term = columns.listed(columns.taken(column, np.zeros(1, np.int64)))[0]
                return term
        name = f"\0{phrase.written(self._text)}"
        self._stand_ins[name] = values
        return name


def _ungrouped(phrase: Phrase) -> Phrase:
    while phrase.kind == "group":
        phrase = phrase.parts[0]
    return phrase._replace(parts=tuple(map(_ungrouped, phrase.parts))) if phrase.parts else phrase
