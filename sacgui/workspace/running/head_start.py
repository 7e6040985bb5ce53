"""Lets a run go on from moves made by hand."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.trace import BY_CONSTRAINT, REMOVAL, Cause
from sacgui.model.constraints import Extension
from sacgui.model.network import Network
from sacgui.model.relations import Table

Values = NDArray[np.int32]


@dataclass(frozen=True)
class HeadStart:
    """What had gone before a run. The run logs it all as removed by hand, not knowing why."""

    log: NDArray[np.void] = field(default_factory=lambda: np.zeros(0, dtype=REMOVAL))
    options: Options = field(default_factory=Options)
    """Those of the run that the moves were made on."""

    @classmethod
    def of(cls, log: NDArray[np.void], options: Options, constraints: int) -> "HeadStart":
        """Only the first `constraints` keep their index in the next run, unlike a bound."""
        log = log.copy()
        lost = np.isin(log["cause"], BY_CONSTRAINT) & (log["by"] >= constraints)
        log["cause"][lost], log["by"][lost] = Cause.USER, -1
        return cls(log, options)

    @property
    def values(self) -> Values:
        return np.ascontiguousarray(self.log["value"])

    def restore(self, log: NDArray[np.void]) -> NDArray[np.void]:
        """A run's log, with the true causes of the rows that it began with."""
        own = self.log[: len(log)]
        if not len(own) or not np.array_equal(own["value"], log["value"][: len(own)]):
            return log
        return np.concatenate([own, log[len(own) :]])


AFRESH = HeadStart()


def without(network: Network, values: Values) -> Network:
    """With unary constraints against the values, so that reports and proofs state the moves."""
    if not len(values):
        return network
    gone = np.zeros(network.value_count, dtype=bool)
    gone[values] = True
    added = []
    for x in np.unique(np.searchsorted(network.offsets, values, side="right") - 1).tolist():
        variable = network.variables[x]
        lost = variable.domain.subset(gone[network.offsets[x] : network.offsets[x + 1]])
        table = Table(np.fromiter(lost, dtype=np.int64).reshape(-1, 1), supports=False)
        added.append(Extension((variable.name,), table, note="By hand"))
    said = f"This goes on from moves by hand, without {count(len(values), 'value')}."
    constraints = (*network.constraints, *added)
    return replace(network, constraints=constraints, notices=(*network.notices, said))
