"""The two methods by which `sac` checks many values. Each thread has a prover of each kind.

A prover is given the main domains and `todo`, the values still to be proved. It clears from
`todo` what it proves, and returns the values that it has refuted. It keeps its proofs, so that
after removals it can repair them for much less than they cost.
"""

from abc import ABC, abstractmethod

import numpy as np

from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import cost_propagators

NOTHING = np.zeros(0, dtype=np.int32)


class Prover(ABC):
    def __init__(self, p: Propagation, base: State, store_bytes: int, bounds_only: bool) -> None:
        """It runs the propagators of `base`, and its work is charged to that state.

        Proofs beyond `store_bytes` are not kept, so their values are checked again.
        """
        self.p, self.base, self.store_bytes, self.bounds_only = p, base, store_bytes, bounds_only
        self.state = new_state(base, p.domains, p.run.control)
        limits = base.hints_at[cost_propagators(base)]  # A search's bound on its objective.
        self.state.hints[limits] = base.hints[limits]
        self.checks = self.branches = 0
        self.repairing = False
        self.others_todo = np.zeros_like(p.domains)
        """The values that other provers have been given. It may prove those too."""

    @abstractmethod
    def prove(self, main: Longs, todo: Longs, budget: int) -> Ints:
        """Spend about `budget` units of work on new proofs."""

    @abstractmethod
    def repair(self, main: Longs, todo: Longs, budget: int) -> Ints:
        """Start or go on repairing the old proofs. `repairing` is set while some are left."""
