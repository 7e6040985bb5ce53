"""Reasons and hints in the window."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QUrl

import sacgui
from sacgui.engine.runtime.trace import Cause
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.display.frame import ValueState
from sacgui.workspace.running import questions as questions_module
from tests.engine.explain.replaying import check


@pytest.fixture
def app(start):
    """x < y, x < z, and y, z, w all different, over 1..3."""
    driver = start()
    driver.open_example("first-steps")
    return driver


def in_state(app, state):
    return {app.network.value_at(v) for v in np.flatnonzero(app.composer.frame.states == state)}


def lit(app):
    return {app.network.variables[x].name for x in app.composer.frame.involved}


def follow(app, link):
    """Click a link, which must be in the text."""
    text = app.inspector.page.reason.text
    assert f'"{link}"' in text.toHtml()
    text.anchorClicked.emit(QUrl(link))
    app.settle()


def test_a_reason_is_played_and_leads_to_earlier_removals_and_back(app):
    app.run("sac1")
    app.click_value("w", 2)
    questions, page = app.composer.questions, app.inspector.value
    asked = questions.current
    assert all(typeset(text) in page.details.toPlainText() for text in asked.reason.sentences)
    assert in_state(app, ValueState.GOING) == {("w", 2)} and lit(app) == set("yzw")
    played = []
    for _ in asked.reason.steps:
        app.click(page.reason.next)
        going = in_state(app, ValueState.GOING) - {("w", 1), ("w", 3)}
        played.append((in_state(app, ValueState.TESTED), going, app.composer.frame.failing))
    supposed = {("w", 2)}
    assert played[:2] == [(supposed, set(), False), (supposed, {("y", 2)}, False)]
    assert played[-2:] == [(supposed, set(), True), (set(), supposed, False)]
    assert not page.reason.next.isEnabled()
    follow(app, "step:1")
    assert lit(app) == set("yw") and app.bench.footer.text.text().endswith("y must be 3.")
    follow(app, f"value:{app.network.value_number('y', 1)}")
    assert page.details.toPlainText().strip().endswith("y cannot be 1.")
    app.click(page.back)
    app.settle()
    assert questions.current is asked and asked.step == 1 and not page.back.isVisible()
    app.click_value("z", 1)  # An earlier removal can be clicked in the view too.
    assert page.back.text() == "‹ Back to w = 2"

    app.click(page.back)
    assert asked.log is None
    app.click(page.reason.log)
    app.settle()
    assert all(typeset(step.text) in page.details.toPlainText() for step in asked.log.steps)
    follow(app, "step:1")
    assert app.composer.frame.arcs == {(asked.log.steps[1].constraint, asked.log.steps[1].variable)}
    app.click(page.reason.log)
    assert "is minimal" in page.reason.summary.text()


def test_a_new_question_stops_the_old_one(app, monkeypatch):
    app.run("sac1")
    began, go_on, controls = threading.Event(), threading.Event(), []

    def explain(trace, network, value, options, control, **more):
        controls.append(control)
        began.set()
        go_on.wait(60)
        return sacgui.engine.explain.explain(trace, network, value, options, **more)

    monkeypatch.setattr(questions_module, "explain", explain)
    app.selection.select_value(app.network.value_number("w", 2))
    app.wait_until(began.is_set)
    assert app.inspector.value.verdict.text() == "Working it out…"
    app.selection.select_value(app.network.value_number("y", 1))
    go_on.set()
    app.settle()
    assert [control.stopped for control in controls] == [True, False]
    assert app.inspector.value.verdict.text().startswith("y = 1 ")


def test_presenting_walks_the_reason_and_keeps_the_run(app):
    outcome = app.run("sac1")
    app.click_value("w", 2)
    sentences = list(map(typeset, app.composer.questions.current.sentences))
    app.hit("F11")
    line, shown = app.window.presentation_bar.line, []
    for key in ["Space", "PgDown", *["Space"] * len(sentences)][: len(sentences)]:
        app.hit(key)
        shown.append(line.text())
    assert shown == sentences
    app.hit("PgUp")
    assert line.text() == sentences[-2]
    app.hit("Space", "Space", "Space", "PgDown")
    assert app.execution.outcome is outcome and line.text() == outcome.sentence()


def test_presenting_a_hint_says_something_new_at_each_press(app):
    app.hit("F11", "F3")
    line, said = app.window.presentation_bar.line, []
    for key in ("Space", "Space", "PgUp", "Space", "Space", "Space"):
        said.append(line.text().split()[0])
        app.hit(key)
    assert said == ["Look", "It", "The", "It", "The", "Look"]


def test_the_default_sac_offers_an_algorithm_with_pseudo_code_which_is_enlarged(app):
    app.window.run.picker.choose("sac")
    app.hit("F7")
    code = app.bench.code
    app.click(code.instead)
    app.settle()
    assert app.execution.request.name == "sac1" and app.execution.paused
    assert code.lit and not code.instead.isVisible()
    usual = code._lines[0].fontMetrics().height()
    app.hit("F11")
    assert code.isVisible() and code._lines[0].fontMetrics().height() > 1.3 * usual


def test_every_kind_of_failure_has_a_reason(app):
    why, questions, answer = (
        app.window.run.reasons.why,
        app.composer.questions,
        app.inspector.answer,
    )
    assert not why.isEnabled()
    app.click_value("x", 2)
    assert questions.current.sentences[0] == "Suppose that x is 2."
    check(questions.current.reason)
    assert "a contradiction" in app.inspector.value.details.toPlainText()
    app.click(app.inspector.value.assign)
    app.settle()
    app.click_text(app.bench.footer, "Why?")
    app.settle()
    assert answer.isVisible() and questions.current.sentences[-1].endswith("a contradiction.")
    follow(app, f"value:{app.network.value_number('x', 1)}")
    assert app.inspector.value.verdict.text() == "x = 1 was removed by hand."
    app.click(app.inspector.value.back)
    assert answer.isVisible() and app.composer.what_if.situation

    app.open_example("queens")
    app.window.run.picker.choose("fc")
    app.hit("F7", "F7", "F7", "Shift+F3")
    assert answer.verdict.text().startswith("q[2] has no value left after")
    assert questions.current.reason.minimal and app.execution.paused
    check(questions.current.reason)

    app.open_example("timetable")
    app.run("ac")
    app.hit("Shift+F3", "Ctrl+Down")
    assert answer.verdict.text() == "The network has no solution."
    assert len(questions.current.reason.constraints) == 4 and len(lit(app)) == 2
    app.hit("Escape")
    assert app.inspector.overview.isVisible() and not lit(app)


def test_a_hint_comes_in_three_stages_and_leads_to_the_closure(app):
    page, original = app.inspector.answer, app.network
    app.window.run.picker.choose("ac")
    app.press(app.window.run.reasons.hint)
    app.settle()
    assert page.where.text() == "Look at x < y." and lit(app) == set("xy")
    assert not (
        page.verdict.isVisible() or page.reason.isVisible() or in_state(app, ValueState.GOING)
    )
    app.click(page.more)
    assert page.verdict.text() == "It follows that x cannot be 3 and y cannot be 1."
    assert in_state(app, ValueState.GOING) == {("x", 3), ("y", 1)} and not page.reason.isVisible()
    app.hit("F3")
    assert page.reason.isVisible()
    app.hit("F3")
    assert in_state(app, Cause.AC) == {("x", 3), ("y", 1)} and page.where.text() == "Look at x < z."
    for algorithm in ("ac", "sac"):
        while app.composer.questions.current.hint:
            app.hit("Ctrl+F3")
        assert app.domains_shown() == sacgui.enforce(original, algorithm).domains
        assert page.verdict.text().endswith("can deduce nothing more.")
        app.window.run.picker.choose("sac")
        app.hit("F3")
    app.click_value("x", 2)
    assert app.inspector.value.verdict.text() == "x = 2 fails its singleton check."
    assert not app.document.modified


def test_hints_end_on_a_network_with_no_solution(app):
    app.open_example("timetable")
    app.hit("F3")
    while app.composer.questions.current.hint:
        app.hit("Ctrl+F3")
    assert "no value left" in app.inspector.answer.verdict.text()
    assert app.window.run.reasons.why.isEnabled()


def test_a_repair_is_switched_off_and_the_smallest_conflict_is_proved(app):
    app.open_example("timetable")
    box = app.inspector.conflict
    app.hit("Ctrl+F7")
    app.click(box.smallest)
    app.settle()
    assert box.summary.text().endswith("No conflict has fewer constraints.")
    assert "maths < physics (Physics builds on maths)" in box.list.item(0).text()
    app.click(box.repair)
    app.settle()
    assert box.summary.text().endswith("No repair has fewer constraints.")
    app.click_text(box, "Switch it off")
    app.settle()
    assert app.execution.outcome.status == "satisfiable" and len(app.composer.frame.off) == 1
    assert not app.document.modified


def test_a_reason_and_a_worksheet_are_exported(app, tmp_path):
    export = app.window.file.export
    app.composer.what_if.propagate()
    app.settle()
    assert not export.reason.isEnabled()
    with app.answering(sheet := tmp_path / "sheet.html"):
        export.worksheet.trigger()
    assert "Suppose that" in sheet.read_text() and "Look at x &lt; y" not in sheet.read_text()
    app.hit("F8")
    app.run("sac1")
    app.click_value("w", 2)
    for action in (export.report, export.reason):
        with app.answering(page := tmp_path / f"{id(action)}.html"):
            action.trigger()
        assert "So w cannot be 2." in page.read_text()
    app.canvas.save_image(picture := tmp_path / "picture.svg")
    assert "Suppose that w is 2." in picture.read_text()
