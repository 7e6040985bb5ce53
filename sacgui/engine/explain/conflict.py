"""Which constraints clash: a set that has no solution, and has one once any of them is dropped.

The constraints are weighted by the failures that they have caused, and the `minimiser` tries to
drop the lightest first.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from sacgui.engine.catalogue.option_checks import check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS, Algorithm
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.result import count, duration
from sacgui.engine.runtime.trace import BY_CONSTRAINT, Trace
from sacgui.engine.search.objective import bounded
from sacgui.model.network import Network


@dataclass(frozen=True, repr=False)
class Conflict:
    """What `conflict` found."""

    algorithm: str
    title: str
    original: Network
    status: Literal["conflict", "satisfiable", "consistent", "stopped"]
    constraints: list[int]
    """Indexes in `original`, in order. When stopped, the smallest set so far, if there is one."""
    proved: bool
    """Whether `constraints` are known to have no solution."""
    trials: int
    """How many sets of constraints were tried."""
    seconds: float
    notices: tuple[str, ...]

    @property
    def minimal(self) -> bool:
        return self.status == "conflict"

    @cached_property
    def network(self) -> Network:
        """The conflict's constraints and their variables."""
        return part_of(self.original, self.constraints)

    def sentence(self) -> str:
        if self.status == "satisfiable":
            return "There is no conflict: the network has a solution."
        if self.status == "consistent":
            return f"There is no conflict for {self.title}: it empties no domain."
        if not self.proved:
            return f"{self.title} was stopped after {duration(self.seconds)}, with no conflict yet."
        if not self.constraints:
            return "A variable is declared with no value, so no constraint is to blame."
        some = f"{len(self.constraints):,} of {count(len(self.original.constraints), 'constraint')}"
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


def find_judge(name: str) -> Algorithm:
    return runner.find({**SOLVERS, **ALGORITHMS}, name, "solver or algorithm")


def conflict(
    network: Network,
    algorithm: str = "mac",
    options: Options | None = None,
    *,
    control: Control | None = None,
    status: Trace | None = None,
) -> Conflict:
    """Under a filtering algorithm, to clash is to make it fail. `status` follows the progress."""
    entry, options, control = find_judge(algorithm), options or Options(), control or Control()
    check_options(entry, options)
    network = bounded(network, options.bound)
    settings = replace(options, bound=None, timeout=None)
    shrinker = _Shrinker(network, entry, settings, control, status or Trace(0))
    outcome: Literal["conflict", "satisfiable", "consistent", "stopped"] = "stopped"
    began = control.clock()
    with suppress(StoppedError):
        warm_up(control)
        with runner.deadline(control, options.timeout):
            none: Literal["satisfiable", "consistent"]
            none = "satisfiable" if algorithm in SOLVERS else "consistent"
            outcome = "conflict" if shrinker.shrink() else none
    return Conflict(
        entry.name,
        entry.title,
        network,
        outcome,
        sorted(shrinker.smallest or ()),
        shrinker.smallest is not None,
        shrinker.trials,
        control.clock() - began,
        shrinker.notices,
    )


class _Shrinker:
    def __init__(
        self, network: Network, entry: Algorithm, options: Options, control: Control, status: Trace
    ) -> None:
        self._network, self._entry, self._options = network, entry, options
        self._control, self._status = control, status
        self._scopes = [[network.index[name] for name in c.scope] for c in network.constraints]
        self._weights = np.zeros(len(network.constraints), dtype=np.int64)
        self.smallest: list[int] | None = None
        self.trials = 0
        self.notices = network.notices

    def shrink(self) -> bool:
        """Whether there is a conflict. If so, `smallest` ends as a minimal one."""
        self._status.activity = "Proving that there is no solution"
        everything = range(len(self._scopes))
        if not self._clash(list(everything)):
            return False
        minimal_subset(everything, self._clash, self._ranked)
        return True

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
            return False
        log = trace.log
        pruners = log["by"][np.isin(log["cause"], BY_CONSTRAINT)]
        pruned = np.isin(np.arange(len(indexes)), pruners)
        # Older failures count for less, since they were those of a larger set.
        self._weights[indexes] = trace.weights - self._weights[indexes] // 2 + pruned
        self.smallest = indexes
        return True
