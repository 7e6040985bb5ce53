"""The weights of a sum's variables, as planning gives them and as `sums.py` lays them out."""

from sacgui.engine.kernel.dialect import inline
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    code,
)
from sacgui.engine.kernel.state import (
    CHANGED,
    HOLES_WAIT,
    LOWERED,
    RAISED,
    State,
)
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import (
    ON_CHANGE,
    ON_FIXED,
    Subscription,
    position_mask,
)
from sacgui.model.domains import Domain
from sacgui.model.lazy import lazy


class Sum(Layout):
    low: int
    high: int
    differs: int
    """Whether the sum must avoid `low`, which `high` then equals."""
    linears: int
    literals: int
    """Where the linear variables end in the scope, and where the literal ones do."""
    exact: int
    """Whether there is a costly part."""
    result: int
    """A linear variable with the factor -1 and consecutive codes, or -1. The costly part takes its
    values as the totals that the others may reach."""
    unit: int
    compared: int
    """In a count, the factor that all its tests have, 1 or -1, or else 0. A test is a variable on
    two consecutive values, or a literal on one. One more variable may be linear, with the factor 1
    or -1: this is its place, or -1."""
    factor: Longs
    start: Longs
    end: Longs
    """A literal's range. A mapped variable has its `weights` from `start` on, and its `end` is 1
    if those are monotone."""
    wide: Ints
    wide_count: int
    """The variables whose weights spread over more than the range."""
    weights: Longs
    found: Hints
    groups: Hints
    """What the first call finds out about the scope. A count's linear variables are in groups: a
    variable's number times 256, plus a bit for each member among the eight from that one on."""
    min_weight: Scratch
    max_weight: Scratch
    """Each variable's least and greatest live weight."""
    order: Scratch
    """Each variable's longest step between weights; later, those that have a choice of weights."""
    sets: Scratch
    """Bitsets of partial sums, each between two vectors of zeros."""


@inline
def weight_at(s: State, d: Sum, i: int, x: int, position: int) -> int:
    if i < d.linears:
        return int(d.factor[i] * code(s, x, position))
    if i < d.literals:
        return int(d.factor[i] * (d.start[i] <= position <= d.end[i]))
    return int(d.weights[d.start[i] + position])


class Weights:
    """A weight for each value of a domain: a constant, plus a factor times the value; or times 1
    on a range of positions and 0 elsewhere; or plus the value's entry in a table."""

    def __init__(
        self,
        own: Domain,
        factor: int,
        constant: int = 0,
        positions: tuple[int, int] | None = None,
        table: Longs | None = None,
    ) -> None:
        self.domain, self.factor, self.constant = own, factor, constant
        self.positions, self.table = positions, table
        self.style = 2 if table is not None else int(positions is not None)
        self.size = own.size
        self.start, self.end = positions or (0, 0)
        self.slope = 0
        """1 for a table that never falls, and -1 for one that never rises."""
        if table is not None:
            self.slope = int((table[1:] >= table[:-1]).all()) or -int(
                (table[1:] <= table[:-1]).all()
            )
            low, high = int(table.min()), int(table.max())
        else:
            low, high = (
                (0, factor) if positions else (factor * own.bounds[0], factor * own.bounds[1])
            )
        self.least, self.most = (low, high) if low < high else (high, low)
        """Without the constant."""
        self.magnitude = self.most if self.most > -self.least else -self.least

    @lazy
    def negated(self) -> "Weights":
        table = None if self.table is None else -self.table
        return Weights(self.domain, -self.factor, -self.constant, self.positions, table)

    def subscription(self, up: bool, down: bool, holes: bool, differs: bool) -> Subscription:
        """`up` and `down` say whether the sum has an upper and a lower limit to meet."""
        rises, falls = (up, down) if (self.slope or self.factor) > 0 else (down, up)
        if (self.style == 0 or (self.slope and not differs)) and not holes:
            return ON_FIXED if differs else Subscription(RAISED * rises | LOWERED * falls)
        if self.style == 0:
            return Subscription(CHANGED | HOLES_WAIT)
        if self.style != 1 or self.start < self.end:
            return ON_CHANGE
        # A literal on one value changes when that value goes, or is all that is left.
        return Subscription(mask=position_mask(self.start)) if falls or differs else ON_FIXED
