"""Reads the first and the last values of the domains, for a search and for Bounds SAC."""

from sacgui.engine.kernel.dialect import entry
from sacgui.engine.kernel.routines.domains import first, last
from sacgui.engine.kernel.routines.words import has_bit, set_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs


@entry
def last_value(s: State, x: int) -> int:
    return int(s.first_value[x] + last(s, x))


@entry
def list_first_values(s: State, values: Ints) -> None:
    """One for each declared variable: at a solution, that solution."""
    for x in range(s.declared):
        values[x] = s.first_value[x] + first(s, x)


@entry
def keep_bounds(s: State, among: Longs, bounds: Longs) -> None:
    """Mark, in zeroed words, the ends of each declared domain that are among some values."""
    for x in range(s.declared):
        base = 64 * s.first_word[x]
        if has_bit(among, base + first(s, x)):
            set_bit(bounds, base + first(s, x))
            set_bit(bounds, base + last(s, x))
