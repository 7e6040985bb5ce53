"""What was not edited is saved as it was written."""

import difflib
import re
from dataclasses import replace

import numpy as np
import pytest

from sacgui.experiments.provenance import checksum
from sacgui.formats.files import dumps, loads
from sacgui.formats.saving import losses
from sacgui.model import globals as g
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import call
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Array, Network, Objective, Variable
from sacgui.model.source import constraint_edits as edit
from sacgui.model.source.items import Slide, TemplateItem, Window
from sacgui.model.source.variable_edits import delete_variables, rename_array, rename_variables
from tests.formats.helpers import solutions, without_source, xcsp3
from tests.formats.xcsp2.test_reader import predicate
from tests.formats.xcsp3.more_forms import FORMS
from tests.formats.xcsp3.sample import SAMPLE, comments, tree

NETWORK = loads(SAMPLE)
SLIDE, EMPTY_BLOCK, OUTER, APART, _, GAPS, SUMS, TABLE = range(8)
"""The ids of the sample's first items."""


def changes(network, before=SAMPLE):
    """The elements and comments that saving takes out of the file, and those that it puts in."""
    saved = dumps(network)
    assert loads(saved) == network
    old, new = (
        [" ".join(filter(None, [tag, *map("=".join, pairs), text])) for _, tag, pairs, text, _ in t]
        for t in (tree(before), tree(saved))
    )
    lines = [line for line in difflib.ndiff(old, new) if "sacgui layout" not in line]
    return [[line[2:] for line in lines if line[0] == sign] for sign in "-+"]


def with_domain(network, name, values):
    changed = (
        replace(v, domain=Domain(values)) if v.name == name else v for v in network.variables
    )
    return replace(network, variables=tuple(changed))


def test_an_unedited_file_has_the_same_tree():
    assert tree(dumps(NETWORK)) == tree(SAMPLE)


def test_every_form_is_saved_as_it_was_written():
    text = xcsp3("".join(written for written, _ in FORMS.values()))
    assert tree(dumps(loads(text))) == tree(text)


@pytest.mark.parametrize(
    "text",
    [
        xcsp3("<intension> lt(é,min) </intension>", '<var id="é">0 1</var><var id="min">1</var>'),
        xcsp3("", '<var id="e"> </var>'),
        xcsp3("<args> n </args><group><intension> lt(%0,2) </intension></group>"),
        xcsp3("<extension><list> n x[0] </list><supports> (0,1)(1,2 </supports></extension>"),
        xcsp3("<?hint fast?><intension>lt(n,<!-- was 3 -->2)</intension>"),
        xcsp3("</constraints><constraints><intension> lt(n,2) </intension>"),
        xcsp3("<allEqual> x[] </allEqual>").replace("<instance", '<instance xmlns="urn:xcsp"'),
        '<!DOCTYPE instance SYSTEM "a.dtd">' + xcsp3(""),
        xcsp3("", rest="<!-- sacgui layout 99 {} -->"),
    ],
)
def test_unusual_files_have_the_same_tree(text):
    network = loads(text)
    assert tree(dumps(network)) == tree(text)
    name = network.variables[-1].name
    more = edit.add_constraints(network, [Intension.of(call("ne", name, 7))])
    removed, (added,) = changes(more, text)
    assert (removed, added.removeprefix("{urn:xcsp}")) == ([], f"intension ne({name},7)")


def test_a_doctype_s_defaults_are_written_out_so_that_new_elements_do_not_get_them():
    doctype = '<!DOCTYPE instance [<!ATTLIST intension note CDATA "usual">]>'
    network = loads(doctype + xcsp3("<intension> lt(n,2) </intension>"))
    more = edit.add_constraints(network, [Intension.of(call("ne", "n", 0))])
    assert [c.note for c in loads(dumps(more)).constraints] == ["usual", ""]
    assert "DOCTYPE" in losses(network)[0]


def test_a_changed_constraint_keeps_its_labels_and_comments_and_its_alias_keeps_its_meaning():
    network = edit.replace_constraint(NETWORK, 3, g.AllDifferent(("a", "b")))
    assert changes(network) == [
        ["allDifferent id=apart x[]", "allEqual as=apart reifiedBy=on"],
        ["allDifferent id=apart a b", "allEqual reifiedBy=on x[]"],
    ]


def test_a_removed_member_takes_only_its_row():
    assert changes(edit.remove_constraints(NETWORK, [8])) == [["args a m[][]"], []]


