"""Parameters and rules are saved in a comment, and hold only while the constraints match them."""

import json

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.formats.saving import losses
from sacgui.model.notices import RULES_IGNORED, topic_of
from sacgui.model.rules.text import constraint_text
from sacgui.model.source import array_edits, constraint_edits, rule_edits, variable_edits
from sacgui.model.source.parameter_edits import set_parameters
from tests.formats.helpers import xcsp3
from tests.formats.xcsp3.more_forms import FORMS
from tests.model.source.test_rule_edits import queens, with_n
from tests.other_solvers import checker_verdict, java


def texts(network):
    return [item.rule.text for item in network.source.rules]


def reopened(network):
    """It reads back whole, and is then saved unchanged."""
    data = sacgui.dumps(network)
    again = sacgui.loads(data)
    assert RULES_IGNORED not in map(topic_of, again.notices)
    assert texts(again) == texts(network) and again.parameters == network.parameters
    assert sacgui.dumps(again) == data
    return again


def test_labels_are_not_stored_on_the_constraints():
    data = sacgui.dumps(queens(8))
    assert data.count(b"diagonal") == 2 and data.count(b"<args>") == 28
    assert reopened(queens(8)).source.label(28) == "diagonal of 6 and 7"


def test_a_rule_of_every_kind_is_found_again():
    for text, *_ in FORMS.values():
        network = sacgui.loads(xcsp3(text))
        for c in network.constraints[:1]:
            line = constraint_text(c, network.domain)
            network = rule_edits.add_rule(network, f"{line} for copy in 0..1", "copy {copy}")
        reopened(network)


@pytest.mark.parametrize(
    "edit",
    [
        lambda n: constraint_edits.remove_constraints(n, [2, 3, 4]),
        lambda n: constraint_edits.replace_constraint(n, 2, n.constraints[0]),
        lambda n: constraint_edits.label_constraint(n, 2, note="mine", name="c"),
        lambda n: constraint_edits.label_item(n, 1, name="d", classes="clues"),
        lambda n: rule_edits.add_rule(n, "q[i] > 0 for i in 4..n-1", "--> <!-- é"),
        lambda n: rule_edits.add_rule(n, "q[i] or q[0] > --1 for i in 1..n-1"),
        lambda n: rule_edits.add_rule(n, "sum(q[0..i]) >= i for i in 0..n-1", "first {i}"),
        lambda n: rule_edits.add_rule(n, "table([v], [3, 1, 0]) for v in q[]", "{v}"),
        lambda n: rule_edits.add_rule(n, "allDifferent(q[])"),
        lambda n: rule_edits.replace_rule(n, 1, "q[0] < q[1]"),
        lambda n: array_edits.set_domain(n, "q[n-1]", "1..n"),
        lambda n: array_edits.set_domain(n, "q[0]", "1"),
        lambda n: variable_edits.rename_array(n, "q", "dist"),
        lambda n: variable_edits.delete_variables(n, ["q[1]"], from_lists=True).network,
    ],
)
@pytest.mark.parametrize("opened", [False, True])
def test_edits_are_saved_and_the_model_is_then_rebuilt_alike(edit, opened):
    network = edit(reopened(queens()) if opened else queens())
    ours, theirs = (with_n(each, 6) for each in (network, reopened(network)))
    assert ours.variables == theirs.variables and ours.objectives == theirs.objectives
    assert [c.scope for c in ours.constraints] == [c.scope for c in theirs.constraints]
    every = range(len(ours.constraints))
    assert list(map(ours.source.label, every)) == list(map(theirs.source.label, every))
    reopened(theirs)


def test_what_a_file_says_of_a_whole_array_follows_its_size():
    network = sacgui.loads("""<instance type="COP">
        <variables><array id="x" size="[3]"> 0..5 </array></variables>
        <constraints>
          <block note="all"><allDifferent id="c"> x[] </allDifferent></block>
          <sum><list> x[] </list><condition> (ge,2) </condition></sum>
          <sum><list> x[] </list><coeffs> 1 2 3 </coeffs><condition> (le,9) </condition></sum>
        </constraints>
        <objectives><minimize type="maximum"> x[] </minimize></objectives></instance>""")
    larger = reopened(array_edits.change_array(network, "x", sizes=[4]))
    assert texts(larger) == ["allDifferent(x[])", "sum(x[]) >= 2"]
    assert [len(c.scope) for c in larger.constraints] == [4, 4, 3]
    assert (larger.constraints[0].name, larger.constraints[0].note) == ("c", "all")
    assert len(larger.objectives[0].terms) == 4
    assert array_edits.change_array(larger, "x", sizes=[3]) == network


def test_other_solvers_read_the_file(tmp_path):
    path = tmp_path / "queens.xml"
    sacgui.save(rule_edits.add_rule(queens(), "sum(q[0..i]) >= i for i in 1..n-1", "<{i}>"), path)
    assert "OK" in checker_verdict(path, {"q[0]": 1, "q[1]": 3, "q[2]": 0, "q[3]": 2})
    assert "OPTIMUM FOUND" in java(path)


