"""The figures that a study records and can chart."""

from typing import NamedTuple


class Metric(NamedTuple):
    title: str
    unit: str = ""
    scale: float = 1
    """How many recorded units make one shown unit."""
    is_cost: bool = True
    """Whether less is better."""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


METRICS = {
    "seconds": Metric("Run time", "s"),
    "prepare_seconds": Metric("Prepare time", "s"),
    "total_seconds": Metric("Total time", "s"),
    "cpu_seconds": Metric("CPU time", "s"),
    "sat_cpu_seconds": Metric("CPU time in the SAT solver", "s"),
    "removed": Metric("Values removed", is_cost=False),
    "removed_by_ac": Metric("Values removed by AC", is_cost=False),
    "singleton_checks": Metric("Singleton checks"),
    "constraint_checks": Metric("Constraint checks"),
    "revisions": Metric("Revisions"),
    "branches": Metric("Branches"),
    "nodes": Metric("Decisions"),
    "failures": Metric("Failures or conflicts"),
    "sac_nodes": Metric("Nodes where SAC ran", is_cost=False),
    "sac_pruned_nodes": Metric("Nodes where SAC pruned", is_cost=False),
    "memory": Metric("Memory", "MB", 1e6),
    "no_solution": Metric("Share proved to have no solution", is_cost=False),
}

SIZES = ("variables", "values", "constraints")
"""Figures of the instance itself."""
