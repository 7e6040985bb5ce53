"""The Schedule widget."""

import math

from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent

from sacgui.model.expressions import variables_of
from sacgui.model.notation import infix
from sacgui.model.schedule import Schedule, schedule_of
from sacgui.views.drawing.tally import Tally
from sacgui.views.drawing.tints import Tint, variable_tints
from sacgui.views.drawing.viewport import Gesture, Pan, Pick, Viewport
from sacgui.views.grid.panel_view import PickVariables
from sacgui.views.grid.selecting import AddCells
from sacgui.views.schedule.chart import ROW, Chart
from sacgui.views.schedule.painting import Painting
from sacgui.views.schedule.windows import Windows
from sacgui.views.theme import theme
from sacgui.workspace.workspace import Workspace

_STRIP_TOP = 0.66
"""Below this share of a task's row, a click is on one of its start times."""


def suits_schedule(schedule: Schedule) -> bool:
    """Whether some resource has enough tasks for a Gantt chart to be the best first view."""
    return any(len(resource.uses) > 2 for resource in schedule.resources)


class PickConstraints(Pan):
    def __init__(self, view: Viewport, start: QPointF, constraints: tuple[int, ...]) -> None:
        super().__init__(view, start)
        self._constraints = constraints

    def click(self) -> None:
        self._view.workspace.selection.select_constraints(self._constraints)


