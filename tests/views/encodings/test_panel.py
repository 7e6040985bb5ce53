import gzip

import pytest
from pysat.formula import CNF
from PySide6.QtCore import Qt

from sacgui.engine.encodings.scheme import Scheme
from sacgui.views.encodings import panel as panel_module
from sacgui.views.encodings.panel import EncodingsPanel
from sacgui.workspace.editing.document import Document
from tests.engine.encodings.formulas import clauses_of, network_of, table, table_network
from tests.engine.encodings.test_readable import TABLE_1


@pytest.fixture
def document(qapp):
    document = Document()
    document.open(TABLE_1)
    return document


@pytest.fixture
def panel(qtbot, document):
    panel = EncodingsPanel(document)
    qtbot.addWidget(panel)
    panel.show()
    settle(qtbot, panel)
    yield panel
    panel.shutdown()


@pytest.fixture
def export(qtbot, panel, monkeypatch):
    def click(path):
        monkeypatch.setattr(panel_module, "ask_save_path", lambda *_: path)
        qtbot.mouseClick(panel.export_button, Qt.MouseButton.LeftButton)

    return click


def settle(qtbot, panel):
    qtbot.waitUntil(lambda: not panel.busy and panel.stop_button.isHidden(), timeout=150_000)


def cells(panel, row):
    return [panel.table.item(row, column).text().strip() for column in range(6)]


def choose(qtbot, panel, row):
    centre = panel.table.visualItemRect(panel.table.item(row, 0)).center()
    qtbot.mouseClick(panel.table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    settle(qtbot, panel)


def test_it_shows_table_1_and_follows_k(qtbot, panel):
    view = panel.clause_view
    assert cells(panel, 2)[:4] == ["k-AC (k = 1)", "15", "39", "93"]
    assert view.clauses.toPlainText().startswith("X=a → S1 ∨ S2\n")
    assert view.definitions.toPlainText().startswith("S1 ↔ Y=a ∧ Z=b\n")
    choose(qtbot, panel, 0)
    assert view.heading.text() == "4 clauses in the direct encoding"
    qtbot.keyClick(panel.fields["k"], Qt.Key.Key_Up)
    settle(qtbot, panel)
    assert cells(panel, 2)[:3] == ["k-AC (k = 2)", "6", "18"]
    assert view.heading.text() == "12 clauses in the k-AC (k = 2) encoding"
    assert not view.definitions.isVisible()


def test_refusals_and_bad_thresholds_show_in_place(qtbot, panel):
    assert "is for binary networks" in cells(panel, 1)[5]
    choose(qtbot, panel, 1)
    assert "is for binary networks" in panel.clause_view.clauses.toPlainText()
    qtbot.keyClicks(panel.fields["thresholds"], "half")
    qtbot.keyClick(panel.fields["thresholds"], Qt.Key.Key_Return)
    assert 'Thresholds: "half" is neither a number' in panel.banner.text()


def test_it_follows_the_document_while_it_is_shown(qtbot, panel, document):
    network = table_network(0, 2)
    panel.hide()
    document.open(network)
    assert not panel.table.worker.busy
    panel.show()
    settle(qtbot, panel)
    assert cells(panel, 3)[2] == f"{len(clauses_of(network, Scheme('ij'))):,}"
    assert panel.clause_view.constraints.model().rowCount() == len(network.constraints)
    document.open(None)
    settle(qtbot, panel)
    assert not panel.export_button.isEnabled()
    assert panel.clause_view.clauses.toPlainText() == "This network has no constraint."


def test_choosing_a_constraint(qtbot, panel, document):
    document.open(network_of({"x": (1, 2)}, table("x", [(1,)]), table("x", [(2,)])))
    qtbot.keyClick(panel.clause_view.constraints, Qt.Key.Key_Down)
    settle(qtbot, panel)
    assert panel.clause_view.clauses.toPlainText() == "x=1 → false"


def test_export_writes_the_selected_encoding(qtbot, panel, export, tmp_path):
    choose(qtbot, panel, 4)
    export(tmp_path / "out.cnf")
    settle(qtbot, panel)
    assert CNF(str(tmp_path / "out.cnf")).clauses == clauses_of(TABLE_1, Scheme("mixed"))
    assert panel.status.text().startswith("Wrote out.cnf: 8 variables")
    export(tmp_path / "out.cnf.gz")
    settle(qtbot, panel)
    packed = (tmp_path / "out.cnf.gz").read_bytes()
    assert gzip.decompress(packed) == (tmp_path / "out.cnf").read_bytes()
    export(tmp_path / "missing" / "out.cnf")
    settle(qtbot, panel)
    assert "missing" in panel.banner.text()


def test_a_stopped_export_leaves_no_file(qtbot, panel, document, export, tmp_path):
    document.open(network_of({"x": range(6000)}))
    export(tmp_path / "out.cnf")
    qtbot.mouseClick(panel.stop_button, Qt.MouseButton.LeftButton)
    settle(qtbot, panel)
    assert panel.status.text() == "The export was stopped."
    assert not list(tmp_path.glob("*out*"))


def test_decompose_lifts_a_refusal_and_keeps_the_row(qtbot, panel):
    choose(qtbot, panel, 1)
    assert cells(panel, 1)[5].startswith("Refused unless you tick Decompose: ")
    assert not panel.solve_button.isEnabled()
    panel.decompose.click()
    settle(qtbot, panel)
    assert (panel.table.currentRow(), cells(panel, 1)[5]) == (1, "GAC on 1 of 1 compact form")
    assert cells(panel, 1)[2] == str(len(clauses_of(TABLE_1, Scheme("support", decompose=True))))
    assert "A1" in panel.clause_view.clauses.toPlainText()
    assert panel.solve_button.isEnabled()


def test_it_shows_where_the_clauses_come_from(qtbot, panel, document):
    document.open(network_of({"x": range(4)}, table("x", [(0,), (1,), (2,)]), table("x", [(2,)])))
    settle(qtbot, panel)
    expected = "Of the clauses: 64% from the variables' domains, 36% from 2 extension constraints."
    assert panel.sources.text() == expected
    view = panel.clause_view.constraints
    assert [view.model().index(row, 1).data() for row in range(2)] == ["1", "3"]
    view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert [view.model().index(row, 1).data() for row in range(2)] == ["3", "1"]
    assert view.currentIndex().row() == 1
    qtbot.keyClick(view, Qt.Key.Key_Up)
    settle(qtbot, panel)
    assert panel.clause_view.heading.text().startswith("3 clauses")


def test_shared_support_variables_are_counted_once_in_the_list(qtbot, panel, document):
    rows = [(0, 0, 0), (1, 1, 1)]
    network = network_of(dict.fromkeys("wxyz", (0, 1)), table("wyz", rows), table("xyz", rows))
    document.open(network)
    settle(qtbot, panel)
    model = panel.clause_view.constraints.model()
    # Each has 6 clauses on values, and 3 on each new support variable. Those on y, z are shared.
    assert [model.index(row, 1).data() for row in range(2)] == ["24", "18"]
    assert cells(panel, 2)[2] == str(len(clauses_of(network, Scheme()))) == str(24 + 18 + 8)
    assert panel.sources.text().startswith("Of the clauses: 84% from 2 extension")
