"""Parameters, arrays and rules: an edit gives what building afresh would, and keeps the rest."""

from dataclasses import replace

import numpy as np
import pytest

import sacgui
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Network, Variable
from sacgui.model.notation import domain_text
from sacgui.model.rules.frames import RuleError
from sacgui.model.source import array_edits as arrays
from sacgui.model.source import constraint_edits as constraints
from sacgui.model.source import parameter_edits as parameters
from sacgui.model.source import rule_edits as rules
from sacgui.model.source import variable_edits as variables
from sacgui.model.source.declaring import declaration_of
from sacgui.model.source.items import ConstraintItem, Key, RuleItem
from sacgui.model.source.shrinkage import shrinkage
from sacgui.model.titles import title_of

DIAGONALS = "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in i+1..n-1"


def queens(n=4):
    network = parameters.set_parameters(Network(), {"n": n})
    network = arrays.add_array(network, "q", ["n"], "0..n-1")
    network = rules.add_rule(network, "allDifferent(q[])")
    network = rules.add_rule(network, DIAGONALS, "diagonal of {i} and {j}")
    return rules.set_objective(network, "sum(i * q[i] for i in 0..n-1)")


def with_n(network, n):
    return parameters.set_parameters(network, {"n": n})


def domains(network):
    return [domain_text(variable.domain) for variable in network.variables]


def test_a_change_of_n_is_the_model_built_afresh():
    assert with_n(queens(4), 6) == queens(6)
    assert with_n(queens(6), "4") == queens(4)
    assert sacgui.solve(with_n(queens(), 6), all_solutions=True).solutions == 4


def test_what_does_not_read_a_parameter_or_does_not_change_stays_the_same_object():
    network = arrays.add_array(queens(), "y", [2], "0..3")
    network = rules.add_rule(network, "y[i] != 2 for i in 0..1")
    network = replace(network, positions={"q[0]": (1.0, 2.0), "q[3]": (3.0, 4.0)})
    larger = with_n(network, 5)
    assert larger.source.items[2] is network.source.items[2]
    assert larger.variables[-1] is network.variables[-1]
    key = Key(1, (2, 3))
    before, after = (n.constraints[n.source.index[key]] for n in (network, larger))
    assert before is after
    assert larger.positions == network.positions
    assert with_n(network, 3).positions == {"q[0]": (1.0, 2.0)}
    assert with_n(network, 4) is network


def test_labels_are_computed_and_follow_the_name():
    network = queens()
    assert title_of(network, 3) == "abs(q[0] - q[3]) != 3 (diagonal of 0 and 3)"
    network = with_n(constraints.label_item(network, 1, note="{j} sees {i} {k}"), 5)
    assert network.source.label(10) == "4 sees 3 {k}"
    network = with_n(constraints.label_constraint(network, 1, note="mine"), 6)
    assert [network.source.label(i) for i in (1, 2)] == ["mine", "2 sees 0 {k}"]


def test_a_loop_that_repeats_a_value_still_gives_distinct_keys():
    network = rules.add_rule(queens(), "q[i] != n for i in [1, 1, 2]")
    assert len(set(network.source.keys)) == len(network.constraints)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (
            lambda n: rules.add_rule(n, "q[i+1] > 0 for i in 0..n-1", "up"),
            r"q\[4\].*'up', for i = 3",
        ),
        (lambda n: rules.add_rule(n, "z[i] > 0 for i in 0..1"), "no array or parameter named 'z'"),
        (lambda n: with_n(rules.add_rule(n, "q[i] > 0 for i in 0..3"), 3), "for i = 3"),
        (lambda n: with_n(n, 0), "a size of 1 or more in each dimension, and n is 0"),
        (lambda n: with_n(n, "1 2"), "not a list"),
        (lambda n: with_n(n, 3000), "past the limit of 1,000,000 constraints"),
        (lambda n: with_n(n, 10**5), "past the limit of 50,000,000 values"),
        (lambda n: with_n(n, 10**12), "past the limit of 1,000,000 variables"),
        (lambda n: parameters.set_parameters(n, {"q": 1}), "already in use"),
        (lambda n: parameters.set_parameters(n, {"for": 1}), "cannot name a parameter"),
        (lambda n: parameters.remove_parameter(n, "n"), "used by the array q and 2 more"),
        (lambda n: arrays.add_array(n, "n", [2], "0..1"), "already in use"),
        (lambda n: arrays.add_array(n, "y", ["m"], "0..1"), "named 'm' .in the size of y"),
        (lambda n: arrays.add_array(n, "y", [2], "0..m"), "no parameter named 'm'"),
        (lambda n: arrays.change_array(n, "q", sizes=[3]), "lies outside"),
        (lambda n: arrays.change_array(n, "q", domain="red green"), "symbolic"),
        (lambda n: arrays.set_domain(n, "q[9]", "1"), "lies outside"),
        (lambda n: arrays.set_domain(n, "q[0] + 1", "1"), "expected variables"),
        (lambda n: variables.rename_array(n, "q", "n"), "already in use"),
        (lambda n: rules.set_objective(n, "n + 1"), "at least one variable"),
        (lambda n: rules.set_objective(n, "q[i] for i in 0..1"), "one number"),
        (lambda n: with_n(n.restricted(np.arange(16) > 0), 5), "filtered out"),
    ],
)
def test_refusals(edit, cause):
    with pytest.raises(InputError, match=cause):
        edit(queens())


