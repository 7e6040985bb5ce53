"""A model as its author wrote it: a tree of items that expands to the network's constraints.

Start with `items`, then `tree`, which has `Source`. A group or a slide holds a template: see
`globals.placeholders`.
`constraint_edits` and `variable_edits` are pure functions from a network to a changed one.
`matching` brings a source up to date after `dataclasses.replace`; see `Network.current_source`.
"""
