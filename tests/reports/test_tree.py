from itertools import groupby, pairwise
from xml.etree import ElementTree

import pytest

import sacgui
from sacgui.reports.solutions import instantiations, solutions_table
from sacgui.reports.svg import to_svg
from sacgui.reports.tree import lay_out, tree_picture
from tests.engine.networks import written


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