def test_an_empty_range_has_a_notice_for_as_long_as_it_is_empty():
    network = queens(1)
    assert ["makes no constraint" in notice for notice in network.notices] == [True]
    assert not with_n(network, 2).notices
    assert not rules.replace_rule(network, 1, "q[i] < 5 for i in 0..n-1").notices
    assert not constraints.remove_items(network, [1]).notices
    empty = arrays.add_array(queens(), "y", [2], "5..n")
    assert "y[0] has no values" in empty.notices[0]
    assert with_n(empty, 3).notices == empty.notices
    assert not with_n(empty, 5).notices


def test_givens_and_slices():
    network = parameters.set_parameters(Network(), {"n": 2})
    network = arrays.add_array(network, "x", ["n", "n"], "1..n")
    network = arrays.set_domain(network, "x[0][]", "7, 8")
    network = arrays.set_domain(network, "x[n-1][n-1]", "n * 10")
    network = arrays.set_domain(network, ["x[0][1]"], "5")
    assert len(declaration_of(network, "x").slices) == 2
    assert domains(network) == ["7, 8", "5", "1, 2", "20"]
    assert domains(with_n(network, 3)) == ["7, 8", "5", "7, 8", *["1..3"] * 5, "30"]
    assert domains(arrays.change_array(network, "x", domain="0..n"))[1:3] == ["5", "0..2"]
    assert domains(with_n(arrays.set_domain(network, "x[][]", "0..n"), 3)) == ["0..3"] * 9
    assert arrays.set_domain(network, ["x[0][1]"], "5") is network


def test_a_slice_goes_with_its_cells():
    network = arrays.set_domain(arrays.add_array(Network(), "x", [2, 2], "0..3"), "x[1][]", "1")
    assert domains(arrays.change_array(network, "x", sizes=[2, 3]))[3:] == ["1"] * 3
    assert not declaration_of(arrays.change_array(network, "x", sizes=[1, 2]), "x").slices


def test_a_single_variable_follows_a_parameter():
    network = arrays.add_array(queens(), "end", [], "0..2*n")
    assert domain_text(with_n(network, 5).domain("end")) == "0..10"
    network = variables.rename_variables(network, {"end": "last"})
    assert domain_text(with_n(network, 6).domain("last")) == "0..12"


def test_shrinking_says_what_would_go():
    network = arrays.set_domain(rules.add_rule(queens(5), "q[0] < q[4]"), "q[3]", "1")
    lost = shrinkage(network, with_n(network, 3))
    assert str(lost) == (
        "2 variables (q[3], q[4], 1 with a domain of its own) and 8 constraints "
        "(1 that no rule would give back) would go."
    )
    assert lost.loses_work and lost.stated == (11,)
    assert not shrinkage(queens(5), queens(4)).loses_work
    assert str(shrinkage(network, with_n(network, 6))) == ""
    gone = arrays.delete_array(network, "q")
    assert gone == Network() and not gone.source.declared and not gone.source.rules
    assert str(shrinkage(network, gone)).endswith("12 constraints and the objective would go.")


def test_an_opened_array_is_resized_and_its_holes_stay():
    network = sacgui.loads("""<instance><variables><array id="x" size="[3]">
        <domain for="x[0] x[2]"> 1..3 </domain></array><var id="y"> 1 </var></variables>
        <constraints><intension> lt(x[0],x[2]) </intension></constraints></instance>""")
    assert list(arrays.change_array(network, "x", sizes=[4]).index) == ["x[0]", "x[2]", "x[3]", "y"]
    smaller = arrays.change_array(network, "x", sizes=[2])
    assert not smaller.constraints and sacgui.loads(sacgui.dumps(smaller)) == smaller


def test_members_that_were_edited_stay_exceptions_until_the_rule_is_typed_again():
    network = queens()
    other = rules.preview(network, "q[0] < q[2]").constraints[0]
    network = constraints.remove_constraints(constraints.replace_constraint(network, 2, other), [1])
    larger = with_n(network, 5)
    (rule,) = larger.source.rules[1:]
    assert (rule.changed, rule.removed, len(rule.members)) == (1, 1, 9)
    assert larger.constraints[1].says(other)
    assert rules.replace_rule(larger, 1, DIAGONALS) == queens(5)
    apart = with_n(constraints.split_off(queens(), 1), 5)
    assert len(apart.constraints) == 11 and apart.constraints[-1].note == "diagonal of 0 and 1"


