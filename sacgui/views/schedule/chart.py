"""Where the parts of a Gantt chart go: a row for each task, and a lane for each resource."""

import math
from collections import Counter
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF, QSizeF

from sacgui.engine.runtime.trace import Cause
from sacgui.model.expressions import Term
from sacgui.model.network import Network
from sacgui.model.notation import infix
from sacgui.model.schedule import Schedule
from sacgui.model.slices import as_slice
from sacgui.views.drawing.tally import Tally
from sacgui.views.drawing.value_style import text_width
from sacgui.views.drawing.viewport import LARGEST_FIT
from sacgui.views.schedule.windows import Numbers, Timetable, Windows
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.frame import ValueState

T = TypeVar("T", float, Numbers)

ROW, LABEL, AXIS = 24.0, 12, 22
"""A task's height in the drawing; the labels' size and the time axis's height in pixels."""
_STRIP_FROM = 11
"""A task's start times are drawn once its row is so many pixels tall."""
_GAP = 0.5 * ROW
_PROFILE_ROWS, _MACHINE_ROWS = 2.6, 1.15
_LANES_SHARE = 0.42
"""Of the chart's height, the most that the lanes are stretched to when the tasks are many."""
_ZOOM_STEP = 0.75


class Chart:
    """`arrange` stretches time so that the whole chart has the shape of the view."""

    def __init__(self, network: Network, schedule: Schedule) -> None:
        self.network, self.schedule = network, schedule
        self.table = Timetable(network, schedule)
        shared = Counter(task.start for task in schedule.tasks)
        self.task_labels = [
            shortened(infix(start) + f" ({infix(length)})" * (shared[start] > 1), 20)
            for start, length in schedule.tasks
        ]
        rows = [_row_of(network, task.start) for task in schedule.tasks]
        self.job_tops = [i for i in range(1, len(rows)) if rows[i] != rows[i - 1]]
        """The tasks whose start is in another row of a matrix than the one before."""
        self.solved = False
        self.resource_names = _names(network, schedule)
        self.resource_labels = [shortened(name, 18) for name in self.resource_names]
        labels = sorted((*self.task_labels, *self.resource_labels), key=len)[-8:]
        self.gutter = max(text_width(label, True) for label in labels) * LABEL + 16
        """The pixels on the left that hold the labels."""
        self._declared = self.table.declared().span()
        self.begin, self.end = self._declared
        self.box, self.lane_tops = QRectF(), np.zeros(1)

    @property
    def margins(self) -> QMarginsF:
        return QMarginsF(self.gutter, AXIS + 2, 20, 6)

    def arrange(self, room: QSizeF) -> None:
        width, height = max(room.width(), 50), max(room.height(), 50)
        tasks = len(self.schedule.tasks) * ROW + _GAP
        rows = [_MACHINE_ROWS if r.disjunctive else _PROFILE_ROWS for r in self.schedule.resources]
        lanes = np.array(rows) * ROW
        share = min(_LANES_SHARE, lanes.sum() * 0.9 / height)
        lanes *= max(1, tasks * share / (1 - share) / lanes.sum())
        self.lane_tops = tasks + np.concatenate([[0], lanes.cumsum()])
        total = float(self.lane_tops[-1])
        self.box = QRectF(0, 0, width / min(height / total, LARGEST_FIT), total)

    def follow(self, tally: Tally, windows: Windows) -> None:
        """Time stops soon after a solution's end. Otherwise it runs to the declared horizon,
        unless the first round of AC has shown that most of that is not needed.

        It shrinks by steps, so that frames which are alike are drawn to one scale.
        """
        self.begin, end = self._declared
        length = max(end - self.begin, 1)
        self.solved = solved = ValueState.SOLUTION in tally.present
        shown = windows if solved else self.table.windows(tally, all_but=Cause.AC)
        needed = max(shown.span()[1] - self.begin, 1)
        if (solved or 2 * needed < length) and not np.isnan(shown.earliest_start).any():
            while length * _ZOOM_STEP >= needed:
                length *= _ZOOM_STEP
        self.end = self.begin + math.ceil(length)

    def shows_start_times(self, zoom: float) -> bool:
        """In a solution the bars say it all."""
        return not self.solved and ROW * zoom >= _STRIP_FROM

    @property
    def unit(self) -> float:
        """The width of one unit of time."""
        return self.box.width() / (self.end - self.begin)

    def x(self, time: T) -> T:
        return (time - self.begin) * self.unit

    def time(self, x: float) -> float:
        return x / self.unit + self.begin

    def row_box(self, task: int) -> QRectF:
        return QRectF(0, task * ROW, self.box.width(), ROW)

    def lane_box(self, resource: int) -> QRectF:
        top, bottom = self.lane_tops[resource : resource + 2].tolist()
        return QRectF(0, top, self.box.width(), bottom - top)

    def task_at(self, y: float) -> int:
        return int(y // ROW) if 0 <= y < len(self.schedule.tasks) * ROW else -1

    def resource_at(self, y: float) -> int:
        lane = int(np.searchsorted(self.lane_tops, y, side="right")) - 1
        return lane if lane < len(self.schedule.resources) else -1


def _row_of(network: Network, start: Term) -> tuple[object, ...]:
    cell = network.cell_of.get(start) if isinstance(start, str) else None
    return (cell.array.name, *cell.indexes[:-1]) if cell and cell.indexes[1:] else ()


def _line_of_matrix(network: Network, starts: list[Term]) -> str:
    """Such as `x[0][]`, if they are a whole row or column; or else nothing."""
    found = as_slice(starts, network.declarations.arrays)
    if not found or len(found.shape) != 1 or len(found.ranges) == 1:
        return ""
    return found.array.name + found.subscripts() if "[]" in found.subscripts() else ""


def _names(network: Network, schedule: Schedule) -> list[str]:
    """The author's label where it tells a resource from the others, or else a number.

    A row of tasks that may not overlap is as often a job as a machine, so it goes by its slice.
    """
    source, (tasks, resources) = network.current_source, schedule
    whole = ([i for i in r.constraints if len(network.constraints[i].scope) > 2] for r in resources)
    stating = (found or r.constraints for found, r in zip(whole, resources, strict=True))
    labels = [source.label(each[0]) if len(each) == 1 else "" for each in stating]
    uses, seen = Counter(labels), Counter[str]()
    names = []
    for resource, label in zip(resources, labels, strict=True):
        noun = "machine" if resource.disjunctive else "resource"
        starts = [tasks[use.task].start for use in resource.uses]
        if not label or uses[label] > 1:
            label = _line_of_matrix(network, starts) if resource.disjunctive else ""
        names.append(label or f"{noun} {seen[noun]}")
        seen[noun] += 1
    return names
