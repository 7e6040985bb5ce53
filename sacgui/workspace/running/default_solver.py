"""Which solver searches when the user has chosen none."""

from sacgui.model.network import Network

MOST_VARIABLES, MOST_VALUES = 81, 1000
"""The largest network whose search is worth watching: about a Sudoku."""


def default_solver(network: Network, watched: bool = False) -> str:
    """MAC, whose every step can be shown, unless the network is too large to watch."""
    small = len(network.variables) <= MOST_VARIABLES and network.value_count <= MOST_VALUES
    return "mac" if small or watched else "auto"
