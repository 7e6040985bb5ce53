"""Strong conservative dual consistency (Lecoutre, Cardon and Vion, 2007).

It is SAC, and a binary constraint keeps a pair only if each value survives the other's check. Each
pass checks the values of the binary constraints' variables and cuts pairs out of the matrices,
until one changes nothing. The other variables have no pairs to lose, and are left to `sac`.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.consistency.binary import matrix_propagation
from sacgui.engine.consistency.subproblems import Subproblems
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.packing import Mask, unpack
from sacgui.engine.kernel.routines.singletons import PAIRS
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Extension
from sacgui.model.relations import Table

_TITLE = "sCDC"


def scdc(run: Run) -> bool:
    p = matrix_propagation(run, _TITLE)
    if not (p.establish() and rounds.close(p)):
        return False
    state = p.state
    original = state.rows, state.rows_at
    with run.phase(CHECKS):
        _unshare(p)
        scopes = [c.scope if c else () for c in p.problem.constraints]
        binary = np.array([len(scopes[c]) == 2 for c in state.owner[: state.binaries]], np.uint8)
        paired = np.zeros(len(p.sizes), dtype=bool)
        ends = state.scope[: 2 * state.binaries][np.repeat(binary, 2) > 0]
        paired[ends] = True
        ever_cut, change = np.zeros_like(binary), True
        while change:
            run.trace.pass_number += 1
            start, cut = state.top, np.zeros_like(binary)
            if not _one_pass(p, paired, binary, cut):
                return False
            if len(changed := np.flatnonzero(cut).astype(np.int32)):
                # Until now, the bundles and limits were those of the old rows: sound, but weaker.
                state.bundled = 0
                bundle(state, run.control)
                p.kernel.schedule_some(state, changed, len(changed))
                if not p.propagate_main(Cause.PATH):
                    return False
            ever_cut |= cut
            change = bool(len(changed)) or state.top > start
            if not change and ever_cut.any() and (p.sizes[~paired] > 1).any():
                if not rounds.close(p, Cause.PATH):
                    return False
                change = state.top > start
    with run.phase("Listing removed pairs"):
        _keep_removed_pairs(p, original, ever_cut)
    return True


def _one_pass(
    p: Propagation, paired: Mask, binary: NDArray[np.uint8], cut: NDArray[np.uint8]
) -> bool:
    main = p.domains.copy()
    checks = Subproblems(p, skip_fixed=True, collects=PAIRS, main=main, cuttable=binary, cut=cut)
    for x in np.flatnonzero(paired).tolist():
        for value in checks.failing_between(*p.offsets[x : x + 2]):
            if not p.remove([value], Cause.PATH):
                return False
            main[:] = p.domains
    return True


def _unshare(p: Propagation) -> None:
    """Give each arc rows of its own."""
    state, arcs = p.state, np.arange(2 * p.state.binaries)
    heights = np.diff(state.first_value)[state.scope[arcs ^ 1]].astype(np.int64)
    lengths = heights * np.diff(state.first_word)[state.scope[arcs]]
    memory.require(8 * int(lengths.sum()), _TITLE, "SAC and 1-AC store no pairs.")
    if len(arcs):
        parts = zip(state.rows_at.tolist(), lengths.tolist(), strict=True)
        state.rows = np.concatenate([state.rows[at : at + length] for at, length in parts])
        state.rows_at = np.cumsum(lengths) - lengths


def _keep_removed_pairs(
    p: Propagation, original: tuple[Longs, Longs], cut: NDArray[np.uint8]
) -> None:
    """Each constraint that has lost pairs of live values becomes a table, in its own place."""
    state, network, alive = p.state, p.run.network, p.problem.alive(p.domains)
    on_pair = defaultdict(list)
    for matrix, scope in enumerate(state.scope[: 2 * state.binaries].reshape(-1, 2).tolist()):
        if len(network.constraints[state.owner[matrix]].scope) == 2:
            on_pair[min(scope), max(scope)].append(2 * matrix + (scope[0] < scope[1]))
    constraints, count = list(network.constraints), 0
    for (x, y), arcs in on_pair.items():
        if not cut[np.array(arcs) >> 1].any():
            continue
        live = np.outer(*(alive[p.offsets[v] : p.offsets[v + 1]] for v in (x, y)))
        before = [_allowed(*original, arc, live) for arc in arcs]
        kept = _allowed(state.rows, state.rows_at, arcs[0], live)
        count += int(np.count_nonzero(np.logical_and.reduce(before) & ~kept))
        supports = bool(2 * kept.sum() <= live.sum())
        a, b = np.nonzero(kept if supports else live & ~kept)
        memory.require(16 * len(a), _TITLE, "SAC and 1-AC store no pairs.")
        first, second = network.variables[x], network.variables[y]
        table = Table(np.column_stack([first.domain.codes[a], second.domain.codes[b]]), supports)
        for arc, allowed in zip(arcs, before, strict=True):
            if (allowed & ~kept).any():
                old = constraints[state.owner[arc >> 1]]
                new = Extension((first.name, second.name), table, line=old.line, **old.labels())
                constraints[state.owner[arc >> 1]] = new
        p.checkpoint()
    p.run.constraints = tuple(constraints)
    p.run.details["removed_pairs"] = count


def _allowed(rows: Longs, rows_at: Longs, arc: int, live: Mask) -> Mask:
    """The live pairs of an arc, with a row for each value that it revises against."""
    height, breadth = live.shape
    words = rows[rows_at[arc] :][: height * -(-breadth // 64)].reshape(height, -1)
    return unpack(words, breadth) & live