def test_a_removed_table_passes_its_tuples_to_its_alias():
    removed, added = changes(edit.remove_items(NETWORK, [TABLE]))
    assert "supports as=t" in removed
    assert added == ["supports (0,1)(1,2)(2,0)"]


def test_a_slide_that_lost_a_member_is_a_group_with_its_template():
    assert changes(edit.remove_constraints(NETWORK, [1]))[1] == [
        "group class=symmetry-breaking id=s note=in order",
        "intension note=in order le(%0,%1)",
        "args x[0] x[1]",
        "args x[2] x[3]",
    ]


def test_a_member_changed_on_its_own_leaves_the_others_under_their_template():
    network = edit.replace_constraint(NETWORK, 8, g.AllDifferent(("a", "b")))
    saved = dumps(network).decode()
    assert loads(saved) == network
    assert saved.count("(le,%0)") == 2
    assert "9 x[]" in saved
    assert comments(saved) == comments(SAMPLE)


def test_a_new_template_changes_no_row():
    template = ConstraintTemplate(Intension.of(call("lt", "%0", "%1")))
    assert changes(edit.set_template(NETWORK, GAPS, template)) == [
        ["intension note=not that ne(%0,%1)"],
        ["intension note=not that lt(%0,%1)"],
    ]
    assert changes(edit.set_template(NETWORK, SLIDE, template)) == [
        ["intension note=step le(%0,%1)"],
        ["intension note=step lt(%0,%1)"],
    ]


def test_a_group_can_become_a_slide():
    slide = Slide((Window(("a", "b", "on"), 1, 2),), circular=True)
    again = loads(dumps(edit.set_rows(NETWORK, SLIDE, slide)))
    assert again.current_source.place(SLIDE).item.slide == slide
    assert [c.scope for c in again.constraints[:3]] == [("a", "b"), ("b", "on"), ("on", "a")]


def test_a_new_label_changes_one_attribute():
    assert changes(edit.label_item(NETWORK, OUTER, note="laws")) == [
        ["block id=outer note=rules"],
        ["block id=outer note=laws"],
    ]
    assert changes(edit.label_item(NETWORK, EMPTY_BLOCK, note=""))[1] == ["block"]


def test_a_renamed_variable_changes_only_in_name():
    for network, pattern, new in [
        (rename_variables(NETWORK, {"b": "y"}), r"\bb\b", "y"),
        (rename_variables(NETWORK, {"a": "y"}), r"\ba\b", "y"),
        (rename_variables(NETWORK, {"on": "y"}), '"on"', '"y"'),
        (rename_array(NETWORK, "m", "u"), r"\bm\b", "u"),
    ]:
        expected = re.sub(pattern, new, SAMPLE).replace("y switch", "a switch")
        assert tree(dumps(network)) == tree(expected)


def test_a_cell_that_is_dropped_from_lists_leaves_compact_lists_as_they_are():
    network = delete_variables(NETWORK, ["x[3]"], from_lists=True).network
    assert changes(network) == [
        [
            "array class=decision id=x note=cells size=[4] 0..3",
            "allEqual as=apart reifiedBy=on",
            "precedence x[2] x[3]",
        ],
        [
            "array class=decision id=x note=cells size=[4]",
            "domain for=x[0..2] 0..3",
            "precedence x[2]",
        ],
    ]


def test_annotations_forget_a_deleted_variable():
    assert b"<decision> x[]  </decision>" in dumps(delete_variables(NETWORK, ["a"]).network)


def test_a_new_domain_does_not_pass_to_an_alias():
    assert changes(with_domain(NETWORK, "a", [1, 2, 3])) == [
        ["var id=a 0 1 2 3", "var as=a id=b"],
        ["var id=a 1..3", "var id=b 0..3"],
    ]


def test_what_depends_on_a_domain_is_spelled_out_when_that_changes():
    text = xcsp3("<precedence> x[] </precedence>")
    everything = loads(text)
    pruned = everything.restricted(np.arange(everything.value_count) % 4 > 0)
    assert "values 0 1 2 3" in changes(pruned, text)[1]


def test_a_pruned_export_keeps_comments_and_structure():
    pruned = NETWORK.restricted(np.arange(NETWORK.value_count) != 1)
    saved = dumps(pruned)
    assert loads(saved) == pruned
    assert comments(saved) == comments(SAMPLE)
    for text in (b"<slide", b"> 9 x[] <", b"> x[] <", b"to be filled in", b"<annotations>"):
        assert text in saved


