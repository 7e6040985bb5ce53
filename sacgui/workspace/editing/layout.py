"""Places variables on the canvas."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.control import Control
from sacgui.model.network import Network
from sacgui.model.notation import describe
from sacgui.workspace.editing.arc_overlaps import cleared
from sacgui.workspace.editing.document import Positions

Points = NDArray[np.float64]

MOST_LABELS = 24
"""Up to this many constraints are drawn with their text, which needs room."""
_ASPECT = 1.8
_SMALL = 30
_ANGLES = [math.radians(degrees) for degrees in range(0, 180, 15)]
_MOST_BY_FORCES = 1000
"""Forces cost the square of the number of variables."""


def arrange(network: Network, card: tuple[float, float], control: Control) -> Positions:
    """Positions at which cards of this size do not overlap, in a wide picture."""
    if not network.variables:
        return {}
    grid = _array_grid(network) if len(network.variables) > _SMALL else None
    if grid is not None:
        points = grid * np.add(card, 36)
    else:
        pitch = np.add(card, _room(network))
        points = _graph_layout(network, _ASPECT * pitch[1] / pitch[0], control) * pitch
        if len(points) <= _SMALL:
            scopes = [[network.index[name] for name in c.scope] for c in network.constraints]
            points = cleared(points, scopes, np.array(card), pitch, control)
    return dict(zip(network.index, map(tuple, points.round().tolist()), strict=True))


def _room(network: Network) -> tuple[int, int]:
    """Between two cards: enough for the constraints' texts, if they are drawn."""
    if len(network.constraints) > MOST_LABELS:
        return 46, 46
    longest = max((len(describe(constraint)) for constraint in network.constraints), default=0)
    return (110, 70) if longest <= 12 else (210, 110)


def _array_grid(network: Network) -> Points | None:
    """A large network that is one matrix, such as a sudoku, is drawn as that matrix."""
    if len(network.arrays) != 1 or len(network.arrays[0].shape) != 2:
        return None
    cells = [network.cell_of.get(name) for name in network.index]
    return np.array([c.indexes for c in cells if c], dtype=float)[:, ::-1] if all(cells) else None


def _graph_layout(network: Network, aspect: float, control: Control) -> Points:
    """Points that are at least 1 apart on one axis or the other."""
    import networkx as nx  # Slow to import, so it waits for the worker thread.

    count = len(network.variables)
    graph = nx.empty_graph(count)
    for constraint in network.constraints:
        scope = [network.index[name] for name in constraint.scope]
        graph.add_edges_from(pairwise(scope + scope[:1]) if len(scope) > 1 else ())
    if count > _MOST_BY_FORCES:
        rank = np.argsort(list(nx.utils.cuthill_mckee_ordering(graph)))
        return np.stack(np.divmod(rank, math.isqrt(count)), axis=1).astype(float)
    if count < 4 or nx.density(graph) > 0.6:
        turns = (np.arange(count) / count + (0.75 if count % 2 else 0.5)) * 2 * np.pi
        return _spread(np.stack([np.cos(turns), np.sin(turns)], axis=1))
    if count <= _SMALL:
        # A faint hub keeps separate parts together.
        graph.add_weighted_edges_from((count, node, 0.15) for node in range(count))
        tries = [nx.spring_layout(graph, iterations=150, seed=seed) for seed in range(6)]
        wide = [_widened(np.array([at[i] for i in range(count)])) for at in tries]
        layouts = [_spread(_turned(points, angle)) for points in wide for angle in _ANGLES]
        if min(map(_area, layouts)) <= 2.2 * count:
            return min(layouts, key=lambda points: _height_needed(points, aspect))
        best = min(map(_spread, wide), key=_area)
        return _snapped(best - best.mean(axis=0), aspect, 1.25)
    at = None
    for _ in range(5):
        control.checkpoint()
        at = nx.forceatlas2_layout(graph, at, max_iter=16, seed=0)
    assert at is not None
    return _snapped(_widened(np.array([at[i] for i in range(count)], dtype=float)), aspect, 2)


def _area(points: Points) -> float:
    return float(np.prod(np.ptp(points, axis=0) + 1))


def _height_needed(points: Points, aspect: float) -> float:
    """Of a view of that shape. The less it is, the larger the cards can be drawn."""
    return float(((np.ptp(points, axis=0) + 0.5) / (aspect, 1)).max())


def _turned(points: Points, angle: float) -> Points:
    """And mirrored, if need be, so that the first points lie towards the top left."""
    cos, sin = math.cos(angle), math.sin(angle)
    turned = points @ np.array([[cos, sin], [-sin, cos]])
    return np.asarray(turned * np.where(np.arange(len(points)) @ turned < 0, -1, 1))


def _widened(points: Points) -> Points:
    """Turned so that the longest direction is horizontal."""
    centred = points - points.mean(axis=0)
    return np.asarray(centred @ np.linalg.svd(centred, full_matrices=False)[2].T)


def _spread(points: Points) -> Points:
    gaps = np.abs(points[:, None] - points).max(axis=2) + np.eye(len(points)) * 1e9
    return np.asarray(points / max(gaps.min(), 1e-3))


def _snapped(points: Points, aspect: float, cells_each: float) -> Points:
    """Each point, from around the origin, moved to the nearest free cell of a honeycomb."""
    height = max(2, round(math.sqrt(len(points) * cells_each / aspect)))
    width = math.ceil(len(points) * cells_each / height)
    columns, rows = (axis.ravel() for axis in np.mgrid[:width, :height])
    cells = np.stack([columns + rows % 2 / 2, rows], axis=1)
    middle = cells.mean(axis=0)
    wanted = middle + points / np.maximum(points.std(axis=0), 1e-9) * middle / 1.8
    penalty = np.zeros(len(cells))
    for i in np.argsort(np.hypot(*points.T)):
        cell = np.argmin(np.hypot(*(cells - wanted[i]).T) + penalty)
        wanted[i], penalty[cell] = cells[cell], np.inf
    return np.asarray(wanted)
