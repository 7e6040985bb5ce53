"""The ways of stating a constraint, among which `chooser` lets the user choose.

Start at `base`, which says what a form must do. `relation` is a list of ready relations, `text` a
typed constraint, `pairs` a grid, and `tuples` a table. `finder` finds a form by a word.

`kind` is the form of every global constraint. It is made from the description of the kind, with
an editor for each field: those of `fields` take text and picks, those of `tables` have cells, and
`parts` holds other constraints. So a new kind of constraint needs no code here. `cells` and
`pick_button` are the widgets that those share.
"""
