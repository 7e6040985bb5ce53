"""Clauses as implications, in the manner of the paper's Table 1."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sacgui.engine.encodings.clauses import Block, Conjunctions, parts, split
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.units import LoadedFormula
from sacgui.engine.runtime.control import Control
from sacgui.model.network import Network
from sacgui.model.titles import title_of

MOST_CLAUSES = 500
MOST_SUPPORTS = 60
"""A longer conclusion is cut short, with a count of what is left out."""

_MOST_LITERALS = 1_000_000
"""No more clauses are made once those so far have this many."""
_MOST_IN_A_SENTENCE = 5


class Excerpt(NamedTuple):
    """Clauses, the meaning of the support variables in them, and whether that is all."""

    clauses: list[str]
    definitions: list[str]
    complete: bool


def readable_clauses(
    network: Network, scheme: Scheme, constraint: int, control: Control | None = None
) -> Excerpt:
    """In the (i,j) encoding, these are the clauses of every join that holds the constraint.

    Support variables are numbered from S1, in order of appearance.
    """
    encoding = Encoding(network, scheme, control, [constraint])
    if scheme.name == "ij" and not encoding.compact.forms:
        encoding = Encoding(network, scheme, control)
    conjunctions = Conjunctions()
    labels: dict[int, str] = {}

    def name(variable: int) -> str:
        if variable > encoding.compact.variables:
            return labels.setdefault(variable, f"S{len(labels) + 1}")
        return encoding.compact.name(variable)

    def blocks() -> Iterator[Block]:
        if constraint in encoding.compact.forms:
            yield from parts(encoding.compact.block(constraint))
        covers = [c for c in encoding.covers if any(f.constraint == constraint for f in c.factors)]
        for _, (definitions, block) in encoding.batches(covers):
            encoding.control.checkpoint()
            conjunctions.add(definitions)
            yield block

    def excerpt(complete: bool) -> Excerpt:
        meanings = [f"{labels[s]} ↔ {' ∧ '.join(map(name, conjunctions[s]))}" for s in labels]
        return Excerpt(lines, meanings, complete)

    lines: list[str] = []
    literals = 0
    for block in blocks():
        for clause in split(block):
            if len(lines) == MOST_CLAUSES or literals > _MOST_LITERALS:
                return excerpt(complete=False)
            literals += len(clause)
            lines.append(implication(clause, name, MOST_SUPPORTS))
    return excerpt(complete=True)


def implication(clause: Sequence[int], name: Callable[[int], str], most: int) -> str:
    """The negative literals imply one of the others. Each side shows `most` at most."""

    def side(variables: list[int], connective: str) -> str:
        shown = list(map(name, variables[:most]))
        if len(variables) > most:
            shown.append(f"… ({len(variables) - most:,} more)")
        return connective.join(shown)

    premise = side([-literal for literal in clause if literal < 0], " ∧ ")
    conclusion = side([literal for literal in clause if literal > 0], " ∨ ")
    return f"{premise or 'true'} → {conclusion or 'false'}"


class ClauseWords:
    """A formula's clauses, for a sentence. `network` is the one from before any merging."""

    def __init__(self, formula: LoadedFormula, network: Network) -> None:
        self._formula, self._network = formula, network
        self._encoded = formula.encoding.network.constraints
        self._members: dict[frozenset[str], list[int]] = {}
        if len(self._encoded) < len(network.constraints):
            for index, constraint in enumerate(network.constraints):
                self._members.setdefault(frozenset(constraint.scope), []).append(index)

    def constraints(self, origin: Sequence[int]) -> tuple[int, ...]:
        """The network's own positions of some encoded constraints."""
        if not self._members:
            return tuple(sorted(origin))
        groups = (self._members[frozenset(self._encoded[index].scope)] for index in origin)
        return tuple(sorted(index for group in groups for index in group))

    def only_constraint(self, origin: Sequence[int]) -> int:
        """-1 if the clauses come from several constraints together, or from none."""
        found = self.constraints(origin)
        return found[0] if len(found) == 1 else -1

    def name(self, variable: int) -> str:
        """A support variable is written as the values that it stands for."""
        compact = self._formula.encoding.compact
        if variable <= compact.variables:
            return compact.name(variable)
        return f"({' ∧ '.join(map(compact.name, self._formula.conjunctions[variable]))})"

    def with_origin(self, clause: int) -> str:
        """Such as "x=1 → y=2, from x < y"."""
        formula, network = self._formula, self._network
        literals = formula.clause(clause)
        titles = [title_of(network, index) for index in self.constraints(formula.origin(clause))]
        if len(titles) > 3:
            titles[2:] = [f"{len(titles) - 2:,} more constraints"]
        if titles:
            origin = f"from {' together with '.join(titles)}"
        elif max(map(abs, literals), default=0) > formula.encoding.compact.variables:
            origin = "which defines a support variable"
        elif literals:
            x = formula.encoding.compact.variable_of(abs(literals[0]))
            origin = f"from the rule that {network.variables[x].name} has exactly one value"
        else:
            origin = "from an empty domain"
        return f"{implication(literals, self.name, _MOST_IN_A_SENTENCE)}, {origin}"
