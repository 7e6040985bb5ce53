"""A parsed rule: what it reads, how many constraints it makes, and those constraints."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np

from sacgui.model.collector import collector_paused
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call
from sacgui.model.limits import CONSTRAINTS, TERMS
from sacgui.model.literals import quoted
from sacgui.model.notation import infix
from sacgui.model.parsing import QUOTED, Phrase, is_valid_name
from sacgui.model.rules import columns
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.evaluation import Evaluator
from sacgui.model.rules.frames import Frame
from sacgui.model.rules.members import Plan, Planner, first_rows
from sacgui.model.rules.syntax import free_names, parse_tree
from sacgui.model.validation import Validator

_WRITTEN_NAME = re.compile(rf"{QUOTED}|\w+")
_IN_BRACES = re.compile(r"\{(\w+)\}")


class Expansion(NamedTuple):
    """The members of a rule, all well formed. The last index changes fastest."""

    indexes: list[tuple[Term, ...]]
    """For each member, the values of `Rule.indexes`."""
    constraints: list[Constraint]
    size: int
    """How many variables and constants they list, for the limit on those."""
    notices: tuple[str, ...]

    def pairs(self) -> Iterator[tuple[tuple[Term, ...], Constraint]]:
        return zip(self.indexes, self.constraints, strict=True)


class Planned(NamedTuple):
    """A rule whose names, subscripts and limits are checked, and whose members are yet to make."""

    members: int
    size: int
    make: Callable[[], Expansion]


@dataclass(frozen=True)
class Rule:
    """A line of the typed language. Making one parses it, and may raise ParseError.

    `name` is how errors call the rule, if not by its text. It may hold indexes: `row {i}`.
    The methods that take declarations raise RuleError.
    """

    text: str
    name: str = ""
    place: str = ""
    """How errors call a text that is no rule, such as `the size of q`."""
    tree: Phrase = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tree", parse_tree(self.text))

    @cached_property
    def indexes(self) -> tuple[str, ...]:
        """The names of the indexes that tell its members apart."""
        clauses = self.tree.parts[1:] if self.tree.kind == "for" else ()
        return tuple(dict.fromkeys(str(n.term) for clause in clauses for n in clause.parts[:-1]))

    @cached_property
    def reads(self) -> frozenset[str]:
        """The parameters, arrays, variables and symbols that it names: `x` for a cell `x[2]`."""
        return frozenset(str(name.term) for name in free_names(self.tree))

    def label(
        self, pattern: str, values: Sequence[Term], text: Callable[[Term], str] = infix
    ) -> str:
        """`row {i}` with the values of a member's indexes. Other braces stay as they are."""
        known = dict(zip(self.indexes, values, strict=True))
        return _IN_BRACES.sub(lambda m: text(known[m[1]]) if m[1] in known else m[0], pattern)

    def renamed(self, names: Mapping[str, str]) -> Rule:
        """The rule after arrays, parameters or variables are renamed. The rest stays as typed."""
        indexes = set(_loop_indexes(self.tree))
        found = {name.start: str(name.term) for name in free_names(self.tree) if name.term in names}
        text = self.text
        for start, old in sorted(found.items(), reverse=True):
            new, written = names[old], _WRITTEN_NAME.match(text, start)
            assert written is not None
            # In quotes, a name is never an index.
            if new in indexes or not is_valid_name(new):
                new = '"' + new.replace('"', '""') + '"'
            text = text[:start] + new + text[written.end() :]
        return replace(self, text=text) if found else self

    def count(self, declarations: Declarations) -> int:
        """How many members it has. Names, subscripts and limits are checked; none is made."""
        return self.planned(declarations).members

    def expand(self, declarations: Declarations, most: int | None = None) -> Expansion:
        """All the members, or for a preview the first `most`."""
        return self.planned(declarations, most).make()

    def planned(self, declarations: Declarations, most: int | None = None) -> Planned:
        evaluator = Evaluator(declarations)
        frame, body = self.frame(evaluator)
        shortened = most is not None and most < frame.size
        frame = frame.taken(np.arange(most or 0)) if shortened else frame
        plan = Planner(evaluator).plan(body, frame)
        if plan.size > TERMS.most:
            raise frame.error(f"this goes {TERMS}", body)
        empty = [] if frame.size or shortened else evaluator.loops.empty[:1]
        return Planned(
            frame.size, plan.size, lambda: self._made(evaluator, frame, body, plan, empty)
        )

    def frame(self, evaluator: Evaluator) -> tuple[Frame, Phrase]:
        """The values of the indexes for each member, and the part of the tree that is repeated."""
        if self.tree.kind != "for":
            return self._frame(), self.tree
        return evaluator.loops.within(self.tree, self._frame(), CONSTRAINTS)[0], self.tree.parts[0]

    def is_fixed(self, declarations: Declarations) -> bool:
        """Whether it stands for one thing, whatever the parameters and the sizes of the arrays."""
        for name in free_names(self.tree):
            array = declarations.arrays.get(str(name.term))
            whole = array is not None and len(name.parts) < len(array.shape)
            if (
                whole
                or name.term in declarations.parameters
                or any(p.kind == "all" for p in name.parts)
            ):
                return False
        return self.tree.kind != "for"

    @collector_paused()
    def _made(
        self, evaluator: Evaluator, frame: Frame, body: Phrase, plan: Plan, empty: list[Phrase]
    ) -> Expansion:
        declarations, members = evaluator.declarations, plan.make()
        rows: Sequence[int] = range(frame.size)
        if evaluator.regular:
            rows = first_rows(list(islice(members.shapes, frame.size)))
        validator = Validator(declarations.domains)
        for row in rows:
            try:
                validator.check(members.constraints[row])
            except InputError as error:
                raise frame.error(error.cause, body, row) from None
        values = [columns.listed(frame.indexes[name]) for name in self.indexes]
        indexes = list(zip(*values, strict=True) if values else repeat((), frame.size))
        notices = tuple(
            f"In {frame.rule}, {quoted(loop.written(self.text))} has no values, "
            "so the rule makes no constraint."
            for loop in empty
        )
        return Expansion(indexes, members.constraints, plan.size, notices)

    def term(self, declarations: Declarations) -> Term:
        """The text as one expression, such as an objective: `sum(i * q[i] for i in 0..n-1)`."""
        found = columns.listed(Evaluator(declarations).term(self.tree, self._frame()))
        return self._checked(found, declarations)[0]

    def terms(self, declarations: Declarations) -> tuple[Term, ...]:
        """The text as a list, such as `x[0][]` or `0..n-1`."""
        found = columns.listed(Evaluator(declarations).flat(self.tree, self._frame()).items)
        return self._checked(found, declarations)

    def numbers(self, declarations: Declarations) -> columns.Integers:
        """The text as a list of numbers, such as a domain: `[0..n-1, 2 * n]`."""
        evaluator, frame = Evaluator(declarations), self._frame()
        items = evaluator.flat(self.tree, frame).items
        return evaluator.folded(items, self.tree, Frame(frame.rule, columns.length(items)))

    def number(self, declarations: Declarations) -> int:
        """The text as a number, such as the size of an array: `n + 1`."""
        return int(Evaluator(declarations).number(self.tree, self._frame())[0])

    def _checked(self, terms: list[Term], declarations: Declarations) -> tuple[Term, ...]:
        validator = Validator(declarations.domains)
        try:
            for term in terms:
                if isinstance(term, Call):
                    validator.check(Intension.of(call("eq", term, term)))
        except InputError as error:
            raise self._frame().error(error.cause, self.tree) from None
        return tuple(terms)

    def _frame(self) -> Frame:
        return Frame(self.place or f"the rule {quoted(self.name or self.text)}")


def _loop_indexes(tree: Phrase) -> Iterator[str]:
    if tree.kind == "loop":
        yield from (str(name.term) for name in tree.parts[:-1])
    for part in tree.parts:
        yield from _loop_indexes(part)
