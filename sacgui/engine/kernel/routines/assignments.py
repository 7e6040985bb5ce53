"""Reads the first and the last values of the domains, for a search."""

from sacgui.engine.kernel.dialect import entry
from sacgui.engine.kernel.routines.domains import first, last
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints


@entry
def last_value(s: State, x: int) -> int:
    return int(s.first_value[x] + last(s, x))


@entry
def list_first_values(s: State, values: Ints) -> None:
    """One for each declared variable: at a solution, that solution."""
    for x in range(s.declared):
        values[x] = s.first_value[x] + first(s, x)
