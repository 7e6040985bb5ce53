"""The trees of arrays, blocks and groups."""

import pytest
from PySide6.QtTest import QTest

from sacgui.formats.files import loads
from sacgui.model.builder import NetworkBuilder
from sacgui.views.outline.branches import Branch, variable_tree
from tests.views.driver import LEFT

MODEL = b"""<instance format="XCSP3" type="CSP"><variables>
<array id="x" size="[2][3]" note="the &lt;b&gt;plan"> 0..3 </array><var id="n"> 0..3 </var>
</variables><constraints>
<block note="order" class="symmetry-breaking">
  <group note="first row"><intension> lt(%0,%1) </intension>
    <args> x[0][0] x[0][1] </args><args> x[0][1] x[0][2] </args></group>
  <intension> ne(x[1][0],0) </intension>
</block>
<intension> or(eq(n,3),eq(add(x[1][1],x[1][2],x[1][1],x[1][2],x[1][1],x[1][2]),19)) </intension>
</constraints></instance>"""


@pytest.fixture
def outline(app):
    app.open(loads(MODEL))
    return app.bench.outline


def rows(outline, *path):
    model = outline.list.model()
    parent = outline.list.rootIndex()
    for row in path:
        parent = model.index(row, 0, parent)
    return [(*model.words(e), outline.listing.figure(e).text) for _, e in model.rows(parent)]


def test_branches_say_what_they_lost_and_pruned(app, outline):
    assert rows(outline)[0] == ("x [2][3]", "the <b>plan", "6 variables")
    app.run("ac")
    assert [row[2] for row in rows(outline)] == ["lost 7 of 24", "1 of 4"]
    assert rows(outline, 0) == [("x[0][]", "", "lost 6 of 12"), ("x[1][]", "", "lost 1 of 12")]
    outline.tabs.setCurrentIndex(1)
    assert rows(outline)[0] == ("order", "symmetry-breaking", "pruned 7 values")
    assert rows(outline, 0) == [("first row", "", "pruned 6 values"), ("x[1][0] ≠ 0", "", "−1")]
    app.workspace.timeline.seek(0)
    assert rows(outline)[0][2] == "3 constraints"


def test_a_branch_is_lit_in_every_view_and_deleted_as_one(app, outline):
    def pictures():
        for view in (view for view in app.bench.views.values() if view is not app.bench.schedule):
            app.bench.show_view(view)
            view.grab()
            app.settle()
            yield view.grab().toImage()

    outline.tabs.setCurrentIndex(1)
    plain, tree = list(pictures()), outline.list
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualRect(tree.model().index(0)).center())
    assert app.selection.constraints == (0, 1, 2)
    assert app.selection.lit.tolist() == [True] * 4 + [False] * 3
    assert all(before != after for before, after in zip(plain, pictures(), strict=True))
    app.selection.select_constraints([0, 1])
    assert [index.data() for index in tree.selectedIndexes()] == ["first row"]
    app.workspace.editor.delete()
    assert len(app.network.constraints) == 2


def test_a_long_text_takes_more_lines(app, outline):
    outline.tabs.setCurrentIndex(1)
    tree = outline.list
    index = tree.model().index(1)
    box, metrics = tree.visualRect(index), tree.fontMetrics()
    assert box.right() < tree.viewport().width()
    assert box.height() // metrics.height() * box.width() > metrics.horizontalAdvance(index.data())


def test_the_filter_looks_in_notes_and_classes(outline):
    outline.tabs.setCurrentIndex(1)
    outline.filter.setText("symmetry")
    assert len(rows(outline)) == 3


def test_no_branch_opens_on_thousands_of_rows():
    builder = NetworkBuilder()
    builder.array("x", 12_345, [0])

    def leaves(entry):
        if not isinstance(entry, Branch):
            return [entry]
        assert len(entry.children()) <= 200
        found = [leaf for child in entry.children() for leaf in leaves(child)]
        assert found == entry.members.tolist()
        return found

    assert leaves(*variable_tree(builder.build())) == list(range(12_345))
