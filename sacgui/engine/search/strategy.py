"""What a solver does at each node."""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.catalogue.options import ORDERINGS
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.search_tree import Causes
from sacgui.engine.search.bounding import revise_moved


class Strategy:
    """Maintains arc consistency, with two-way branching. Subclasses filter more, or less."""

    propagation = Propagation
    two_way = True
    """Whether refuting a value makes a node. If not, a variable's values are tried in turn."""
    bundles = True
    """Whether it revises matrices in bundles."""

    def __init__(self, p: Propagation, first_only: bool) -> None:
        """With `first_only`, any solution ends the search."""
        self.p, self.first_only = p, first_only
        self.ordering = ORDERINGS.index(p.run.options.ordering or ORDERINGS[0])
        self.candidates = np.full_like(p.domains, -1)
        p.keep_levels()

    def establish(self) -> bool:
        """Propagate at the root."""
        return self.p.establish(checks_follow=self.bundles)

    def filter_root(self) -> bool:
        return self.filter()

    def filter(self) -> bool:
        """Further filtering of domains that have been propagated."""
        return True

    def take_shaved(self) -> list[int]:
        """The values that `filter` has refuted since the last call."""
        return []

    def take_causes(self) -> Causes | None:
        """Why, for those of them that did not simply fail a singleton check."""
        return None

    def choose(self) -> int:
        """The next variable, or -1 at a solution."""
        return self.p.kernel.choose_variable(self.p.state, self.ordering, self.candidates, 2)

    def decide(self, value: int) -> bool:
        self.p.assign(value)
        return self._descend()

    def undo(self, value: int, mark: int) -> None:
        """Take a decision back."""
        self.p.leave(mark)

    def refute(self, value: int) -> bool:
        self.p.kernel.discard(self.p.state, value)
        return self._descend()

    def exclude(self, values: Sequence[int] | Ints) -> bool:
        """Remove values that no solution still wanted has, without making a node."""
        self.p.discard(values)
        return self._descend()

    def revise(self, propagators: Ints) -> bool:
        """Run propagators whose bound has been tightened."""
        if consistent := revise_moved(self.p, propagators, self.bundles):
            self.p.save_structures()
        return consistent

    def _descend(self) -> bool:
        if consistent := self.p.propagate():
            self.p.save_structures()
        return consistent
