import threading
import time

import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings import units
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.trace import Cause, Trace
from sacgui.model.errors import TooLargeError
from tests.engine.encodings.formulas import (
    CASES,
    clauses_of,
    colouring_network,
    network_of,
    options_of,
    table,
    table_network,
    unit_domains,
)


def left(result):
    return result.domains and {name: set(values) for name, values in result.domains.items()}


@pytest.mark.parametrize(("scheme", "arity"), CASES, ids=str)
def test_the_kernel_agrees_with_naive_unit_propagation(scheme, arity, monkeypatch, some):
    monkeypatch.setattr(units, "_CLAUSES_PER_CALL", 37)
    for seed in some(5, range(15)):
        network = table_network(seed, arity, constraints=9)
        result = enforce(network, f"up-{scheme.name}", options_of(scheme))
        assert left(result) == unit_domains(network, clauses_of(network, scheme)), seed
        assert set(result.trace.log["cause"]) <= {Cause.UNIT, Cause.WIPE_OUT}


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize(
    ("name", "twin"), [("up-support", "ac"), ("up-k-ac", "ac"), ("up-ij", "pic")]
)
def test_it_agrees_with_the_algorithm_of_the_same_level(name, twin, merge, some):
    options = Options(merge=merge)
    for seed in some(12, range(30)):
        for network in (table_network(seed, 2, constraints=9), colouring_network(seed)):
            assert left(enforce(network, name, options)) == left(enforce(network, twin, options))


def test_empty_domains_and_empty_networks():
    assert enforce(network_of({"x": [1], "y": []}), "up-direct").status == "inconsistent"
    assert enforce(network_of({}), "up-ij").domains == {}


def test_it_steps_and_stops():
    network = network_of({"x": range(9)}, table("x", [(0,)]))
    control, trace, results = Control(), Trace(9), []
    control.step(StepSize.REMOVAL)
    thread = threading.Thread(
        target=lambda: results.append(enforce(network, "up-direct", control=control, trace=trace))
    )
    thread.start()
    while thread.is_alive() and not control.waiting:
        time.sleep(0.005)
    removed = trace.removed
    control.stop()
    thread.join()
    assert (removed, results[0].status) == (1, "stopped")


def test_what_will_not_fit_is_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(TooLargeError, match=r"12,497,501 clauses.* needs about 550 MB"):
        enforce(network_of({"x": range(5000)}), "up-direct")
