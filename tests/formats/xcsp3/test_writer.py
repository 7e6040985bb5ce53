import re
from dataclasses import replace

import numpy as np
import pytest

from sacgui.formats.files import dumps, loads
from sacgui.model import globals as g
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Extension
from sacgui.model.domains import Domain, Symbol
from sacgui.model.network import Network
from sacgui.model.relations import Automaton, Table
from tests.formats.helpers import solutions, without_source, xcsp3
from tests.formats.xcsp3.awkward import awkward_names, pruned_colours
from tests.formats.xcsp3.more_forms import FORMS


def round_trip(network):
    return loads(dumps(network))


def without_comment(network):
    return loads(re.sub(rb"(?s)<!--.*-->", b"", dumps(network)))


@pytest.mark.parametrize("form", FORMS)
def test_each_form_comes_back_equal(form):
    given = loads(xcsp3(FORMS[form][0]))
    assert round_trip(given) == given
    network = round_trip(without_source(given))
    if any("truth value" in notice for notice in given.notices):
        assert solutions(network) == solutions(given)
    else:
        assert network == given
    doubled = replace(network, constraints=network.constraints * 2)
    assert round_trip(doubled) == doubled


def test_arrays_objectives_and_groups_are_kept():
    rest = """<objectives><minimize id="o"> add(n,1) </minimize>
        <maximize type="sum"><list> x[] </list><coeffs> 1 2 3 4 </coeffs></maximize></objectives>"""
    text = FORMS["slide"][0].replace("<slide>", '<slide id="s" note="a &lt; b&#10;&quot;">')
    network = loads(xcsp3(text, rest=rest))
    pruned = network.restricted(np.arange(network.value_count) % 5 > 0)
    written = dumps(pruned).decode()
    assert loads(written) == pruned
    assert [written.count(tag) for tag in ("<array", "<intension", "<slide")] == [1, 1, 1]
    assert "<!--" not in written
    written = dumps(without_source(pruned)).decode()
    assert loads(written) == pruned
    assert [written.count(tag) for tag in ("<array", "<intension", "<args")] == [1, 1, 3]
    assert 'type="COP"' in written


def test_large_tables_that_alternate_are_written_once_and_keep_their_order():
    builder = NetworkBuilder()
    x = builder.array("x", 200, "0..999")
    tables = [Table.of([(a, a * step % 1000) for a in range(1000)], 2) for step in (3, 7)]
    for i in range(199):
        builder.add(Extension((x[i], x[i + 1]), tables[i % 2], name=f"c{i}"))
        builder.require(f"{x[i]} != {i}")
    assert dumps(builder.build()).count(b"<supports>") == 2
    assert round_trip(builder.build()) == builder.build()


def test_an_empty_network():
    assert round_trip(Network()) == Network()


def test_names_that_xcsp3_forbids_come_back():
    network = awkward_names()
    again = round_trip(network)
    assert again == network
    assert again.positions == network.positions
    plain = without_comment(network)
    assert all(re.fullmatch(r"[A-Za-z]\w*(\[\d\])?", name, re.ASCII) for name in plain.index)
    assert len(solutions(plain)) == len(solutions(network)) > 0


@pytest.mark.parametrize("form", FORMS)
def test_an_inconsistent_result_comes_back_empty_and_is_unsatisfiable_for_others(form):
    network = round_trip(without_source(loads(xcsp3(FORMS[form][0]))))
    emptied = network.restricted(np.zeros(network.value_count, bool))
    assert round_trip(emptied) == emptied
    plain = without_comment(emptied)
    assert all(len(variable.domain) for variable in plain.variables)
    assert solutions(plain) == []


def test_a_domain_that_was_always_empty():
    builder = NetworkBuilder()
    builder.variable("a", [])
    builder.variable("b", [])
    builder.variable("c", "red green")
    builder.require("a != c")
    builder.require("b > 4")
    assert round_trip(builder.build()) == builder.build()
    assert solutions(without_comment(builder.build())) == []


@pytest.mark.parametrize("keep", ["110110110", "010001100", "001110110", "000000000"])
def test_symbols_that_are_no_longer_in_a_domain(keep):
    pruned = pruned_colours(keep)
    again = round_trip(pruned)
    assert again == pruned
    assert solutions(again) == solutions(without_comment(pruned)) == solutions(pruned)


def test_a_domain_edited_after_pruning_is_saved_as_edited():
    network = loads(xcsp3(FORMS["count"][0]))
    first, *others = network.restricted(np.arange(network.value_count) > 0).variables
    edited = replace(network, variables=(replace(first, domain=Domain([1, 9])), *others))
    assert round_trip(edited) == without_comment(edited) == edited


def test_cells_deleted_renamed_moved_and_retyped():
    builder = NetworkBuilder()
    builder.array("x", 5, None)
    builder.array("gone", 2, None)
    builder.variable("x[3]", "1..2", note="third")
    builder.variable("y", "1..2")
    builder.variable("x[0]", "1..3")
    builder.variable("x[1]", "red green")
    builder.variable("x[7]", "0 1")
    builder.require("x[3] + x[7] < x[0]")
    network = builder.build()
    again = round_trip(network)
    assert (again.variables, again.constraints) == (network.variables, network.constraints)
    assert again.arrays == network.arrays[:1]


def test_tables_and_automata_that_need_rewording_keep_their_meaning():
    builder = NetworkBuilder()
    x = builder.array("x", 2, "0..3")
    colour = builder.variable("colour", "red green")
    builder.table([x[0]], [["*"]])
    builder.table([x[1]], [[3], [0], [1], [3]])
    builder.table([x[0], colour], [[0, "red"], ["red", 1], [1, "pink"], [3, "*"]])
    steps = (("a b", 0, "(c)"), ("a b", 3, "(c)"), ("(c)", 1, "a b"), ("(c)", 3, "d"))
    builder.add(g.Mdd(tuple(x), Automaton(steps, "a b", ("a b", "d"))))
    builder.add(g.Count((colour,), (Symbol("red"),), g.Condition("notin", range(0))))
    assert solutions(round_trip(builder.build())) == solutions(builder.build()) != []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (b"layout 1", b"layout 2", "newer version"),
        (b'{"positions"', b'["positions"', "damaged"),
        (b"[1.5, -2.0]", b'["a", NaN]', "damaged"),
        (b'"names": {', b'"names": {"plain": "add", ', "damaged"),
        (b'"light blue"', b'"1"', "damaged"),
    ],
)
def test_a_newer_or_damaged_comment_is_ignored_with_a_notice(old, new, fault):
    network = loads(dumps(awkward_names()).replace(old, new))
    assert network == without_comment(awkward_names())
    assert not network.positions
    assert fault in network.notices[0]
