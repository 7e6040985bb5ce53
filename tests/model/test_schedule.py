"""Which tasks and resources are found in a network."""

from functools import reduce
from itertools import combinations

import pytest

from sacgui.model.builder import NetworkBuilder
from sacgui.model.expressions import call
from sacgui.model.schedule import Schedule, Task, schedule_of
from sacgui.model.source.rule_edits import add_rule


def found(*lines, size=6):
    builder = NetworkBuilder()
    builder.array("s", size, range(20))
    builder.array("d", 2, [1, 2])
    builder.array("b", 2, [0, 1])
    return schedule_of(reduce(add_rule, lines, builder.build()))


def starts(schedule):
    return [sorted(schedule.tasks[use.task].start for use in r.uses) for r in schedule.resources]


def test_a_task_on_two_resources_is_one_task():
    schedule = found(
        "cumulative(s[0..2], [2, 3, 4], [1, 0, 2]) < 4", "noOverlap(s[1..3], [3, 4, d[0]])"
    )
    assert schedule.tasks == (("s[0]", 2), ("s[1]", 3), ("s[2]", 4), ("s[3]", "d[0]"))
    assert schedule.resources == (
        (((0, 1), (2, 2)), 3, (0,), False),
        (((1, 1), (2, 1), (3, 1)), 1, (1,), True),
    )


@pytest.mark.parametrize(
    ("line", "lengths"),
    [
        ("s[0] + 2 <= s[1] or s[1] + 3 <= s[0]", (2, 3)),
        ("s[0] >= 3 + s[1] or s[1] - s[0] >= 2", (2, 3)),
        ("s[0] + 1 < s[1] or s[0] - 2 > s[1]", (2, 3)),
        ("s[0] + d[0] <= s[1] or s[1] + d[1] + 1 <= s[0]", ("d[0]", call("add", "d[1]", 1))),
        ("noOverlap(s[0..1], [2, 3])", (2, 3)),
    ],
)
def test_a_disjunction_is_read_however_it_is_written(line, lengths):
    assert found(line).tasks == tuple(map(Task, ("s[0]", "s[1]"), lengths))


@pytest.mark.parametrize(
    "line",
    [
        "s[0] + 2 <= s[1] or s[2] + 3 <= s[0]",
        "s[0] <= s[1] or s[1] <= s[0]",
        "s[0] + 2 <= s[1] or s[1] * 2 <= s[0]",
        "s[0] + 2 <= s[1] and s[1] + 3 <= s[0]",
        "s[0] + 2 <= s[1]",
        "noOverlap([(s[0], s[1]), (s[2], s[3])], [(1, 2), (3, 4)])",
    ],
)
def test_what_only_resembles_a_schedule_is_not_one(line):
    assert found(line) == Schedule()


def test_the_pairs_of_an_open_shop_make_its_jobs_and_its_machines():
    sets = [[0, 1, 2], [3, 4, 5], [0, 3], [1, 4], [2, 5]]
    pairs = [pair for each in sets for pair in combinations(each, 2)]
    schedule = found(
        *(f"s[{a}] + {a + 1} <= s[{b}] or s[{b}] + {b + 1} <= s[{a}]" for a, b in pairs)
    )
    assert starts(schedule) == [[f"s[{i}]" for i in each] for each in sets]
    assert [r.constraints for r in schedule.resources] == [(0, 1, 2), (3, 4, 5), (6,), (7,), (8,)]
    assert [task.length for task in schedule.tasks] == [1, 2, 3, 4, 5, 6]


def test_a_length_that_depends_on_the_next_task_is_the_least():
    schedule = found(
        "noOverlap([s[0], s[1]], [5, 1])",
        "noOverlap([s[0], s[2]], [3, 1])",
        "noOverlap([s[1], s[2]], [2, 1])",
    )
    assert [task.length for task in schedule.tasks] == [3, 1, 1]


def test_tasks_before_and_after_the_resources_are_kept():
    schedule = found(
        "noOverlap(s[1..3], [1, 1, 1])", "s[0] + 4 <= s[1]", "s[4] >= s[3] + 1", "s[5] != s[0]"
    )
    assert (schedule.tasks[0], schedule.tasks[4:]) == (("s[0]", 4), (("s[4]", 0),))


def test_a_resource_with_room_for_one_is_a_machine():
    one, two = found(
        "cumulative(s[0..1], [2, 3], b[]) <= 1", "cumulative(s[0..1], [2, 3], d[]) >= 0"
    ).resources
    assert (one.disjunctive, two.disjunctive, two.capacity) == (True, False, None)


def test_a_machine_that_is_stated_twice_is_one_resource():
    schedule = found(
        "s[i] + 2 <= s[j] or s[j] + 2 <= s[i] for i in 0..2, j in i+1..2",
        "cumulative(s[0..2], [2, 2, 2], [1, 1, 1]) <= 1",
        "cumulative(s[0..2], [2, 2, 2], [1, 1, 1]) <= 2",
    )
    assert [r.constraints for r in schedule.resources] == [(0, 1, 2, 3), (4,)]
