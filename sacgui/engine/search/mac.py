"""MAC (Sabin and Freuder, 1994), alone or after SAC."""

from sacgui.engine.consistency import sac1, sac3
from sacgui.engine.consistency.greedy import Brancher
from sacgui.engine.fast_sac import rounds
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.search.backtracking import search
from sacgui.engine.search.strategy import Strategy


class _AfterSac(Strategy):
    def filter_root(self) -> bool:
        p, options = self.p, self.p.run.options
        if options.preprocessor == "sac3":
            return sac3.close(p, Brancher(p, options.heuristic or "dom-wdeg"), self.first_only)
        return sac1.close(p) if options.preprocessor == "sac1" else rounds.close(p)


def mac(run: Run, aim: Aim) -> None:
    search(run, aim, Strategy)


def sac_then_mac(run: Run, aim: Aim) -> None:
    search(run, aim, _AfterSac)
