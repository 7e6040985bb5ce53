"""Answers the question that selecting a value asks: why did it go, or what if it were chosen?"""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain import Explanation, explain
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Focus, Trace
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.workspace.running.what_if import WhatIf
from sacgui.workspace.worker import Worker


class Questions(QObject):
    """At most one of `preview`, `explanation` and `problem` is set; none while it works."""

    changed = Signal()

    def __init__(self, what_if: WhatIf) -> None:
        super().__init__(what_if)
        self._what_if = what_if
        self.worker = Worker(self)
        self.worker.failed.connect(self._fail)
        what_if.worker.failed.connect(self._fail)
        self.preview: Focus | None = None
        self.explanation: Explanation | None = None
        self.problem = ""
        self.step = -1
        """The step of the explanation that is lit, or -1 for all of them."""
        self._question = 0

    def drop(self) -> None:
        self.worker.cancel()
        self._question += 1
        self.preview, self.explanation, self.problem, self.step = None, None, "", -1
        self.changed.emit()

    def ask_what_if(self, value: int) -> None:
        self.drop()
        self._what_if.peek(lambda s: s.preview(value), partial(self._previewed, self._question))

    def ask_why(
        self, network: Network, log: NDArray[np.void], value: int, options: Options
    ) -> None:
        self.drop()

        def work(control: Control) -> Explanation:
            return explain(_trace_of(network, log), network, value, options, control)

        self.worker.start(work, self._explained)

    def light_step(self, step: int) -> None:
        self.step = step
        self.changed.emit()

    def _previewed(self, question: int, preview: Focus) -> None:
        if question == self._question:
            self.preview = preview
            self.changed.emit()

    def _explained(self, explanation: Explanation) -> None:
        self.explanation = explanation
        self.changed.emit()

    def _fail(self, error: SacguiError) -> None:
        self.problem = str(error)
        self.changed.emit()


def _trace_of(network: Network, log: NDArray[np.void]) -> Trace:
    trace = Trace(network.value_count)
    trace.append(log["value"], log["cause"], log["by"], 0.0)
    return trace
