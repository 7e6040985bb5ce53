"""Which constraints clash, and which to drop.

A *conflict* is a set of constraints that has no solution. A *repair* is a set without which the
others have one. Either is minimal when none of its members can be spared.

The constraints are weighted by the failures that they have caused, and the `minimiser` tries to
drop the lightest first.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal, TypeAlias

import numpy as np

from sacgui.engine.catalogue.option_checks import check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS, Algorithm
from sacgui.engine.explain.hitting_sets import SmallestSet
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.result import Assignment, count, duration
from sacgui.engine.runtime.trace import BY_CONSTRAINT, Trace
from sacgui.engine.search.objective import bounded
from sacgui.model.displayed import Displayed
from sacgui.model.domains import Symbol
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.source.constraint_edits import remove_constraints
from sacgui.model.titles import in_full

_MOST_SOLUTIONS_KEPT = 200


Status: TypeAlias = Literal["conflict", "repair", "satisfiable", "consistent", "stopped"]
Goal: TypeAlias = Literal["minimal", "smallest", "repair"]


@dataclass(frozen=True, repr=False)
class Conflict(Displayed):
    """What `conflict` found."""

    algorithm: str
    title: str
    original: Network
    status: Status
    constraints: list[int]
    """Indexes in `original`, in order. When stopped, the smallest set so far, if there is one."""
    proved: bool
    """Whether `constraints` are known to be a conflict, or the repair that was asked for."""
    trials: int
    """How many sets of constraints were tried."""
    seconds: float
    notices: tuple[str, ...]
    goal: Goal = "minimal"
    least: int = 0
    """For a smallest conflict or repair: it is proved that none has fewer constraints."""
    minimal_so_far: bool = False
    """Whether a stopped search for the smallest had a minimal set."""

    @property
    def minimal(self) -> bool:
        return self.status in ("conflict", "repair") or self.minimal_so_far

    @property
    def smallest(self) -> bool:
        """Whether it is proved that no conflict, or no repair, has fewer constraints."""
        return self.goal != "minimal" and self.status in ("conflict", "repair")

    @cached_property
    def network(self) -> Network:
        """The conflict's constraints and their variables; or what a repair leaves."""
        if self.goal == "repair":
            return remove_constraints(self.original, self.constraints)
        # Away from its rule, a member's note needs its indexes filled in.
        part, source = part_of(self.original, self.constraints), self.original.current_source
        pairs = zip(part.constraints, map(source.note, self.constraints), strict=True)
        noted = (c if note == c.note else c.labelled(note=note) for c, note in pairs)
        return replace(part, constraints=tuple(noted), aliases=self.original.aliases)

    def sentence(self) -> str:
        if self.status == "satisfiable":
            return "There is no conflict: the network has a solution."
        if self.status == "consistent":
            return f"There is no conflict for {self.title}: it empties no domain."
        if not self.proved:
            noun = "repair" if self.goal == "repair" else "conflict"
            return f"{self.title} was stopped after {duration(self.seconds)}, with no {noun} yet."
        if not self.constraints:
            return "A variable is declared with no value, so no constraint is to blame."
        some = f"{len(self.constraints):,} of {count(len(self.original.constraints), 'constraint')}"
        if self.goal == "repair":
            result = "has a solution" if self.algorithm in SOLVERS else f"passes {self.title}"
            return f"Without {some}, the network {result}. {self._proof('repair')}"
        return f"{self._clash_sentence(some)} {self._proof('conflict')}".strip()

    def groups(self) -> dict[str, list[int]]:
        """The constraints under the label of their group or rule; those in none under ""."""
        groups: dict[str, list[int]] = {}
        for index in self.constraints:
            group = self.original.constraints[index].group
            # A rule's name has places for its indexes: "diagonal of {i} and {j}".
            heading = re.sub(r"\{(\w+)\}", r"\1", group.title) if group else ""
            heading = "" if heading.startswith("unnamed ") else heading
            groups.setdefault(heading, []).append(index)
        return groups

    def lines(self) -> list[str]:
        lines = []
        for heading, members in self.groups().items():
            lines += [f"{heading}:"] * bool(heading)
            for index in members:
                line = self.original.constraints[index].line
                text = in_full(self.original, index)
                if line and not re.search(rf"\bline {line}\b", text):
                    text += f", on line {line}"
                lines.append(f"{'  ' * bool(heading)}{index}: {text}")
        return lines

    def _proof(self, noun: str) -> str:
        if self.smallest:
            return f"No {noun} has fewer constraints."
        if self.goal == "minimal" or (noun == "conflict" and not self.minimal and self.least < 2):
            return ""
        least = count(max(self.least, 1), "constraint")
        return f"The search for a smaller {noun} was stopped: any {noun} has at least {least}."

    def _clash_sentence(self, some: str) -> str:
        one = len(self.constraints) == 1
        if not self.minimal:
            return f"Stopped: {some} {'has' if one else 'have'} no solution (not minimal)."
        if self.algorithm in SOLVERS:
            if one:
                return f"{some} cannot hold, even alone."
            return f"{some} clash. Without any one of them, the others have a solution."
        return (
            f"{some} {'makes' if one else 'make'} {self.title} fail."
            f"{'' if one else ' Without any one of them, it does not fail on the others.'}"
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "algorithm": self.algorithm,
            "status": self.status,
            "constraints": self.constraints,
            "minimal": self.minimal,
            "trials": self.trials,
            "seconds": self.seconds,
            "notices": list(self.notices),
            **({} if self.goal == "minimal" else {"smallest": self.smallest, "least": self.least}),
        }

    def __repr__(self) -> str:
        return f"<{self.sentence()}>"