class ScheduleView(Viewport):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Schedule")
        self._schedule: Schedule | None = None
        self._chart: Chart | None = None
        self._latest: tuple[Tally, Windows] | None = None
        workspace.document.changed.connect(self._forget)

    def schedule(self) -> Schedule:
        if self._schedule is None:
            self._schedule = schedule_of(self.workspace.composer.network)
        return self._schedule

    def chart(self) -> Chart:
        """Only if there is a schedule. Its time axis suits the frame on show."""
        if self._chart is None:
            self._chart = Chart(self.workspace.composer.network, self.schedule())
            self._arrange()
        if self._latest is None or self._latest[0] is not self.tally():
            self._latest = self.tally(), self._chart.table.windows(self.tally())
            self._chart.follow(*self._latest)
        return self._chart

    def windows(self) -> Windows:
        self.chart()
        assert self._latest is not None
        return self._latest[1]

    def message(self) -> str:
        if self.schedule().tasks:
            return ""
        return (
            "There are no tasks to draw. A Gantt chart needs a cumulative or a noOverlap "
            "constraint, or one such as a + 2 <= b or b + 3 <= a."
        )

    def hint(self) -> str:
        return (
            "Pale: a task may run · Solid: it must · Line: its length · Under it: its start times"
        )

    def margins(self) -> QMarginsF:
        return super().margins() if self.message() else self.chart().margins

    def bounds(self) -> QRectF:
        return QRectF() if self.message() else self.chart().box

    def fit(self) -> None:
        self._arrange()
        super().fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.fitting:
            self._arrange()

    def value_at(self, point: QPointF) -> int:
        chart = self.chart()
        task = chart.task_at(point.y())
        if task < 0 or point.y() / ROW - task < _STRIP_TOP or self._on_labels(point):
            return -1
        variable = int(chart.table.start_variables[task])
        if variable < 0 or not chart.shows_start_times(self.camera()[1]):
            return -1
        time = math.floor(chart.time(point.x()))
        position = chart.network.variables[variable].domain.position(time)
        return int(chart.network.offsets[variable]) + position if position >= 0 else -1

    def value_box(self, value: int) -> QRectF | None:
        """None unless it is a start time."""
        chart = self.chart()
        name, time = chart.network.value_at(value)
        if (row := self.variable_box(chart.network.index[name])) is None:
            return None
        top = row.top() + _STRIP_TOP * ROW * (not chart.solved)
        return QRectF(chart.x(float(time)), top, chart.unit, row.bottom() - top)

    def variable_box(self, variable: int) -> QRectF | None:
        tasks = (self.chart().table.start_variables == variable).nonzero()[0]
        return self.chart().row_box(int(tasks[0])) if len(tasks) and variable >= 0 else None

    def place_of_selection(self) -> QPointF | None:
        selection = self.workspace.selection
        if self.message() or not selection.variables:
            return None
        row = self.variable_box(self.chart().network.index[selection.variables[0]])
        return None if row is None else QPointF(self.visible().center().x(), row.center().y())

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        """A task picks the variables of its start, and a resource its constraints."""
        chart, (task, resource) = self.chart(), self._parts_at(point)
        adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if task >= 0 and (adding or self.value_at(point) < 0):
            names = variables_of([chart.schedule.tasks[task].start])
            starts = [chart.network.index[name] for name in names]
            return AddCells(self, starts) if adding else PickVariables(self, point, starts)
        if resource >= 0:
            return PickConstraints(self, point, chart.schedule.resources[resource].constraints)
        return Pick(self, point)

    def tip_at(self, point: QPointF) -> str:
        if tip := super().tip_at(point):
            return tip
        task, resource = self._parts_at(point)
        if task >= 0:
            return self._task_tip(task)
        return self._resource_tip(resource, point) if resource >= 0 else ""

    def draw_content(self, painter: QPainter) -> None:
        chart, tally, colours = self.chart(), self.tally(), theme().colours
        rings = [(self.variable_box(tally.frame.wiped), colours.danger)]
        rings += [(self.variable_box(v), colours.accent) for v in tally.frame.argued]
        for value in (tally.frame.marked, self.workspace.selection.value):
            rings.append((self.value_box(value) if value >= 0 else None, colours.text))
        painter.setTransform(self.transform().inverted()[0], combine=True)
        tints = variable_tints(self.workspace), self._resource_tints()
        painting = Painting(
            painter, chart, self.windows(), tally, tints, self.transform(), QRectF(self.rect())
        )
        painting.draw([(box, colour) for box, colour in rings if box is not None])

    def _resource_tints(self) -> list[Tint]:
        frame = self.workspace.composer.frame
        selected = set(self.workspace.selection.constraints)
        working = {constraint for constraint, _ in frame.arcs}

        def tint(constraints: tuple[int, ...]) -> Tint:
            if not working.isdisjoint(constraints):
                return Tint.CLASHING if frame.failing else Tint.ACTIVE
            if selected.issuperset(constraints):
                return Tint.SELECTED
            if frame.off.issuperset(constraints):
                return Tint.OFF
            return Tint.NONE if frame.clash.isdisjoint(constraints) else Tint.CLASHING

        return [tint(resource.constraints) for resource in self.schedule().resources]

    def _on_labels(self, point: QPointF) -> bool:
        return point.x() < 0 or self.transform().map(point).x() < self.chart().gutter

    def _parts_at(self, point: QPointF) -> tuple[int, int]:
        """The task and the resource there, or -1. A bar on a machine stands for its task."""
        chart, w = self.chart(), self.windows()
        resource, time = chart.resource_at(point.y()), chart.time(point.x())
        if resource >= 0 and chart.schedule.resources[resource].disjunctive:
            users = w.running(resource)
            running = users[(w.latest_start[users] <= time) & (time < w.earliest_end[users])]
            if len(running) and not self._on_labels(point):
                return int(running[0]), -1
        return chart.task_at(point.y()), resource

    def _task_tip(self, task: int) -> str:
        w, name = self.windows(), infix(self.schedule().tasks[task].start)
        if math.isnan(w.earliest_start[task] + w.shortest[task]):
            return name
        lines = [
            f"{name} starts at {_between(w.earliest_start[task], w.latest_start[task])}, "
            f"and lasts {_between(w.shortest[task], w.longest[task])}."
        ]
        if w.optional[task]:
            lines.append("It uses no resource." if w.absent[task] else "It may use no resource.")
        elif w.earliest_start[task] < w.latest_start[task] < w.earliest_end[task]:
            part = f"{w.latest_start[task]:.0f} to {w.earliest_end[task]:.0f}"
            lines.append(f"Wherever it starts, it runs from {part}.")
        return "\n".join(lines)

    def _resource_tip(self, resource: int, point: QPointF) -> str:
        chart, w = self.chart(), self.windows()
        lines = [chart.resource_names[resource]]
        if not math.isnan(capacity := w.capacity(resource)):
            lines[0] += f", with a capacity of {capacity:.0f}"
        stating = chart.schedule.resources[resource].constraints[0]
        if (note := chart.network.current_source.label(stating)) not in lines[0]:
            lines.append(note)
        if not self._on_labels(point):
            time = math.floor(chart.time(point.x()))
            least, most = w.least_use(resource).at(time), w.most_use(resource).at(time)
            lines.append(f"At time {time}, its tasks need {_between(least, most)}.")
        return "\n".join(lines)

    def _arrange(self) -> None:
        if self._chart:
            self._chart.arrange(QRectF(self.rect()).marginsRemoved(self._chart.margins).size())

    def _forget(self) -> None:
        self._schedule = self._chart = self._latest = None


def _between(low: float, high: float) -> str:
    return f"{low:.0f}" if low == high else f"{low:.0f}..{high:.0f}"
