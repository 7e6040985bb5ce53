"""Files that release 1067990 wrote, and what they hold. Never write them again with later code.

The paths in `home` are made up, and the results name no particular processor. The network's
constraints were gathered by table, as the release does for large tables, so that its comment has
every field. A release that changes a format adds a folder of its own.
"""

from pathlib import Path

from sacgui.engine.catalogue.options import Options
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Generator
from sacgui.experiments.studies.plan import Limits, StudyPlan, View
from sacgui.model.domains import plain
from sacgui.model.network import Array, Objective
from sacgui.model.notation import describe

RELEASE = Path(__file__).parent / "1067990"
PLAN_2 = Path(__file__).parent / "plan-2"
"""Plans of version 2, with their results."""
RULES_1 = Path(__file__).parent / "rules-1"
"""A model whose comment of rules has version 1, and a plan that sweeps its parameter."""

SWEEP = StudyPlan(
    "Étude",
    Generator(
        "random", {"variables": 6, "values": 3, "density": 0.6}, "tightness", (0.3, 0.5), 1, 4
    ),
    (
        Method(
            "algorithm", "sac3", Options(ac="ac2001", heuristic="fifo", merge=True), "SAC3, merged"
        ),
        Method("algorithm", "cc", Options(expand=True)),
        Method("algorithm", "sac", Options(threads=2)),
        Method("solver", "mac", Options(ordering="dom")),
        Method("solver", "sat", Options(encoding="k-ac", k=1)),
        Method("encoding", "ij", Options(i=1, j=1)),
        Method("encoding", "mixed", Options(thresholds=(10, 2.5))),
    ),
    Limits(30.5, 1500),
    View("removed", "median", False),
    "Two lines\nof notes",
)


def assert_is_the_lesson(network):
    assert [(v.name, list(map(plain, v.domain)), v.note) for v in network.variables] == [
        ("q[0]", [1, 2, 3], "first row"),
        ("my colour", ["light blue", "été", "red"], "the wall"),
        ("q[1]", [1, 2, 3], ""),
        ("n", [0, 1, 2, 3, 4, 9], ""),
        ("none", [], ""),
    ]
    assert [(describe(c), c.name, c.note) for c in network.constraints] == [
        ("table(q[0], q[1])", "one step -- up", ""),
        ("\"my colour\" != 'light blue' or q[0] = 1", "paint", "a note"),
        ("table(q[1], n)", "", ""),
        ("2 * q[0] + n <= 7", "", ""),
        ("allDifferent(q[0], q[1], n)", "", ""),
        ('table("my colour", n)', "", ""),
    ]
    first, _, second, _, _, last = network.constraints
    for table in (first.relation, second.relation):
        assert (table.tuples.tolist(), table.supports) == ([[1, 2], [2, 3]], True)
    colours = network.domain("my colour")
    assert [last.holds({"my colour": c, "n": 9}) for c in colours] == [True, True, False]
    placed = {"q[0]": (0, 0), "my colour": (120.5, -40), "q[1]": (240, 0)}
    assert {name: network.positions[name] for name in placed} == placed
    assert network.arrays == (Array("q", (2,), "two queens"),)
    assert network.objectives == (Objective(True, ("n",)),)
    assert network.note == "Week 3 <draft>"
    assert [notice for notice in network.notices if "objective" not in notice] == []
