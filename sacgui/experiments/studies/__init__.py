"""Many methods on many instances, under limits, in a way that can be resumed.

Start at `study`. It crosses the `instances` and methods of a `plan` (read by `plan_file`) into
`jobs`, hands them to `runners` or a `cluster`, and appends their rows to `results`. `summary`
averages one of the `metrics` over the seeds. A `collection` names its instances, as a paper's table
does, and `agreement` sets their figures beside the `published` ones. `verdicts` judges a
paper's `claims` by the results, and `contest` sets solvers' answers against each other.
"""
