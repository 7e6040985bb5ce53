"""The outcome of a run or of a search."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.used_options import options_text, used_options
from sacgui.engine.runtime.profile import GroupCost, ranked
from sacgui.engine.runtime.search_tree import SearchTree
from sacgui.engine.runtime.solutions import Aim, Score, named, score_text
from sacgui.engine.runtime.solutions import Assignment as Assignment
from sacgui.engine.runtime.trace import Counters, Trace
from sacgui.model.aliases import by_variable
from sacgui.model.constraints import Constraint
from sacgui.model.displayed import Displayed
from sacgui.model.domains import plain
from sacgui.model.frozen import frozen
from sacgui.model.network import Network

_NOTABLE_SHARE = 0.1


@frozen
class Seconds:
    """Reading the file, building the engine's arrays, and the algorithm itself."""

    load: float = 0.0
    prepare: float = 0.0
    run: float = 0.0


@frozen(repr=False)
class Outcome(Displayed):
    """What runs and searches both report."""

    algorithm: str
    title: str
    """The algorithm's name as the papers print it."""
    options: Options
    original: Network
    """With a `bound`, that is its last constraint."""
    trace: Trace
    seconds: Seconds
    waited: float
    """Seconds from the call to its return, pauses left out."""
    start_seconds: float
    """The share of `waited` that went into loading the engine, or compiling it."""
    prepared: bool
    """False when it was stopped before the engine's arrays were built."""
    exact: bool
    """False when not `prepared`, or when a constraint was propagated below GAC: see `notices`."""
    notices: tuple[str, ...]
    solution: Assignment | None
    spent: NDArray[np.int64] = field(compare=False)
    """The work on each constraint, in about processor cycles."""
    lowerings: Sequence[str] = field(default=(), compare=False, kw_only=True)
    """How each constraint was propagated, such as "matching, GAC"; empty if none was."""

    @cached_property
    def profile(self) -> list[GroupCost]:
        """The groups of constraints, from the most work down."""
        return ranked(self.original, self.spent, self.trace.log)

    @property
    def counters(self) -> Counters:
        return self.trace.counters

    @property
    def used_options(self) -> dict[str, Any]:
        """The options of this run by name, with the defaults that applied."""
        return used_options(self.algorithm, self.options)

    @property
    def refuted(self) -> str:
        """What a failure shows."""
        if self.options.bound is None:
            return "the network has no solution"
        return f"no solution has an objective of {self.options.bound:,} or better"

    def sentence(self, with_reading: bool = False) -> str:
        """The outcome and the wait for it. `with_reading` counts reading the file as well."""
        time = self._wait_text(self.seconds.load if with_reading else 0.0)
        if not self.prepared:
            return f"{self.title} was stopped while preparing, after {time}."
        return self._sentence(time) + self._options_sentence()

    def _options_sentence(self) -> str:
        """The options that decide what is removed or found. The others only change the effort."""
        encoding = ("encoding", "k", "i", "j", "thresholds", "decompose")
        deciding: tuple[str, ...] = (*encoding, "radius", "merge", "expand", "bound", "maintain")
        deciding += ("preprocess",) * bool(self.options.preprocess)
        shown = {k: v for k, v in self.used_options.items() if k in deciding}
        return f" Options: {options_text(shown)}." if shown else ""

    def _sentence(self, time: str) -> str:
        raise NotImplementedError

    def _options_json(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in self.used_options.items()}

    def _wait_text(self, reading: float) -> str:
        """The whole wait. When much of it was not the algorithm's, also where it went."""
        total = reading + self.waited
        before = {"read": reading, "start": self.start_seconds, "prepare": self.seconds.prepare}
        shares = {what: s for what, s in before.items() if s >= _NOTABLE_SHARE * total}
        if not shares or not self.prepared:
            return duration(total)
        parts = (
            f"{duration(s)} to {what}" for what, s in (shares | {"run": self.seconds.run}).items()
        )
        return f"{duration(total)} ({', '.join(parts)})"

    def __repr__(self) -> str:
        return f"<{self.sentence()}>"


