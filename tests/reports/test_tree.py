import re
from itertools import groupby, pairwise
from xml.etree import ElementTree

import pytest

import sacgui
from sacgui.engine.runtime.search_tree import CHECKED, PRUNED, RESTART
from sacgui.engine.search import auto
from sacgui.reports.solutions import instantiations, solutions_table
from sacgui.reports.svg import to_svg
from sacgui.reports.tree import lay_out, tree_picture
from tests.engine.networks import written
from tests.engine.search.test_auto import TINY


@pytest.mark.parametrize("solver", ["fc", "mac"])
@pytest.mark.parametrize("most", [10, 100, 10_000])
def test_every_node_is_accounted_for_and_none_overlap(solver, most):
    result = sacgui.solve(sacgui.generate("queens", {"size": 7}), solver, all_solutions=True)
    drawing = lay_out(result.tree, result.original, most=most, revealed=[77])
    assert sum(node.size for node in drawing.nodes) == result.tree.size
    assert 77 in [node.index for node in drawing.nodes]
    for _, level in groupby(drawing.nodes, lambda node: node.y):
        for left, right in pairwise(level):
            assert 0 < left.x + left.label_width / 2 < right.x - right.label_width / 2
            assert right.x < drawing.width


def test_a_crowd_of_siblings_is_drawn_as_one_triangle():
    network = written({"x": range(300), "y": [299]}, "x = y")
    tree = sacgui.solve(network, "fc", ordering="lexical").tree
    root, *_ = nodes = lay_out(tree, network, revealed=[200]).nodes
    assert [node.label for node in root.children[50:]] == ["149 more", "x = 199", "100 more"]
    assert [node.shape for node in root.children[50:]] == ["failed", "failure", "successful"]
    assert sum(node.size for node in nodes) == tree.size
    assert len(lay_out(tree, network, unfolded={51: True}).nodes[0].children) == 101


def test_users_names_stay_text_and_match_the_saved_network():
    builder = sacgui.NetworkBuilder()
    builder.variable("<b> & c", ["light blue", "red"])
    result = sacgui.solve(builder.build(), all_solutions=True)
    texts = ElementTree.fromstring(to_svg(tree_picture(result))).itertext()
    assert "<b> & c = light blue" in list(texts)
    saved = ElementTree.fromstring(sacgui.dumps(result.original)).find("variables/var")
    listed = ElementTree.fromstring(instantiations(result))
    assert {each.findtext("list").strip() for each in listed} == {saved.get("id")}
    assert [each.findtext("values").strip() for each in listed] == saved.text.split()
    assert solutions_table(result).rows == [["light blue"], ["red"]]


def short_ruler():
    """Seven marks, whose shortest ruler has length 25."""
    distances = " ".join(f"sub(x[{j}],x[{i}])" for j in range(7) for i in range(j))
    return sacgui.loads(f"""<instance format="XCSP3" type="COP">
      <variables><array id="x" size="[7]"> 0..40 </array></variables>
      <constraints>
        <ordered><list> x[] </list><operator> lt </operator></ordered>
        <allDifferent> {distances} </allDifferent>
      </constraints>
      <objectives><minimize> x[6] </minimize></objectives>
    </instance>""")


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_with_restarts_is_drawn_by_runs_with_its_objectives_and_sac(monkeypatch, threads):
    monkeypatch.setattr(auto, "SETTINGS", TINY)
    result = sacgui.solve(short_ruler(), "auto", optimise=True, threads=threads, sac="everywhere")
    tree, found = result.tree, result.trace.solutions
    assert list(tree.runs) == [n for n in tree.children(0) if tree.branch(n).relation == RESTART]
    for unfolded in ({}, dict.fromkeys(range(0, len(tree), 7), True)):
        nodes = lay_out(tree, result.original, found, unfolded=unfolded).nodes
        assert sum(node.size for node in nodes) == tree.size
        assert sum(node.checked for node in nodes) == sum(m & CHECKED > 0 for m in tree.marks) > 0
        assert sum(node.pruned for node in nodes) == sum(m & PRUNED > 0 for m in tree.marks) > 0
        scores = {tree.node_of(each.serial): str(each.objective) for each in found.improvements}
        assert all(n.objective == scores.get(n.index, "") for n in nodes if not n.folded)
        assert "25" in [node.objective for node in nodes if node.shape == "solution"]
        labels = [node.label for node in nodes[0].children if node.label.startswith("run")]
        ends = [[int(n) for n in re.findall(r"\d+", label)] for label in labels]
        assert [n for e in ends for n in range(e[0], e[-1] + 1)] == [*range(1, len(tree.runs) + 1)]
    texts = set(ElementTree.fromstring(to_svg(tree_picture(result))).itertext())
    assert {"run 1", "25", "SAC ran", "SAC pruned"} <= texts


def test_the_middle_of_a_long_path_is_folded():
    network = written({f"x{i}": [0, 1] for i in range(60)})
    result = sacgui.solve(network, "auto")
    arguments = result.tree, network, result.trace.solutions
    nodes = lay_out(*arguments).nodes
    (middle,) = (node for node in nodes if node.shape == "skipped")
    assert (len(nodes), middle.label, middle.size) == (9, "54 levels", 54)
    assert nodes[-1].shape == "solution"
    more = lay_out(*arguments, unfolded={middle.index: True}).nodes
    assert [node.label for node in more if node.shape == "skipped"] == ["50 levels"]
