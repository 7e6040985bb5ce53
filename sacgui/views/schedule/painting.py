"""Draws one frame of a Gantt chart, in the view's pixels."""

import math
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF, QTransform

from sacgui.model.notation import infix
from sacgui.reports.axes import linear_axis
from sacgui.reports.palette import text_on
from sacgui.views.drawing.tally import Status, Tally, status_ink
from sacgui.views.drawing.tints import Tint
from sacgui.views.drawing.value_style import (
    MARK,
    blend,
    dim,
    draw_fitted,
    draw_marks,
    draw_pixels,
    draw_ring,
    drawing_font,
    pen,
    sampled,
    state_colour,
    state_hue,
    state_pixels,
    text_width,
)
from sacgui.views.schedule.chart import AXIS, LABEL, ROW, Chart
from sacgui.views.schedule.windows import Numbers, Profile, Windows
from sacgui.views.theme import theme
from sacgui.workspace.display.frame import ValueState

_Align = Qt.AlignmentFlag
_STRIP = 0.24
_LEGIBLE = 9


class Painting:
    def __init__(
        self,
        painter: QPainter,
        chart: Chart,
        windows: Windows,
        tally: Tally,
        tints: tuple[NDArray[np.intp], list[Tint]],
        transform: QTransform,
        screen: QRectF,
    ) -> None:
        """`tints` are those of the variables and those of the resources."""
        self._painter, self._chart, self._windows, self._tally = painter, chart, windows, tally
        self._transform, self._screen, self._zoom = transform, screen, transform.m11()
        starts = chart.table.start_variables
        self._tints, self._lane_tints = np.append(tints[0], Tint.NONE)[starts], tints[1]
        self._status = np.append(tally.status, Status.GIVEN)[starts]
        self._status[(starts < 0) & (windows.earliest_start < windows.latest_start)] = Status.OPEN
        self._involved = np.isin(starts, list(tally.frame.involved))
        self._box = transform.mapRect(chart.box)
        self._left = max(self._box.left(), chart.gutter)
        self._top = max(self._box.top(), AXIS + 2)
        self._row, self._strips = ROW * self._zoom, chart.shows_start_times(self._zoom)
        first, last = ((y - self._box.top()) / self._row for y in (0, screen.bottom()))
        self._rows = np.arange(max(0, int(first)), max(0, min(len(starts), int(last) + 1)))
        self._begin = max(chart.begin, chart.time((self._left - self._box.left()) / self._zoom))
        self._end = min(chart.end, chart.time((screen.right() - self._box.left()) / self._zoom))
        self._lanes = [
            (resource, lane)
            for resource in range(len(chart.schedule.resources))
            if (lane := transform.mapRect(chart.lane_box(resource))).intersects(screen)
        ]

    def draw(self, ringed: list[tuple[QRectF, str]]) -> None:
        """The rings are in the drawing's units."""
        painter, ticks = self._painter, self._ticks()
        corner = QPointF(self._box.right() + 8, self._screen.bottom())
        painter.save()
        painter.setClipRect(QRectF(QPointF(self._left - 8, self._top - 2), corner))
        painter.setPen(pen(theme().colours.border, 1))
        top, bottom = self._box.top(), self._box.bottom()
        painter.drawLines([QLineF(x, top, x, bottom) for x, _ in ticks])
        self._draw_tasks()
        for resource, lane in self._lanes:
            self._draw_lane(resource, lane)
        if end := self._end_of_solution():
            painter.setPen(pen(theme().colours.text, 1.2, dashed=True))
            painter.drawLine(QLineF(end[0], top, end[0], bottom))
        for box, colour in ringed:
            ring = self._transform.mapRect(box)
            dx, dy = (max(0.0, 3 - side / 2) for side in (ring.width(), ring.height()))
            draw_ring(painter, ring.adjusted(-dx, -dy, dx, dy), colour, 2, 1.6)
        painter.restore()
        self._draw_labels(ticks)

    def _x(self, times: Numbers) -> Numbers:
        """Far outside the screen, Qt is slow to draw."""
        found = self._chart.x(times) * self._zoom + self._box.left()
        return found.clip(-20, self._screen.right() + 20)

    def _ticks(self) -> list[tuple[float, str]]:
        if self._end <= self._begin:
            return []
        pixels = (self._end - self._begin) * self._chart.unit * self._zoom
        ends = math.floor(self._begin), math.ceil(self._end)
        ticks = linear_axis(ends, int(pixels / 55)).ticks
        ticks = [tick for tick in ticks if self._begin - 1e-6 <= tick[0] <= self._end + 1e-6]
        places = self._x(np.array([time for time, _ in ticks]))
        return list(zip(places.tolist(), (text for _, text in ticks), strict=True))

    def _end_of_solution(self) -> tuple[float, str] | None:
        """Where the last task ends, and the time as text, if that is in view."""
        ends = self._windows.latest_end[~self._windows.absent]
        if not self._chart.solved or not len(ends) or not self._begin <= ends.max() <= self._end:
            return None
        return float(self._x(ends.max(keepdims=True))[0]), f"{ends.max():,.0f}"

    def _bars(self, begins: Numbers, ends: Numbers, tops: Numbers, height: float) -> list[QRectF]:
        lefts, rights = self._x(begins), self._x(ends)
        widths = np.maximum(rights - lefts, 1)
        boxes = zip(lefts.tolist(), tops.tolist(), widths.tolist(), strict=True)
        return [QRectF(*box, height) for box in boxes]

    def _fill(self, boxes: list[QRectF], fill: str, rim: str = "", dashed: bool = False) -> None:
        self._painter.setPen(pen(rim, 1, dashed=dashed) if rim else Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)
        self._painter.drawRects(boxes)

    def _draw_tasks(self) -> None:
        w, rows, colours = self._windows, self._rows, theme().colours
        tops, roomy = self._box.top() + rows * self._row, self._row >= 6
        for at in np.flatnonzero(self._tints[rows]).tolist():
            line = QRectF(self._box.left(), tops[at], self._box.width(), max(self._row, 1))
            self._painter.fillRect(line, _translucent(Tint(self._tints[rows[at]])))
        self._painter.setPen(pen(colours.faint, 1))
        ys = (self._box.top() + task * self._row for task in self._chart.job_tops if roomy)
        self._painter.drawLines([QLineF(self._left - 8, y, self._box.right(), y) for y in ys])
        height = self._row * (0.86 - _STRIP if self._strips else 0.8 if self._row > 2 else 1)
        tops = tops + self._row * 0.08

        def bars(marked: NDArray[np.bool_], begins: Numbers, ends: Numbers) -> list[QRectF]:
            chosen = marked[rows]
            return self._bars(begins[rows[chosen]], ends[rows[chosen]], tops[chosen], height)

        alive = state_hue(0)
        pale, rim = (blend(colours.surface, alive, share) for share in (0.2, 0.55))
        shown = (w.earliest_start < w.latest_end) & ~w.absent
        whole = w.earliest_start, w.latest_end
        self._fill(bars(shown & ~w.optional, *whole), pale, rim * roomy)
        self._fill(bars(shown & w.optional, *whole), pale * (not roomy), rim * roomy, dashed=True)
        selected = shown & (self._tints == Tint.SELECTED)
        self._fill(bars(selected, *whole), blend(pale, colours.accent, 0.3), colours.accent * roomy)
        if roomy:
            movable = shown & (w.earliest_start < w.latest_start) & (w.shortest > 0)
            self._draw_lengths(bars(movable, w.earliest_start, w.earliest_end))
        compulsory = (w.latest_start < w.earliest_end) & ~w.optional
        for status in np.unique(self._status[rows]).tolist():
            boxes = bars(compulsory & (self._status == status), w.latest_start, w.earliest_end)
            self._fill(boxes, _ink(status))
        points = (w.longest <= 0) & (w.earliest_start == w.latest_start) & ~w.absent
        for at in np.flatnonzero(points[rows]).tolist():
            x = float(self._x(w.earliest_start[rows[at : at + 1]])[0])
            self._draw_diamond(QPointF(x, tops[at] + height / 2), height, self._status[rows[at]])
        if self._strips:
            for at, task in enumerate(rows.tolist()):
                self._draw_start_times(task, tops[at] + height + self._row * 0.04)
        self._draw_marks()
        if (self._involved[rows]).any():
            faded = (QRectF(self._box.left(), y, self._box.width(), self._row) for y in tops)
            dim(self._painter, compress(faded, ~self._involved[rows]))

    def _draw_lengths(self, boxes: list[QRectF]) -> None:
        """A line as long as each task is at least, from its earliest start."""
        lines = []
        for box in boxes:
            y, reach = box.center().y(), min(box.height() * 0.25, 4)
            lines.append(QLineF(box.left(), y, box.right(), y))
            lines.append(QLineF(box.right(), y - reach, box.right(), y + reach))
        self._painter.setPen(pen(state_hue(0), 1.5))
        self._painter.drawLines(lines)

    def _draw_diamond(self, centre: QPointF, height: float, status: int) -> None:
        """A task of no length, such as the end of the project."""
        reach = min(max(height * 0.55, 3.5), 8)
        corners = ((-reach, 0), (0, -reach), (reach, 0), (0, reach))
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(_ink(status)))
        self._painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))

    def _draw_start_times(self, task: int, top: float) -> None:
        """The values of the task's start, coloured as in every view."""
        network, variable = self._chart.network, int(self._chart.table.start_variables[task])
        if variable < 0 or not len(domain := network.variables[variable].domain):
            return
        low, high = domain.bounds
        times = range(max(low, math.floor(self._begin)), min(high + 1, math.ceil(self._end) + 1))
        if not times:
            return
        unit = self._chart.unit * self._zoom
        left = self._box.left() + self._chart.x(float(times.start)) * self._zoom
        places = domain.positions(sampled(times, len(times) * unit).astype(np.int64))
        states = self._tally.states(variable)[places]
        pixels = np.where(places < 0, 0, state_pixels()[states]).astype(np.uint32)
        box = QRectF(left, top, len(times) * unit, self._row * _STRIP * 0.75)
        draw_pixels(self._painter, box, pixels[None])
        if unit >= 8:
            self._painter.setPen(pen(theme().colours.surface, 1.5))
            xs = (left + unit * np.arange(1, len(times))).tolist()
            self._painter.drawLines([QLineF(x, box.top(), x, box.bottom()) for x in xs])

    def _draw_marks(self) -> None:
        """A dot on each start time that should stand out, where it is too small to do so."""
        tally, starts = self._tally, self._chart.table.start_variables
        seen = self._chart.unit * self._zoom > MARK and self._strips
        if seen or not len(tally.marked):
            return
        row_of = np.full(len(tally.sizes) + 1, -1)
        row_of[starts[self._rows]] = self._rows
        rows = row_of[tally.owners(tally.marked)]
        values = tally.marked[rows >= 0]
        times = np.array([tally.network.value_at(v)[1] for v in values.tolist()], dtype=np.float64)
        ys = self._box.top() + (rows[rows >= 0] + 0.85) * self._row
        points = np.stack([self._x(times + 0.5), ys], axis=1)
        draw_marks(self._painter, self._screen, points, tally.frame.states[values])

    def _draw_lane(self, resource: int, lane: QRectF) -> None:
        colours, tint = theme().colours, self._lane_tints[resource]
        gap = min(3.0, lane.height() * 0.08)
        lane = lane.adjusted(0, gap, 0, -gap)
        shade = QColor(colours.faint)
        shade.setAlphaF(0.12)
        self._painter.fillRect(lane, _translucent(tint) if tint else shade)
        least, most = self._windows.least_use(resource), self._windows.most_use(resource)
        pale = blend(colours.surface, state_hue(0), 0.2)
        if self._chart.schedule.resources[resource].disjunctive:
            self._draw_profile(most, lane, (0, 1), pale)
            self._draw_machine(resource, lane)
            overload = Profile(least.times, (least.loads > 1).astype(np.float64))
            self._draw_profile(overload, lane, (0, 1), colours.danger)
            return
        capacity = self._windows.capacity(resource)
        limit = most.loads.max(initial=1) if math.isnan(capacity) else max(capacity, 1)
        scale = least.loads.min(initial=0), max(limit, least.loads.max(initial=0)) * 1.12
        self._draw_profile(most, lane, scale, pale)
        users = self._chart.table.users[resource]
        solved = Status.SOLVED in self._status[users]
        ink = _ink(Status.SOLVED if solved else Status.OPEN)
        self._draw_profile(least, lane, scale, ink)
        if (picked := self._tints == Tint.SELECTED)[users].any() and not tint:
            own = self._windows.least_use(resource, picked)
            self._draw_profile(own, lane, scale, blend(colours.accent, colours.surface, 0.35))
        if math.isnan(capacity):
            return
        y = lane.bottom() - (capacity - scale[0]) / (scale[1] - scale[0]) * lane.height()
        self._painter.save()
        above = QRectF(lane.topLeft(), QPointF(lane.right(), y))
        self._painter.setClipRect(above, Qt.ClipOperation.IntersectClip)
        self._draw_profile(least, lane, scale, colours.danger)
        self._painter.restore()
        self._painter.setPen(pen(colours.text, 1, dashed=True))
        right = min(lane.right(), self._screen.right())
        self._painter.drawLine(QLineF(self._left, y, right, y))

    def _draw_profile(
        self, profile: Profile, lane: QRectF, scale: tuple[float, float], fill: str
    ) -> None:
        """`scale` is the loads at the lane's foot and at its top. More than that is cut off."""
        if profile.loads.any():
            loads = np.concatenate([[0], np.repeat(profile.loads, 2)[:-1]]).clip(*scale)
            ys = lane.bottom() - (loads - scale[0]) / (scale[1] - scale[0]) * lane.height()
            xs = np.repeat(self._x(profile.times), 2)
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(QColor(fill))
            self._painter.drawPolygon(QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist()))))

    def _draw_machine(self, resource: int, lane: QRectF) -> None:
        """The compulsory parts of its tasks, each with its name if that fits."""
        w, users, colours = self._windows, self._windows.running(resource), theme().colours
        tops = np.full(len(users), lane.top())
        boxes = self._bars(w.latest_start[users], w.earliest_end[users], tops, lane.height())
        size = min(LABEL, lane.height() * 0.8)
        for task, box in zip(users.tolist(), boxes, strict=True):
            fill = _ink(self._status[task])
            if self._tints[task] == Tint.SELECTED and not self._lane_tints[resource]:
                fill = blend(colours.accent, colours.surface, 0.35)
            self._fill([box], fill, colours.surface * (box.width() > 3))
            name = infix(self._chart.schedule.tasks[task].start)
            for text in (name, "".join(name.partition("[")[1:])):
                if text and draw_fitted(
                    self._painter, box, text, size, text_on(fill), least=_LEGIBLE
                ):
                    break

    def _draw_labels(self, ticks: list[tuple[float, str]]) -> None:
        """They stay at the edges of the view when the chart is moved."""
        painter, chart, colours = self._painter, self._chart, theme().colours
        painter.setPen(QColor(colours.muted))
        painter.setFont(drawing_font(LABEL))
        end = self._end_of_solution()

        def mark(x: float, text: str) -> None:
            painter.drawText(QRectF(x - 50, self._top - AXIS, 100, AXIS), _Align.AlignCenter, text)

        for x, text in ticks:
            if not end or abs(x - end[0]) > text_width(end[1], True) * LABEL + 8:
                mark(x, text)
        if end:
            painter.setPen(QColor(colours.text))
            painter.setFont(drawing_font(LABEL, bold=True))
            mark(*end)

        def write(text: str, y: float) -> None:
            if y >= self._top:
                place = QRectF(self._left - 310, y - 20, 300, 40)
                painter.drawText(place, _Align.AlignRight | _Align.AlignVCenter, text)

        size = max(9, min(LABEL, int(self._row)))
        painter.setFont(drawing_font(size))
        for task in self._rows[self._rows % math.ceil(size / self._row) == 0].tolist():
            empty = self._status[task] == Status.EMPTY
            ink = colours.accent if self._tints[task] == Tint.SELECTED else colours.muted
            painter.setPen(QColor(colours.danger if empty else ink))
            write(chart.task_labels[task], self._box.top() + (task + 0.45) * self._row)
        free = 0.0
        for resource, lane in self._lanes:
            size, y = max(9, min(LABEL, int(lane.height()))), lane.center().y()
            capacity = self._windows.capacity(resource)
            limited = not chart.schedule.resources[resource].disjunctive and capacity >= 0
            second = size * 0.6 * (limited and lane.height() >= 2.3 * size)
            if y - size / 2 >= free:
                free = y + size / 2
                painter.setPen(QColor(colours.text))
                painter.setFont(drawing_font(size, bold=True))
                write(chart.resource_labels[resource], y - second)
                if second:
                    painter.setPen(QColor(colours.muted))
                    painter.setFont(drawing_font(size))
                    write(f"≤ {capacity:,.0f}", y + second)


def _ink(status: int) -> str:
    """Of a task's compulsory part. Once its start is known, that is the colour of a last value."""
    if status == Status.TESTED:
        return state_colour(ValueState.TESTED)
    return status_ink(status) if status > Status.GIVEN else state_hue(0)


def _translucent(tint: Tint) -> QColor:
    colour = QColor(tint.colour)
    colour.setAlphaF(0.3 if tint == Tint.ACTIVE else 0.18)
    return colour
