"""The open network and the changes made to it.

Start at `document`, then `edits`, its undo commands. `editor` applies them to the selection,
`pairs` toggles one pair of values, and `placement` has a `layout` worked out on a thread, which
`arc_overlaps` finishes.
"""