@frozen(repr=False)
class Result(Outcome):
    """What `enforce` did. `solution` is one that a greedy branch met on the way."""

    status: Literal["consistent", "inconsistent", "stopped"]
    removed_by_ac: int
    constraints: tuple[Constraint, ...]
    """The original's, less removed disjuncts, plus removed pairs."""
    details: dict[str, Any] = field(default_factory=dict)
    """More JSON fields, such as `removed_pairs` and `removed_disjuncts`."""

    @property
    def variables(self) -> int:
        return len(self.original.variables)

    @property
    def values(self) -> int:
        return self.original.value_count

    @property
    def removed(self) -> int:
        return self.trace.removed

    @property
    def singleton_checks(self) -> int:
        return self.counters.singleton_checks

    @cached_property
    def network(self) -> Network:
        """The pruned network. When inconsistent, every domain is empty."""
        return replace(self.original.restricted(self.trace.alive()), constraints=self.constraints)

    @cached_property
    def domains(self) -> dict[str, list[int | str]] | None:
        if self.status == "inconsistent":
            return None
        left = {v.name: list(map(plain, v.domain)) for v in self.network.variables}
        return by_variable(self.original.aliases, left)

    def _sentence(self, time: str) -> str:
        work = f" with {count(self.singleton_checks, 'singleton check')}"
        cost = f"{work if self.singleton_checks else ''} in {time}"
        removed = f"{self.removed:,} of {count(self.values, 'value')}"
        if self.removed_by_ac not in (0, self.removed):
            removed += f" ({self.removed_by_ac:,} by AC)"
        if self.status == "inconsistent":
            return f"{self.title} proved that {self.refuted}{cost}."
        if self.status == "stopped":
            return f"{self.title} was stopped after removing {removed}{cost}."
        return f"{self.title} removed {removed}{cost}."

    def to_json(self, domains: bool = True) -> dict[str, Any]:
        """Without `domains`, that field is null, and nothing is built for each value."""
        return {
            "algorithm": self.algorithm,
            "status": self.status,
            "exact": self.exact,
            "variables": self.variables,
            "values": self.values,
            "removed_by_ac": self.removed_by_ac,
            "removed": self.removed,
            "singleton_checks": self.singleton_checks,
            "constraint_checks": self.counters.constraint_checks,
            "revisions": self.counters.revisions,
            "branches": self.counters.branches,
            **self.details,
            "seconds": asdict(self.seconds),
            "solution": self.solution,
            "domains": self.domains if domains else None,
            "notices": list(self.notices),
            "options": self._options_json(),
        }


@frozen(repr=False)
class SearchResult(Outcome):
    """What `solve` found. `solution` is the first one, or the best when optimising."""

    status: Literal["satisfiable", "unsatisfiable", "stopped"]
    solutions: int | None
    """How many were found, when all were asked for."""
    details: dict[str, Any] = field(default_factory=dict)
    """More JSON fields, such as the SAT solver's `conflicts`."""
    aim: Aim = Aim.FIRST

    @property
    def tree(self) -> SearchTree:
        """It is empty for the SAT solver."""
        return self.trace.tree

    @property
    def objective(self) -> Score | None:
        """The best value found, when optimising."""
        improvements = self.trace.solutions.improvements
        return improvements[-1].objective if improvements else None

    @property
    def optimal(self) -> bool:
        return self.aim is Aim.BEST and self.status == "satisfiable"

    def each_solution(self) -> Iterator[Assignment]:
        """Those that were kept, in the order found."""
        found = self.trace.solutions
        return (named(self.original, found.values(index)) for index in range(len(found)))

    @property
    def nodes(self) -> int:
        """The decisions x = a. The tree also has a node for its root and for each x ≠ a."""
        return self.counters.nodes

    def _sentence(self, time: str) -> str:
        conflicts = self.details.get("conflicts")
        decisions = count(self.nodes, "decision")
        effort = decisions if conflicts is None else count(conflicts, "conflict")
        cost = f"after {effort} in {time}"
        found = "a solution" if self.solutions is None else count(self.solutions, "solution")
        if self.status == "unsatisfiable":
            return f"{self.title} proved that {self.refuted} {cost}."
        if self.objective is not None:
            best = score_text(self.objective)
            if self.optimal:
                return f"{self.title} proved that the optimum is {best} {cost}."
            return f"{self.title} was stopped {cost}. Its best, {best}, is not proved optimal."
        if self.status == "stopped":
            found = "none" if self.solution is None else found
            return f"{self.title} was stopped {cost}, with {found} found."
        return f"{self.title} found {found}{'' if self.solutions is None else ' in all'} {cost}."

    def to_json(self) -> dict[str, Any]:
        objective = list(self.objective) if isinstance(self.objective, tuple) else self.objective
        best = {"objective": objective, "optimal": self.optimal}
        tree = {"tree_size": self.tree.size, "tree_depth": self.tree.depth}
        return {
            "algorithm": self.algorithm,
            "status": self.status,
            "exact": self.exact,
            "solution": self.solution,
            **({} if self.solutions is None else {"solutions": self.solutions}),
            **(best if self.aim is Aim.BEST else {}),
            "nodes": self.nodes,
            "failures": self.counters.failures,
            **(tree if self.tree.size else {}),
            "singleton_checks": self.counters.singleton_checks,
            "constraint_checks": self.counters.constraint_checks,
            "revisions": self.counters.revisions,
            **self.details,
            "seconds": asdict(self.seconds),
            "notices": list(self.notices),
            "options": self._options_json(),
        }


_FIGURE_NAMES = {"sac_nodes": "Nodes where SAC ran", "sac_pruned_nodes": "Nodes where it pruned"}


def figure_name(key: str) -> str:
    """The name of a counter or a detail, for people."""
    return _FIGURE_NAMES.get(key) or key[0].upper() + key[1:].replace("_", " ")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:,.2f} s"
