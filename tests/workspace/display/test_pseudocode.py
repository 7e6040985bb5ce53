"""The lit lines and the lists, held to the definitions and to what the run does next."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
import pytest

from sacgui.engine.catalogue.registry import SOLVERS
from sacgui.engine.running.runner import enforce, solve
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.step_state import BRANCH, PENDING, QUEUE
from sacgui.engine.runtime.trace import Cause, Focus, Trace
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Extension
from sacgui.model.relations import Table
from sacgui.workspace.display.pseudocode import SCRIPTS, lit_lines
from sacgui.workspace.running.head_start import HeadStart

N, D = 6, 4
SEEDS = range(16)


def network_of(seed):
    rng, builder = random.Random(seed), NetworkBuilder()
    for x in range(N):
        builder.variable(f"v{x}", f"0..{D - 1}")
    pairs = list(product(range(D), repeat=2))
    constraints = (
        Extension((f"v{x}", f"v{y}"), Table.of(sorted(rng.sample(pairs, rng.randint(8, 11))), 2))
        for x, y in rng.sample(list(combinations(range(N), 2)), 10)
    )
    return replace(builder.build(), constraints=tuple(constraints))


@cache
def allowed_pairs(constraint, x):
    """Each a value of x and one of the other variable, by their numbers."""
    (y,) = {int(name[1:]) for name in constraint.scope} - {x}
    pairs = product(range(D), repeat=2)
    return [(x * D + a, y * D + b) for a, b in pairs if constraint.holds({f"v{x}": a, f"v{y}": b})]


def unsupported(network, alive, c, x):
    supported = {a for a, b in allowed_pairs(network.constraints[c], x) if b in alive}
    return {a for a in alive if a // D == x} - supported


def survives(network, alive, steps):
    """Whether AC, by its definition, empties no domain after these assignments and refutations."""
    alive = set(alive)
    for v in steps:
        alive -= {~v} if v < 0 else {a for a in alive if a // D == v // D and a != v}
    arcs = [(c, network.index[n]) for c, k in enumerate(network.constraints) for n in k.scope]
    while gone := set().union(*(unsupported(network, alive, *arc) for arc in arcs)):
        alive -= gone
    return len({a // D for a in alive}) == N


class Seen(NamedTuple):
    event: StepSize
    lit: set
    lists: dict
    focus: Focus
    alive: set


def watch(network, name, step_size):
    trace, seen = Trace(network.value_count), []

    class Watcher(Control):
        def checkpoint(self, event=None):
            if event is not None and event >= step_size:
                cause = Cause(trace.log["cause"][-1]) if trace.removed else Cause.ALIVE
                lit = lit_lines(SCRIPTS[name], trace.step_state, cause, trace.focus.wiped >= 0)
                assert lit and lit <= {line.key for line in SCRIPTS[name]}
                lists = {key: list(listed.items) for key, listed in trace.step_state.lists.items()}
                assert all(len(v.items) == v.total for v in trace.step_state.lists.values())
                alive = set(np.flatnonzero(trace.alive()).tolist())
                seen.append(Seen(event, lit, lists, trace.focus, alive))

    control = Watcher()
    control.step_size = step_size
    return run(network, name, control=control, trace=trace), seen


def run(network, name, **more):
    if name in SOLVERS:
        return solve(network, name, aim=Aim.ALL, **more)
    return enforce(network, name, **more)


@pytest.mark.parametrize("name", ["ac", "ac3", "ac3rm", "ac2001"])
def test_the_queue_is_the_one_that_ac_works_from(name):
    lit = set()
    for network in map(network_of, SEEDS):
        _, seen = watch(network, name, StepSize.REVISION)
        for before, now in pairwise(seen):
            arc = now.focus.constraint, now.focus.variable
            if arc != (before.focus.constraint, before.focus.variable):
                assert arc == before.lists[QUEUE][0]
                waited = before.lists[QUEUE][1:]
                assert "fail" in now.lit or now.lists[QUEUE][: len(waited)] == waited
            gone = unsupported(network, before.alive, *arc)
            assert ("remove" in now.lit) == bool(gone) == bool(before.alive - now.alive)
            assert ("fail" in now.lit) == (gone == {a for a in before.alive if a // D == arc[1]})
            lit |= now.lit
    assert lit >= {"take", "seek", "remove", "requeue"}


@pytest.mark.parametrize("name", ["sac1", "sac-sds", "sac3"])
def test_the_lines_of_sac_say_what_each_check_finds(name):
    lit = set()
    for network in map(network_of, SEEDS):
        result, seen = watch(network, name, StepSize.CHECK)
        checks, tested = [s for s in seen if s.event == StepSize.CHECK], set()
        assert len(checks) == result.trace.counters.singleton_checks
        for now in checks:
            branch = now.lists.get(BRANCH, [now.focus.value])
            assert branch[-1] == now.focus.value
            assert bool(now.lit & {"failed", "put back"}) != survives(network, now.alive, branch)
            assert ("extend" in now.lit) == (len(branch) > 1)
            assert ("resume" in now.lit) == (name == "sac-sds" and branch[0] in tested)
            tested.add(now.focus.value)
        for before, now in pairwise(seen):
            pending = before.lists.get(PENDING)
            if now.event == StepSize.CHECK and pending and name != "sac3":
                assert now.focus.value == pending[0]
            if "extend" in now.lit:
                assert now.focus.value in pending
            if now.event == StepSize.REMOVAL:
                (value,) = before.alive - now.alive
                failed = result.trace.causes()[value] == Cause.SINGLETON
                assert ("remove" in now.lit) == failed
            lit |= now.lit
    assert lit == {line.key for line in SCRIPTS[name]} - {"", "fail", "done"}


@pytest.mark.parametrize("name", ["mac", "fc"])
def test_the_lines_of_a_search_follow_its_branch(name):
    lit = set()
    for network in map(network_of, SEEDS):
        result, seen = watch(network, name, StepSize.DECISION)
        assert sum("solved" in s.lit for s in seen) == result.solutions
        assert sum("failed" in s.lit for s in seen[1:]) == result.trace.counters.failures
        for before, now in pairwise(seen):
            branch, earlier = now.lists[BRANCH], before.lists[BRANCH]
            assert ("decide" in now.lit) == (branch[:-1] == earlier)
            assert ("refute" in now.lit) == bool(before.lit & {"failed", "solved"})
            if name == "mac":
                assert ("failed" in now.lit) != survives(network, range(N * D), branch)
            lit |= now.lit
    assert lit == {"decide", "refute", "propagate", "failed", "solved"}


@pytest.mark.parametrize("name", SCRIPTS)
def test_watching_changes_no_counter(name):
    for network in map(network_of, range(3)):
        watched, alone = watch(network, name, StepSize.CHECK)[0].trace, run(network, name).trace
        assert watched.counters == alone.counters
        assert watched.log["value"].tolist() == alone.log["value"].tolist()


@pytest.mark.parametrize("name", ["ac4", "ac6", "sac", "sac3", "bisac", "strong-pc", "up-support"])
def test_a_head_start_gives_the_closure_of_what_the_moves_left(name):
    for network in map(network_of, range(3)):
        trace, kept = Trace(network.value_count), np.ones(N * D, dtype=bool)
        trace.given = np.array([1, 6], dtype=np.int32)
        kept[trace.given] = False
        moves = Trace(network.value_count)
        moves.append(trace.given, Cause.USER, -1, 0.0)
        result = enforce(HeadStart(moves.log).imposed_on(network), name, trace=trace)
        assert result.domains == enforce(network.restricted(kept), name).domains
