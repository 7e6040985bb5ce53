"""Unit propagation on an encoding, as a filtering algorithm."""

from functools import partial

import numpy as np

from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.readable import ClauseWords
from sacgui.engine.encodings.strength import below_gac
from sacgui.engine.encodings.units import LoadedFormula, UnitPropagation
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.trace import Cause


def unit_propagation(run: Run) -> bool:
    """A value is removed when its Boolean variable becomes false.

    For someone who steps through the run, `run.doing` names the clause that removes each.
    """
    with run.phase(PREPARE):
        encoding = Encoding.of(run.network, run.options, run.control)
        formula = LoadedFormula(encoding, progress=partial(setattr, run.trace, "progress"))
        variables, clauses, literals, _ = formula.size
        run.details.update(
            encoding=encoding.scheme.tag,
            boolean_variables=variables,
            clauses=clauses,
            literals=literals,
        )
        run.weakened, run.inexact = below_gac(encoding), []
        propagation, words = UnitPropagation(formula), ClauseWords(formula, run.network)
        owners = np.array([words.only_constraint(origin) for origin in formula.origins], dtype=int)
    if not run.weakened and not encoding.scheme.reaches_gac:
        run.notices.append(
            f"Unit propagation on the {encoding.scheme.title} encoding is below GAC in general, "
            "but reaches it on constraints like these."
        )
    with run.phase("Unit propagation"):
        for true, causes in propagation.rounds():
            run.checkpoint()
            is_removal = (true < 0) & (-true <= run.network.value_count)
            values, causes = -true[is_removal] - 1, causes[is_removal]
            by, done = owners[formula.pieces_of(causes)], 0
            while done < len(values) and run.control.step_size is not None:
                run.doing = words.with_origin(int(causes[done]))
                run.log(values[done : done + 1], Cause.UNIT, by[done])
                done += 1
            run.doing = ""
            run.log(values[done:], Cause.UNIT, by[done:])
            run.trace.progress = propagation.progress
    return not propagation.failed
