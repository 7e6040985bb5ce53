"""Regroups the binary constraints for revising many neighbours at once."""

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.state import BUNDLE_SIZE, State
from sacgui.engine.kernel.structs import VECTOR, vectors
from sacgui.engine.lowering.limits import LIMITS
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control

_WORDS_AT_ONCE = 2**24


def bundle(state: State, control: Control, most_bytes: int = LIMITS.bundle_bytes) -> None:
    """The result is valid for the present domains and any smaller ones."""
    arcs = 2 * state.binaries
    if not arcs:
        return
    widths = np.diff(state.first_word)
    step = max(_WORDS_AT_ONCE // (64 * int(widths[state.scope[:arcs]].max()) ** 2), 1)
    state.shape = np.zeros(arcs, dtype=np.uint8)
    band_words, diagonals = np.zeros(arcs, dtype=np.int64), np.zeros(64, dtype=np.int64)
    for begin in range(0, arcs, step):
        kernel().measure_arcs(state, begin, min(begin + step, arcs), band_words, diagonals)
        control.checkpoint()

    banded = np.flatnonzero(band_words)
    banded = banded[np.argsort(state.scope[banded ^ 1], kind="stable")].astype(np.int32)
    lengths = np.bincount(state.scope[banded ^ 1], band_words[banded], state.variables)
    state.first_band = np.append(0, np.cumsum(lengths)).astype(np.int64)
    state.bands = np.zeros(state.first_band[-1], dtype=np.int64)
    kernel().fill_bands(state, banded, len(banded), diagonals)

    useful = np.flatnonzero((state.limit[:arcs] > 0) & (band_words == 0))
    group = 2 * state.scope[useful ^ 1].astype(np.int64) + state.shape[useful]
    # Arcs that share a matrix end up side by side, so that more bundles share their rows.
    keys = (group << 37) - (state.limit[useful].astype(np.int64) << 8) + state.rows_at[useful] % 251
    order = useful[np.argsort(keys, kind="stable")]
    words = np.bincount(group, widths[state.scope[useful]])
    count = int(np.ceil(words / VECTOR).sum())
    if count * BUNDLE_SIZE * 4 > most_bytes:
        return
    state.first_bundle = np.zeros(2 * state.variables + 1, dtype=np.int32)
    state.bundles = np.zeros(count * BUNDLE_SIZE, dtype=np.int32)
    sources = np.zeros(count * VECTOR, dtype=np.int64)
    table = np.zeros(2 << count.bit_length(), dtype=np.int64)
    rows = kernel().plan_bundles(
        state, order.astype(np.int32), len(order), sources, table, len(table) - 1
    )
    if rows * VECTOR * 8 <= most_bytes and memory.fits(rows * VECTOR * 8):
        state.bundle_rows = vectors(rows)
        kernel().fill_bundles(state, sources)
        state.bundled = 1
    control.checkpoint()
