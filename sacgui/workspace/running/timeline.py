"""Rewinds and replays the removals of a run, or the nodes of a search."""

import math

from PySide6.QtCore import QObject, QTimer, Signal

from sacgui.workspace.running.execution import Execution, Moment

_FRAME_MS = 40
_FASTEST_REPLAY_FRAMES = 125
_SLOWEST_AT_FULL_SPEED_MS = 400


class Timeline(QObject):
    """`position` is the number of removals or nodes shown. At the end, it follows the run.

    A search that has ended has one more position, for its outcome.
    """

    changed = Signal()

    def __init__(self, execution: Execution) -> None:
        super().__init__(execution)
        self._execution = execution
        self._position: int | None = None
        self._pace = 0.0
        self._visiting = False
        self._steps_back = 0
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        execution.changed.connect(self._follow)

    @property
    def length(self) -> int:
        execution = self._execution
        if self.by_node:
            return execution.snapshot.nodes + (not execution.active)
        return execution.snapshot.removed if execution.current_trace else 0

    @property
    def by_node(self) -> bool:
        return self._execution.current_trace is not None and self._execution.snapshot.nodes > 0

    @property
    def node(self) -> int:
        """The node of the search tree that is on show, or -1."""
        execution = self._execution
        followed = execution.paused or execution.watched_step_size is not None
        return self.position - 1 if self.by_node and (self.rewound or followed) else -1

    @property
    def winding(self) -> bool:
        """Whether it was rewound as time, rather than sent to a node."""
        return self.rewound and not self._visiting

    @property
    def position(self) -> int:
        return self.length if self._position is None else self._position

    @property
    def rewound(self) -> bool:
        return self._position is not None

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def movable(self) -> bool:
        return self.length > 0 and self._execution.at_rest

    @property
    def moment(self) -> Moment:
        """The step that Back has gone to, or else the run's present one."""
        execution = self._execution
        return execution.moments[-self._steps_back] if self._steps_back else execution.moment

    @property
    def scrubbed(self) -> bool:
        """Whether it was rewound to a removal or a node, rather than to a step."""
        return self.rewound and not self._steps_back

    @property
    def can_step_back(self) -> bool:
        return self._has_earlier_step() or (self.movable and self.position > 0)

    def step_back(self) -> None:
        """Through the steps that were taken, then by removals or nodes."""
        if self._has_earlier_step():
            self._go_back(self._steps_back + 1)
        else:
            self.seek(self.position - 1)

    def step_forward(self) -> None:
        if self._steps_back:
            self._go_back(self._steps_back - 1)
        else:
            self.seek(self.position + 1)

    def _has_earlier_step(self) -> bool:
        execution = self._execution
        still = execution.at_rest and not execution.stale and not self.scrubbed
        return still and self._steps_back < len(execution.moments)

    def _go_back(self, steps_back: int) -> None:
        self._steps_back, self._visiting, self._position = steps_back, False, None
        if steps_back:
            self._position = self.moment.nodes if self.by_node else self.moment.removed
        self.changed.emit()

    def seek(self, position: int) -> None:
        self._timer.stop()
        self._move(position)

    def visit(self, node: int) -> None:
        self._timer.stop()
        self._move(node + 1, visiting=True)

    def toggle_replay(self) -> None:
        if self.playing:
            self.seek(self.position)
        elif self.movable:
            self._timer.start(self._interval())
            self._move(self.position if self.rewound else 0)

    def set_pace(self, seconds: float) -> None:
        """Seconds per step. At 0, a replay takes five seconds at most."""
        self._pace = seconds
        self._timer.setInterval(self._interval())

    def _interval(self) -> int:
        whole = _FRAME_MS * _FASTEST_REPLAY_FRAMES
        fitted = min(whole / max(self.length, 1), _SLOWEST_AT_FULL_SPEED_MS)
        return max(_FRAME_MS, round(self._pace * 1000 or fitted))

    def _advance(self) -> None:
        share = (
            _FRAME_MS / 1000 / self._pace if self._pace else self.length / _FASTEST_REPLAY_FRAMES
        )
        self._move(self.position + math.ceil(share))

    def _move(self, position: int, visiting: bool = False) -> None:
        self._visiting, self._steps_back = visiting, 0
        self._position = max(position, 0) if position < self.length and self.movable else None
        if not self.rewound:
            self._timer.stop()
        self.changed.emit()

    def _follow(self) -> None:
        self._timer.stop()
        self._position, self._steps_back = None, 0
        self.changed.emit()
