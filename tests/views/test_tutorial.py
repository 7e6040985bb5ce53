"""The claims of docs/tutorial.md that the other tests of the window do not cover."""

import re
from pathlib import Path

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListWidget

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [(911, 490), (1280, 720)])
def test_a_triangle_in_two_colours_needs_sac(app, size):
    app.resize(*size)
    app.keys("Ctrl+N")
    for place in ((100, 60), (480, 60), (290, 250)):
        app.double_click(*place)
    for first, second in ("xy", "yz", "xz"):
        app.drag(app.canvas, app.header(first), app.header(second))
    (sentence,) = re.findall(r"Press Ctrl\+A.*?Enter\.", TUTORIAL)
    for key, typed in re.findall(r"(Ctrl\+\w|F\d+|Enter)|`(.*?)`", sentence):
        if key:
            app.hit(key)
        else:
            QTest.keyClicks(QApplication.focusWidget(), typed)
    assert [len(variable.domain) for variable in app.network.variables] == [2, 2, 2]
    assert app.run("ac").removed == 0
    assert app.run("sac").status == "inconsistent"


def test_eight_queens_are_built_from_rules(app):
    app.resize(911, 490)
    app.hit("Ctrl+N")
    (section,) = re.findall(r"## \d+\. Build a model.*?!\[", TUTORIAL, re.DOTALL)
    for keys, step in re.findall(r"^\d\. Press (\S+)(.*)", section, re.MULTILINE):
        app.hit(keys)
        for typed in re.findall(r"`(.*?)`", step.partition("press Enter")[0]):
            QTest.keyClicks(QApplication.focusWidget(), typed)
            app.hit("Return")
    app.hit("Ctrl+Shift+F5")
    assert app.execution.outcome.solutions == 92
    app.hit("F8")
    app.click_text(app.inspector, "n = 8")
    app.hit("6", "Return", "Ctrl+Shift+F5")
    assert app.execution.outcome.solutions == 4


def test_the_sudoku_is_presented_from_where_ac_stalls(app):
    app.open_example("sudoku")
    app.hit("F12")
    app.window.run.picker.choose("sac1")
    app.hit("F11", "Space")
    assert app.window.presentation_bar.line.text().startswith("Testing x[0][0] = 1")
    app.hit("F5")
    assert {len(values) for values in app.domains_shown().values()} == {1}


def test_the_generated_ruler_loses_351_values(app):
    def choose_the_ruler(dialog):
        families = dialog.findChild(QListWidget)
        titles = [families.item(row).text() for row in range(families.count())]
        families.setCurrentRow(titles.index("Golomb ruler"))
        app.click_text(dialog, "Generate")

    with app.answering(choose_the_ruler):
        app.keys("Ctrl+Shift+N")
    app.run("sac1")
    assert "351 of 1,232 values" in app.sentence
