"""One constraint's clauses as implications, in the manner of the paper's Table 1."""

from typing import NamedTuple

from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.runtime.control import Control
from sacgui.model.network import Network

MOST_CLAUSES = 500
MOST_SUPPORTS = 60
"""A longer conclusion is cut short, with a count of what is left out."""


class Excerpt(NamedTuple):
    """k-AC clauses, the meaning of the support variables in them, and whether that is all."""

    clauses: list[str]
    definitions: list[str]
    complete: bool


def readable_clauses(
    network: Network, scheme: Scheme, constraint: int, control: Control | None = None
) -> Excerpt:
    """In the (i,j) encoding, these are the clauses of every join that holds the constraint.

    Support variables are numbered from S1, in order of appearance.
    """
    encoding = Encoding(network, scheme, control, None if scheme.name == "ij" else [constraint])
    factor = encoding.factors[constraint]
    covers = [cover for cover in encoding.covers if any(f is factor for f in cover.factors)]
    conjunctions: dict[int, list[int]] = {}
    labels: dict[int, str] = {}

    def name(variable: int) -> str:
        if variable > network.value_count:
            return labels.setdefault(variable, f"S{len(labels) + 1}")
        return "{}={}".format(*network.value_at(variable - 1))

    def implication(clause: list[int]) -> str:
        premise = [name(-literal) for literal in clause if literal < 0]
        supports = clause[len(premise) :]
        shown = [name(literal) for literal in supports[:MOST_SUPPORTS]]
        if len(supports) > len(shown):
            shown.append(f"… ({len(supports) - len(shown):,} more)")
        return f"{' ∧ '.join(premise) or 'true'} → {' ∨ '.join(shown) or 'false'}"

    def excerpt(complete: bool) -> Excerpt:
        meanings = [f"{labels[s]} ↔ {' ∧ '.join(map(name, conjunctions[s]))}" for s in labels]
        return Excerpt(lines, meanings, complete)

    lines: list[str] = []
    for _, (definitions, block) in encoding.batches(covers):
        encoding.control.checkpoint()
        conjunctions.update((row[0], row[1:]) for row in definitions.tolist())
        for clause in split(block):
            if len(lines) == MOST_CLAUSES:
                return excerpt(complete=False)
            lines.append(implication(clause))
    return excerpt(complete=True)
