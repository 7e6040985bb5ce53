"""What the reports and the exports say of a run that goes on from moves by hand."""

import csv
import io
from collections import Counter
from dataclasses import replace

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings.proof import write_proof
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.model.builder import NetworkBuilder
from sacgui.model.network import Objective
from sacgui.workspace.running.execution import Request


def move_and_run(app, name, value):
    app.composer.what_if.remove(app.network.value_number(name, value))
    app.settle()
    return app.run("sac1")


def test_exports_keep_the_causes_of_earlier_removals(app, tmp_path):
    app.open_example("first-steps")
    app.run("sac1")
    result = move_and_run(app, "y", 3)
    with app.answering(tmp_path / "removed.csv"):
        app.window.file.export.removed.trigger()
    rows = csv.DictReader((tmp_path / "removed.csv").read_text().splitlines())
    causes = Counter(row["cause"] for row in rows)
    assert causes == Counter(CAUSE_LABELS[c] for c in app.composer.frame.causes if c)
    assert causes["Removed by hand"] == 1
    assert causes["Removed by AC"] == result.removed_by_ac == 3
    assert "removed 1 value. Propagation had already removed 7 more." in result.notices[0]
    by_hand = [c for c in result.network.constraints if c.note == "Removed by hand"]
    assert [(c.scope, c.relation.tuples.tolist()) for c in by_hand] == [(("y",), [[3]])]
    write_proof(result, cnf := io.BytesIO(), io.BytesIO(), Control())
    assert b"p cnf" in cnf.getvalue()


def test_what_a_bound_removed_keeps_its_cause_and_its_reason(app):
    builder = NetworkBuilder()
    builder.variable("x", range(6))
    builder.variable("y", range(6))
    builder.require("x != y")
    app.open(replace(builder.build(), objectives=(Objective(True, ("x",)),)))
    app.workspace.start(Request("ac", Options(bound=2)))
    app.settle()
    move_and_run(app, "y", 4)
    result = move_and_run(app, "y", 5)
    assert result.trace.log["cause"].tolist() == [Cause.AC] * 3 + [Cause.USER] * 2
    app.selection.select_value(app.network.value_number("x", 5))
    app.settle()
    assert "x <= 2" in app.inspector.value.details.toPlainText().replace("≤", "<=")