def test_a_rule_in_a_block_stays_there():
    network = sacgui.loads(xcsp3('<block note="all"></block>'))
    network = array_edits.add_array(network, "row", [3], "0..2")
    network = rule_edits.add_rule(network, "row[i] != i for i in 0..2", block=0)
    (block,) = reopened(network).source.items
    assert block.items[0].rule.text == "row[i] != i for i in 0..2"


@pytest.mark.parametrize(
    ("old", "new", "what", "left"),
    [
        ("<args> q[0] q[1] 1 </args>", "<args> q[0] q[1] 2 </args>", "the rule 'diagonal", 1),
        ("<args> q[0] q[1] 1 </args>", "", "the rule 'diagonal", 1),
        ('size="[4]"', 'size="[5]"', "the declaration of 'q'", 1),
        ("<coeffs> 0 1 2 3", "<coeffs> 0 1 2 4", "the objective", 2),
        ('"n": 4', '"n": 99999', "the declaration of 'q' and 2 more", 1),
        ("sacgui rules 1", "sacgui rules 2", "newer version", 0),
        ('"rules": [', '"rules": [7, ', "is damaged", 0),
        ('"name": "diag', '"name": "\\ud800', "is damaged", 0),
        ('"n": 4', '"q": 4', "names a parameter like a variable", 0),
    ],
)
def test_the_constraints_win(old, new, what, left):
    text = sacgui.dumps(queens()).decode().replace("q[]<", "q[0..3]<")
    assert old in text
    text = text.replace(old, new)
    network = sacgui.loads(text)
    assert network == sacgui.loads(text.replace("sacgui rules", "just a comment"))
    assert len(texts(network)) == left
    assert any(what in notice for notice in network.notices) and losses(network)
    with pytest.raises(sacgui.InputError, match="cannot be set"):
        sacgui.loads(text, parameters={"n": 5})
    assert sacgui.loads(sacgui.dumps(network)) == network


def test_a_constraint_that_another_tool_added_does_not_disturb_the_rules():
    added = "<constraints><intension> lt(q[0],q[3]) </intension>"
    text = sacgui.dumps(queens()).decode().replace("<constraints>", added)
    assert len(sacgui.loads(text, parameters={"n": 5}).constraints) == 12
    with pytest.raises(sacgui.InputError, match=r"q\[0\] < q\[3\] needs q\[3\]"):
        sacgui.loads(text, parameters={"n": 3})


@pytest.mark.parametrize("algorithm", ["sac", "strong-pc"])
def test_a_pruned_export_keeps_its_pruning_and_its_labels_but_cannot_be_rebuilt(algorithm):
    network = rule_edits.add_rule(queens(), "maximum(q[i..i+1]) >= 3 for i in [0, n-2]")
    pruned = sacgui.enforce(constraint_edits.remove_items(network, [0]), algorithm).network
    assert pruned.value_count < network.value_count
    again = sacgui.loads(sacgui.dumps(pruned))
    assert RULES_IGNORED not in map(topic_of, again.notices)
    assert again.variables == pruned.variables
    assert again.source.label(0) == "diagonal of 0 and 1"
    for each in (pruned, again, sacgui.loads(sacgui.dumps(again))):
        with pytest.raises(sacgui.InputError, match="filtered out"):
            set_parameters(each, {"n": 5})


def test_an_optimum_comes_with_its_objective_and_parameters(tmp_path, capsys):
    path, report = tmp_path / "queens.xml", tmp_path / "report.html"
    sacgui.save(queens(), path)
    assert main(["solve", str(path), "--optimise", "--set", "n=5", "--report", str(report)]) == 0
    goal = "Minimise sum(i * q[i] for i in 0..n-1)"
    assert f"Objective: {goal}" in capsys.readouterr().out
    assert goal in report.read_text("utf-8") and "n = 5" in report.read_text("utf-8")


def test_set_on_the_command_line(tmp_path, capsys):
    path, cells = tmp_path / "queens.xml", tmp_path / "cells.csv"
    sacgui.save(set_parameters(queens(), {"d": [[0]]}), path)
    cells.write_text("1;2\r\n3;4\r\n", encoding="utf-16")
    assert main(["solve", str(path), "--all", "--set", "n=6", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["solutions"] == 4
    assert main(["info", str(path), "--set", f"d=@{cells}", "--set", "n = 5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"] == {"n": 5, "d": [[1, 2], [3, 4]]}
    for setting, cause in [
        ("n", "write --set NAME=VALUE"),
        ("m=1", "queens.xml: there is no parameter named 'm': the model has n, d"),
        ("n=four", "found 'four' (in the parameter n)"),
        ("n=9999", "past the limit"),
        (f"d=@{tmp_path / 'none.csv'}", "cannot read the file"),
    ]:
        assert main(["run", str(path), "--set", setting]) == 2
        assert cause in capsys.readouterr().err
    assert main(["--set", "n=5"]) == 2
