"""Maintaining SAC during search (Bessiere, Cardon, Debruyne and Lecoutre, 2010, section 9.3)."""

from collections.abc import Sequence

from sacgui.engine.consistency import sac1, sac3
from sacgui.engine.consistency.greedy import Brancher
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Cause
from sacgui.engine.search.backtracking import search
from sacgui.engine.search.strategy import Strategy


class _Noting(Propagation):
    """Notes what the checks remove, so that a node can be replayed without making them again."""

    shaved: list[int]

    def remove(
        self, values: Sequence[int] | Ints, cause: Cause = Cause.SINGLETON, by: int = -1
    ) -> bool:
        self.shaved.extend(values)
        return super().remove(values, cause, by)


class _Sac1(Strategy):
    propagation = _Noting
    p: _Noting

    def __init__(self, p: Propagation, first_only: bool) -> None:
        super().__init__(p, first_only)
        self.p.shaved = []

    def filter(self) -> bool:
        return sac1.close(self.p)

    def take_shaved(self) -> list[int]:
        shaved, self.p.shaved = self.p.shaved, []
        return shaved


class _Sac3(_Sac1):
    """A solution that a greedy branch meets ends the search, if any will do."""

    existential = False

    def __init__(self, p: Propagation, first_only: bool) -> None:
        super().__init__(p, first_only)
        self._brancher = Brancher(p, p.run.options.heuristic or "dom-wdeg", self.existential)

    def filter(self) -> bool:
        return sac3.close(self.p, self._brancher, until_solved=self.first_only)


class _ExistentialSac3(_Sac3):
    """Each variable needs only one value that is SAC."""

    existential = True


def msac1(run: Run, aim: Aim) -> None:
    search(run, aim, _Sac1)


def msac3(run: Run, aim: Aim) -> None:
    search(run, aim, _Sac3)


def mesac3(run: Run, aim: Aim) -> None:
    search(run, aim, _ExistentialSac3)
