"""Arc consistency alone. The algorithms themselves are in `kernel/routines`."""

from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run


def arc_consistency(run: Run) -> bool:
    return Propagation(run).establish(checks_follow=False)
