"""The search tree. A click or the arrow keys choose the node whose domains the views show."""

from pathlib import Path

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QShowEvent,
)

from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.search_tree import DROPPED
from sacgui.reports.images import write_chart
from sacgui.reports.tree import LEVEL, Drawing, TreePicture, lay_out
from sacgui.reports.tree_nodes import RADIUS, Node, key_height, key_of
from sacgui.views.drawing.legend import Rows
from sacgui.views.drawing.value_style import draw_ring, pen
from sacgui.views.drawing.viewport import Gesture, Pan, Viewport
from sacgui.views.search.tree_painting import draw_key, draw_mark, draw_texts
from sacgui.views.theme import theme
from sacgui.workspace.workspace import Workspace

_LEGIBLE = 0.55
"""Below this zoom, text is left out, and marks keep their size so as to stay visible."""
_MOST_UNFOLDED = 1500
_KEY_MARGIN = 8
_TIPS = {
    "choice": "A choice",
    "failure": "A failure: a domain is empty",
    "solution": "A solution",
    "failed": "{}, with no solution",
    "successful": "{}, with a solution",
    "open": "{} so far",
    "skipped": "{}, on and beside the middle of a long path",
}


class _PickNode(Pan):
    _view: "TreeView"

    def click(self) -> None:
        if node := self._view.node_at(self._start):
            self._view.hold_still()
            self._view.workspace.timeline.visit(node.index)


