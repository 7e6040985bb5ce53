"""The Values tab. Start at `inconsistency_graph`.

`neighbourhood` chooses the values to show, and `ring` places them.
"""
