"""The source's operations, and the identities that outlast them."""

from dataclasses import replace

import pytest

from sacgui.engine.search.objective import extended
from sacgui.formats.files import loads
from sacgui.model import globals as g
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.source import constraint_edits as edit
from sacgui.model.source.items import BlockItem, ConstraintItem, Key, TemplateItem, walk
from sacgui.model.source.variable_edits import delete_variables, rename_array, rename_variables
from tests.formats.helpers import xcsp3
from tests.formats.xcsp3.more_forms import FORMS
from tests.formats.xcsp3.sample import SAMPLE

NETWORK = loads(SAMPLE)
KEYS = NETWORK.current_source.keys
SLIDE, EMPTY_BLOCK, OUTER, APART, INNER, GAPS, SUMS = range(7)
LESS = Intension.of(call("lt", "a", "b"))


def item(network, number):
    return network.current_source.place(number).item


def test_the_reader_makes_a_tree_of_items():
    source = NETWORK.current_source
    assert source is NETWORK.source
    assert [type(each) for each in source.items[:4]] == [
        *(TemplateItem, BlockItem, BlockItem, ConstraintItem)
    ]
    assert KEYS[2:5] == (Key(SLIDE, (2,)), Key(APART), Key(GAPS, (0,)))
    assert [block.id for block in source.place(GAPS).blocks] == [OUTER, INNER]
    assert source.span(OUTER) == range(3, 10)
    assert source.owner(5) == (item(NETWORK, GAPS), 1)
    assert (source.label(5), source.label(6)) == ("not that", "its own")
    assert item(NETWORK, SUMS).rows[1] == ("a", "m[0][0]", "m[0][1]", "m[1][1]")
    assert tuple(item(NETWORK, SLIDE).slide.rows()) == item(NETWORK, SLIDE).rows


def test_each_member_is_its_template_with_its_row():
    network = loads(xcsp3("".join(text for text, _ in FORMS.values())))
    items = [*walk(network.current_source.items), *walk(NETWORK.current_source.items)]
    pairs = [
        (each.template.member(row), member)
        for each, _ in items
        if isinstance(each, TemplateItem)
        for row, member in zip(each.rows, each.members, strict=True)
        if row is not None
    ]
    assert all(made.says(member) for made, member in pairs)
    assert len({member.kind for _, member in pairs}) >= 4


def test_a_placeholder_that_only_text_can_fill_still_gives_the_right_members():
    table = "<extension><list> %0 n </list><supports> (%1,0) </supports></extension>"
    network = loads(xcsp3(f"<group>{table}<args> x[0] 1 </args><args> x[1] 2 </args></group>"))
    assert [c.relation.tuples.tolist() for c in network.constraints] == [[[1, 0]], [[2, 0]]]
    assert item(network, 0).template is None


def test_a_later_row_is_checked_as_strictly_as_the_first():
    template = "<allDifferent><list> x[] </list><except> %0 </except></allDifferent>"
    with pytest.raises(InputError, match="'n'"):
        loads(xcsp3(f"<group>{template}<args> 1 </args><args> n </args></group>"))


def test_a_built_network_has_an_item_for_each_constraint():
    builder = NetworkBuilder()
    builder.all_different(builder.array("q", 2, "1..2"))
    builder.require("q[0] < 2")
    assert builder.build().current_source.keys == (Key(0), Key(1))


def test_identities_outlast_edits():
    for network in (
        rename_variables(NETWORK, {"a": "y", "x[1]": "z"}),
        rename_array(NETWORK, "x", "u"),
        edit.replace_constraint(NETWORK, 5, LESS),
        edit.label_item(NETWORK, OUTER, note="laws"),
        edit.set_template(NETWORK, SLIDE, ConstraintTemplate(Intension.of(call("ne", "%0", "%1")))),
        replace(NETWORK, constraints=tuple(replace(c, note="n") for c in NETWORK.constraints)),
    ):
        assert network.current_source.keys == KEYS
    assert edit.remove_constraints(NETWORK, [1, -1]).current_source.keys == (KEYS[0], *KEYS[2:-1])


def test_an_edit_reuses_what_it_does_not_touch():
    after = edit.replace_constraint(NETWORK, 5, LESS)
    pairs = enumerate(zip(NETWORK.constraints, after.constraints, strict=True))
    assert [i for i, (old, new) in pairs if old is not new] == [5]
    assert item(after, SUMS) is item(NETWORK, SUMS)
    assert (after.variables, after.objectives) == (NETWORK.variables, NETWORK.objectives)
    assert after.constraints[5].labels() == NETWORK.constraints[5].labels()
    assert edit.replace_constraint(NETWORK, 5, NETWORK.constraints[5]) is NETWORK


def test_domains_positions_and_notices_leave_the_source_as_it_is():
    other = replace(NETWORK, variables=NETWORK.variables[::-1], positions={"a": (0, 0)}, notices=())
    assert other.current_source is NETWORK.source
    assert replace(NETWORK, source=None) == NETWORK


