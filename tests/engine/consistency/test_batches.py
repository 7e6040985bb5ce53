"""Checks that the kernel makes in batches are those that a watcher sees one at a time."""

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.kernel.routines.singletons import MOST_CHECKS
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control, StepSize
from tests.engine.networks import written

TIGHT = sacgui.generate(
    "random", {"variables": 20, "values": 8, "density": 0.3, "tightness": 0.5}, seed=1
)
CHAIN = written(
    {f"x{i}": "0..2" for i in range(2 * MOST_CHECKS)},
    *(f"x{i} != x{i + 1}" for i in range(2 * MOST_CHECKS - 1)),
)
PUBLISHED = ["sac1", "sac2", "sac-opt", "sac-sds", "sac3", "sac3-sds"]


class Watcher(Control):
    """Looks at the checkpoints that `looks` picks by their number, and never waits."""

    def __init__(self, looks):
        super().__init__()
        self.looks, self.checkpoints = looks, 0

    def checkpoint(self, event=None):
        self.checkpoints += 1
        self.step_size = StepSize.CHECK if self.looks(self.checkpoints) else None


def outcomes(run, network, name, **options):
    """Unwatched, watched, and watched now and then."""
    for looks in (lambda _: False, lambda _: True, lambda n: n % 7 < 3):
        result = run(network, name, Options(**options), control=Watcher(looks))
        yield result.status, result.counters, result.trace.log[["value", "cause", "step"]].tolist()


@pytest.mark.parametrize("ac", ["bitwise", "ac2001", "ac4"])
@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_watching_changes_no_count_and_no_removal(algorithm, ac):
    unwatched, *watched = outcomes(runner.enforce, TIGHT, algorithm, ac=ac)
    assert watched == [unwatched] * 2
    assert any(step for *_, step in unwatched[2])


@pytest.mark.parametrize("heuristic", ["lifo", "dom-wdeg"])
@pytest.mark.parametrize("solver", ["msac1", "msac3", "mesac3"])
def test_nor_does_it_in_a_search(solver, heuristic):
    options = {"heuristic": heuristic} if solver != "msac1" else {}
    unwatched, *watched = outcomes(runner.solve, TIGHT, solver, ac="ac2001", **options)
    assert watched == [unwatched] * 2


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_an_unwatched_run_comes_back_to_python_once_a_batch(algorithm):
    control = Watcher(lambda _: False)
    checks = runner.enforce(CHAIN, algorithm, control=control).counters.singleton_checks
    assert checks >= CHAIN.value_count
    assert checks / MOST_CHECKS <= control.checkpoints < checks / 10
