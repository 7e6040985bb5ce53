"""What a row of the table of lowerings holds, and what its function is given."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sacgui.engine.kernel.packing import pack
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.evaluator import tabulate
from sacgui.engine.lowering.normal_form import surely_fits
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.program import Program
from sacgui.engine.lowering.sums import Linear, as_linear
from sacgui.model.constraints import Intension
from sacgui.model.expressions import Call, Term, variables_of
from sacgui.model.lazy import lazy
from sacgui.model.relations import Predicate

Post = Callable[[Plan, Any], bool | str]
P = TypeVar("P", bound=Post)


class Lowering(NamedTuple):
    """One way to propagate a constraint. The texts are the table in docs/constraints.md."""

    name: str
    kinds: tuple[type, ...]
    post: Post
    """Adds the constraint to a plan, or an `Expression` if the kind is `Intension`.

    It returns True, or the name of another lowering that it has left the work to. For a constraint
    that it does not match it returns False, and has added nothing unless it got an `Expression`.
    """
    matches: str
    """It may name a field of `Limits` in braces."""
    cost: str
    """Of one propagation."""
    strength: str
    needs_guards: bool = True
    """Whether the planner must add that the terms of a global constraint do not divide by zero."""
    fallback: bool = False
    """Whether it is kept for a whole constraint that the other rows leave below GAC, or refuse."""
    big_numbers: bool = False
    """Whether it takes an expression whose arithmetic could overflow 64 bits."""
    wake_limits: bool = True
    """Whether a small expression is worth tabulating, to learn which changes cannot matter."""


class Rows(list[Lowering]):
    """The lowerings of one file. As a decorator, it appends a function as the next of them."""

    def __call__(
        self,
        name: str,
        *kinds: type,
        matches: str,
        cost: str,
        strength: str,
        **flags: bool,
    ) -> Callable[[P], P]:
        def append(post: P) -> P:
            self.append(Lowering(name, kinds, post, matches, cost, strength, **flags))
            return post

        return append


class Expression:
    """An expression on the variables of a plan, with the facts that several lowerings need."""

    def __init__(self, empty: Plan, predicate: Predicate) -> None:
        self.predicate, self.term = predicate, predicate.on(empty.scope)
        self.domains = empty.of(empty.scope)
        self.cells = dense.cells(self.domains)
        self.overflows = not (
            surely_fits(empty.planning, predicate, self.domains)
            or Program.of(predicate.template).bounds_on(self.domains, predicate.constants)
        )
        self.sound: Plan | None = None
        """The first plan that was made and is below GAC."""
        self._empty = empty

    @lazy
    def definition(self) -> tuple[Term, Call] | None:
        """The two sides of `leaf = operation`, in either order."""
        if not isinstance(self.term, Call) or self.term.op != "eq" or len(self.term.args) != 2:
            return None
        a, b = self.term.args
        if isinstance(a, Call):
            return None if isinstance(b, Call) else (b, a)
        return (a, b) if isinstance(b, Call) else None

    @lazy
    def linear(self) -> Linear | None:
        return as_linear(self.term)

    @lazy
    def scopes(self) -> dict[Term, tuple[str, ...]]:
        """The variables of each atom of `linear`."""
        return {atom: variables_of([atom]) for atom in self.linear.atoms} if self.linear else {}

    @lazy
    def bits(self) -> Longs:
        """A row of bits over the last variable for each tuple of the others."""
        planning = self._empty.planning
        if self.domains and not self.overflows and 0 < self.cells <= planning.limits.dense_cells:
            return tabulate(self.predicate, self.domains, planning.control)
        whole = Intension(self._empty.scope, self.predicate)
        return pack(
            np.atleast_1d(dense.allowed(whole, self.domains, planning.control, planning.limits))
        )
