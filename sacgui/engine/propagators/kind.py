"""What every wide propagator has in common.

A routine takes the state, the propagator's index and its layout. It removes values that have no
support, adds about the cycles that it spent to `work`, and returns:

- FAILED, once a removal has emptied a domain, or through `fail`;
- CONSISTENT, when a second call would remove nothing;
- AGAIN, when one might;
- COSTLY, when it has done its cheap part and wants a call with `thorough` set;
- ENTAILED, when every tuple that is left satisfies it.

A propagator that is queued BY_FIXING is also called with `for_arc` set, when that arc's variable
has just become fixed. It then returns FAILED or COSTLY.

A routine that can take more than a few milliseconds reads `poll(s.stop)` in its outer loops. Once
that is set, it returns CONSISTENT and removes nothing that it has not shown to lack a support.

Its variables are distinct, but for constants, and none is empty. It keeps no state but hints. It
must remove no less from smaller domains, and must give GAC once all but one variable are fixed.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from sacgui.engine.kernel.dialect import Function
from sacgui.engine.kernel.layouts import Block
from sacgui.engine.kernel.state import CHANGED, FIXED, LOWERED, RAISED
from sacgui.engine.kernel.state import NO_LIMIT as NO_LIMIT
from sacgui.model.domains import Domain


class Kind(NamedTuple):
    routine: Function
    method: str
    """How a notice or a report names it."""


class Subscription(NamedTuple):
    """Which changes of one variable queue the propagator."""

    events: int = CHANGED
    limit: int = NO_LIMIT
    """While the variable has more values than this, its losses leave the others supported."""
    mask: int = -1
    """Until the variable is fixed, only the loss of these positions, modulo 64, matters."""
    guard_place: int = -1
    guard_position: int = 0
    """Nothing matters once this position of this variable of the scope is dead."""


ON_CHANGE, ON_BOUNDS, ON_FIXED = Subscription(), Subscription(RAISED | LOWERED), Subscription(FIXED)


class Propagator(NamedTuple):
    """One propagator on named variables. `subscriptions` has one for each, or one for all."""

    kind: Kind
    scope: tuple[str, ...]
    block: Block
    queue: int
    subscriptions: Sequence[Subscription] = (ON_CHANGE,)
    exact: bool = True
    """Whether it gives GAC."""

    def on(self, scope: tuple[str, ...]) -> "Propagator":
        """The same on other variables, which have the same domains."""
        return new_propagator((self[0], scope, self[2], self[3], self[4], self[5]))


new_propagator: Callable[[tuple[Any, ...]], Propagator] = partial(tuple.__new__, Propagator)
"""`Propagator(*fields)`, in half the time."""


def words_for(count: int) -> int:
    return (count + 63) // 64


def word_starts(domains: Sequence[Domain]) -> list[int]:
    """Where each domain's words start if they are laid in a row, and where the last one's end."""
    return [0, *accumulate([domain.size + 63 >> 6 for domain in domains])]


def position_mask(position: int) -> int:
    """The mask of a subscription that listens to one position."""
    return -(2**63) if position % 64 == 63 else 1 << position % 64
