"""The propagators and helper variables that stand for one constraint."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from sacgui.engine.lowering.request import Request
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.expressions import Term
from sacgui.model.relations import Predicate, Table, Template, abstracted, slot_names

T = TypeVar("T")

BIT_MATRIX, DISJUNCTION, SUM, SUM_OF_HELPERS = "bit matrix", "disjunction", "sum", "sum of helpers"
"""The commonest lowerings, which `expressions` also reaches with no search of the table."""


class Pair(NamedTuple):
    """A matrix. All the matrices are made together, at the end."""

    scope: tuple[str, ...]
    relation: Predicate | Table
    exact: bool = True

    def on(self, scope: tuple[str, ...]) -> "Pair":
        return Pair(scope, self.relation)


class Planning(ABC):
    """What the plans of one network share. `planner.Planner` adds the table of lowerings."""

    def __init__(self, control: Control, request: Request, domains: Iterable[Domain] = ()) -> None:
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
        self.domains = {domain: domain for domain in domains}
        """Equal domains of helpers are one object, which is kept. So keys hold their identities."""

    @abstractmethod
    def plan_expression(self, empty: "Plan", predicate: Predicate) -> "Plan":
        """The best plan of an expression on the variables of an empty plan."""

    @abstractmethod
    def post(self, plan: "Plan", constraint: Constraint) -> str:
        """Add a constraint to a plan by the first lowering that matches, and return its name."""

    def once(self, key: Hashable, make: Callable[..., T], *arguments: object) -> T:
        found: T | None = self.known.get(key)
        if found is None:
            found = self.known[key] = make(*arguments)
        return found

    def split(self, term: Term) -> tuple[Predicate, tuple[str, ...]]:
        """`Predicate.split`, for terms that come up again and again."""
        if (found := self.splits.get(term)) is None:
            expression, constants, scope = abstracted(term)
            if (predicate := self.known.get(key := (expression, constants, Predicate))) is None:
                predicate = self.known[key] = Predicate.of(Template.of(expression), constants)
            found = self.splits[term] = predicate, scope
        return found

    def unique(self, domain: Domain) -> Domain:
        return self.domains.setdefault(domain, domain)

    def single(self, name: str, value: int) -> Domain:
        found: Domain | None = self.known.get(name)
        if found is None:
            found = self.known[name] = self.unique(Domain([value]))
        return found

    def range(self, low: int, high: int) -> Domain:
        return self.once((low, high), lambda: self.unique(Domain(range(low, high + 1))))


def summary(lowering: str, exact: bool) -> str:
    """How the inspector and the profile name a plan: "matching, GAC"."""
    return f"{lowering}, {'GAC' if exact else 'below GAC'}"


class Plan:
    """Variables go by name. A helper's starts with a character that no file can hold."""

    lowering = ""
    """The name of the lowering that made it."""
    _declared: bool | None = None
    _checked = 0, True
    """How many links there were when they were last searched, and whether they had no cycle."""

    def __init__(self, planning: Planning, domains: dict[str, Domain]) -> None:
        self.planning, self.limits = planning, planning.limits
        self.scope = tuple(domains)
        self.domains = domains
        self.helpers: list[str] = []
        self.constants: list[str] = []
        """Helpers with one value, which all the plans of a network share."""
        self.propagators: list[Propagator | Pair] = []
        self.names: dict[Term, str] = {}
        """The helper that equals each term that has one."""
        self._links: list[Sequence[str]] = []

    @property
    def exact(self) -> bool:
        """Whether propagating them together gives GAC: each does, and they close no cycle."""
        if self._declared is not None or len(self._links) < 2:
            return self._declared is not False
        if self._checked[0] != len(self._links):
            self._checked = len(self._links), not self._has_cycle()
        return self._checked[1]

    def _has_cycle(self) -> bool:
        # Each link joins the trees of the earlier links that it shares a variable with.
        first_link: dict[str, int] = {}
        parents, domains = list(range(len(self._links))), self.domains
        for number, link in enumerate(self._links):
            for name in link:
                if name not in first_link:
                    first_link[name] = number
                elif domains[name].size > 1:
                    root = first_link[name]
                    while parents[root] != root:
                        parents[root] = parents[parents[root]]
                        root = parents[root]
                    if root == number:
                        return True
                    parents[root] = number
        return False

    @property
    def is_empty(self) -> bool:
        return not (self._links or self.helpers or self.constants or self.lowering)

    def declare_exact(self) -> None:
        """Overrule what the plan's shape says, for a reason that it cannot see."""
        self._declared = True

    def of(self, names: Iterable[str]) -> list[Domain]:
        return [*map(self.domains.__getitem__, names)]

    def empty_copy(self) -> "Plan":
        """A plan on the same variables, to try another lowering on."""
        return Plan(self.planning, dict(islice(self.domains.items(), len(self.scope))))

    def helper(self, domain: Domain) -> str:
        return self._helper(self.planning.unique(domain))

    def _helper(self, unique: Domain) -> str:
        name = f"\0{len(self.helpers)}"
        self.helpers.append(name)
        self.domains[name] = unique
        return name

    def constant(self, value: int) -> str:
        name = f"\1{int(value)}"
        if name not in self.domains:
            self.constants.append(name)
            self.domains[name] = self.planning.single(name, value)
        return name

    def add(self, propagator: Propagator | Pair) -> None:
        self.planning.control.checkpoint()
        self.propagators.append(propagator)
        self._links.append(propagator.scope)
        if not propagator.exact:
            self._declared = False

    def add_shared(
        self, key: Hashable, scope: tuple[str, ...], make: Callable[[list[Domain]], Propagator]
    ) -> None:
        """Add a propagator that `make` builds once for each key and list of domains."""
        domains = self.of(scope)
        self.add(self.planning.once((key, *map(id, domains)), make, domains).on(scope))

    def include(self, key: Hashable, scope: Sequence[str], make: Callable[["Plan"], "Plan"]) -> str:
        """Add a shared plan, and return its lowering.

        On first use, `make` gets an empty plan on the slots %0, %1...
        """
        planning, domains = self.planning, self.of(scope)
        if (shared := planning.known.get(key := (key, *map(id, domains)))) is None:
            made = make(Plan(planning, dict(zip(slot_names(len(domains)), domains, strict=True))))
            shared = planning.known[key] = made
        self.add_copy(shared, scope)
        return str(shared.lowering)

    def add_definition(self, shared: "Plan", scope: tuple[str, ...]) -> str:
        """`add_copy`, with a new helper for the first variable. Returns that helper."""
        name = self._helper(shared.domains["%0"])
        self.add_copy(shared, (name, *scope))
        return name

    def add_copy(self, shared: "Plan", scope: Sequence[str]) -> None:
        """Add another plan, with other variables for its scope and with helpers of its own."""
        own = shared.propagators
        if len(own) == 1 and own[0].scope == shared.scope and len(shared.domains) == len(scope):
            self.propagators.append(own[0].on(tuple(scope)))
        elif scope == shared.scope and not (self.helpers or self.constants):
            self.domains |= shared.domains
            self.helpers += shared.helpers
            self.constants += shared.constants
            self.propagators += own
        else:
            names = dict(zip(shared.scope, scope, strict=True))
            for helper in shared.helpers:
                names[helper] = self._helper(shared.domains[helper])
            for constant in shared.constants:
                names[constant] = self.constant(shared.domains[constant].bounds[0])
            rename = names.__getitem__
            for propagator in own:
                self.propagators.append(propagator.on(tuple(map(rename, propagator.scope))))
        self._links.append(scope)
        if not shared.exact:
            self._declared = False
        self.planning.control.checkpoint()
