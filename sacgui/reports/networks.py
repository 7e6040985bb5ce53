"""The parts of a report that describe a network and sets of its values."""

from collections import Counter
from collections.abc import Iterator
from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from sacgui.experiments.provenance import checksum
from sacgui.model.network import Network, Variable
from sacgui.model.notation import domain_text
from sacgui.model.source.goal_text import goals_text
from sacgui.model.source.parameters import parameter_caption
from sacgui.reports.content import Facts


def network_title(network: Network) -> str:
    return network.name or "Untitled network"


def network_facts(network: Network) -> Facts:
    named = [("Name", network_title(network)), ("Note", network.note)]
    facts = [*named, *network_summary(network).facts, ("Checksum (SHA-256)", checksum(network))]
    return Facts("Network", [(name, fact) for name, fact in facts if fact])


def network_summary(network: Network) -> Facts:
    kinds = Counter(constraint.kind for constraint in network.constraints)
    by_kind = ", ".join(f"{number:,} {kind}" for kind, number in kinds.most_common())
    sizes = np.diff(network.offsets).tolist() or [0]
    span = " to ".join(f"{size:,}" for size in sorted({min(sizes), max(sizes)}))
    facts = [
        ("Parameters", "; ".join(starmap(parameter_caption, network.parameters.items()))),
        ("Variables", f"{len(network.variables):,}"),
        ("Values", f"{network.value_count:,}, in domains of {span}"),
        ("Constraints", f"{kinds.total():,}: {by_kind}" if len(kinds) > 1 else by_kind or "0"),
        ("Objective", goals_text(network)),
    ]
    return Facts("", [(name, fact) for name, fact in facts if fact])


def by_variable(network: Network, numbers: NDArray[np.intp]) -> Iterator[tuple[Variable, int, str]]:
    """Each variable that has some of these values, with how many and which. Pass them sorted."""
    cuts = np.searchsorted(numbers, network.offsets)
    for index in np.flatnonzero(np.diff(cuts)).tolist():
        variable = network.variables[index]
        chosen = np.zeros(len(variable.domain), dtype=np.bool_)
        chosen[numbers[cuts[index] : cuts[index + 1]] - network.offsets[index]] = True
        yield variable, int(chosen.sum()), domain_text(variable.domain.subset(chosen))
