"""Algorithms written in the steps reach the levels that their definitions say."""

import re
from itertools import pairwise
from operator import and_, eq, ge, le, lt, or_, sub, xor
from pathlib import Path

import pytest

import sacgui
from sacgui.engine.catalogue.options import AC_CHOICES
from sacgui.engine.runtime.trace import Cause
from tests.engine import naive
from tests.engine.networks import binary, mixed, written

MANUAL = Path(__file__).parents[3] / "docs" / "own-algorithm.md"
TRIANGLE = written(
    {"x": "0..1", "y": "0..1", "z": "0..2", "w": "0..1"}, "x != y", "y != z", "x != z"
)


def run(function, network=TRIANGLE, **options):
    sacgui.algorithm("mine")(function)
    return sacgui.enforce(network, "mine", **options)


def greedy(p):
    """SAC3, which also refutes inside its branches what fails there."""
    pending = p.values()
    while pending := [v for v in pending if p.alive(v)]:
        if not p.assume(root := pending.pop()):
            if not p.remove(root):
                return False
            pending = p.values()
            continue
        for v in pending[::-1]:
            if p.assume(v):
                pending.remove(v)
            elif not p.remove(v):
                break
        while p.depth:
            p.undo()
    return True


def one_ac(p):
    while True:
        before = set(p.values())
        kept = before.intersection(
            *(set().union(*map(p.survivors, p.values(x))) for x in p.variables())
        )
        if kept == before or not p.remove(before - kept):
            return kept == before


def test_the_manuals_sacq_is_sac():
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], {})
    for network in (binary(0), binary(19), mixed(1), mixed(36)):
        assert sacgui.enforce(network, "sacq").domains == naive.closure(naive.sac, network)


@pytest.mark.parametrize("ac", AC_CHOICES)
def test_assuming_and_undoing_over_each_ac(ac):
    for network in map(binary, range(6)):
        assert run(greedy, network, ac=ac).domains == sacgui.enforce(network).domains


def test_checks_with_their_domains():
    for network in map(binary, (0, 19, 37, 42, 44, 59)):
        assert run(one_ac, network).domains == sacgui.enforce(network, "1-ac").domains


def one_ac_by_sets(p):
    before = None
    while before != (before := p.live()):
        if not all(p.remove(p.live() - p.kept_by(x)) for x in p.variables()):
            return False
    return True


@pytest.mark.parametrize("ac", ["bitwise", "ac2001", "ac4"])
def test_1_ac_by_sets_of_survivors(ac):
    for network in (*map(binary, (0, 19, 37, 42)), mixed(1), mixed(36)):
        assert run(one_ac_by_sets, network, ac=ac).domains == naive.closure(naive.one_ac, network)


def test_sets_of_values_agree_with_pythons():
    def mine(p):
        live, x = p.live(), p.variables()[0]
        sets = [p.kept_by(v) for v in p.values()[::9]]
        assert list(map(set, sets)) == [p.survivors(v) for v in p.values()[::9]]
        assert p.kept_by(x) == set().union(*map(p.survivors, p.values(x)))
        for a, b in pairwise([live, *sets, live]):
            for op in (and_, or_, sub, xor, le, lt, ge, eq):
                assert op(a, b) == op(set(a), b) == op(a, set(b)) == op(set(a), set(b))
            assert (len(a), bool(a)) == (len(set(a)), bool(set(a)))
            assert list(a) == [v for v in p.values() if v in a]
            assert a.of(x) == [v for v in a if v.variable == x]
        assert 3 not in live and ("nobody", 0) not in live
        return p.live() == live

    wide = written({"x": "0..69", "y": "0..130", "z": "0..2"}, "x + 60 < y", "x * z + y < 150")
    for network in (wide, binary(0), mixed(1)):
        assert run(mine, network).status == "consistent"


def test_constraints_and_their_weights():
    def mine(p):
        xy, yz, xz = p.constraints()
        assert (p.constraints("y"), p.constraints("w")) == ([xy, yz], [])
        assert (yz.index, yz.scope, yz.kind, str(yz)) == (1, ("y", "z"), "intension", "y != z")
        assert yz.holds({"y": 0, "z": 1}) and not yz.holds([("y", 1), ("z", 1)])
        assert (p.weighted_degree("z"), p.size("z")) == (2, 3)
        assert not p.check(("z", 0)) and not p.kept_by(("z", 1))
        assert sum(map(p.weight, p.constraints())) == 3 + 2
        assert p.weighted_degree("x") == p.weight(xy) + p.weight(xz)
        assert p.remove(p.live() - p.kept_by("z"))
        return p.weighted_degree("x") == p.weight(xy)

    result = run(mine)
    assert result.status == "consistent"
    assert result.trace.log["cause"].tolist() == [Cause.SINGLETON] * 2


def test_what_the_steps_say_count_and_log():
    def mine(p):
        assert (p.neighbours("y"), p.neighbours("w")) == (["x", "z"], [])
        assert p.assume(("x", 0))
        assert (p.values("z"), p.check(("y", 0)), p.depth) == ([("z", 2)], False, 1)
        assert (p.remove(("z", 2)), p.values()) == (False, [])
        p.undo()
        assert (p.assume(("z", 0)), p.depth) == (False, 0)
        return p.remove([("w", 1), ("z", 0), ("z", 1)]) and p.assume(("x", 1))

    result = run(mine)
    assert result.domains == {"x": [0, 1], "y": [0, 1], "z": [2], "w": [0]}
    assert result.trace.log["cause"].tolist() == [Cause.SINGLETON, Cause.OWN, Cause.OWN]
    assert result.singleton_checks == 3
    assert sacgui.explain(result, "z", 1).steps
    assert "your algorithm" in sacgui.explain(result, "w", 1).headline


def test_either_a_wipe_out_or_false_is_inconsistency():
    assert run(lambda p: False).status == "inconsistent"
    assert run(lambda p: p.remove(p.values("w")) or True).status == "inconsistent"


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda p: p.check(3), "TypeError: a value is a pair"),
        (lambda p: p.remove("x"), "TypeError: a value is a pair"),
        (lambda p: p.check(("x", 7)), "7 was never a value of x"),
        (lambda p: p.values("v"), "no variable named 'v'"),
        (lambda p: p.neighbours(0), "goes by its name"),
        (lambda p: p.weight(0), "comes from p.constraints"),
        (lambda p: p.constraints()[0].holds({"x": 0}), "needs a value for y"),
        (lambda p: p.live() - ["x"], "a value is a pair"),
        (lambda p: p.kept_by("v"), "no variable named 'v'"),
        (lambda p: p.undo(), "no assumption to undo"),
        (lambda p: None, "returned None"),
        (lambda p: 1 // 0, r"(?s)ZeroDivisionError.*test_steps\.py.*1 // 0"),
    ],
)
def test_mistakes_are_named(function, message):
    with pytest.raises(sacgui.PluginError, match=message) as caught:
        run(function)
    assert "registration.py" not in caught.value.traceback


def test_a_stop_ends_it_even_when_swallowed():
    control = sacgui.Control()

    def stubborn(p):
        control.stop()
        try:
            return p.check(("x", 0))
        except Exception:
            return False

    assert run(stubborn, control=control).status == "stopped"


@pytest.mark.parametrize(
    ("name", "level", "message"),
    [("sac", None, "already has"), ("a,b", None, "needs a name"), ("a", "PC9", "no level named")],
)
def test_bad_registrations(name, level, message):
    with pytest.raises(sacgui.InputError, match=message):
        sacgui.algorithm(name, level=level)(greedy)
