"""Lets a run go on from moves made by hand."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.result import Result, SearchResult, count
from sacgui.engine.runtime.trace import BY_CONSTRAINT, REMOVAL, Cause
from sacgui.model.constraints import Extension
from sacgui.model.network import Network
from sacgui.model.relations import Table

Values = NDArray[np.int32]


@dataclass(frozen=True)
class HeadStart:
    """What had gone before a run. The engine logs it all as removed by hand, not knowing why."""

    log: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, dtype=REMOVAL))
    network: Network = field(default_factory=Network)
    """The one whose constraints the log refers to."""
    options: Options = field(default_factory=Options)
    """Those of the run that the moves were made on."""
    shared: int = 0
    """How many constraints keep their index in the next run. A bound, for one, does not."""
    earlier: "HeadStart | None" = None
    """That run's own head start."""

    @property
    def values(self) -> Values:
        return np.ascontiguousarray(self.log["value"])

    def holding(self, value: int) -> "HeadStart | None":
        """The oldest head start in which the value had gone, which knows why."""
        if value not in self.log["value"]:
            return None
        return (self.earlier and self.earlier.holding(value)) or self

    def restore(self, log: NDArray[np.void]) -> NDArray[np.void]:
        """A run's log, with the true causes of the rows that it began with."""
        if len(self.log):
            self._restore_in(log := log.copy())
        return log

    def correct(self, outcome: Result | SearchResult) -> Result | SearchResult:
        """Put the true causes in a run that has ended, for its report and its exports."""
        if not len(self.log):
            return outcome
        self._restore_in(log := outcome.trace.log)
        if isinstance(outcome, Result):
            by_ac = int(np.count_nonzero(log["cause"] == Cause.AC))
            return replace(outcome, removed_by_ac=max(outcome.removed_by_ac, by_ac))
        return outcome

    def _restore_in(self, log: NDArray[np.void]) -> None:
        own = self.log[: len(log)]
        if np.array_equal(own["value"], (first := log[: len(own)])["value"]):
            unknown = np.isin(own["cause"], BY_CONSTRAINT) & (own["by"] >= self.shared)
            first["cause"], first["by"] = own["cause"], np.where(unknown, -1, own["by"])

    def imposed_on(self, network: Network) -> Network:
        """With unary constraints against the values, so that reports and proofs state the moves."""
        if not len(self.log):
            return network
        by_hand = self.log["cause"] == Cause.USER
        constraints = (
            *network.constraints,
            *_forbidding(network, self.values[by_hand], "Removed by hand"),
            *_forbidding(network, self.values[~by_hand], "Pruned before this run"),
        )
        said = f"This goes on from moves by hand, which removed {count(by_hand.sum(), 'value')}."
        if others := int(np.count_nonzero(~by_hand)):
            said += f" Propagation had already removed {others:,} more."
        return replace(network, constraints=constraints, notices=(*network.notices, said))


AFRESH = HeadStart()


def _forbidding(network: Network, values: Values, note: str) -> Iterator[Extension]:
    gone = np.zeros(network.value_count, dtype=bool)
    gone[values] = True
    for x in np.unique(np.searchsorted(network.offsets, values, side="right") - 1).tolist():
        variable = network.variables[x]
        lost = variable.domain.codes[gone[network.offsets[x] : network.offsets[x + 1]]]
        yield Extension((variable.name,), Table(lost.reshape(-1, 1), supports=False), note=note)
