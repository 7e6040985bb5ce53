"""The ways of stating a constraint, among which `chooser` lets the user choose.

Start at `base`, which says what a form must do. `relation` is a list of ready relations, `text` an
expression or XCSP3, `pairs` a grid, `tuples` a table, and `common_globals` has a field for each
part of a global constraint. A new form is one class, and one entry in `chooser.FORMS`.
"""
