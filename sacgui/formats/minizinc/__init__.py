"""MiniZinc models, by way of the user's own `minizinc` program.

Start at `compiler`, which flattens a model with our solver library for `flatzinc` to read.
`includes` finds the files that a model is made of, `registration` makes sacgui one of MiniZinc's
solvers, and `export` writes pruned domains as constraints.
"""
