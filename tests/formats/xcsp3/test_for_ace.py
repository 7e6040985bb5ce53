"""Exports on which ACE aborted, in forms that it takes and that mean the same."""

import re

import pytest

from sacgui.engine.running.runner import enforce
from sacgui.engine.search.objective import bounded
from sacgui.formats.files import load, loads, save
from sacgui.formats.xcsp3.writer import canonical_xcsp3, write_xcsp3
from sacgui.model.builder import NetworkBuilder
from tests.formats.helpers import solutions
from tests.other_solvers import java

NARROW = '<domain for="x[0][0] x[1][1]"> 0 1 </domain><domain for="others"> 0..2 </domain>'
MATRIX = "<allDifferent><matrix> x[][] </matrix></allDifferent>"
ALL_USED = "<sum><list> x[][] </list><condition> (le,99) </condition></sum>"


def instance(constraints, objective="", rows=2):
    objectives = objective and f"<objectives>{objective}</objectives>"
    return loads(
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}"><variables>'
        f'<array id="x" size="[{rows}][3]">{NARROW}</array></variables>'
        f"<constraints>{constraints}{ALL_USED}</constraints>{objectives}</instance>"
    )


def pruned(network):
    return enforce(network, "ac").network


def with_bound(direction, kind, terms, bound):
    objective = f'<{direction} type="{kind}"> {terms} </{direction}>'
    return pruned(bounded(instance("", objective), bound))


def built():
    builder = NetworkBuilder()
    for name, values in zip("abcde", ([0], [0, 1], [1, 2], [1], [1, 2]), strict=True):
        builder.variable(name, values)
    builder.all_different("bde")  # Has three values only once the other is widened.
    builder.all_different("cde")
    builder.all_different("abc")
    return builder.build()


WIDENED = {
    "built": built,
    "allDifferent": lambda: pruned(instance(MATRIX, rows=3)),
    "nValues": lambda: pruned(
        instance("<nValues><list> x[0][] </list><condition> (eq,3) </condition></nValues>")
    ),
    "maximum": lambda: with_bound("maximize", "maximum", "x[0][]", 2),
    "minimum": lambda: pruned(
        bounded(
            instance(
                "<intension> gt(x[0][2],0) </intension>",
                '<minimize type="minimum"> x[0][] </minimize>',
            ),
            0,
        )
    ),
    "objective fixed": lambda: with_bound("minimize", "maximum", "x[0][]", 0),
}
RESTATED = {
    "expressions": lambda: with_bound("maximize", "maximum", "add(x[0][0],1) add(x[0][1],1)", 3),
    "too few values": lambda: with_bound("minimize", "nValues", "x[0][]", 0),
    "too many values": lambda: with_bound("maximize", "nValues", "x[0][]", 4),
}
NETWORKS = WIDENED | RESTATED


@pytest.mark.parametrize("name", NETWORKS)
def test_the_export_means_the_same(name, tmp_path):
    network, path = NETWORKS[name](), tmp_path / "net.xml"
    save(network, path)
    again = load(path)
    assert solutions(again) == solutions(network)
    assert write_xcsp3(again).split() == path.read_bytes().split()
    assert (again == network) == (name in WIDENED)
    assert (b"domain_of" if name in WIDENED else b"(in,") in path.read_bytes()
    assert (b"domain_of" if name in WIDENED else b"(in,") not in canonical_xcsp3(network)


@pytest.mark.parametrize("name", ["built", "maximum", "objective fixed"])
def test_ace_takes_the_export(name, tmp_path):
    network, path = NETWORKS[name](), tmp_path / "net.xml"
    save(network, path)
    count = len(solutions(network))
    output = java(path, "-s=all", "-v=0", "-npc")
    if not count:
        assert "s UNSATISFIABLE" in output
    elif network.objectives:
        assert "s OPTIMUM FOUND" in output
    else:
        assert re.search(rf"FOUND SOLUTIONS +{count}\b", output), output


def test_a_file_that_nobody_changed_stays_as_it_is():
    assert b"domain_of" not in write_xcsp3(instance(MATRIX, rows=3))
