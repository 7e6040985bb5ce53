"""Every size at which one lowering gives way to another.

A constraint's *cells* are all the tuples of its domains, allowed or not. A limit is the most that
is still accepted. Tests pass in smaller ones, so that small constraints take the paths of large.
"""

from sacgui.model.frozen import frozen


@frozen
class Limits:
    tiny_matrix_cells: int = 2**13
    """Up to here a bit matrix is the quickest propagator on two variables."""
    small_matrix_cells: int = 2**18
    """Up to here, only a disjunction is preferred to a bit matrix."""
    matrix_cells: int = 2**24
    """The largest bit matrix for a table, or for an algorithm that asks for matrices."""
    matrix_cells_per_tuple: int = 64
    """Past `small_matrix_cells`, a table that is sparser than this is not made a matrix."""
    dense_cells: int = 2**28
    """The largest array with a cell for every tuple, and so the largest bit matrix of all."""
    bundle_bytes: int = 2**28
    """If bundles would take more, arcs are revised one at a time, from the matrices they share."""
    python_cells: int = 2**20
    """The most tuples that Python evaluates one by one, as it must for numbers past 64 bits."""

    tabulated_cells: int = 2**18
    """An expression with more cells is not tabulated by choice."""
    tabulated_tuples: int = 2**13
    """Nor is one that allows more tuples: the lowerings that follow are quicker."""
    short_table_tuples: int = 512
    """A table this short is worth making, however large a share of the cells it allows."""
    cells_per_tabulated_tuple: int = 8
    """A longer one must allow at most one cell in so many."""
    enumerated_cells: int = 2**24
    """The largest expression whose tuples AC3 and its kin check one by one."""
    function_cells: int = 2**20
    """The most tuples of arguments on which the values of a function are listed."""
    fallback_cells: int = 2**20
    """A constraint that is below GAC is tried again as one expression, up to this size."""
    fallback_python_cells: int = 2**12
    """Or is tabulated from its definition, up to this size, if its kind has no expression."""

    compact_table_blocks: int = 4
    """Blocks of 512 tuples. A longer table with no stars is quicker as lists of tuples."""
    compact_table_bytes: int = 2**27
    """The memory that the bitsets of one Compact-Table may take."""
    expanded_conflicts: int = 2**20
    """The most tuples that forbidden tuples with stars are expanded to."""
    hybrid_tuples: int = 2**14
    """A hybrid table that stands for no more tuples becomes an ordinary table."""
    hybrid_matches: int = 2**25
    """Rows times values. A hybrid table with more is left to its expression."""
    reified_table_cells: int = 2**10
    """Rows times columns. A larger table inside logic becomes an automaton, not an expression."""

    helper_values: int = 2**20
    """The most values of a helper variable, unless its own variables have about as many."""
    helper_range_factor: int = 4
    """A helper takes a whole range that is under so many times the values of its variables."""
    disjuncts: int = 48
    """The most that multiplying out may give. A disjunction as written may have any number."""
    exact_sum_work: int = 2**24
    """In an equation: the values times the words of partial sums. Past it, only bounds are used."""
    joint_parts: int = 32
    """A conjunction of more parts gets no time spent on a single plan for them all."""

    layer_edges: int = 2**20
    """The most edges in a layer of a decision diagram, before it is reduced."""
    diagram_work: int = 2**25
    """Edges times the numbers that each carries or computes, over all the layers."""
    sampled_edges: int = 2**12
    """From a layer this large on, a diagram that looks too large is first built on a sample."""
    sampled_excess: int = 256
    """It looks too large if the estimate for the layers ahead is so many times the limits."""
    eager_edges: int = 2**9
    """A larger diagram runs last, after a far smaller sound plan has done what it can."""

    pivot_ranges: int = 2**16
    """In a count around a pivot: its variables times the values of the pivot."""
    test_cells: int = 2**22
    """The cells of one test, in a count around a pivot or along a chain."""
    chain_words: int = 2**21
    """In a count along a chain: links times values times counts."""
    chain_row_words: int = 2**24
    """In an nValues along a chain: the bit matrices of its different links, for all the values."""
    cycle_values: int = 64
    """A chain that closes is propagated once for each value of its smallest variable."""

    extremum_cells: int = 2**26
    """The square of the values in a list, where one helper holds an extremum and its position."""
    transitions: int = 2**20
    """In an automaton that is made for a constraint. One that needs more is refused."""
    related_tasks: int = 256
    """A noOverlap or a cumulative with more gets no reasoning on sets of tasks, which takes n²."""
    general_tasks: int = 500
    """In a cumulative that time-tabling does not cover. One with more is refused."""


LIMITS = Limits()
