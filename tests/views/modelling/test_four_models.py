"""Each model is built from an empty window, by keys and clicks alone."""

from itertools import permutations

from PySide6.QtTest import QTest

from tests.views.driver import LEFT

PUZZLE = """
53..7....
6..195...
.98....6.
8...6...3
4..8.3..1
7...2...6
.6....28.
...419..5
....8..79
"""
DURATIONS, MACHINES = [(3, 2, 2), (2, 1, 4), (4, 3, 1)], [(0, 1, 2), (0, 2, 1), (1, 2, 0)]


def test_n_queens(queens):
    app = queens.app
    queens.adds("Rule", "all\tq[])\n")
    queens.adds("Rule", "abs(q[i] - q[j]) != j - i")
    app.hit("Alt+Return", "Return")
    assert [item.rule.text for item in app.network.current_source.rules] == [
        "allDifferent(q[])",
        "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in i+1..n-1",
    ]
    assert queens.counts_solutions() == 2
    app.click_text(queens.inspector, "n = 4")
    queens.types("8\n")
    assert queens.counts_solutions() == 92
    app.hit("Ctrl+Z")
    assert (app.network.parameters, len(app.network.constraints)) == ({"n": 4}, 7)


def test_a_sudoku_with_its_givens(student):
    app = student.app
    student.adds("Array", "\n9 x 9\n1..9\n")
    for part in ("row", "column", "3 × 3 block"):
        student.takes("Rule", f"All differ in each {part}")
    QTest.mouseClick(app.bench.grid, LEFT, pos=app.bench.grid.rect().center())
    student.pastes(PUZZLE)
    assert student.counts_solutions() == 1
    solution = app.execution.outcome.solution
    assert [solution[f"x[0][{c}]"] for c in range(9)] == [5, 3, 4, 6, 7, 8, 9, 1, 2]


def test_a_map_colouring(student):
    student.adds("Parameter", "borders\n0 1\n0 2\n1 2\n1 3\n2 3\n2 4\n2 5\n3 4\n4 5\n\n")
    student.adds("Array", "colour\n7\nred green blue\n")
    student.takes("Rule", "Each pair in borders")
    assert student.app.network.current_source.label(3) == "1 beside 3"
    assert student.counts_solutions() == 18
    student.app.workspace.editor.start_array()
    student.types("other\n3\nred green\n")
    student.takes("Rule", "Pairs that you list differ")
    assert student.app.constraints()[9:] == ["other[0] != other[1]", "other[1] != other[2]"]


def test_a_job_shop_with_a_makespan(student):
    app = student.app
    for name, rows in (("d", DURATIONS), ("m", MACHINES)):
        student.adds("Parameter", f"{name}\n")
        student.pastes("".join("\t".join(map(str, row)) + "\n" for row in rows))
        student.types("\n")
    student.adds("Array", "start\n3 x 3\n0..sum(d)\n")
    student.takes("Rule", "In each row, one after another")
    student.takes("Rule", "No overlap on a machine")
    student.takes("Objective", "The makespan")
    app.click_text(student.inspector, "Optimise")
    app.settle()
    outcome = app.execution.outcome
    assert (outcome.objective, outcome.optimal) == (shortest_makespan(), True)
    assert "maximum(start[i][j] + d[i][j]" in app.bench.verdict.text.text()


def shortest_makespan():
    """Starts each task as early as it can, in every order of the jobs' steps."""

    def makespan(order):
        steps, jobs, machines = [0] * 3, [0] * 3, [0] * 3
        for job in order:
            machine, duration = MACHINES[job][steps[job]], DURATIONS[job][steps[job]]
            jobs[job] = machines[machine] = max(jobs[job], machines[machine]) + duration
            steps[job] += 1
        return max(jobs)

    return min(map(makespan, set(permutations([0, 1, 2] * 3))))
