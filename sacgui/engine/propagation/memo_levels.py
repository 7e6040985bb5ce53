"""The AC structures at each level of a search."""

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.state import State


class MemoLevels:
    def __init__(self, state: State) -> None:
        self._state = state
        self._trail = np.empty(0, dtype=np.int64)
        self._top = 0
        self._levels: list[tuple[int, int]] = []
        """The length of the domains' trail at each level, and of this one before it."""

    def push(self) -> None:
        """Call this just before the saved structures are overwritten."""
        room = self._top + 2 * len(self._state.memo)
        if len(self._trail) < room:
            grown = np.empty(room + self._top, dtype=np.int64)
            grown[: self._top] = self._trail[: self._top]
            self._trail = grown
        if not self._levels or self._levels[-1][0] != self._state.top:
            self._levels.append((self._state.top, self._top))
        self._top = kernel().trail_memo(self._state, self._trail, self._top)

    def pop_to(self, mark: int) -> None:
        """Put back the structures that were saved when the domains' trail was `mark` long."""
        while self._levels and self._levels[-1][0] > mark:
            top, self._top = self._top, self._levels.pop()[1]
            kernel().untrail_memo(self._state, self._trail, top, self._top)