def test_a_pruned_export_declares_the_domains_that_ace_needs_and_is_saved_again_as_it_is():
    network = loads(xcsp3(FORMS["regular"][0]))
    pruned = network.restricted(np.arange(network.value_count) != 2)
    for export in (pruned, without_source(pruned)):
        saved = dumps(export)
        assert b"domain_of_x_0" in saved
        assert loads(saved) == pruned
        extended = saved.replace(b"<constraints>", b"<constraints><clause>n</clause>")
        assert tree(dumps(loads(extended))) == tree(extended)


def test_a_pruned_export_mends_what_other_tools_refuse():
    text = xcsp3(
        "<args> n </args><refutation><list> n </list><values> 1 </values></refutation>"
        "<intension> lt(add(x[]),9) </intension>"
        "<extension><list> n x[ 0 ] </list><supports> (0,1)(2,2 </supports></extension>"
    )
    network = loads(text)
    saved = dumps(network.restricted(np.ones(network.value_count, bool)))
    assert not re.search(rb"args|refutation|\[ 0|x\[]", saved)
    assert loads(saved).notices == ()
    assert solutions(loads(saved)) == solutions(network)


def test_objectives_come_and_go_with_the_type_of_the_instance():
    goals = [goal.id for goal in NETWORK.current_source.goals]
    saved = dumps(edit.remove_items(NETWORK, goals))
    assert b'type="CSP"' in saved and b"<objectives" not in saved
    assert comments(saved) == comments(SAMPLE)
    again = dumps(edit.add_objective(loads(saved), Objective(False, ("a",))))
    assert b'type="COP"' in again and loads(again).objectives == (Objective(False, ("a",)),)


@pytest.mark.parametrize("combination", ["lexico", "pareto", ""])
def test_objectives_stay_combined_as_they_were(combination):
    stated = combination and f' combination="{combination}"'
    network = loads(SAMPLE.replace(' combination="lexico"', stated))
    assert not any("lexico" in notice for notice in network.notices)
    for each in (network, without_source(network)):
        assert f"<objectives{stated}>".encode() in dumps(each)
        first = loads(dumps(each)).objectives[0]
        assert (first.name, first.note, first.classes) == ("o", "finish early", "main")


@pytest.mark.parametrize("opening", ["<!--\n sacgui layout 1\n", "<!--sacgui\tlayout\n1"])
def test_the_layout_comment_may_be_spaced_in_any_way(opening):
    text = xcsp3("", rest=opening + '{"positions": {"n": [3, 4]}}-->')
    network = loads(text)
    assert network.positions == {"n": (3, 4)}
    assert tree(dumps(network)) == tree(text)
    moved = dumps(replace(network, positions={"n": (5, 6)}))
    assert (moved.count(b"<!--"), loads(moved).positions) == (1, {"n": (5, 6)})


def test_an_array_that_starts_at_1_comes_back():
    array = Array("q", (2, 2), starts=(1, 0))
    variables = tuple(Variable(name, Domain([0, 1]), "a note") for name in array.cell_names())
    network = Network(variables, (g.AllDifferent(("q[1][1]", "q[2][0]")),), (array,))
    assert network.cell_of["q[2][0]"] == (array, (2, 0))
    assert b"q[0][1] q[1][0]" in dumps(network)
    assert loads(dumps(network)) == network
    assert tree(dumps(loads(dumps(network)))) == tree(dumps(network))


def test_a_group_that_was_made_in_code_is_saved_with_its_template():
    network = loads(predicate("lt(A,add(B,C))", "b a 2"))
    gaps = NETWORK.current_source.place(GAPS).item
    number = network.current_source.next_id
    empty = TemplateItem(number, gaps.group, gaps.template, (), (), (), 0)
    network = edit.set_rows(edit.insert_items(network, [empty]), number, [("a", 1), ("a", "b")])
    assert loads(dumps(network)) == network
    assert b"ne(%0,%1)" in dumps(network)


def test_only_a_file_that_cannot_be_kept_has_losses():
    assert losses(NETWORK) == losses(Network()) == ()
    assert "XCSP 2" in losses(loads(predicate("lt(A,add(B,C))", "b a 2")))[0]
    assert "DIMACS" in losses(loads("p edge 2 1\ne 1 2\n", colours=2))[0]
    assert "newer version" in losses(loads(xcsp3("", rest="<!-- sacgui layout 99 {} -->")))[0]


def test_the_checksum_is_that_of_release_0d5dd72():
    assert checksum(NETWORK) == "3704771b332c6af9760d822c134502f569695b19ac960e5d819092f17231d508"