class TreeView(Viewport):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Search tree")
        self._execution, self._timeline = workspace.execution, workspace.timeline
        self._drawing: Drawing | None = None
        self._level = LEVEL
        self._unfolded: dict[int, bool] = {}
        self._revealed: list[int] = []
        self._execution.started.connect(self._start_afresh)
        self._execution.changed.connect(self._forget)
        self._execution.progressed.connect(self._forget)
        self._timeline.changed.connect(self._follow)

    @property
    def current(self) -> int:
        """The node on show, or that of the solution on show; else -1."""
        trace, solution = self._execution.current_trace, self.workspace.visits.solution
        if trace and trace.tree.size and self._timeline.node < 0 <= solution:
            return trace.tree.node_of(trace.solutions.serials[solution])
        return self._timeline.node

    def drawing(self) -> Drawing:
        if self._drawing is None:
            trace, outcome = self._execution.current_trace, self._execution.current_outcome
            if trace is None:
                return Drawing([])
            # At full speed, a path in the latest run would be gone before it could be read.
            passing = outcome or (trace.tree.runs and self._timeline.node < 0)
            drawing = lay_out(
                trace.tree,
                self.workspace.composer.network,
                trace.solutions,
                running=outcome is None or outcome.status == "stopped",
                unfolded=self._unfolded,
                revealed=[*self._revealed, self.current, -1 if passing else len(trace.tree) - 1],
            )
            # Once the user has moved the view, the levels stay where they are.
            aspect = self.height() / self.width()
            self._drawing = (
                drawing.stretched(aspect) if self.fitting else drawing.spaced(self._level)
            )
            self._level = self._drawing.level
        return self._drawing

    def drawn(self, index: int) -> Node | None:
        return next((node for node in self.drawing().nodes if node.index == index), None)

    def node_at(self, point: QPointF) -> Node | None:
        def distance(node: Node) -> float:
            return (QPointF(node.x, node.y) - point).manhattanLength()

        nearest = min(self.drawing().nodes, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= 3 * RADIUS * self._mark_scale() else None

    def hint(self) -> str:
        return "Click or arrow keys: visit a node · Double-click or Space: fold · Scroll: zoom"

    def message(self) -> str:
        if self.drawing().nodes:
            return ""
        if self._execution.request.name == "sat":
            return "The SAT solver has no tree to show."
        return "The tree starts once the root has been filtered."

    def legend(self) -> Rows:
        """The colours of values are not the tree's."""
        return []

    def bounds(self) -> QRectF:
        return QRectF(0, 0, self.drawing().width, self.drawing().height)

    def key(self) -> list[Node]:
        return key_of(self.drawing().nodes, self.width() - 2 * _KEY_MARGIN)

    def margins(self) -> QMarginsF:
        return super().margins() + QMarginsF(0, 0, 0, key_height(self.key()))

    def value_at(self, point: QPointF) -> int:
        return -1

    def place_of_selection(self) -> QPointF | None:
        node = self.drawn(self.current)
        return QPointF(node.x, node.y) if node else None

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        return _PickNode(self, point)

    def tip_at(self, point: QPointF) -> str:
        node, trace = self.node_at(point), self._execution.current_trace
        if node is None or trace is None:
            return ""
        lines = [node.label or "The root", _TIPS[node.shape].format(count(node.size, "node"))]
        if node.label.startswith("run") and trace.tree.runs and not trace.tree.parents[node.index]:
            lines.append("Each run is a restart from the root, with what earlier runs learned")
        if node.objective:
            lines.append(f"{'Best objective' if node.folded else 'Objective'}: {node.objective}")
        if node.checked and node.folded:
            lines.append(f"SAC ran at {count(node.checked, 'node')}, and pruned at {node.pruned:,}")
        elif node.checked:
            refuted = len(trace.tree.branch(node.index).shaved)
            what = count(refuted, "value") if refuted else "values" if node.pruned else "no value"
            lines.append(f"SAC ran here, and refuted {what}")
        if not self._execution.at_rest:
            lines.append("Pause to look at it")
        elif node.folded:
            dropped = trace.tree.marks[node.index] & DROPPED
            lines.append("Its nodes were not kept" if dropped else "Double-click to unfold it")
        return "\n".join(lines)

    def toggle_fold(self, node: Node | None) -> None:
        if node and self._execution.at_rest and (node.folded or node.children):
            self._unfolded[node.index] = node.folded
            self._revealed = [node.index]
            self._timeline.visit(node.index)
            self._lay_out_around(node)

    def unfold_all(self) -> None:
        """Below the node on show, or else the root, as far as a drawing can hold."""
        if (trace := self._execution.current_trace) and len(trace.tree) and self._execution.at_rest:
            top = max(self._timeline.node, 0)
            below = range(top, min(trace.tree.end(top), top + _MOST_UNFOLDED))
            self._unfolded |= dict.fromkeys(below, True)
            self.fit()

    def fold_failures(self) -> None:
        """Back to the folding that the tree started with."""
        self._start_afresh()

    def draw(self, painter: QPainter) -> None:
        painter.save()
        super().draw(painter)
        painter.restore()
        key = self.key()
        strip = QRectF(self.rect())
        strip.setTop(strip.bottom() - key_height(key))
        painter.fillRect(strip, QColor(theme().colours.surface))
        draw_key(painter, key, strip.topLeft() + QPointF(_KEY_MARGIN, 0))

    def draw_content(self, painter: QPainter) -> None:
        colours, swell = theme().colours, self._mark_scale()
        room = self.visible().adjusted(-80, -LEVEL, 80, LEVEL)
        nodes, current = self.drawing().nodes, self.drawn(self.current)
        # A rewound timeline has not reached the later nodes yet.
        last = self._timeline.position - 1 if self._timeline.winding else float("inf")
        way, step = set(), current
        while step:
            way.add(step)
            step = step.parent
        plain, lit = pen(colours.faint, 1, fixed=True), pen(colours.text, 2, fixed=True)
        for node in nodes:
            if node.parent:
                painter.setOpacity(0.2 if node.index > last else 1)
                painter.setPen(lit if node in way else plain)
                painter.drawLine(QLineF(node.parent.x, node.parent.y, node.x, node.y))
        for node in (node for node in nodes if room.contains(node.x, node.y)):
            painter.setOpacity(0.2 if node.index > last else 1)
            draw_mark(painter, node, swell)
            if self.camera()[1] >= _LEGIBLE:
                draw_texts(painter, node, node in way)
        painter.setOpacity(1)
        if current:
            reach = max(1.5 * RADIUS * swell, 6 / self.camera()[1])
            box = QRectF(current.x - reach, current.y - reach, 2 * reach, 2 * reach)
            draw_ring(painter, box, colours.text, reach)

    def save_image(self, path: Path) -> None:
        """All of it as it is folded now, at a size at which its labels can be read."""
        write_chart(TreePicture("Search tree", self.drawing()), path)

    def fit(self) -> None:
        self._drawing = None
        super().fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._forget()

    def showEvent(self, event: QShowEvent) -> None:
        self._forget()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.toggle_fold(self.node_at(self.to_drawing(event.position())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """As in Gist: up to the parent, down to the first child, left and right to the siblings."""
        trace, node, key = self._execution.current_trace, self.current, Qt.Key(event.key())
        if trace is None or not len(trace.tree) or not self._execution.at_rest:
            event.ignore()
            return
        tree = trace.tree
        parent = tree.parents[node] if node >= 0 else -1
        siblings = list(tree.children(parent)) if parent >= 0 else [node]
        place = siblings.index(node)
        moves = {
            Qt.Key.Key_Up: max(parent, 0),
            Qt.Key.Key_Down: next(tree.children(node), node) if node >= 0 else 0,
            Qt.Key.Key_Left: siblings[max(place - 1, 0)],
            Qt.Key.Key_Right: siblings[min(place + 1, len(siblings) - 1)],
            Qt.Key.Key_Home: 0,
        }
        if key in moves:
            self._timeline.visit(max(moves[key], 0))
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.toggle_fold(self.drawn(node))
        elif key == Qt.Key.Key_Escape:
            self._timeline.seek(self._timeline.length)
        else:
            event.ignore()

    def _mark_scale(self) -> float:
        return min(max(1.0, 0.5 / self.camera()[1]), 2.6)

    def _follow(self) -> None:
        if self.isVisible() and self.current >= 0:
            if self.drawn(self.current) is None:
                self._revealed = [self.current]
                self._drawing = None
            self.reveal_selection()

    def _lay_out_around(self, node: Node) -> None:
        """The node stays where it is on the screen."""
        self._drawing = None
        if (moved := self.drawn(node.index)) and not self.fitting:
            self.pan(QPointF(moved.x - node.x, 0))
        self.update()

    def _forget(self) -> None:
        self._drawing = None
        self.update()

    def _start_afresh(self) -> None:
        self._unfolded, self._revealed = {}, []
        self.fit()
