"""Keeps arcs from running behind the cards of other variables."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.control import Control

Points = NDArray[np.float64]

MOST_VARIABLES, MOST_ARCS = 30, 160
"""A larger network is too tangled for it to help."""
_MARGIN = 10
_ROUNDS = 8
_TURNS = np.arange(12) * np.pi / 6
_MOVES = np.vstack(
    [
        [0, 0],
        *(np.stack([np.cos(_TURNS), np.sin(_TURNS)], axis=1) * r for r in (0.2, 0.45, 0.8, 1.3)),
    ]
)
"""Nearest first, as shares of the distance between neighbours."""


def crosses(starts: Points, ends: Points, centres: Points, halves: Points) -> NDArray[np.bool_]:
    """Whether segments meet boxes. The arrays broadcast, and end in an axis for x and y."""
    reach, offset = (ends - starts) / 2, centres - (starts + ends) / 2
    beside = (np.abs(offset) <= halves + np.abs(reach)).all(axis=-1)
    away = np.abs(reach[..., 0] * offset[..., 1] - reach[..., 1] * offset[..., 0])
    return np.asarray(beside & (away <= (halves * np.abs(reach[..., ::-1])).sum(axis=-1)))


def cleared(
    points: Points, scopes: Sequence[Sequence[int]], card: Points, pitch: Points, control: Control
) -> Points:
    """The points, nudged and spread until no arc is hidden, or as few as this can find."""
    scopes = [scope for scope in dict.fromkeys(tuple(sorted(s)) for s in scopes) if len(scope) > 1]
    if not scopes or len(points) > MOST_VARIABLES or sum(map(len, scopes)) > MOST_ARCS:
        return points
    ends = np.concatenate(scopes)
    to_hubs = np.zeros((len(ends), len(points)))
    for arc, scope in enumerate(each for each in scopes for _ in each):
        to_hubs[arc, list(scope)] = 1 / len(scope)
    others = ends[:, None] != np.arange(len(points))

    def hidden(layouts: Points) -> NDArray[np.bool_]:
        """By layout, arc and card."""
        hubs, tips = (to_hubs @ layouts)[:, :, None], layouts[:, ends, None]
        return np.asarray(crosses(hubs, tips, layouts[:, None], card / 2 + _MARGIN) & others)

    best, fewest = points, int(hidden(points[None]).sum())
    for _ in range(_ROUNDS):
        if not fewest:
            break
        faults = hidden(points[None])[0]
        involved = faults.any(axis=0) | to_hubs[faults.any(axis=1)].any(axis=0)
        for variable in np.flatnonzero(involved).tolist():
            control.checkpoint()
            tries = np.repeat(points[None], len(_MOVES), axis=0)
            tries[:, variable] += _MOVES * pitch
            gaps = np.abs(tries[:, variable, None] - np.delete(points, variable, axis=0)) / pitch
            free = gaps.max(axis=2).min(axis=1) > 0.85
            free[0] = True
            points = tries[free][hidden(tries[free]).sum(axis=(1, 2)).argmin()]
        if (count := int(hidden(points[None]).sum())) < fewest:
            best, fewest = points, count
        points = points * 1.12
    return best
