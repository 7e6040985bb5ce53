"""Short reasons: they suffice, they are minimal, and every sentence of them is true."""

from dataclasses import replace

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain import explain, explain_failure
from sacgui.engine.explain.claims import RemovedBy
from sacgui.engine.explain.playing import state_at
from sacgui.engine.explain.reasoner import Reasoner
from sacgui.engine.explain.sandbox import Sandbox
from sacgui.engine.runtime.trace import Cause
from sacgui.resources import resource
from tests.engine.explain.replaying import check, check_steps, suffices
from tests.engine.networks import binary, mixed, written


def reason_for(result, value, **keywords):
    network, options = result.original, result.options
    return explain(
        result.trace,
        network,
        value,
        options,
        algorithm=result.algorithm,
        with_log=False,
        **keywords,
    ).reason


def example(name):
    return sacgui.load(resource("examples", f"{name}.xml"))


def some_of_each_cause(result, count=2):
    log = result.trace.log
    for cause in sorted(set(log["cause"].tolist())):
        for time in (log["cause"] == cause).nonzero()[0][[0, -1][:count]].tolist():
            yield Cause(cause), int(log["value"][time]), set(log["value"][:time].tolist())


@pytest.mark.parametrize(
    ("algorithm", "networks", "wanted"),
    [
        ("sac", [*map(binary, range(6)), *map(mixed, range(10))], (Cause.SINGLETON, "ac")),
        ("nsac", [binary(3), binary(19), mixed(36)], (Cause.SINGLETON, "ac")),
        ("1-ac", [example("gap-sac-1ac")], (Cause.ONE_AC, "sac")),
        ("bisac", [example("gap-1ac-bisac")], (Cause.BISAC, "sac")),
        ("max-rpc", [binary(3), binary(19)], (Cause.PATH, "ac")),
        ("strong-pc", [example("gap-1ac-bisac")], (Cause.PATH, "sac")),
    ],
)
def test_against_naive_propagation(algorithm, networks, wanted):
    met = set()
    for network in networks:
        result = sacgui.enforce(network, algorithm, threads=1)
        for cause, value, earlier in some_of_each_cause(result):
            reason = reason_for(result, value, seconds=1e6)
            assert reason.minimal and reason.removes == (value,) and set(reason.known) <= earlier
            check(reason)
            met.add((cause, reason.test))
    assert wanted in met


def test_the_last_resort_runs_the_algorithm_itself():
    pairs = [f"{x} != {y}" for x in "abcde" for y in "abcde" if x < y]
    cases = " or ".join(f"(a = {i} and b = {j})" for i in range(2) for j in range(2) if i != j)
    network = written(
        {**dict.fromkeys("ab", "0..3"), **dict.fromkeys("cde", "0..3")}, *pairs, cases
    )
    reasoner = Reasoner(network, seconds=1e6)
    claim, words = RemovedBy(reasoner.oracle, 0, "sac", Options()), reasoner.oracle.declared
    reason = reasoner.told(claim, reasoner.shortest(claim, words, reasoner.pool), [0], words)
    assert len(reason.constraints) < len(network.constraints)
    assert suffices(reason, reason.constraints, reason.uses)
    assert reason.sentences[0].endswith("alone, SAC finds that a cannot be 0.")


def test_an_inconsistent_network_and_a_failed_what_if():
    network = written(dict.fromkeys("xyz", "0..2"), "z != 1", "x < y", "y < z", "z < x")
    reason = explain_failure(sacgui.enforce(network, "ac").trace, network)
    check(reason)
    assert reason.minimal and reason.steps[-1].kind == "contradiction" and not reason.uses

    network = written(
        dict.fromkeys("xyzw", "0..2"), "w = x", "x != y", "y != z", "z != x", "y + z < 2"
    )
    sandbox = Sandbox(network)
    assert explain_failure(sandbox.trace, network) is None
    sandbox.assign(network.value_number("w", 0))
    reason = explain_failure(sandbox.trace, network)
    check(reason)
    assert reason.background() == "From earlier removals: w is 0."


