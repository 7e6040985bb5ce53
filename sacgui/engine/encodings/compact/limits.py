"""Every size at which one compact form gives way to another."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Each is the most that is accepted. Tests pass in smaller ones, to reach every form."""

    tuples: int = 256
    """A constraint on three variables or more keeps its published clauses up to this product."""
    pairs: int = 10_000
    """The same, for a constraint on two variables."""
    pairwise_values: int = 32
    """A variable with more values gets order variables in place of a clause for each pair."""
    pairwise_literals: int = 9
    """At-most-one on more literals is a ladder."""

    unary_clauses: int = 60_000
    """A sum or an operator that would take more is done in binary."""
    unary_until: int = 2_000_000
    """Once a constraint has so many literals, its other sums get a thirtieth of those clauses."""
    listed_values: int = 2**20
    """The most values of a term, where a form needs a literal for each."""

    diagram_edges: int = 2**13
    """A form that is below GAC gives way to a decision diagram of up to so many edges,"""
    diagram_growth: int = 4
    """unless that has over so many times its literals, and over `small_diagram` literals."""
    small_diagram: int = 4_000
    times_per_task: int = 10
    """A cumulative with a longer horizon is checked at each task, not at each time."""
    walk_steps: int = 100_000
    """Nodes times arcs. A larger circuit numbers its nodes in binary."""

    literals: int = 200_000_000
    """A constraint that takes more is refused."""


LIMITS = Limits()
