"""Measures the memory that an algorithm takes."""

import gc
import tracemalloc

from sacgui.experiments.methods import Method
from sacgui.experiments.processes import Allow
from sacgui.model.network import Network

TRACING_SLOWDOWN = 20
"""How many times its limit a traced run may take."""

MEMORY_NOTE = (
    "Memory is the peak allocated while preparing and running, the network itself left out. "
    "It comes from a second run, since tracing allocations slows the first."
)


def peak_memory(network: Network, method: Method, _: Allow | None = None) -> int | None:
    """Bytes at the peak of a run, or None if its time limit stops it.

    The kernel allocates nothing: its arrays are numpy's, which tracemalloc sees. It sees every
    thread too, so call this in a child process. It can be a pool's task, and needs no allowance.
    """
    method.load_code()
    gc.collect()
    tracemalloc.start()
    try:
        outcome = method.with_more_time(TRACING_SLOWDOWN).run(network)
        return None if outcome.status == "stopped" else tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
