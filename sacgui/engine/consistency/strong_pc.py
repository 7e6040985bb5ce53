"""Strong path consistency, on a bit matrix of all the pairs of values.

A singleton check removes only pairs that path consistency would (McGregor, 1979), so the matrix
starts from those checks. Each row is then revised through every third variable.
"""

from collections import defaultdict

import numpy as np

from sacgui.engine.consistency.binary import binary_propagation
from sacgui.engine.consistency.subproblems import domain_rows
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.packing import unpack
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Extension
from sacgui.model.relations import Table

_TITLE = "Strong path consistency"


def strong_pc(run: Run) -> bool:
    p = binary_propagation(run, _TITLE)
    pairs = domain_rows(p, _TITLE, "1-AC and path inverse consistency store nothing.")
    if not (p.establish() and rounds.close(p)):
        return False
    values, stride = p.values(), pairs.shape[1]
    with run.phase(CHECKS):
        main, touched = p.domains.copy(), np.zeros(len(pairs), dtype=np.uint8)
        for value in values:
            pairs[value, : len(main)] = main
            p.checkpoint()
        for value in values:
            run.trace.progress = value / len(pairs)
            mark = p.state.top
            p.assume(value)
            pairs[value, : len(main)] &= p.domains
            p.kernel.remove_from_duals(p.state, value, mark, pairs, stride, touched)
            p.leave(mark)

    # When each variable's pairs last changed, then the clock; and when each row was last revised.
    stamps, revised = np.ones(len(p.sizes) + 1, dtype=np.int64), [0] * len(pairs)
    with run.phase("Path checks"):
        while stale := [v for v in p.values() if revised[v] < stamps[-1]]:
            run.trace.pass_number += 1
            for value in filter(p.alive, stale):
                run.trace.progress = value / len(pairs)
                since, revised[value] = revised[value], int(stamps[-1])
                supported = p.kernel.revise_paths(p.state, pairs, stride, stamps, value, since)
                p.checkpoint()
                if not supported:
                    stamps[-1] += 1
                    if not p.remove([value], Cause.PATH):
                        return False
    with run.phase("Listing removed pairs"):
        _keep_removed_pairs(p, pairs)
    return True


def _keep_removed_pairs(p: Propagation, pairs: Longs) -> None:
    """Add a table of conflicts wherever pairs that the constraints allow have been removed."""
    state, offsets, network = p.state, p.offsets, p.run.network
    arcs_from = defaultdict(list)
    for arc in range(2 * state.binaries):
        arcs_from[state.scope[arc ^ 1]].append(arc)
    tables, count = [], 0
    for x, variable in enumerate(network.variables):
        rows = pairs[offsets[x] : offsets[x + 1], : len(p.domains)]
        lost = p.domains & ~rows
        for arc in arcs_from[x]:
            begin, end = state.first_word[state.scope[arc] :][:2]
            matrix = state.rows[state.rows_at[arc] :][: len(rows) * (end - begin)]
            lost[:, begin:end] &= matrix.reshape(len(rows), -1)
        lost[:, : state.first_word[x + 1]] = 0
        lost[[not p.alive(value) for value in range(offsets[x], offsets[x + 1])]] = 0
        memory.require(40 * int(np.bitwise_count(lost.view(np.uint64)).sum()), _TITLE, "Try BiSAC.")
        for y in np.unique(state.word_variable[np.flatnonzero(lost.any(axis=0))]).tolist():
            other = network.variables[y]
            block = np.ascontiguousarray(lost[:, state.first_word[y] : state.first_word[y + 1]])
            a, b = np.nonzero(unpack(block, len(other.domain)))
            table = Table(np.column_stack([variable.domain.codes[a], other.domain.codes[b]]), False)
            tables.append(
                Extension((variable.name, other.name), table, note="removed by strong PC")
            )
            count += len(a)
        p.checkpoint()
    p.run.constraints += tuple(tables)
    p.run.details["removed_pairs"] = count
