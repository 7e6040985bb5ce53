"""Times one edit of each sort, and a save, on a model of 10,000 constraints.

    python benchmarks/editing.py

Each edit is timed with what the window asks for next: the identity of every constraint.
"""

import random
import time
from dataclasses import replace

from reading import expressions, group

from sacgui.formats.files import dumps, loads
from sacgui.model.constraints import Intension
from sacgui.model.expressions import call
from sacgui.model.source import constraint_edits as edit
from sacgui.model.source.variable_edits import delete_variables, rename_variables

VARIABLES, CONSTRAINTS = 1000, 10_000
LESS = Intension.of(call("lt", "x[0]", "x[1]"))
EDITS = {
    "add a constraint": lambda n: edit.add_constraints(n, [LESS]),
    "change a constraint": lambda n: edit.replace_constraint(n, 5000, LESS),
    "remove a constraint": lambda n: edit.remove_constraints(n, [5000]),
    "give the first item a note": lambda n: edit.label_item(n, 0, note="apart"),
    "rename a variable": lambda n: rename_variables(n, {"x[7]": "y"}),
    "delete a variable": lambda n: delete_variables(n, ["x[7]"]).network,
    "`dataclasses.replace`": lambda n: replace(n, constraints=n.constraints[1:]),
}


def milliseconds(work):
    """The least of five runs."""

    def once():
        start = time.process_time()
        work()
        return (time.process_time() - start) * 1000

    return f"{min(once() for _ in range(5)):.0f}"


def main():
    rng = random.Random(0)
    arcs = [(*rng.sample(range(VARIABLES), 2), rng.randrange(400)) for _ in range(CONSTRAINTS)]
    networks = [loads(form(VARIABLES, arcs)) for form in (group, expressions)]
    print("| edit | ms, one group | ms, separate constraints |\n| --- | --- | --- |")
    for title, change in EDITS.items():
        times = (milliseconds(lambda n=n, f=change: f(n).current_source.keys) for n in networks)
        print(f"| {title} | {' | '.join(times)} |")
    print(f"| save | {' | '.join(milliseconds(lambda n=n: dumps(n)) for n in networks)} |")


if __name__ == "__main__":
    main()
