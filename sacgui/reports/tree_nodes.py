"""The marks of a drawn search tree, and the key that names them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from sacgui.engine.runtime.search_tree import Branch
from sacgui.model.network import Network

Shape = Literal["choice", "failure", "solution", "failed", "successful", "open", "skipped"]
"""The last four are folded: a subtree with no solution, with one, or not finished; and the middle
of a long path."""

RADIUS, LETTER = 8.0, 6.4
BADGE = 3.6
"""The radius of the dot that marks where SAC ran."""
KEY_ROW = 19.0
KEY_SCALE = 0.55

_OUTLINES: dict[str, list[tuple[float, float]]] = {
    "choice": [(math.cos(math.tau * i / 24), math.sin(math.tau * i / 24)) for i in range(24)],
    "failure": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    "solution": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
    "skipped": [(-0.5, -1), (0.5, -1), (0.5, 1.8), (-0.5, 1.8)],
}
_TRIANGLE = [(0, -1), (1.5, 2), (-1.5, 2)]
_NAMES: dict[Shape, str] = {
    "choice": "Choice",
    "failure": "Failure",
    "solution": "Solution",
    "open": "Folded",
    "skipped": "Long path",
}


@dataclass(eq=False)
class Node:
    index: int
    """Its number in the search tree."""
    parent: Node | None
    shape: Shape
    label: str
    size: int = 1
    """The nodes that it stands for."""
    checked: int = 0
    """At how many of them SAC ran."""
    pruned: int = 0
    """At how many of them SAC refuted a value."""
    objective: str = ""
    """The value of the best solution among them."""
    children: list[Node] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0

    @property
    def folded(self) -> bool:
        return self.shape not in ("choice", "failure", "solution")

    @property
    def label_width(self) -> float:
        return LETTER * len(self.label)

    @property
    def size_text(self) -> str:
        return f"{self.size:,}"

    @property
    def objective_text(self) -> str:
        return f"best {self.objective}" if self.folded and self.objective else self.objective

    @property
    def footer_width(self) -> float:
        return LETTER * max(len(self.size_text), len(self.objective_text))

    @property
    def width(self) -> float:
        return max(self.label_width, self.footer_width, (4 if self.checked else 3) * RADIUS)

    def outline(self, scale: float = 1.0) -> list[tuple[float, float]]:
        corners = _OUTLINES.get(self.shape, _TRIANGLE)
        top = self.y - RADIUS * scale / 2 * (self.folded and self.index < 0)  # A sample is centred.
        return [(self.x + x * RADIUS * scale, top + y * RADIUS * scale) for x, y in corners]

    def badge(self, scale: float = 1.0) -> tuple[float, float]:
        """The centre of its dot."""
        return self.x + 1.75 * RADIUS * scale, self.y


def branch_text(network: Network, branch: Branch) -> str:
    if not branch.has_value:
        return branch.sign
    name, value = network.value_at(branch.value)
    return f"{name} {branch.sign} {value}"


def key_of(nodes: Sequence[Node], width: float) -> list[Node]:
    """A sample of each mark among the nodes, with its name as its label, in rows of this width.

    A sample that is `checked` is drawn as its dot alone. The first row's top is at 0.
    """
    shapes = {node.shape if node.shape in _OUTLINES else "open" for node in nodes}
    samples = [Node(-1, None, shape, name) for shape, name in _NAMES.items() if shape in shapes]
    if any(node.checked for node in nodes):
        samples.append(Node(-1, None, "choice", "SAC ran", checked=1))
        samples.append(Node(-1, None, "choice", "SAC pruned", checked=1, pruned=1))
    left, row = 0.0, 0
    for sample in samples:
        room = 3.5 * RADIUS + sample.label_width
        if left and left + room - 2 * RADIUS > width:
            left, row = 0.0, row + 1
        sample.x, sample.y = left + RADIUS, (row + 0.5) * KEY_ROW
        left += room
    return samples


def key_height(key: Sequence[Node]) -> float:
    return key[-1].y + KEY_ROW / 2 if key else 0.0
