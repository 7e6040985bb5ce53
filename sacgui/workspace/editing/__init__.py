"""The open network and the changes made to it.

Start at `document`, then its undo commands in `edits` and `variable_edits`, with their `checks`.
`change` says what became of each variable and constraint. `editor` applies edits to the selection,
`pairs` toggles one pair of values, and `placement` has a `layout` worked out on a thread, which
`arc_overlaps` finishes.
"""
