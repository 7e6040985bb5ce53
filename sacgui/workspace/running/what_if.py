"""Assumptions, removals, splits, arc revisions and hints made by hand."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from sacgui.engine.explain.hints import Hint
from sacgui.engine.explain.sandbox import Sandbox
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Focus
from sacgui.model.network import Network
from sacgui.workspace.display.captions import value_text
from sacgui.workspace.worker import Worker

MOST_CONSTRAINTS_WITH_ARCS = 150
"""Larger networks are not drawn arc by arc."""


class Situation(NamedTuple):
    """The sandbox after some moves, copied for the GUI thread."""

    moves: tuple[str, ...]
    log: NDArray[np.void]
    """What the moves have removed."""
    wiped: int
    pending: frozenset[tuple[int, int]]
    """The arcs (constraint, variable) that would prune now."""
    arc: tuple[int, int] = (-1, -1)
    """The arc that the last move revised."""


class Board:
    """The part that lives on the worker thread. Its sandbox is made on first use."""

    def __init__(self, network: Network, removed: NDArray[np.void], origins: Sequence[int]) -> None:
        """`origins` has each constraint's index in the document."""
        self.network, self.origins = network, origins
        self._removed = removed
        self._sandbox: Sandbox | None = None
        self._moves: list[str] = []
        self._given = 0
        self.control = Control()

    @property
    def sandbox(self) -> Sandbox:
        if self._sandbox is None:
            alive = np.ones(self.network.value_count, dtype=bool)
            alive[self._removed["value"]] = False
            self._sandbox = Sandbox(self.network, alive, self.control)
            self._given = self._sandbox.trace.removed
        return self._sandbox

    def play(self, text: str, move: Callable[[Sandbox], list[int]]) -> Situation:
        lost = len(move(self.sandbox))
        self._moves.append(f"{text} ({f'{lost:,} gone' if lost else 'no change'})")
        return self._situation()

    def back(self) -> Situation:
        if self.sandbox.back():
            self._moves.pop()
        return self._situation()

    def _situation(self) -> Situation:
        sandbox = self.sandbox
        small = len(self.network.constraints) <= MOST_CONSTRAINTS_WITH_ARCS
        pending = frozenset(sandbox.pending_arcs() if small else ())
        moves = tuple(self._moves)
        return Situation(moves, sandbox.trace.log[self._given :].copy(), sandbox.wiped, pending)


class WhatIf(QObject):
    """Moves start from the domains that the window shows, and never change the document."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.board: Board | None = None
        """None when there is no network, or while a run is pruning it."""
        self.situation: Situation | None = None
        """None before the first move."""

    def start_from(self, board: Board | None) -> None:
        self.worker.cancel()
        self.board, self.situation = board, None
        self.changed.emit()

    def peek(self, work: Callable[[Sandbox], Focus], done: Callable[[Focus], object]) -> None:
        """Ask the sandbox something, after the moves that are under way."""
        if board := self.board:
            self.worker.start(lambda _: work(board.sandbox), done, board.control)

    def assign(self, value: int) -> None:
        self._play(self._stated(value, "="), lambda s: s.assign(value))

    def remove(self, value: int) -> None:
        self._play(self._stated(value, "≠"), lambda s: s.remove(value))

    def split(self, text: str, variable: int, kept: Sequence[int]) -> None:
        self._play(text, lambda s: s.keep(variable, kept))

    def propagate(self) -> None:
        self._play("AC", Sandbox.propagate)

    def revise(self, text: str, constraint: int, variable: int) -> None:
        """`constraint` is the document's index. One that is switched off has no arcs."""
        if self.board and constraint in self.board.origins:
            own = self.board.origins.index(constraint)
            self._play(text, lambda s: s.revise(own, variable), (own, variable))

    def apply(self, hint: Hint, then: Callable[[], object]) -> None:
        """Make a hint's removals, and call `then` once they are on show."""

        def show(situation: Situation) -> None:
            self._show(situation)
            then()

        if board := self.board:
            move = partial(Sandbox.deduce, values=hint.reason.removes, cause=hint.cause, by=hint.by)
            self.worker.start(lambda _: board.play("Hint", move), show, board.control)

    def back(self) -> None:
        if board := self.board:
            self.worker.start(lambda _: board.back(), self._show, board.control)

    def _stated(self, value: int, relation: str) -> str:
        return value_text(self.board.network, value, relation) if self.board else ""

    def _play(
        self, text: str, move: Callable[[Sandbox], list[int]], arc: tuple[int, int] = (-1, -1)
    ) -> None:
        if board := self.board:
            done = partial(self._show, arc=arc)
            self.worker.start(lambda _: board.play(text, move), done, board.control)

    def _show(self, situation: Situation, arc: tuple[int, int] = (-1, -1)) -> None:
        self.situation = situation._replace(arc=arc) if situation.moves else None
        self.changed.emit()
