"""The timeline and the charts of a run.

Start at `panel`. `curves` turns the run into curves, as of the timeline's position, and a
`run_chart` draws one over those that `history` has kept. `work` ranks the groups of constraints.
"""
