"""Runs programs through the kernel: over whole domains, or over columns of values."""

import math
from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.evaluation import TILE, Tabulator
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.lowering.program import LITERALS, Program
from sacgui.engine.runtime.control import Control
from sacgui.model.domains import Domain
from sacgui.model.integers import longs
from sacgui.model.relations import Predicate


def run_jobs(
    program: Program,
    jobs: Longs,
    starts: Longs,
    constants: Longs,
    codes: Longs,
    rows: Longs,
    control: Control,
) -> None:
    """Tabulate a program into `rows`, for each job that starts at one of `starts`.

    `routines/evaluation.py` says what a job holds.
    """
    final = program.arity - 1
    moves = [index == final for index in range(program.first_operator)]
    counted = [index < final for index in range(program.first_operator)]
    early: list[int] = []
    late: list[int] = []
    for index in range(program.first_operator, len(program.nodes)):
        inputs = program.inputs(index)
        moving = sum(moves[operand] << place for place, operand in enumerate(inputs))
        moves.append(bool(moving))
        counted.append(any(counted[operand] for operand in inputs))
        (late if counted[-1] else early).extend((index, moving))
    sizes = map(jobs[2 + 2 * final :].data.__getitem__, starts.data)
    tile = min(-(-max(sizes) // VECTOR), TILE) or 1
    tabulator = Tabulator(
        nodes=program.array,
        arity=program.arity,
        constants=program.constants - len(LITERALS),
        result=program.result,
        result_moves=moves[program.result],
        schedule=longs(early + late),
        hoisted=len(early) // 2,
        steps=len(early + late) // 2,
        tile=tile * VECTOR,
        codes=codes,
        rows=rows,
        stop=control.flag,
    )
    tabulator.allocate(cells=tile * VECTOR * len(program.nodes), counter=program.arity)
    kernel().tabulate(tabulator, jobs, starts, len(starts), constants)
    control.checkpoint()


def tabulate(predicate: Predicate, domains: Sequence[Domain], control: Control) -> Longs:
    """A row of bits over the last domain for each tuple of the others. Nothing may overflow."""
    sizes = list(map(len, domains))
    job = longs([0, *chain.from_iterable(zip(accumulate(sizes, initial=0), sizes, strict=False))])
    rows = np.zeros((math.prod(sizes[:-1]), (sizes[-1] + 63) // 64), dtype=np.int64)
    codes = np.concatenate([domain.codes for domain in domains])
    constants = longs(predicate.constants)
    run_jobs(Program.of(predicate.template), job, job[:1], constants, codes, rows, control)
    return rows


def apply(op: int, inputs: Sequence[Longs | int], count: int) -> Longs:
    """An operator applied to columns of `count` values, or to constants."""
    block = np.zeros((1 + len(inputs), -(-count // VECTOR) * VECTOR), dtype=np.int64)
    for row, column in enumerate(inputs, 1):
        block[row, :count] = column
    kernel().apply_operator(op, block[0], block[1], block[2], block[-1], count)
    return block[0, :count].copy()


def values_over(predicate: Predicate, domains: Sequence[Domain]) -> Longs:
    """The expression's value on every tuple, in lexicographic order. Nothing may overflow."""
    program, count = Program.of(predicate.template), math.prod(map(len, domains))
    grids = np.meshgrid(*(domain.codes for domain in domains), indexing="ij")
    columns: list[Longs | int] = [
        *(grid.ravel() for grid in grids),
        *predicate.constants,
        *LITERALS,
    ]
    for index in range(program.first_operator, program.value + 1):
        inputs = [columns[operand] for operand in program.inputs(index)]
        columns.append(apply(program.nodes[index][0], inputs, count))
    return np.broadcast_to(np.asarray(columns[program.value], dtype=np.int64), count)
