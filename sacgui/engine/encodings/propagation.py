"""Unit propagation on an encoding, as a filtering algorithm."""

import numpy as np

from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.size import Size
from sacgui.engine.encodings.strength import below_gac
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.unit_propagation import BUSY, FIXPOINT, Cnf
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.trace import Cause

_CLAUSES_PER_CALL = 20_000


def unit_propagation(run: Run) -> bool:
    """A value is removed when its Boolean variable becomes false."""
    with run.phase(PREPARE):
        encoding = Encoding.of(run.network, run.options, run.control)
        formula = _load(encoding, run)
        run.weakened, run.inexact = below_gac(encoding), []
    if not run.weakened and not encoding.scheme.reaches_gac:
        run.notices.append(
            f"Unit propagation on the {encoding.scheme.title} encoding is below GAC in general, "
            "but reaches it on constraints like these."
        )
    with run.phase("Unit propagation"):
        state = BUSY
        while state == BUSY:
            run.checkpoint()
            seen = formula.assigned
            state = kernel().propagate_units(formula, _CLAUSES_PER_CALL)
            falsified = -formula.trail[seen : formula.assigned]
            is_value = (falsified > 0) & (falsified <= run.network.value_count)
            run.log(falsified[is_value] - 1, Cause.UNIT)
            run.trace.progress = formula.attached / max(1, formula.clauses)
    return state == FIXPOINT


def _load(encoding: Encoding, run: Run) -> Cnf:
    encoding.check_size()
    encoding.require_memory(_bytes(encoding.estimate))
    size = encoding.size
    encoding.require_memory(_bytes(size))
    variables, clauses, literals, _ = size
    run.details.update(
        encoding=encoding.scheme.tag,
        boolean_variables=variables,
        clauses=clauses,
        literals=literals,
    )
    cells = np.empty(literals + clauses, dtype=np.int32)
    filled = 0
    for block in encoding.blocks():
        cells[filled : filled + len(block)] = block
        filled += len(block)
        run.trace.progress = filled / len(cells)
    return Cnf(
        variables=variables,
        clauses=clauses,
        literals=cells,
        is_true=np.zeros(2 * variables + 1, dtype=np.uint8),
        first_watch=np.zeros(2 * variables + 1, dtype=np.int64),
        next_watch=np.empty(2 * clauses, dtype=np.int64),
        watched=np.empty(2 * clauses, dtype=np.int32),
        unread=np.empty(clauses, dtype=np.int64),
        trail=np.empty(variables, dtype=np.int32),
    )


def _bytes(size: Size) -> int:
    return 4 * size.literals + 36 * size.clauses + 22 * size.variables
