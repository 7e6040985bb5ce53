"""Constraints that describe a set of words."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Annotated

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import Call
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global
from sacgui.model.globals.conditions import (
    Terms,
    Tuples,
    Values,
)
from sacgui.model.globals.description import About
from sacgui.model.relations import Automaton


@frozen
class Regular(Global):
    """The terms spell a word that the automaton accepts."""

    kind = "regular"
    label = "Automaton"
    terms: Annotated[Terms, About("List", "The letters of the word.", symbols=True, nonempty=True)]
    automaton: Annotated[
        Automaton,
        About("Automaton", "Its transitions, start state and final states.", symbols=True),
    ]

    def _holds(self, value: Valuation) -> bool:
        return self.automaton.accepts(map(value, self.terms))


@frozen
class Mdd(Regular):
    """The terms spell a path from the diagram's root to its terminal node.

    The diagram is an acyclic automaton, whose start is the root and whose final is the terminal.
    """

    kind = "mdd"
    label = "Decision diagram"


@frozen
class Stretch(Global):
    """Each longest run of equal terms has one of the values, and a length that its width allows."""

    kind = "stretch"
    label = "Runs of equal values"
    terms: Annotated[Terms, About("List", "The terms, in order.", symbols=True, nonempty=True)]
    values: Annotated[
        Values, About("Values", "The values that a run may have.", symbols=True, distinct=True)
    ]
    widths: Annotated[
        tuple[range, ...],
        About("Widths", "How long a run of each value may be.", one_for_each="values"),
    ]
    patterns: Annotated[
        Tuples | None,
        About("Patterns", "The pairs of values that neighbouring runs may have.", symbols=True),
    ] = None

    def may_follow(self, before: int, after: int) -> bool:
        return self.patterns is None or (before, after) in self.patterns

    def unmet_needs(self) -> Iterator[str]:
        if any(len(pair) != 2 for pair in self.patterns or ()):
            yield "patterns of two values"

    def _holds(self, value: Valuation) -> bool:
        runs = [(v, len(list(run))) for v, run in groupby(map(value, self.terms))]
        widths = dict(zip(self.values, self.widths, strict=True))
        fit = all(width in widths.get(v, ()) for v, width in runs)
        return fit and all(self.may_follow(a, b) for (a, _), (b, _) in pairwise(runs))


@frozen
class Instantiation(Global):
    """Each term has its value."""

    kind = "instantiation"
    label = "Given values"
    terms: Annotated[Terms, About("List", "The terms that are given a value.")]
    values: Annotated[Values, About("Values", "The value of each term.", one_for_each="terms")]

    def _holds(self, value: Valuation) -> bool:
        return tuple(map(value, self.terms)) == self.values


@frozen
class Clause(Global):
    """At least one of the literals is true."""

    kind = "clause"
    label = "Clause"
    terms: Annotated[Terms, About("Literals", "Variables, each perhaps with not before it.")]

    def unmet_needs(self) -> Iterator[str]:
        inner = (t.args[0] if isinstance(t, Call) and t.op == "not" else t for t in self.terms)
        if any(isinstance(term, Call) for term in inner):
            yield "variables or their negations"

    def _holds(self, value: Valuation) -> bool:
        return any(map(value, self.terms))
