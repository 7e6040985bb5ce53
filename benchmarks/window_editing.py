"""Times keystrokes and edits in the real window, on models of 10,000 constraints.

    python benchmarks/window_editing.py [--profile TITLE]

A time is that of the main thread's CPU, from the key until the window has been drawn again.
That of a keystroke includes the thread that works out the preview.
"""

import argparse
import cProfile
import gc
import os
import pstats
import random
import sys
import tempfile
import time
from pathlib import Path

from reading import expressions, group

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sacgui.formats.files import loads
from sacgui.model.constraints import Intension
from sacgui.model.expressions import call
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Network
from sacgui.model.source.array_edits import add_array
from sacgui.model.source.parameter_edits import set_parameters
from sacgui.model.source.rule_edits import add_rule
from sacgui.workspace.editing import edits, rule_edits, variable_edits
from tests.views.driver import Driver

VARIABLES, CONSTRAINTS, N = 1000, 10_000, 142
DIAGONALS = "abs(x[i] - x[j]) != j - i for i in 0..n-1, j in i+1..n-1"
SUMS = "sum(x[i], x[j], x[(i + j) mod n]) != j - i for i in 0..n-1, j in i+1..n-1"
LESS = Intension.of(call("lt", "x[0]", "x[1]"))


def models():
    rng = random.Random(0)
    arcs = [(*rng.sample(range(VARIABLES), 2), rng.randrange(400)) for _ in range(CONSTRAINTS)]
    queens = add_array(set_parameters(Network(), {"n": N}), "x", ["n"], "0..n-1")
    return {
        "one rule": add_rule(queens, DIAGONALS),
        "a rule of sums": add_rule(queens, SUMS),
        "one group": loads(group(VARIABLES, arcs)),
        "separate constraints": loads(expressions(VARIABLES, arcs)),
    }


def steps(app):
    """For each title, what selects its subject and what is timed. None where it does not apply."""
    network, selection, editor = app.network, app.selection, app.workspace.editor
    first = network.current_source.items[0]
    kind = edits.kind_of(first)
    rule = first.rule.text if kind == "rule" else ""

    def edit(make, *arguments):
        return lambda: app.document.apply(make(*arguments))

    def begin_typing():
        editor.start_rule(f"x[i] != x[j] + 1 for i in 0..{N - 1}, j in i+1..{N // 10}")

    def on_first():
        selection.select_item(first.id)

    other = ConstraintTemplate(Intension.of(call("ne", call("add", "%0", "%2"), "%1")))
    return {
        "a keystroke in a rule of 10,000": (
            begin_typing,
            lambda: QTest.keyClick(app.inspector.rule.editor, Qt.Key.Key_1),
        ),
        "add a rule of 100": (
            editor.start_rule,
            lambda: editor.add_rule("x[i] != x[i+1] for i in 0..99"),
        ),
        "change a constraint": (
            lambda: selection.select_constraint(5000),
            edit(edits.ReplaceConstraint, 5000, LESS),
        ),
        "delete a constraint": (lambda: selection.select_constraint(5000), editor.delete),
        "type a given": (
            lambda: selection.select_variables(["x[7]"]),
            edit(rule_edits.SetGivens, {"x[7]": network.domain("x[7]")[0]}),
        ),
        "rename the array": (
            lambda: selection.select_declared("x"),
            edit(variable_edits.RenameArray, "x", "y"),
        ),
        "change the rule or the template": {
            "rule": (on_first, edit(rule_edits.ChangeRule, first.id, rule.replace("!=", ">"))),
            "group": (on_first, edit(edits.ChangeGroup, first.id, other)),
        }.get(kind),
        "change `n`": (
            lambda: selection.select_declared("n"),
            edit(rule_edits.SetParameter, "n", N + 1),
        )
        if network.parameters
        else None,
    }


def milliseconds(app, prepare, work, clock, profile=None):
    """The median of three runs."""

    def once():
        prepare()
        app.settle()
        start = clock()
        if profile:
            profile.enable()
        work()
        QApplication.processEvents()
        worker = app.inspector.rule.worker
        while worker.busy:
            time.sleep(0.005)
            QApplication.processEvents()
        QApplication.processEvents()
        if profile:
            profile.disable()
        spent = (clock() - start) * 1000
        assert app.document.history.index() or app.selection.lit.any(), "nothing was done"
        app.inspector.rule.forget_typing()
        app.document.history.setIndex(0)
        app.selection.clear()
        app.settle()
        return spent

    return f"{sorted(once() for _ in range(3))[1]:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--profile", default="", help="profile the rows that have this in them")
    wanted = parser.parse_args().profile
    application, rows = QApplication([]), {}
    gc.disable()  # As in the product, which collects between events.
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SACGUI_HOME"] = folder
        app, networks = Driver(Path(folder)), models()
        app.resize(1366, 768)
        for name, network in networks.items():
            app.document.open(network)
            app.settle()
            for title, step in steps(app).items():
                if wanted in f"{title}, {name}":
                    profile = cProfile.Profile() if wanted and step else None
                    clock = time.process_time if "keystroke" in title else time.thread_time
                    cell = milliseconds(app, *step, clock, profile) if step else ""
                    rows.setdefault(title, []).append(cell)
                    if profile:
                        pstats.Stats(profile).sort_stats("cumulative").print_stats(45)
        app.close()
    application.shutdown()
    print(f"| edit | {' | '.join(f'ms, {name}' for name in networks)} |\n|{' --- |' * 5}")
    for title, cells in rows.items():
        print(f"| {title} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
