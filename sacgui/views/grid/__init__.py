"""The Grid and Domains tabs, which both draw the variables as `panel`s of cells.

Start at `panel_view`, their common base. A panel is a `matrix` of variables or a `board` of
variables by values, and `packing` fits panels on the screen. Grid is `view`: `arrays` gives each
array its own shape, with the givens, boxes and queens that `patterns` finds. Domains is
`domain_map`, which puts every variable on a board.

Grid also edits: `selecting` picks cells, `bar` offers constraints and rules for them, and
`typing_givens` takes their values from the keyboard or from a pasted puzzle.
"""
