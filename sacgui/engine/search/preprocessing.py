"""Runs a filtering algorithm before a solver, which then starts from the domains that it left."""

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.catalogue.used_options import share_of
from sacgui.engine.runtime.context import Run

WITHIN_SAC_MAC = ("sac", "sac1", "sac3")
"""sac+mac runs these on its own arrays, so that MAC inherits their weights, as in the paper."""


def preprocessed(run: Run, solver: str) -> bool:
    """False if that refutes the network. Its removals are in the log, and its work is counted."""
    options = run.options
    if not options.preprocess or (solver == "sac+mac" and options.preprocess in WITHIN_SAC_MAC):
        return True
    entry = ALGORITHMS[options.preprocess]
    run.options = share_of(entry, options)
    try:
        consistent: bool = entry.load()(run)
    finally:
        run.options, run.constraints, run.details = options, run.network.constraints, {}
        run.solution, run.weakened, run.probes, run.preprocessed = None, [], {}, True
        run.meters[:] = [run.spent.copy]  # This lets the algorithm's arrays go.
    if not consistent and solver != "sat":
        run.trace.tree.add(0, 0, True)
    return consistent
