"""Smallest sets, by implicit hitting sets (Reiter, 1987; Ignatiev et al., 2015).

Every conflict meets every repair. So a smallest set that meets all the repairs found so far is no
larger than the smallest conflict, and is that conflict if it clashes. If it does not, it leads to
another repair. Exchanging the two words gives the smallest repair.
"""

from collections.abc import Callable, Sequence
from itertools import count

from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.runtime.control import Control

_CONFLICTS_AT_ONCE = 2000


class SmallestSet:
    """Looks for the fewest members that suffice. When stopped, `best` and `least` still hold."""

    def __init__(
        self, members: Sequence[int], suffices: Callable[[list[int]], bool], control: Control
    ) -> None:
        """Every superset of a set that suffices must suffice too."""
        self._members, self._suffices, self._control = members, suffices, control
        self.best = list(members)
        self.least = 0
        """No set with fewer members suffices."""

    def search(self, first: list[int], progress: Callable[[], None]) -> None:
        """`first` is a set that suffices."""
        self.best, cores = first, list[list[int]]()
        while self.least < len(self.best):
            progress()
            chosen = self._hitting_set(cores)
            # Cores that share no member raise the bound quickly, so a set grows until it suffices.
            while chosen is not None and not self._suffices(chosen):
                cores.append(self._core(chosen))
                chosen = chosen + cores[-1]
            if chosen is not None and len(found := minimal_subset(chosen, self._suffices)) < len(
                self.best
            ):
                self.best = found

    def _core(self, chosen: list[int]) -> list[int]:
        """A minimal set, outside the chosen one, that every set that suffices must meet."""

        def is_core(core: list[int]) -> bool:
            left_out = set(core)
            return not self._suffices([m for m in self._members if m not in left_out])

        inside = set(chosen)
        return minimal_subset([m for m in self._members if m not in inside], is_core)

    def _hitting_set(self, cores: list[list[int]]) -> list[int] | None:
        """A smallest set that meets every core, or None if it is as large as the best so far."""
        from pysat.card import ITotalizer
        from pysat.solvers import Solver

        members = sorted({member for core in cores for member in core})
        literal = dict(zip(members, count(1)))
        if not members:
            return []
        clauses = [[literal[member] for member in core] for core in cores]
        with (
            ITotalizer(list(literal.values()), len(self.best), len(members)) as counter,
            Solver("glucose4", clauses + counter.cnf.clauses) as solver,
        ):
            while self.least < len(self.best):
                at_most, found = (
                    [-counter.rhs[self.least]] if self.least < len(members) else [],
                    None,
                )
                while found is None:
                    self._control.checkpoint()
                    solver.conf_budget(_CONFLICTS_AT_ONCE)
                    found = solver.solve_limited(at_most)
                if found:
                    model = solver.get_model()
                    return [member for member in members if model[literal[member] - 1] > 0]
                self.least += 1
        return None
