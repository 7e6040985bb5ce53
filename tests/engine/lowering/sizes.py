"""Limits under which small constraints take the paths of larger ones."""

from dataclasses import replace

from sacgui.engine.lowering.limits import Limits

NO_TABULATION = Limits(
    tiny_matrix_cells=0,
    small_matrix_cells=0,
    matrix_cells=0,
    tabulated_tuples=-1,
    fallback_cells=0,
    fallback_python_cells=0,
)
LARGE = replace(
    NO_TABULATION, eager_edges=0, compact_table_bytes=0, sampled_edges=0, sampled_excess=0
)
HUGE = replace(
    LARGE, tabulated_cells=0, function_cells=0, joint_parts=0, diagram_work=0, expanded_conflicts=0
)
DECOMPOSED = replace(NO_TABULATION, extremum_cells=0, hybrid_tuples=-1, reified_table_cells=-1)
