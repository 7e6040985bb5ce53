"""Makes the binary propagators' bit matrices: one for each relation and pair of domains."""

from bisect import bisect
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, chain, pairwise
from operator import attrgetter

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import pack
from sacgui.engine.kernel.routines.assembly import Assembly
from sacgui.engine.kernel.routines.matrices import JOB_PROPAGATOR, JOB_SIZE, JOB_X, JOB_Y
from sacgui.engine.kernel.state import Compiled
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.arrays import Plans
from sacgui.engine.lowering.evaluator import new_tabulator
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.program import Program
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.cores import Workers, thread_count
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.integers import longs
from sacgui.model.relations import Predicate, Table, Template

_PAIRS_AT_ONCE = 2**14
_WORDS_FOR_A_THREAD = 2**18
"""These take a few milliseconds to tabulate, and a thread takes about half of one to start."""


class RefusedPairError(Exception):
    """Carries a binary propagator's index, and why its matrix cannot be made."""


def build_matrices(
    c: Compiled,
    assembly: Assembly,
    plans: Plans,
    control: Control,
    limits: Limits,
    threads: int | None,
) -> None:
    """Fill in `rows` and `rows_at`, given the scopes of the binary propagators."""
    c.allocate(rows=0, rows_at=2 * c.binaries)
    if not plans.relations:
        return
    jobs = np.zeros(JOB_SIZE * len(plans.relations), dtype=np.int64)
    words = kernel().place_matrices(c, assembly.matrix, jobs)
    memory.require(8 * words, "Tabulating the binary constraints", "Use smaller domains.")
    c.allocate(rows=words)
    starts = accumulate(map(len, plans.domains), initial=0)
    domain_at = dict(zip(starts, plans.domains, strict=False))
    count = min(len(plans.relations), words // _WORDS_FOR_A_THREAD)
    if count < 2:
        _make(c, jobs, plans.relations, domain_at, control, limits)
        return
    with Workers(count := min(count, thread_count(threads))) as workers:
        # Stop reaches every thread, and Pause only the run's own.
        parts, unpaused = [], Control()
        unpaused.flag = control.flag
        for a, b in pairwise(len(plans.relations) * i // count for i in range(count + 1)):
            own = jobs[JOB_SIZE * a : JOB_SIZE * b], plans.relations[a:b]
            parts.append(partial(_make, c, *own, domain_at, unpaused if a else control, limits))
        workers.run(parts)


def _make(
    c: Compiled,
    jobs: Longs,
    relations: Sequence[Predicate | Table],
    domain_at: dict[int, Domain],
    control: Control,
    limits: Limits,
) -> None:
    """A matrix for each job. `domain_at` has the domains by where their codes start."""
    tables: dict[int, Table] = {}
    templates: dict[Template, dict[int, Predicate]] = {}
    for job, relation in zip(range(0, len(jobs), JOB_SIZE), relations, strict=True):
        if isinstance(relation, Table):
            tables[job] = relation
        elif relation.template in templates:
            templates[relation.template][job] = relation
        else:
            templates[relation.template] = {job: relation}
    if tables:
        _from_tables(c, jobs, list(tables), list(tables.values()), control)
    cell = jobs.data
    for template, members in templates.items():
        program, constants = Program.of(template), [p.constants for p in members.values()]
        sides = [{cell[job + side] for job in members} for side in (JOB_X, JOB_Y)]
        ranges = [[bound for at in side for bound in domain_at[at].bounds] for side in sides]
        extremes = [(min(each), max(each)) for each in (*ranges, *zip(*constants, strict=True))]
        if program.bounds(extremes[:2], extremes[2:]):
            given = longs([*chain.from_iterable(constants)])
            most = max([domain_at[at].size for at in sides[1]])
            tabulator = new_tabulator(program, most, c.codes, c.rows, control)
            kernel().tabulate(tabulator, jobs, longs(members), len(members), given)
            control.checkpoint()
            continue
        for job, predicate in members.items():
            pair = [domain_at[cell[job + side]] for side in (JOB_X, JOB_Y)]
            try:
                bits = pack(dense.allowed(Intension(("x", "y"), predicate), pair, control, limits))
            except (dense.TooWideError, InputError) as error:
                culprit = cell[job + JOB_PROPAGATOR]
                raise RefusedPairError(culprit, str(error) or dense.OVERFLOW) from None
            c.rows[cell[job] :][: bits.size] = bits.ravel()
    block = np.empty(64, np.int64)
    kernel().transpose_matrices(c.rows, jobs, len(relations), block, control.flag)
    control.checkpoint()


def _from_tables(
    c: Compiled, jobs: Longs, chosen: list[int], tables: Sequence[Table], control: Control
) -> None:
    """The tables are joined a few at a time, which stay in the processor's cache."""
    arrays = list(map(attrgetter("tuples"), tables))
    counts = list(map(len, arrays))
    ends, begin = list(accumulate(counts)), 0
    batch = longs([*chosen, *counts, *map(bool, map(attrgetter("supports"), tables))])
    while begin < len(tables):
        end = bisect(ends, ends[begin] + _PAIRS_AT_ONCE)
        pairs = np.ascontiguousarray(np.concatenate(arrays[begin:end]), dtype=np.int64)
        kernel().set_pairs(c, jobs, batch, len(tables), begin, end, pairs, control.flag)
        control.checkpoint()
        begin = end
