"""A model as its author wrote it: a tree of items that expands to the network's constraints.

Start with `items`, then `tree`, which has `Source`. A group or a slide holds a template: see
`globals.placeholders`. The modules named `…_edits` are pure functions from a network to a changed
one. `rebuilding` is what they call when parameters or arrays change: it works out variables with
`declaring`, and the members of rules with `rule_items`.
`matching` brings a source up to date after `dataclasses.replace`; see `Network.current_source`.
"""
