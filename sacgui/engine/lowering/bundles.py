"""Regroups the binary constraints for revising many neighbours at once."""

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.shapes import CACHED_ARCS, Sorting
from sacgui.engine.kernel.state import BUNDLE_SIZE, State
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.lowering.limits import LIMITS
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control


def bundle(state: State, control: Control, most_bytes: int = LIMITS.bundle_bytes) -> None:
    """The result is valid for the present domains and any smaller ones."""
    arcs, sorting = 2 * state.binaries, Sorting()
    if not arcs:
        return
    state.allocate(shape=arcs, first_band=state.variables + 1)
    sorting.allocate(order=arcs, keys=arcs, diagonals=64, measured=2 * CACHED_ARCS)
    done = 0
    while done < arcs:
        done = kernel().measure_arcs(state, sorting, done)
        control.checkpoint()
    state.allocate(bands=sorting.band_words)
    if sorting.band_words:
        kernel().fill_bands(state, sorting)
    count = kernel().order_arcs(state, sorting)
    if count * BUNDLE_SIZE * 4 > most_bytes:
        return
    state.allocate(first_bundle=2 * state.variables + 1, bundles=count * BUNDLE_SIZE)
    sorting.allocate(sources=count * VECTOR, table=(slots := 2 << count.bit_length()))
    rows = kernel().plan_bundles(state, sorting, slots - 1)
    if rows * VECTOR * 8 <= most_bytes and memory.fits(rows * VECTOR * 8):
        state.allocate(bundle_rows=rows * VECTOR)
        kernel().fill_bundles(state, sorting)
        state.bundled = 1
    control.checkpoint()
