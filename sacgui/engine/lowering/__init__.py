"""Turns a network into the kernel's arrays. Start at `lowerings`, then read `planner`.

A *lowering* is one way to turn a constraint into a `plan`: propagators, perhaps over helper
variables. `planner` takes the first in the table `lowerings` that suits the constraint, its domains
and the algorithm's `request`, at the sizes in `limits`. `compiler` does that for a whole network,
and `arrays` and `matrices` lay the plans out.
"""