def part_of(network: Network, indexes: Sequence[int]) -> Network:
    """Some constraints, with their variables and any that is declared empty."""
    constraints = tuple(network.constraints[index] for index in indexes)
    used = {name for constraint in constraints for name in constraint.scope}
    variables = tuple(v for v in network.variables if v.name in used or not len(v.domain))
    positions = {name: place for name, place in network.positions.items() if name in used}
    return Network(variables, constraints, network.arrays, name=network.name, positions=positions)


def goal_of(smallest: bool, repair: bool) -> Goal:
    if smallest and repair:
        raise InputError("ask for the smallest conflict or for a repair, not both")
    return "smallest" if smallest else "repair" if repair else "minimal"


def find_judge(name: str) -> Algorithm:
    return runner.find({**SOLVERS, **ALGORITHMS}, name, "solver or algorithm")


def conflict(
    network: Network,
    algorithm: str = "mac",
    options: Options | None = None,
    *,
    control: Control | None = None,
    status: Trace | None = None,
    goal: Goal = "minimal",
) -> Conflict:
    """Under a filtering algorithm, to clash is to make it fail. `status` follows the progress."""
    entry, options, control = find_judge(algorithm), options or Options(), control or Control()
    check_options(entry, options)
    network = bounded(network, options.bound)
    settings = replace(options, bound=None, timeout=None)
    shrinker = _Shrinker(network, entry, settings, control, status or Trace(0))
    outcome: Status = "stopped"
    began = control.clock()
    with suppress(StoppedError):
        warm_up(control, package=entry.package)
        with runner.deadline(control, options.timeout):
            if shrinker.search(goal):
                outcome = "repair" if goal == "repair" and shrinker.found else "conflict"
            else:
                outcome = "satisfiable" if algorithm in SOLVERS else "consistent"
    return Conflict(
        entry.name,
        entry.title,
        network,
        outcome,
        sorted(shrinker.found or ()),
        shrinker.found is not None,
        shrinker.trials,
        control.clock() - began,
        shrinker.notices,
        goal,
        shrinker.exact.least if shrinker.exact else 0,
        shrinker.exact is not None and shrinker.found == shrinker.exact.best,
    )


