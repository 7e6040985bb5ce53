"""A Stop in the middle of a propagation, or of the logging after it, is soon seen and is sound."""

import numpy as np
import pytest

import sacgui
from sacgui.engine.propagation import steps
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.model import globals as g
from sacgui.model.domains import Domain
from sacgui.model.network import Network, Variable
from tests.engine.networks import mixed, propagation, workshop, written


def propagated(network, stop_at=None, **options):
    """The stop flag is made a cell of the trail, so the kernel's removal `stop_at` sets it."""
    p = propagation(network, **options)
    if stop_at is not None:
        p.state.trail_gone[:] = 0
        p.state.stop = p.state.trail_gone[stop_at : stop_at + 1]
    p.kernel.schedule_everything(p.state)
    p.kernel.propagate(p.state)
    return p


@pytest.mark.parametrize("ac", ["ac3", "ac3rm", "ac2001", "ac6"])
def test_one_long_revision_is_interrupted(ac):
    network = written({"x": "0..299", "y": "0..299"}, "x = y + 1")
    assert propagated(network, 0, ac=ac).state.checks == 300
    assert propagated(network, ac=ac).state.checks > 40_000


def nested(kind, count=130):
    """Two variables share two values, the next two share those and two more, and so on."""
    names = tuple(f"x{i}" for i in range(count))
    variables = tuple(Variable(x, Domain(range((i | 1) + 1))) for i, x in enumerate(names))
    once = (g.Condition("eq", 1),) * count
    constraint = (
        g.AllDifferent(names) if kind is g.AllDifferent else kind(names, tuple(range(count)), once)
    )
    return Network(variables, (constraint,))


@pytest.mark.parametrize("kind", [g.AllDifferent, g.Cardinality])
def test_one_long_call_is_interrupted(kind):
    whole, stopped = propagated(nested(kind)), propagated(nested(kind), 0)
    assert 0 < stopped.state.top < whole.state.top / 10
    assert not (whole.domains & ~stopped.domains).any()


@pytest.mark.parametrize(("ac", "family"), [("bitwise", workshop), ("ac4", mixed), ("ac6", mixed)])
def test_a_stopped_propagation_removes_nothing_that_has_a_support(ac, family):
    tried = 0
    for network in map(family, range(4)):
        whole = propagated(network, ac=ac)
        removals = whole.state.top if whole.state.wiped < 0 else 0
        for stop_at in range(0, removals, 1 + removals // 4):
            assert not (whole.domains & ~propagated(network, stop_at, ac=ac).domains).any()
            tried += 1
    assert tried


@pytest.mark.parametrize("long_trail", [0, 10**9], ids=["ranges", "values"])
def test_the_logging_of_a_long_propagation_is_interrupted(long_trail, monkeypatch):
    monkeypatch.setattr(steps, "_LONG_TRAIL", long_trail)
    monkeypatch.setattr(steps, "_LOGGED_AT_ONCE", 100)
    monkeypatch.setattr(steps, "_LOGGED_UNCHECKED", 200)
    names = [f"x{i}" for i in range(60)]
    chain = written(dict.fromkeys(names, "0..70"), *map("{} < {}".format, names, names[1:]))
    control = Control()

    class StopsOnceLogging(Trace):
        def append(self, *removals):
            super().append(*removals)
            control.stop()

        def append_ranges(self, *removals):
            super().append_ranges(*removals)
            control.stop()

    whole = sacgui.enforce(chain, "ac")
    result = enforce(chain, "ac", control=control, trace=StopsOnceLogging(chain.value_count))
    assert (whole.removed, result.status) == (60 * 59, "stopped")
    assert 200 < result.removed <= (300 if long_trail else 3000)
    assert np.array_equal(result.trace.log["value"], whole.trace.log["value"][: result.removed])