def test_the_wording():
    network = written({"x": "1..3", "y": "1..3", "z": "2..3"}, "x < y", "x < z", "y != z")
    assert str(sacgui.explain(sacgui.enforce(network), "x", 2)).splitlines() == [
        "x = 2 fails its singleton check.",
        "  From earlier removals: x is not 3; y is not 1.",
        "  Suppose that x is 2.",
        "    Since x is 2, the constraint x < y means that y must be 3.",
        "    Since x is 2, the constraint x < z means that z must be 3.",
        "    But y != z cannot hold when y and z are 3: a contradiction.",
        "  So x cannot be 2, and must be 1.",
        "This reason takes 3 constraints, and is minimal: nothing can be left out.",
    ]


def test_a_sudoku_is_told_in_rows_columns_and_boxes():
    result = sacgui.enforce(example("sudoku"), threads=1)
    assert sacgui.explain(result, "x[0][0]", 9).reason.sentences == [
        "In row 0, x[0][6] is already 9, so x[0][0] cannot be 9."
    ]
    text = str(sacgui.explain(result, "x[0][0]", 2))
    assert all(words in text for words in ("In row", "In column", "In the box at rows", "must be"))


def test_a_reason_that_runs_out_of_time_still_suffices():
    result = sacgui.enforce(binary(3), threads=1)
    value = next(v for cause, v, _ in some_of_each_cause(result) if cause == Cause.SINGLETON)
    reason = reason_for(result, value, seconds=0)
    check(reason)
    assert not reason.minimal and "Time ran out" in reason.summary()


def test_a_long_propagation_is_told_in_one_sentence():
    network = written({"a": "0..900", "b": "0..900"}, "a < b", "b < a")
    reason = explain_failure(sacgui.enforce(network, "ac").trace, network)
    assert reason.sentences == [
        "Applying a < b and b < a, step after step, leaves a variable with no value."
    ]


def test_merged_constraints_are_listed_one_by_one():
    network = written({"x": "0..1", "y": "0..1"}, "x <= y", "x != y", "x + 2 > y")
    reason = reason_for(sacgui.enforce(network, "ac", merge=True), network.value_number("x", 1))
    assert (reason.constraints, reason.minimal) == ((0, 1, 2), False)
    assert "x <= y together with x != y" in reason.sentences[0]


def test_a_label_names_its_constraint():
    different = sacgui.NetworkBuilder()
    for name, domain in {"x": "1", "y": "1..2", "z": "1..3"}.items():
        different.variable(name, domain)
    different.all_different(["x", "y", "z"])
    network = different.build()
    for note, named in (("row 1", "row 1"), ("No two are alike", "“No two are alike”")):
        labelled = replace(network, constraints=(replace(network.constraints[0], note=note),))
        (sentence,) = sacgui.explain(sacgui.enforce(labelled), "y", 1).reason.sentences
        assert sentence == f"In {named}, x is already 1, so y must be 2."


def test_steps_that_only_work_in_one_order_are_told_in_it():
    network = written(
        dict.fromkeys("abcde", "1..5"), "b + 1 = c", "dist(b, d) = 1", "allDifferent(a, b, c, d, e)"
    )
    for hint in sacgui.hint(network, all_steps=True).steps:
        check(hint.reason)


def test_all_different_on_a_matrix_is_told_and_drawn_line_by_line():
    square = sacgui.NetworkBuilder()
    square.array("x", (3, 3), "1..3")
    for text in ("x[0][0] = 1", "allDifferentMatrix(x[][])", "x[1][1] = 1", "x[0][1] = 2"):
        square.require(text)
    network = square.build()
    result = sacgui.enforce(network)
    for value in result.trace.log["value"].tolist():
        reason = reason_for(result, value)
        assert suffices(reason, reason.constraints, reason.uses)
        check_steps(reason)
    reason = sacgui.explain(result, "x[2][0]", 1).reason
    assert reason.sentences == ["In column 0, x[0][0] is already 1, so x[2][0] cannot be 1."]
    assert reason.constraints == (1,) and reason.network is result.original
    assert state_at(reason, 0, result.trace.alive(0)).involved == {0, 3, 6}
    steps = sacgui.hint(network, all_steps=True).steps
    assert {"Look at row 0.", "Look at x[0][1] = 2."} <= {step.where for step in steps}
    assert all(step.reason.constraints == (step.by,) for step in steps)


def test_the_earlier_removals_are_minimal_in_a_domain_of_several_words():
    network = written({"x": "0..199", "y": "0..9"}, "x mod 2 = 0", "x mod 10 = y")
    reason = sacgui.explain(sacgui.enforce(network, "ac"), "y", 3).reason
    assert reason.minimal and reason.uses == tuple(range(3, 200, 10))
