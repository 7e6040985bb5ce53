"""The routines that are not a wide propagator's. Each module here is a unit.

Start at `propagate`, which uses `domains`, `narrowing`, `queues` and `trail`. Matrices are
revised by `bitwise`, or by the published `ac3`, `ac4` and `ac6`. `sac` uses `branches`,
`ranges`, `variations` and `batches` of lanes. Preparing uses `evaluation`, `matrices`, `shapes` and
`bundling`.
"""
