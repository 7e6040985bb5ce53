"""Compact forms: clauses with auxiliary variables, for constraints too wide to tabulate.

Start at `forms`, which gives one constraint its form. `kinds` has the global constraints, with
`diagrams` and `circuit`, and `terms` has the operators of expressions. Those rest on `arithmetic`
and `sums` over `numbers`, and everything on the gates of a `formula`.

Every auxiliary variable is defined by the values, so a solution is exactly one model.
"""
