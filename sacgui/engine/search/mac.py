"""MAC (Sabin and Freuder, 1994), alone, after SAC, or with more filtering at each node."""

from sacgui.engine.consistency import sac1, sac3
from sacgui.engine.consistency.greedy import Brancher
from sacgui.engine.fast_sac import rounds
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.search.backtracking import search
from sacgui.engine.search.maintaining import Maintaining
from sacgui.engine.search.strategy import Strategy


class _AfterSac(Strategy):
    def filter_root(self) -> bool:
        p, options = self.p, self.p.run.options
        if options.preprocessor == "sac3":
            return sac3.close(p, Brancher(p, options.heuristic or "dom-wdeg"), self.first_only)
        if options.preprocessor == "sac1":
            return sac1.close(p)
        return p.run.preprocessed or rounds.close(p)


def mac(run: Run, aim: Aim) -> None:
    search(run, aim, Maintaining if run.options.maintain else Strategy)


def sac_then_mac(run: Run, aim: Aim) -> None:
    search(run, aim, _AfterSac)
