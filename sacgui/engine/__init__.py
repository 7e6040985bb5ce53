"""Filtering, search and encodings. Nothing here knows about Qt or file formats.

Start at `running/runner.py`, which looks an algorithm up by name, checks its options, runs it and
makes a result. Each package imports only those below it in this list:

- `explain`: why a value was removed, minimal conflicts, and moves made by hand.
- `running`: runs an algorithm or a solver, and says whether its result is exact.
- `plugins` and `encodings`: users' own algorithms, and the translations to SAT.
- `search`: the solvers.
- `consistency`: the filtering algorithms, a file each.
- `fast_sac`: the default `sac`.
- `propagation`: the steps that algorithms are written in, such as `check` and `remove`.
- `lowering`: chooses the propagators of each constraint, and lays them out as arrays.
- `propagators`: the compiled filtering of one shape of constraint, a file each.
- `kernel`: the compiled domains, queues and propagation loop, and their compiler.
- `runtime`: a run's log, counters and result, and Stop, Pause and Step.
- `catalogue`: the tables of algorithms, levels and options.

The catalogue gives each algorithm's function by name, and imports it only when it is run.
"""