def test_renaming_rewrites_the_texts():
    network = arrays.set_domain(queens(), "q[n-1]", "1..n")
    network = parameters.rename_parameter(variables.rename_array(network, "q", "i"), "n", "size")
    assert rules.text_of(network, 0) == "allDifferent(i[])"
    larger = parameters.set_parameters(network, {"size": 5})
    assert variables.rename_array(larger, "i", "q") == arrays.set_domain(queens(5), "q[4]", "1..5")


def test_a_rule_that_an_edit_makes_untrue_becomes_a_plain_group():
    network = variables.delete_variables(queens(), ["q[1]"], from_lists=True).network
    assert [item.rule.text for item in network.source.rules] == ["allDifferent(q[])"]
    assert network.source.label(1) == "diagonal of 0 and 2"
    assert network.source.goals[0].rule is None
    assert with_n(network, 5).constraints[0].scope == ("q[0]", "q[2]", "q[3]", "q[4]")
    renamed = variables.rename_variables(queens(), {"q[1]": "second"})
    assert not renamed.source.rules and len(renamed.constraints) == 7
    assert sacgui.loads(sacgui.dumps(renamed)) == renamed


def test_preview_counts_all_and_makes_the_first_few():
    shown = rules.preview(queens(30), DIAGONALS, "{i}-{j}", most=2)
    assert (shown.total, shown.labels) == (435, ["0-1", "0-2"])
    assert [c.scope for c in shown.constraints] == [("q[0]", "q[1]"), ("q[0]", "q[2]")]
    with pytest.raises(RuleError) as raised:
        rules.preview(queens(30), "0 < q[i] for i in 0..n", most=2)
    assert (raised.value.position, raised.value.end, raised.value.indexes) == (4, 8, {"i": 30})


def test_a_line_that_cannot_change_is_a_plain_constraint_and_can_become_a_rule():
    network = rules.add_rule(queens(), "allEqual(q[0], q[1])", "alike")
    item = network.source.items[-1]
    assert isinstance(item, ConstraintItem) and item.label(0) == "alike"
    network = rules.replace_rule(network, item.id, "q[i] > 0 for i in 0..1")
    again = network.source.place(item.id).item
    assert isinstance(again, RuleItem) and again.label(1) == "alike"


@pytest.mark.parametrize(
    ("text", "kind", "best"),
    [
        ("sum(i * q[i] for i in 0..n-1)", "sum", 9),
        ("sum(q[0..1])", "sum", 2),
        ("maximum(q[i] + i for i in 0..1)", "maximum", 2),
        ("nValues(q[])", "nValues", 4),
        ("nValues(q[], except: 0)", "nValues", 3),
        ("q[0] - q[n-1]", "expression", -1),
    ],
)
def test_objectives(text, kind, best):
    network = rules.set_objective(queens(), text)
    (objective,) = network.objectives
    assert objective.kind == kind
    assert sacgui.solve(network, optimise=True).objective == best
    bare = replace(network, source=None)
    line = rules.text_of(bare, bare.current_source.goals[0].id)
    assert "q[1], q[2]" not in line
    assert rules.set_objective(bare, line).objectives == network.objectives
    again = sacgui.loads(sacgui.dumps(network))
    assert with_n(again, 5).objectives == with_n(network, 5).objectives


def test_variables_named_like_cells_are_gathered():
    names = ["x[1][1]", "x[1][2]", "x[2][2]", "y[0]", "z[0]", "z[0][1]", "w[0]", "w[99999]"]
    network = Network(tuple(Variable(name, Domain([1, 2, 3])) for name in names))
    assert [array.name for array in arrays.gatherable(network)] == ["x"]
    network = rules.add_rule(arrays.gather_array(network, "x"), "allDifferent(x[1][])")
    assert network.constraints[0].scope == ("x[1][1]", "x[1][2]")
    assert sacgui.loads(sacgui.dumps(network)).source.rules[0].members == network.constraints


def test_a_given_outside_the_new_domain_stays_with_a_notice():
    network = queens(6)
    variables = (replace(network.variables[1], domain=Domain([4])), *network.variables[2:])
    network = replace(network, variables=(network.variables[0], *variables))
    assert not with_n(network, 5).notices
    smaller = with_n(network, 4)
    assert list(smaller.domain("q[1]")) == [4]
    assert "given to q[1] were kept" in smaller.notices[-1]
    assert not with_n(smaller, 6).notices
