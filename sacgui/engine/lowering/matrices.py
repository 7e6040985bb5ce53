"""Makes the binary propagators' bit matrices: one for each relation and pair of domains."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import pack
from sacgui.engine.kernel.state import Compiled
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.evaluator import run_jobs
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.program import LITERALS, Program
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.relations import Predicate, Table, Template

_PAIRS_AT_ONCE = 2**16


class RefusedPairError(Exception):
    """Carries a binary propagator's index, and why its matrix cannot be made."""


def build_matrices(
    compiled: Compiled,
    domains: Sequence[Domain],
    relations: Sequence[Predicate | Table],
    control: Control,
    limits: Limits,
) -> None:
    """Fill in `rows` and `rows_at`, given the scopes of the binary propagators."""
    compiled.rows = compiled.rows_at = np.zeros(0, dtype=np.int64)
    if not relations:
        return
    numbers: dict[Domain, int] = {}
    domain_number = np.array([numbers.setdefault(d, len(numbers)) for d in domains], dtype=np.int64)
    scopes = compiled.scope[: 2 * len(relations)].reshape(-1, 2)
    _, relation = np.unique(np.fromiter(map(id, relations), np.int64), return_inverse=True)
    keys = (relation * len(numbers) + domain_number[scopes[:, 0]]) * len(numbers)
    _, examples, matrix = np.unique(
        keys + domain_number[scopes[:, 1]], return_index=True, return_inverse=True
    )

    # Identities differ from run to run, and the order of the matrices must not.
    matrix = np.argsort(np.argsort(examples))[matrix]
    examples = np.sort(examples)

    x, y = scopes[examples].T
    first, sizes = compiled.code_at, np.diff(compiled.first_value)
    height, breadth = sizes[x].astype(np.int64), sizes[y].astype(np.int64)
    words = np.column_stack([breadth * ((height + 63) // 64), height * ((breadth + 63) // 64)])
    memory.require(
        8 * int(words.sum()), "Tabulating the binary constraints", "Use smaller domains."
    )
    starts = (np.cumsum(words) - words.ravel()).reshape(-1, 2)
    compiled.rows = np.zeros(int(words.sum()), dtype=np.int64)
    compiled.rows_at = starts[matrix].ravel()

    jobs = np.column_stack([starts[:, 1], first[x], height, first[y], breadth])
    tables: dict[int, Table] = {}
    templates: dict[Template, dict[int, Predicate]] = {}
    for job, example in enumerate(examples.tolist()):
        made_of = relations[example]
        if isinstance(made_of, Table):
            tables[job] = made_of
        else:
            templates.setdefault(made_of.template, {})[job] = made_of
    _from_tables(compiled, jobs[list(tables)], list(tables.values()), control)
    bounds = np.array([domain.bounds for domain in numbers], dtype=np.int64)
    for template, members in templates.items():
        chosen = list(members)
        constants = np.array([p.constants + LITERALS for p in members.values()], dtype=np.int64)
        ranges = [bounds[domain_number[side[chosen]]] for side in (x, y)]
        variables = [(int(side.min()), int(side.max())) for side in ranges]
        extremes = list(
            zip(constants.min(axis=0).tolist(), constants.max(axis=0).tolist(), strict=True)
        )
        program = Program.of(template)
        if program.bounds(variables, extremes[: -len(LITERALS)]):
            batch = np.hstack([jobs[chosen], constants])
            run_jobs(program, batch, compiled.codes, compiled.rows, control)
            continue
        for job, predicate in members.items():
            pair = [domains[x[job]], domains[y[job]]]
            try:
                bits = pack(dense.allowed(Intension(("x", "y"), predicate), pair, control, limits))
            except (dense.TooWideError, InputError) as error:
                raise RefusedPairError(int(examples[job]), str(error) or dense.OVERFLOW) from None
            compiled.rows[jobs[job, 0] :][: bits.size] = bits.ravel()

    turns = np.column_stack([starts[:, 1], starts[:, 0], height, breadth])
    kernel().transpose_matrices(
        compiled.rows, turns, len(turns), np.zeros(64, np.int64), control.flag
    )
    control.checkpoint()


def _from_tables(compiled: Compiled, jobs: Longs, tables: list[Table], control: Control) -> None:
    if not tables:
        return
    arrays = [table.tuples for table in tables]
    counts = list(map(len, arrays))
    jobs = np.column_stack([jobs, counts, [table.supports for table in tables]])
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_AT_ONCE)) + 1
    for begin, end in pairwise([0, *cuts.tolist(), len(tables)]):
        pairs = np.ascontiguousarray(np.concatenate(arrays[begin:end]), dtype=np.int64)
        batch = jobs[begin:end]
        kernel().set_pairs(compiled.rows, batch, len(batch), compiled.codes, pairs, control.flag)
        control.checkpoint()
