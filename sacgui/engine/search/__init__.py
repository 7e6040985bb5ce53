"""Backtracking search, and what it maintains at each node.

For the published solvers start at `backtracking`, which walks the tree with a `strategy`: `mac`,
`msac` or `forward_checking`. For the others start at `auto`, which drives the compiled search of
`routines`, with a `searcher` for each thread, and has it recorded by `reporting`.

`replay` works out a node's domains again from its path. `objective` turns an objective into
constraints, and `bounding` into propagators whose bound can move.
"""