def test_after_replace_unchanged_items_are_kept_and_new_constraints_are_plain_items():
    network = replace(
        NETWORK, constraints=(LESS, *NETWORK.constraints[:5], *NETWORK.constraints[6:])
    )
    source = network.current_source
    assert source.keys == (Key(NETWORK.source.next_id), *KEYS[:5], *KEYS[6:])
    for kept in (SLIDE, EMPTY_BLOCK, SUMS):
        assert item(network, kept) is item(NETWORK, kept)
    assert item(network, GAPS).rows == (("x[0]", 1), ("b", 2))


def test_rows_that_stay_keep_their_members():
    network = edit.set_rows(NETWORK, GAPS, [("b", 2), ("a", 0)])
    assert network.constraints[4] is NETWORK.constraints[6]
    assert network.current_source.keys[4:6] == (Key(GAPS, (2,)), Key(GAPS, (3,)))
    new = network.constraints[5]
    assert (new.expression, new.name, new.note) == (call("ne", "a", 0), "g[3]", "not that")


def test_a_member_that_was_split_off_or_changed_no_longer_follows_the_template():
    template = ConstraintTemplate(Intension.of(call("gt", "%0", "%1")))
    network = edit.split_off(edit.replace_constraint(NETWORK, 4, LESS), 5)
    network = edit.set_template(network, GAPS, template)
    assert [c.expression for c in network.constraints[4:7]] == [
        *(LESS.expression, call("gt", "b", 2), call("ne", "x[1]", "a"))
    ]
    assert isinstance(network.current_source.owner(6)[0], ConstraintItem)


def test_members_follow_a_block_s_note_unless_they_have_their_own():
    network = edit.label_item(NETWORK, OUTER, note="laws")
    assert [c.note for c in network.constraints[3:8]] == [
        *("laws", "not that", "not that", "its own", "laws")
    ]
    assert all(c.group.path[0] is item(network, OUTER).group for c in network.constraints[3:10])
    assert edit.add_constraints(network, [LESS], block=INNER).constraints[7].note == "laws"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda n: edit.set_rows(n, GAPS, [("a",)]), "takes 2 arguments"),
        (lambda n: edit.set_rows(n, GAPS, [("a", "nobody")]), "not declared"),
        (lambda n: edit.set_rows(n, APART, []), "only a group or a slide"),
        (lambda n: edit.add_constraints(n, [LESS], block=GAPS), "only a block"),
        (lambda n: edit.add_constraints(n, [g.AllDifferent(("a", "c"))]), "symbol"),
        (lambda n: edit.label_item(n, 99, note="n"), "no longer there"),
        (lambda n: rename_variables(n, {"a": "b"}), "declared twice"),
        (lambda n: rename_array(n, "x", "m"), "already in use"),
    ],
)
def test_a_wrong_edit_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        change(NETWORK)


def test_a_deletion_says_what_it_takes():
    assert delete_variables(NETWORK, ["x[3]"])[1:] == ((2, 3, 7, 12, 15), (), (0,), ())
    network, *taken = delete_variables(NETWORK, ["x[3]"], from_lists=True)
    assert taken == [(2, 12), (3, 7, 15), (), (0,)]
    assert network.objectives[0].terms == ("x[0]", "x[1]", "x[2]")
    assert item(network, SUMS).rows[0] == (9, "x[0]", "x[1]", "x[2]")


def test_a_task_leaves_all_its_lists_together():
    text = (
        "<cumulative><origins> x[0..2] </origins><lengths> 1 2 3 </lengths>"
        "<heights> 4 5 6 </heights><condition> (le,n) </condition></cumulative>"
    )
    (left,) = delete_variables(loads(xcsp3(text)), ["x[1]"], from_lists=True).network.constraints
    assert (left.origins, left.lengths, left.heights) == (("x[0]", "x[2]"), (1, 3), (4, 6))
    assert delete_variables(loads(xcsp3(text)), ["n"], from_lists=True).removed == (0,)


def test_an_array_goes_with_its_last_cell():
    network = delete_variables(NETWORK, ["m[0][0]", "m[0][1]", "m[1][1]"]).network
    assert [array.name for array in network.arrays] == ["x"]


def test_a_notice_ends_with_its_subject():
    def about_objectives(network):
        return sum("objective" in notice for notice in network.notices)

    assert about_objectives(NETWORK) == about_objectives(rename_array(NETWORK, "x", "u")) == 2
    assert about_objectives(delete_variables(NETWORK, ["x[3]"]).network) == 1
    assert about_objectives(extended(NETWORK)) == 0
    noted = replace(NETWORK, notices=(*NETWORK.notices, "This has no subject."))
    assert extended(noted).notices == ("This has no subject.",)
