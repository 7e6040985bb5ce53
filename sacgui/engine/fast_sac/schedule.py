"""The amounts of work at which `sac` changes what it does.

They change its speed and its counters, and never its closure. A million units of work take about
half a millisecond. Tests pass in smaller ones, so that small networks take the paths of large.
"""

from typing import Literal, NamedTuple

from sacgui.engine.kernel.routines.proofs import STRATEGIES


class Schedule(NamedTuple):
    slice: int = 40_000_000
    """The most work between two checkpoints, where removals are logged and Pause acts."""
    trial: int = 150_000
    """The first work by branches, which shows what a value costs."""
    retrial: int = 32
    """While lanes are cheaper, they get so many times the work that branches get."""
    tabulation: int = 8_000_000
    """About what it costs to make tables for lanes. They are not made for less work than this."""
    lanes: Literal["if cheaper", "always", "never"] = "if cheaper"
    strategies: int = STRATEGIES
    """How many of the ways to grow a branch, from the first on, may be used."""
    ranges: bool = True
    """Whether the values that follow a refuted one are tried a range at a time."""

    packing_words: int = 128
    """The network is prepared again with its live values if that saves so many words of the domains
    for each propagator."""

    thread_work: int = 6_000_000
    """More threads are started once this much work seems to lie ahead."""
    thread_start: int = 500_000
    """About how much the first thread does while they start."""
    least_lag: int = 150_000
    most_lag: int = 4_000_000
    """How far a thread may get ahead of another. With less they wait for each other more often,
    and with more they prove more values twice."""
    spins: int = 300_000
    """How often a waiting thread looks at the others before it sleeps, given a core each."""

    store_bytes: tuple[int, ...] = (2**25,)
    """What a thread has for the proofs of each method: at first, and each time that is full."""
    most_store_bytes: int = 2**28
    """What all the threads together have in the end, if the machine has the room."""
    upkeep: int = 24
    """What a word of a stored batch of lanes costs: fresh memory, packing and unpacking."""
    messages: int = 2**18
    """The most that a thread sends in one round."""


SCHEDULE = Schedule()
