from sacgui.views.grid.arrays import INTRODUCED
from sacgui.views.outline.branches import variable_tree
from tests.formats.minizinc.gecode import needs_minizinc

MODEL = """include "all_different.mzn";
int: n;
array[1..n, 1..n] of var 1..n: p;
constraint forall(i in 1..n)(all_different(p[i, ..]) /\\ all_different(p[.., i]));
constraint p[1, 1] = 2 /\\ (p[2, 2] = 1 \\/ p[3, 3] = 1);
"""


@needs_minizinc
def test_a_model_asks_for_its_data_and_is_never_saved_over(app, tmp_path):
    (model := tmp_path / "square.mzn").write_text(MODEL)
    (data := tmp_path / "three.dzn").write_text("n = 3;")
    with app.answering(data):
        app.workspace.storage.open(model)
    grid = app.bench.grid
    assert grid.isVisible() and app.network.variables[0].name == "p[1][1]"
    assert [grid.chooser.itemText(i) for i in range(grid.chooser.count())] == ["p", INTRODUCED]
    assert grid.chooser.currentText() == "p"
    array, added = variable_tree(app.network)
    assert (array.title, added.title) == ("p [1..3][1..3]", INTRODUCED)
    assert [row.title for row in array.children()] == ["p[1][]", "p[2][]", "p[3][]"]
    with app.answering(model, "OK", "square"):
        app.keys("Ctrl+S")
    assert model.read_text() == MODEL and app.document.path == tmp_path / "square.xml"
    app.run("sac")
    with app.answering(tmp_path / "pruned"):
        app.window.file.export.minizinc.trigger()
    assert "constraint p[1, 2] in {1, 3};" in (tmp_path / "pruned.mzn").read_text()
