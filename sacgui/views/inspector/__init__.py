"""The panel that edits or explains the selection.

Start at `panel`, which shows one `page` at a time: `overview` when nothing is selected,
`variables`, `constraint` (with its `forms`), `group`, `objective`, or `value` (with its `reasons`).
`offers` shows what a refused text probably meant, and `kept_text` keeps it for mending.
`undo_keys` lets Undo reach the network from a field.
"""
