"""The fastest way to SAC.

Start at `rounds`, which shares the values among provers (`prover`). One kind works `by_branches`
and the other `by_lanes`. docs/kernel.md walks through both.
"""
