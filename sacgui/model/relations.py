"""What a constraint allows, apart from the variables that it is posted on.

Constraints share these objects, and the engine tabulates each shared one once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from weakref import WeakValueDictionary

import numpy as np

from sacgui.model.domains import STAR, Codes, Symbol
from sacgui.model.expressions import Call, Term, new_call, substitute, variables_of
from sacgui.model.frozen import frozen
from sacgui.model.lazy import lazy


@frozen(eq=False)
class Template:
    """An expression over slots: `%0`, `%1`... for variables, `#0`, `#1`... for constants.

    Equal templates are one object: make them with `Template.of`.
    """

    expression: Term

    @lazy
    def _slots(self) -> str:
        return "".join(variables_of([self.expression]))

    @lazy
    def arity(self) -> int:
        return self._slots.count("%")

    @lazy
    def constants(self) -> int:
        """How many it takes."""
        return self._slots.count("#")

    @staticmethod
    def of(expression: Term) -> Template:
        return _templates.get(expression) or _templates.setdefault(expression, Template(expression))

    @staticmethod
    def split(expression: Term) -> tuple[Template, tuple[int, ...], tuple[str, ...]]:
        """The template of an expression, and the constants and the distinct variables in it."""
        shape, constants, scope = abstracted(expression)
        return Template.of(shape), constants, scope

    def __reduce__(self) -> tuple[object, tuple[Term]]:
        return Template.of, (self.expression,)


@frozen(eq=False)
class Predicate:
    """A template with its constants. Equal predicates are one object: use `Predicate.of`."""

    template: Template
    constants: tuple[int, ...]

    @staticmethod
    def of(template: Template, constants: tuple[int, ...]) -> Predicate:
        found = _predicates.get((template, constants))
        return found or _predicates.setdefault(
            (template, constants), Predicate(template, constants)
        )

    @staticmethod
    def split(expression: Term) -> tuple[Predicate, tuple[str, ...]]:
        """The predicate of an expression, and the distinct variables that fill its slots."""
        template, constants, scope = Template.split(expression)
        return Predicate.of(template, constants), scope

    def on(self, scope: Sequence[Term]) -> Term:
        """The expression with its slots filled."""
        slots: dict[str, Term] = dict(zip(slot_names(len(scope)), scope, strict=True))
        slots.update(zip(slot_names(len(self.constants), "#"), self.constants, strict=True))
        return substitute(self.template.expression, slots)

    def __reduce__(self) -> tuple[object, tuple[Template, tuple[int, ...]]]:
        return Predicate.of, (self.template, self.constants)


@lru_cache(maxsize=256)
def slot_names(count: int, sign: str = "%") -> tuple[str, ...]:
    """The first slots of a template."""
    return tuple([f"{sign}{i}" for i in range(count)])


def abstracted(term: Term) -> tuple[Term, tuple[int, ...], tuple[str, ...]]:
    """The term with slots for its leaves, and the constants and distinct variables for those."""
    slots: dict[str, str] = {}
    constants: list[int] = []
    return _abstract((term,), slots, constants)[0], tuple(constants), tuple(slots)


def _abstract(
    terms: Iterable[Term], slots: dict[str, str], constants: list[int]
) -> tuple[Term, ...]:
    made: list[Term] = []
    for term in terms:
        if type(term) is Call:
            made.append(new_call((term[0], _abstract(term[1], slots, constants))))
        elif not isinstance(term, str):
            made.append(f"#{len(constants)}")
            constants.append(term)  # type: ignore[arg-type]
        elif term in slots:
            made.append(slots[term])
        else:
            slots[term] = slot = f"%{len(slots)}"
            made.append(slot)
    return tuple(made)


_templates: WeakValueDictionary[Term, Template] = WeakValueDictionary()
_predicates: WeakValueDictionary[tuple[Template, tuple[int, ...]], Predicate] = (
    WeakValueDictionary()
)


@frozen(eq=False)
class Table:
    """Allowed (`supports`) or forbidden tuples: one row of codes each, with STAR for any value."""

    tuples: Codes
    supports: bool = True

    def __post_init__(self) -> None:
        self.tuples.setflags(write=False)

    @staticmethod
    def of(rows: Iterable[Sequence[int | str]], arity: int, supports: bool = True) -> Table:
        """A table from rows of integers, symbols' names and "*"."""
        codes = [[_code(cell) for cell in row] for row in rows]
        return Table(np.array(codes, dtype=np.int64).reshape(len(codes), arity), supports)

    def allows(self, values: Sequence[int]) -> bool:
        matches = (self.tuples == np.array(values, dtype=np.int64)) | (self.tuples == STAR)
        return bool(matches.all(axis=1).any()) == self.supports

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Table)
            and self.supports == other.supports
            and np.array_equal(self.tuples, other.tuples)
        )

    def __hash__(self) -> int:
        return hash((self.supports, self.tuples.tobytes()))


def _code(cell: int | str) -> int:
    if isinstance(cell, str):
        return STAR if cell == "*" else Symbol(cell)
    return cell


@frozen
class Automaton:
    """Transitions (state, value, state), not necessarily deterministic."""

    transitions: tuple[tuple[str, int, str], ...]
    start: str
    finals: tuple[str, ...]

    def accepts(self, word: Iterable[int]) -> bool:
        states = {self.start}
        for letter in word:
            states = {b for a, value, b in self.transitions if a in states and value == letter}
        return not states.isdisjoint(self.finals)
