"""When to suggest a cheaper level, or a stronger solver."""

import numpy as np

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.runtime.context import PREPARE
from sacgui.engine.runtime.trace import Trace
from sacgui.model.network import Network

LEAST_SECONDS = 3.0
"""Seconds of running before anything is suggested."""
FAR = 10.0
"""Seconds still to go in the present pass, at the pace so far."""
LONG = 6.0
"""Seconds after which the pace is not trusted: the last values of a pass are the dearest."""
LARGE = 10
"""The mean size of the open domains from which the bounds are a small part of the work."""


def bounds_sac_advice(algorithm: str, network: Network, trace: Trace) -> str:
    """A sentence, if this run of SAC has far to go and the domains are large; or else nothing.

    Any thread may ask while the run goes on. It is quick unless the run has far to go.
    """
    entry, done = ALGORITHMS.get(algorithm), trace.progress
    seconds = _seconds_run(trace)
    if not (entry and entry.level == "SAC" and trace.counters.singleton_checks):
        return ""
    if seconds < LEAST_SECONDS or (seconds < LONG and seconds * (1 - done) < FAR * done):
        return ""
    sizes = np.diff(np.append(0, np.cumsum(trace.alive()))[network.offsets])
    sizes = sizes[sizes > 1]
    if not len(sizes) or sizes.mean() < LARGE:
        return ""
    return (
        f"{entry.title} may have far to go on these {sizes.sum():,} values. Bounds SAC checks only "
        f"the {2 * len(sizes):,} least and greatest, and may remove less."
    )


def auto_advice(solver: str, trace: Trace) -> str:
    """A sentence, if this is a long search by MAC; or else nothing."""
    if solver != "mac" or _seconds_run(trace) < LEAST_SECONDS:
        return ""
    return (
        "MAC may have far to go. Auto restarts and learns from its failures, and is often faster."
    )


def _seconds_run(trace: Trace) -> float:
    return sum(spent for phase, spent in trace.phases.copy().items() if phase != PREPARE)
