"""Which variables are tinted, and why."""

from collections.abc import Iterable
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sacgui.views.theme import theme
from sacgui.workspace.workspace import Workspace


class Tint(IntEnum):
    """Why a variable is tinted: the selection, a conflict, or a constraint at work or off."""

    NONE = 0
    SELECTED = 1
    CLASHING = 2
    ACTIVE = 3
    OFF = 4

    @property
    def colour(self) -> str:
        colours = theme().colours
        return (
            colours.surface,
            colours.accent,
            colours.danger,
            theme().palette.under_test,
            colours.muted,
        )[self]


def variable_tints(workspace: Workspace) -> NDArray[np.intp]:
    """Each variable's Tint, in the frame on show."""
    network, frame = workspace.composer.network, workspace.composer.frame

    def scopes(constraints: Iterable[int]) -> list[int]:
        return [network.index[n] for c in constraints for n in network.constraints[c].scope]

    tints = np.zeros(len(network.variables), dtype=np.intp)
    tints[scopes(frame.clash)] = Tint.CLASHING
    tints[scopes(frame.off)] = Tint.OFF
    tints[workspace.selection.lit] = Tint.SELECTED
    tints[[variable for _, variable in frame.arcs if variable >= 0]] = Tint.ACTIVE
    working = {c for c, _ in frame.arcs if 0 <= c < len(network.constraints)}
    if len(working) == 1:  # The scopes of a long chain would tint everything.
        lit = [x for x in scopes(working) if x in frame.involved or not frame.involved]
        tints[lit] = Tint.CLASHING if frame.failing else Tint.ACTIVE
    return tints
