"""The canvas widget."""

from PySide6.QtCore import QEvent, QMarginsF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPixmap
from PySide6.QtWidgets import QMenu

from sacgui.model.notation import domain_text
from sacgui.views.canvas.geometry import MOST_TILES, Geometry, Structure
from sacgui.views.canvas.gestures import DragVariable, ExtendSelection, PickConstraint, ReviseArc
from sacgui.views.canvas.painting import Painting, draw_edges
from sacgui.views.drawing.viewport import Gesture, Pick, Viewport
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.captions import arc_text, constraint_text
from sacgui.workspace.workspace import Workspace

_REACH = 6
"""How close, in pixels, the pointer must be to a line."""
_EXTEND = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class Canvas(Viewport):
    edit_requested = Signal()
    """The user wants to type in the selection's editor."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Network")
        self._structure: Structure | None = None
        self._shapes: Geometry | None = None
        self._hovered_arc = -1
        self._framed: list[int] = []
        """The variables of a conflict, until the user asks to see everything."""
        self._backdrop = QPixmap()
        self._backdrop_key: tuple[object, ...] = ()
        self._settling = QTimer(self, singleShot=True, interval=150)
        self._settling.timeout.connect(self.update)
        self.setMouseTracking(True)
        workspace.document.changed.connect(self._forget_structure)
        workspace.document.moved.connect(self._forget_shapes)
        workspace.placement.arranged.connect(super().fit)
        workspace.conflicts.changed.connect(self._frame_conflict)

    def structure(self) -> Structure:
        if self._structure is None:
            self._structure = Structure(self.workspace.composer.network)
        return self._structure

    def shapes(self) -> Geometry:
        """Call this only when there is no `message`."""
        if self._shapes is None:
            self._shapes = Geometry(self.structure(), self.workspace.document.positions)
        return self._shapes

    def hint(self) -> str:
        return "Double-click: new variable · Drag one onto another: constraint · Shift+drag: select"

    def message(self) -> str:
        names = self.workspace.composer.network.index
        if not names:
            return "Double-click anywhere to add a variable."
        if self._shapes is None and not names.keys() <= self.workspace.document.positions.keys():
            self.workspace.placement.complete(self.structure().largest_card)
            return "Arranging the network…"
        return ""

    def bounds(self) -> QRectF:
        return QRectF() if self.message() else self.shapes().bounds

    def subject(self) -> QRectF:
        """A conflict is shown up close if its cards cannot be read in the whole network."""
        whole = self.bounds()
        if (
            not self._framed
            or whole.isEmpty()
            or self._fitted(whole)[1] >= self.structure().card_zoom
        ):
            return whole
        centres, card = self.shapes().centres[self._framed], self.structure().largest_card
        return (
            QRectF(QPointF(*centres.min(axis=0) - card), QPointF(*centres.max(axis=0) + card))
            & whole
        )

    def fit(self) -> None:
        self._framed = []
        super().fit()

    def _frame_conflict(self) -> None:
        network, members = self.workspace.composer.network, self.workspace.conflicts.members
        scopes = (network.constraints[c].scope for c in members if c >= 0)
        self._framed = [network.index[name] for scope in scopes for name in scope]
        if self._framed:
            super().fit()

    def margins(self) -> QMarginsF:
        """Tiles, which take the place of cards from afar, reach further than those."""
        usual = super().margins()
        if self.message() or len(self.shapes().centres) > MOST_TILES:
            return usual
        bounds, room = self.bounds(), QRectF(self.rect()).marginsRemoved(usual)
        zoom = min(room.width() / bounds.width(), room.height() / bounds.height())
        if zoom >= self.structure().card_zoom:
            return usual
        x, y = ((self.shapes().tile_size - self.structure().sizes.min(axis=0)) * zoom / 2).clip(0)
        return usual + QMarginsF(x, y, x, y)

    def value_at(self, point: QPointF) -> int:
        return (
            self.shapes().value_at(point) if self.camera()[1] >= self.structure().card_zoom else -1
        )

    def place_of_selection(self) -> QPointF | None:
        selection = self.workspace.selection
        if self.message() or not selection:
            return None
        if selection.variables:
            return self.shapes().centre(
                self.workspace.composer.network.index[selection.variables[0]]
            )
        return QPointF(*self.shapes().hubs[selection.constraints[0]])

    def rearrange(self) -> None:
        self.workspace.placement.rearrange(self.structure().largest_card)

    def add_variable(self, point: QPointF | None = None) -> None:
        """At a point, or else at a free place."""
        if point is None:
            bounds = self.bounds()
            point = QPointF(bounds.right() + 170, bounds.center().y())
            self.fit()
        else:
            self.hold_still()
        self.workspace.editor.add_variable((round(point.x()), round(point.y())))

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        variable, constraint, arc = self._under(point)
        if event.modifiers() & _EXTEND:
            return ExtendSelection(self, self.shapes(), point, variable)
        if variable >= 0:
            return DragVariable(self, self.shapes(), point, variable)
        if arc >= 0:
            return ReviseArc(self, point, *self._arc_ends(arc))
        return PickConstraint(self, point, constraint) if constraint >= 0 else Pick(self, point)

    def tip_at(self, point: QPointF) -> str:
        network = self.workspace.composer.network
        variable, constraint, arc = self._under(point)
        if variable >= 0:
            name, domain = network.variables[variable].name, network.variables[variable].domain
            return super().tip_at(point) or f"{name}: {shortened(domain_text(domain), 200)}"
        if arc >= 0:
            return f"Click to revise {arc_text(network, *self._arc_ends(arc))}"
        return constraint_text(network.constraints[constraint]) if constraint >= 0 else ""

    def draw_content(self, painter: QPainter) -> None:
        if painter.device() is self and not self.structure().small:
            self._draw_cached_edges(painter)
        else:
            draw_edges(painter, self.shapes(), self.visible(), fewer_lines=False)
        selection = self.workspace.selection
        painting = Painting(painter, self.shapes(), self.tally(), selection, self.camera()[1])
        painting.draw(self.visible(), self._hovered_arc)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.to_drawing(event.position())
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTEND:
            self.mousePressEvent(event)
        elif not self.workspace.composer.network.variables:
            self.add_variable(point)
        elif not self.message():
            variable, constraint, arc = self._under(point)
            if max(variable, constraint, arc) < 0:
                self.add_variable(point)
            elif arc < 0:
                self.edit_requested.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if not self.gesture and not self.message() and self.structure().small:
            self._hover(self._under(self.to_drawing(event.position()))[2])

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(-1)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        selection, point = self.workspace.selection, self.to_drawing(QPointF(event.pos()))
        if event.reason() == QContextMenuEvent.Reason.Mouse and not self.message():
            variable, constraint, _ = self._under(point)
            name = self.workspace.composer.network.variables[variable].name
            if variable >= 0 and name not in selection.variables:
                selection.select_variables([name])
            elif constraint >= 0:
                selection.select_constraint(constraint)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.popup(event.globalPos())

    def _under(self, point: QPointF) -> tuple[int, int, int]:
        """The variable, the constraint and the clickable arc at a point; each may be -1."""
        shapes, zoom = self.shapes(), self.camera()[1]
        tile = shapes.tile_size[1] / 2 if zoom < self.structure().card_zoom else 0
        if (variable := shapes.variable_at(point, max(tile, _REACH / zoom))) >= 0:
            return variable, -1, -1
        if (constraint := shapes.constraint_at(point, _REACH / zoom)) >= 0:
            return -1, constraint, -1
        if (arc := shapes.arc_at(point, _REACH / zoom)) < 0:
            return -1, -1, -1
        revisable = shapes.structure.small and zoom >= self.structure().card_zoom
        return -1, self._arc_ends(arc)[0], arc if revisable else -1

    def _arc_ends(self, arc: int) -> tuple[int, int]:
        return int(self.structure().arc_constraint[arc]), int(self.structure().arc_variable[arc])

    def _hover(self, arc: int) -> None:
        if arc != self._hovered_arc:
            self._hovered_arc = arc
            self.setCursor(
                Qt.CursorShape.PointingHandCursor if arc >= 0 else Qt.CursorShape.ArrowCursor
            )
            self.update()

    def _draw_cached_edges(self, painter: QPainter) -> None:
        """Edges cost the most and change the least. While the view moves, fewer are drawn."""
        view = (self.shapes(), self.transform(), self.size(), theme().colours)
        if view != self._backdrop_key[:-1]:
            self._settling.start()
        key = (*view, self._settling.isActive())
        if key != self._backdrop_key:
            self._backdrop_key = key
            self._backdrop = QPixmap(self.size() * self.devicePixelRatioF())
            self._backdrop.setDevicePixelRatio(self.devicePixelRatioF())
            self._backdrop.fill(QColor(theme().colours.surface))
            with QPainter(self._backdrop) as behind:
                behind.setRenderHint(QPainter.RenderHint.Antialiasing)
                behind.setTransform(self.transform())
                draw_edges(behind, self.shapes(), self.visible(), self._settling.isActive())
        painter.save()
        painter.resetTransform()
        painter.drawPixmap(0, 0, self._backdrop)
        painter.restore()

    def _forget_structure(self) -> None:
        self._structure = None
        self._forget_shapes()

    def _forget_shapes(self) -> None:
        self._shapes, self._backdrop_key = None, ()
        self._hover(-1)
        self.update()
