"""Which removals an algorithm adds to those of arc consistency."""

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.trace import Cause

STRONGER_RULES = (
    Cause.SINGLETON,
    Cause.ONE_AC,
    Cause.BISAC,
    Cause.PATH,
    Cause.DISJUNCTION,
    Cause.OWN,
)
BEYOND_AC = (*STRONGER_RULES, Cause.PROPAGATION)
"""Those rules, and AC's propagation of what they remove."""
TITLE = "Removed beyond AC"


def rows_beyond_ac(log: NDArray[np.void], given: int = 0) -> NDArray[np.intp]:
    """Their places in a run's log. Its first `given` rows date from before the run."""
    causes = np.ascontiguousarray(log["cause"][given:])
    found = np.zeros(len(causes), dtype=bool)
    for cause in BEYOND_AC:
        found |= causes == np.uint8(cause)
    return np.flatnonzero(found) + given
