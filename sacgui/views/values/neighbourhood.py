"""Chooses the values that the inconsistency graph shows, few enough to be read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.trace import Cause
from sacgui.model.network import Network

MOST_VARIABLES = 12
MOST_VALUES = 100
"""Up to this, a network or a selection of several variables is shown whole."""
READABLE_VALUES = 36
_WHOLE_DOMAIN, _PART = 12, 8
"""Of a larger domain than the first, only so many values as the second are shown."""
_FARTHEST = 1000
"""How many positions to each side are searched for them."""

Shown = dict[int, NDArray[np.intp]]
"""For some variables, in order, the positions of the values that are shown."""


def neighbourhood(
    network: Network, selected: Sequence[str], value: int, causes: NDArray[np.uint8]
) -> Shown:
    """Everything if it fits; else the selected variables, and a single one's neighbours.

    A large domain shows the values nearest to `value`, preferring those that AC has left.
    """
    names = list(dict.fromkeys(selected))
    for whole in (network.index, names if len(names) > 1 else ()):
        few = 0 < len(whole) <= MOST_VARIABLES
        if few and sum(len(network.domain(name)) for name in whole) <= MOST_VALUES:
            return dict(
                sorted((network.index[n], np.arange(len(network.domain(n)))) for n in whole)
            )
    if len(names) <= 1:
        binary = [c.scope for c in network.constraints if len(c.scope) == 2]
        (centre,) = names or (binary[0][:1] if binary else [network.variables[0].name])
        names = list(dict.fromkeys([centre, *(n for s in binary if centre in s for n in s)]))
    code = network.value_at(value)[1] if value >= 0 else network.domain(names[0]).bounds[0]
    shown: Shown = {}
    for name in names[:MOST_VARIABLES]:
        domain = network.domain(name)
        count = len(domain) if len(domain) <= _WHOLE_DOMAIN else _PART
        if count + sum(map(len, shown.values())) <= READABLE_VALUES:
            x, middle = network.index[name], max(domain.position(code), 0)
            if not domain.symbols:
                middle = int(domain.codes.searchsorted(code))
            own = np.arange(max(middle - _FARTHEST, 0), min(middle + _FARTHEST, len(domain)))
            numbers = network.offsets[x] + own
            by_ac = (causes[numbers] == Cause.AC) & (numbers != value)
            shown[x] = np.sort(own[np.lexsort((abs(own - middle), by_ac))[:count]])
    return dict(sorted(shown.items()))


def reduced(network: Network, shown: Shown) -> Network:
    """The shown values alone, with the binary constraints between their variables."""
    variables = []
    for index, positions in shown.items():
        kept = np.zeros(len((variable := network.variables[index]).domain), dtype=bool)
        kept[positions] = True
        variables.append(replace(variable, domain=variable.domain.subset(kept)))
    names = {variable.name for variable in variables}
    between = (c for c in network.constraints if len(c.scope) == 2 and names.issuperset(c.scope))
    return Network(tuple(variables), tuple(between))
