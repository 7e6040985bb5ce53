"""The fastest way to SAC.

The work is done by `kernel/routines/rounds.py`, which docs/kernel.md walks through. Here, start at
`rounds`, which runs that on several threads. Each has a `prover`, with its `branches` and `lanes`.
"""
