"""Reasons in reports, and worksheets."""

import numpy as np
import pytest
from lxml import etree, html

import sacgui
from sacgui.cli.main import main
from sacgui.engine.explain.playing import START, domains_before, state_at
from sacgui.reports.domain_pictures import DomainPictures
from sacgui.resources import resource


def example(name):
    return str(resource("examples", f"{name}.xml"))


def page_text(path):
    return " ".join(html.parse(str(path)).getroot().text_content().split())


def struck(picture):
    texts = etree.fromstring(picture.to_svg().encode()).iter("{*}text")
    return sorted(text.text for text in texts if text.get("fill") == "#b3261e")


@pytest.mark.parametrize("name", ["first-steps", "sudoku", "schedule", "map-colouring"])
def test_each_step_is_drawn_with_the_domains_that_its_sentence_speaks_of(name):
    network = sacgui.load(example(name))
    result = sacgui.enforce(network, "sac")
    value = int(result.trace.log["value"][result.trace.log["cause"] == 2][0])
    variable, code = network.value_at(value)
    reason, then = (
        sacgui.explain(result, variable, code).reason,
        domains_before(result.trace, value),
    )
    spoken = np.isin(
        np.repeat(np.arange(len(network.variables)), np.diff(network.offsets)), reason.variables()
    )
    assert state_at(reason, START, then).going == [value]
    for number, step in enumerate(reason.steps):
        state, told = state_at(reason, number, then), reason.alive_before(number)
        assert state.supposed == [value] * (step.kind != "conclude")
        assert (state.alive[~spoken] == (then & told)[~spoken]).all()
        if step.kind != "assume":
            assert (state.alive[spoken] == told[spoken]).all() and state.going == list(step.removes)
            going = sorted(str(network.value_at(v)[1]) for v in step.removes)
            assert struck(DomainPictures(network, [("", state)])) == going


def test_explain_writes_the_reason_into_the_report(tmp_path, capsys):
    path = tmp_path / "reason.html"
    assert main(["explain", example("first-steps"), "w=2", "--report", str(path)]) == 0
    sentences = [line.strip() for line in capsys.readouterr().out.splitlines()[2:]]
    text = page_text(path)
    assert len(sentences) > 4 and all(sentence in text for sentence in sentences)
    assert "Step 5" in text and "Run report" in text
    assert main(["explain", example("first-steps"), "w=1", "--report", str(path)]) == 0
    assert "w = 1 has not been removed." in page_text(path)


def test_a_worksheet_keeps_its_answers_for_the_end(tmp_path):
    path = tmp_path / "sheet.html"
    assert main(["hint", example("first-steps"), "--all", "--report", str(path)]) == 0
    questions, answers = page_text(path).split("Answers")
    for hint in sacgui.hint(sacgui.load(example("first-steps")), all_steps=True).steps:
        assert hint.where in questions
        assert all(s in answers and s not in questions for s in hint.reason.sentences)
    assert "y != z" in questions and "can deduce nothing more" in answers


def test_a_worksheet_prints_and_takes_no_other_format(tmp_path, capsys, qapp):
    assert main(["hint", example("timetable"), "--all", "--report", str(tmp_path / "a.pdf")]) == 0
    assert (tmp_path / "a.pdf").read_bytes().count(b"/Type /Page\n") == 2
    assert main(["hint", example("timetable"), "--report", str(tmp_path / "a.csv")]) == 2
    assert ".html or .pdf" in capsys.readouterr().err and not (tmp_path / "a.csv").exists()
