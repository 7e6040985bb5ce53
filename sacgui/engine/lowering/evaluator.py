"""Runs programs through the kernel: over whole domains, or over columns of values."""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.evaluation import TILE, Tabulator
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.lowering.program import LITERALS, Program
from sacgui.engine.runtime.control import Control
from sacgui.model.domains import Domain
from sacgui.model.integers import joined, longs
from sacgui.model.relations import Predicate


def new_tabulator(
    program: Program, most: int, codes: Longs, rows: Longs, control: Control
) -> Tabulator:
    """For jobs whose last variable has up to `most` values. See `routines/evaluation.py`."""
    tile, length = VECTOR * (min(-(-most // VECTOR), TILE) or 1), len(program.nodes)
    t = Tabulator(nodes=program.array, codes=codes, rows=rows, stop=control.flag)
    t.arity, t.constants = program.arity, program.constants - len(LITERALS)
    t.result, t.length, t.tile = program.result, length, tile
    t.allocate(
        cells=tile * length,
        truths=VECTOR * length,
        counter=program.arity,
        facts=length,
        schedule=4 * length,
    )
    return t


def _run(predicate: Predicate, domains: Sequence[Domain], control: Control, listing: bool) -> Longs:
    job, start, count, last = [0], 0, 1, domains[-1]
    for domain in domains:
        job += start, domain.size
        start, count = start + domain.size, count * domain.size
    shape = count if listing else (count // max(last.size, 1), (last.size + 63) // 64)
    rows, program = np.empty(shape, dtype=np.int64), Program.of(predicate.template)
    codes = joined([domain.codes for domain in domains]) if domains[1:] else last.codes
    tabulator, jobs = new_tabulator(program, last.size, codes, rows, control), longs(job)
    if listing:
        tabulator.listing, tabulator.result = True, program.value
    kernel().tabulate(tabulator, jobs, jobs, 1, longs(predicate.constants))
    control.checkpoint()
    return rows


def tabulate(predicate: Predicate, domains: Sequence[Domain], control: Control) -> Longs:
    """A row of bits over the last domain for each tuple of the others. Nothing may overflow."""
    return _run(predicate, domains, control, listing=False)


def values_over(predicate: Predicate, domains: Sequence[Domain], control: Control) -> Longs:
    """The expression's value on every tuple, in lexicographic order. Nothing may overflow."""
    if domains:
        return _run(predicate, domains, control, listing=True)
    program, values = Program.of(predicate.template), [*predicate.constants, *LITERALS]
    for index in range(program.first_operator, program.value + 1):
        inputs = [values[operand] for operand in program.inputs(index)]
        values.append(apply(program.nodes[index][0], inputs, 1).item())
    return longs([values[program.value]])


def apply(op: int, inputs: Sequence[Longs | int], count: int) -> Longs:
    """An operator applied to columns of `count` values, or to constants."""
    block = np.zeros((1 + len(inputs), -(-count // VECTOR) * VECTOR), dtype=np.int64)
    for row, column in enumerate(inputs, 1):
        block[row, :count] = column
    kernel().apply_operator(op, block[0], block[1], block[2], block[-1], count)
    return block[0, :count].copy()
