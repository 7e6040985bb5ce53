from PySide6.QtTest import QTest

from sacgui.engine.catalogue.registry import ENCODINGS
from sacgui.experiments.generators import generate
from sacgui.views.shell.tabs import TABS
from tests.views.driver import LEFT

TERNARY = {"variables": 8, "values": 4, "arity": 3, "constraints": 10, "tightness": 0.85}


def test_the_tab_and_run_share_their_options(app):
    app.open(generate("random", TERNARY, 1))
    run, tab = app.window.run, [each.title for each in TABS].index("Encodings")
    app.bench.show_tab(tab)
    panel = app.bench.panel()
    assert run.picker.entry.name == "sac"
    panel.fields["k"].setValue(2)
    assert run.sheet.fields["k"].text() == "2"
    app.press(run.run)
    app.settle()
    assert "encoding=k-ac, k=2" in app.sentence
    run.picker.choose("up-ij")
    QTest.keyClicks(run.sheet.fields["j"], "3")
    assert (panel.fields["j"].value(), panel.fields["k"].value()) == (3, 2)
    assert panel.table.currentRow() == list(ENCODINGS).index("ij")
    run.picker.choose("sat")
    app.bench.show_tab(tab)
    direct = panel.table.visualItemRect(panel.table.item(0, 0)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=direct)
    request = run.sheet.request()
    assert (request.name, request.options.given()) == ("sat", {"encoding": "direct"})