class _Shrinker:
    def __init__(
        self, network: Network, entry: Algorithm, options: Options, control: Control, status: Trace
    ) -> None:
        self._network, self._entry, self._options = network, entry, options
        self._control, self._status = control, status
        self._scopes = [[network.index[name] for name in c.scope] for c in network.constraints]
        self._weights = np.zeros(len(network.constraints), dtype=np.int64)
        self.found: list[int] | None = None
        """The best set so far."""
        self.exact: SmallestSet | None = None
        self._satisfied: list[set[int]] = []
        """For each solution that has been met, the constraints that it satisfies."""
        self.trials = 0
        self.notices = network.notices

    def search(self, goal: Goal) -> bool:
        """Whether there is a conflict. If so, `found` ends as what was asked for."""
        self._status.activity = "Proving that there is no solution"
        everything, test = list(range(len(self._scopes))), self._clash
        if not self._clash(everything):
            return False
        if goal == "repair" and not all(len(v.domain) for v in self._network.variables):
            self.found = []
            return True
        if goal == "repair":
            self._status.activity, test = "Looking for constraints to drop", self._repairs

        def suffices(indexes: list[int]) -> bool:
            if (held := test(indexes)) and (self.found is None or len(indexes) < len(self.found)):
                self.found = indexes
            return held

        self.found = everything
        self.found = minimal_subset(
            everything, suffices, None if goal == "repair" else self._ranked
        )
        if goal != "minimal":
            self.exact = exact = SmallestSet(everything, test, self._control)
            try:
                exact.search(self.found, partial(self._show_bounds, exact))
            finally:
                self.found = exact.best
        return True

    def _show_bounds(self, exact: SmallestSet) -> None:
        self._status.activity = f"The smallest has from {exact.least:,} to {len(exact.best):,}"
        self._status.progress = exact.least / len(exact.best)

    def _repairs(self, indexes: list[int]) -> bool:
        dropped = set(indexes)
        return not self._clash([i for i in range(len(self._scopes)) if i not in dropped])

    def _ranked(self, needed: list[int], undecided: list[int]) -> list[int]:
        """By the lowest weighted degree among their variables, then by their own weight.

        That keeps together the constraints among a few variables, even those that never failed.
        """
        left = len(needed) + len(undecided)
        self._status.activity = f"Down to {count(left, 'constraint')}, {len(needed):,} needed"
        self._status.progress = len(needed) / max(left, 1)
        weights, degrees = self._weights.tolist(), [0] * len(self._network.variables)
        for c in undecided + needed:
            for x in self._scopes[c]:
                degrees[x] += weights[c]

        def rank(c: int) -> tuple[int, int]:
            return min((degrees[x] for x in self._scopes[c]), default=0), weights[c]

        return sorted(undecided, key=rank, reverse=True)

    def _clash(self, indexes: list[int]) -> bool:
        indexes = sorted(indexes)
        if any(satisfied.issuperset(indexes) for satisfied in self._satisfied):
            return False
        network, name = part_of(self._network, indexes), self._entry.name
        # Others may use a free variable.
        if not (self._entry.built_in and self._entry.level in ("Search", "AC", "SAC")):
            network = replace(network, variables=self._network.variables)
        trace = Trace(network.value_count, lean=True)
        trace.weights = self._weights[indexes]
        perform = runner.solve if name in SOLVERS else runner.enforce
        outcome = perform(network, name, self._options, control=self._control, trace=trace)
        if outcome.status == "stopped":
            raise StoppedError
        self.trials += 1
        if self.trials == 1:
            self.notices += outcome.notices
        if outcome.status not in ("unsatisfiable", "inconsistent"):
            if outcome.status == "satisfiable" and outcome.solution and self.exact:
                self._remember(outcome.solution)
            return False
        log = trace.log
        pruners = log["by"][np.isin(log["cause"], BY_CONSTRAINT)]
        pruned = np.isin(np.arange(len(indexes)), pruners)
        # Older failures count for less, since they were those of a larger set.
        self._weights[indexes] = trace.weights - self._weights[indexes] // 2 + pruned
        return True

    def _remember(self, solution: Assignment) -> None:
        """A solution of some constraints satisfies others too, which saves later trials."""
        values = {v.name: v.domain[0] for v in self._network.variables}
        values |= {x: Symbol(a) if isinstance(a, str) else a for x, a in solution.items()}
        satisfied = {i for i, c in enumerate(self._network.constraints) if c.holds(values)}
        self._satisfied = [satisfied, *self._satisfied[: _MOST_SOLUTIONS_KEPT - 1]]
