"""Sorting by insertion from the last call's order, which is nearly right."""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.routines.words import poll
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Longs


@routine
def sort_indexes(s: State, order: Longs, keys: Longs, count: int) -> bool:
    """Sort indexes by their keys. Returns False after a Stop.

    Each is kept less its own place in `order`, so that zeros are an order to start from.
    """
    for n in range(1, count):
        if poll(s.stop):
            return False
        index, k = order[n] + n, n
        while k and keys[order[k - 1] + k - 1] > keys[index]:
            order[k] = order[k - 1] - 1
            k -= 1
        order[k] = index - k
        s.work += 8 + 4 * (n - k)
    return True
