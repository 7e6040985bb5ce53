"""Says where a published AC algorithm leaves a constraint to another method."""

import numpy as np

from sacgui.engine.catalogue.options import AC_CHOICES
from sacgui.engine.kernel.state import AC4, AC6
from sacgui.engine.lowering.naming import label
from sacgui.engine.lowering.problem import Problem
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.enumeration import ENUMERATION


def substitutions(problem: Problem, ac: int) -> list[str]:
    """A notice for each method that stands in. Constraints on one variable need none."""
    c, title = problem.compiled, AC_CHOICES[ac].replace("ac", "AC")
    wide = np.diff(c.first_arc) > 1
    wide[: c.binaries] = False
    notices = []
    for number in np.unique(c.kind[wide]).tolist():
        kind, owners = KINDS[number], np.unique(c.owner[wide & (c.kind == number)])
        example = problem.constraints[owners[0]]
        assert example
        which = label(example) + (f" and {len(owners) - 1:,} more" if owners[1:].size else "")
        if kind is not ENUMERATION:
            notices.append(
                f"{title} does not revise {which}: {kind.method} does, and counts no checks."
            )
        elif ac in (AC4, AC6):
            notices.append(f"{title} is defined on binary constraints, so GAC2001 revises {which}.")
    return notices
