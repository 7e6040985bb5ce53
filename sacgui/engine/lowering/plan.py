"""The propagators and helper variables that stand for one constraint."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sacgui.engine.lowering.request import Request
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.expressions import Term
from sacgui.model.relations import Predicate, Table

T = TypeVar("T")

BIT_MATRIX, DISJUNCTION, SUM = "bit matrix", "disjunction", "sum"
"""The commonest lowerings, which `expressions` also reaches with no search of the table."""


class Pair(NamedTuple):
    """A matrix. All the matrices are made together, at the end."""

    scope: tuple[str, ...]
    relation: Predicate | Table


class Planning(ABC):
    """What the plans of one network share. `planner.Planner` adds the table of lowerings."""

    def __init__(self, control: Control, request: Request) -> None:
        self.control, self.request, self.limits = control, request, request.limits
        self.matrix_cells = self.limits.tiny_matrix_cells
        """Up to here, every constraint on two variables is a bit matrix."""
        if request.checks or request.matrices:
            self.matrix_cells = self.limits.matrix_cells
        elif request.tables:
            self.matrix_cells = self.limits.small_matrix_cells
        self.known: dict[Hashable, Any] = {}
        self.splits: dict[Term, tuple[Predicate, tuple[str, ...]]] = {}
        self.kept: list[object] = []
        """Objects whose identity is in a key of `known`."""

    @abstractmethod
    def plan_expression(self, empty: "Plan", predicate: Predicate) -> "Plan":
        """The best plan of an expression on the variables of an empty plan."""

    @abstractmethod
    def post(self, plan: "Plan", constraint: Constraint) -> str:
        """Add a constraint to a plan by the first lowering that matches, and return its name."""

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        found: T | None = self.known.get(key)
        if found is None:
            found = self.known[key] = make()
        return found

    def split(self, term: Term) -> tuple[Predicate, tuple[str, ...]]:
        """`Predicate.split`, for terms that come up again and again."""
        return self.splits.get(term) or self.splits.setdefault(term, Predicate.split(term))

    def range(self, low: int, high: int) -> Domain:
        return self.once((low, high), lambda: Domain(np.arange(low, high + 1)))


def summary(lowering: str, exact: bool) -> str:
    """How the inspector and the profile name a plan: "matching, GAC"."""
    return f"{lowering}, {'GAC' if exact else 'below GAC'}"


class Plan:
    """Variables go by name. A helper's starts with a character that no file can hold."""

    def __init__(self, planning: Planning, domains: dict[str, Domain]) -> None:
        self.planning, self.limits = planning, planning.limits
        self.lowering = ""
        """The name of the lowering that made it."""
        self.scope = tuple(domains)
        self.domains = domains
        self.helpers: list[str] = []
        self.constants: list[str] = []
        """Helpers with one value, which all the plans of a network share."""
        self.propagators: list[Propagator | Pair] = []
        self.names: dict[Term, str] = {}
        """The helper that equals each term that has one."""
        self._links: list[Sequence[str]] = []
        self._declared: bool | None = None

    @property
    def exact(self) -> bool:
        """Whether propagating them together gives GAC: each does, and they close no cycle."""
        if self._declared is not None or len(self._links) < 2:
            return self._declared is not False
        # Only a variable that is in several links can be on a cycle.
        uses, parents = Counter(chain.from_iterable(self._links)), dict[str, str]()
        joints = {name for name, count in uses.items() if count > 1 and len(self.domains[name]) > 1}
        for link in self._links:
            roots = [_root(parents, name) for name in link if name in joints]
            if roots[1:]:
                if len(set(roots)) < len(roots):
                    return False
                parents.update(dict.fromkeys(roots[1:], roots[0]))
        return True

    @property
    def is_empty(self) -> bool:
        return not (self._links or self.helpers or self.constants or self.lowering)

    def declare_exact(self) -> None:
        """Overrule what the plan's shape says, for a reason that it cannot see."""
        self._declared = True

    def of(self, names: Iterable[str]) -> list[Domain]:
        return list(map(self.domains.__getitem__, names))

    def empty_copy(self) -> "Plan":
        """A plan on the same variables, to try another lowering on."""
        return Plan(self.planning, dict(zip(self.scope, self.of(self.scope), strict=True)))

    def helper(self, domain: Domain) -> str:
        self.helpers.append(f"\0{len(self.helpers)}")
        self.domains[self.helpers[-1]] = domain
        return self.helpers[-1]

    def constant(self, value: int) -> str:
        name = f"\1{int(value)}"
        if name not in self.domains:
            self.constants.append(name)
            self.domains[name] = self.planning.once(name, lambda: Domain([value]))
        return name

    def add(self, propagator: Propagator | Pair) -> None:
        self.planning.control.checkpoint()
        self.propagators.append(propagator)
        self._link(propagator.scope, isinstance(propagator, Pair) or propagator.exact)

    def add_shared(
        self, key: Hashable, scope: tuple[str, ...], make: Callable[[list[Domain]], Propagator]
    ) -> None:
        """Add a propagator that `make` builds once for each key and list of domains."""
        domains = self.of(scope)
        kind, _, *rest = self.planning.once((key, *domains), lambda: make(domains))
        self.add(Propagator(kind, scope, *rest))  # type: ignore[arg-type]

    def include(self, key: Hashable, scope: Sequence[str], make: Callable[["Plan"], "Plan"]) -> str:
        """Add a shared plan, and return its lowering.

        On first use, `make` gets an empty plan on the slots %0, %1...
        """
        domains = self.of(scope)

        def first_use() -> tuple[Plan, bool]:
            made = make(Plan(self.planning, {f"%{i}": d for i, d in enumerate(domains)}))
            return made, made.exact

        shared, exact = self.planning.once((key, *domains), first_use)
        names = dict(zip(shared.scope, scope, strict=True))
        for helper in shared.helpers:
            names[helper] = self.helper(shared.domains[helper])
        for constant in shared.constants:
            names[constant] = self.constant(shared.domains[constant][0])
        for propagator in shared.propagators:
            renamed = tuple(map(names.__getitem__, propagator.scope))
            if isinstance(propagator, Pair):
                self.propagators.append(Pair(renamed, propagator.relation))
            else:
                self.propagators.append(Propagator(propagator.kind, renamed, *propagator[2:]))
        self._link(scope, exact)
        self.planning.control.checkpoint()
        return shared.lowering

    def _link(self, scope: Sequence[str], exact: bool) -> None:
        self._links.append(scope)
        if not exact:
            self._declared = False


def _root(parents: dict[str, str], name: str) -> str:
    while (parent := parents.get(name, name)) != name:
        parents[name] = parents.get(parent, parent)
        name = parent
    return name
