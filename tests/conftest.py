import gc
import os
import random
import signal
from collections import Counter
from pathlib import Path

import pytest

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.kernel.dialect import is_checked

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
gc.set_threshold(2_000_000, 10, 100)  # `_nothing_is_left` does most of it, between tests.

# A shell starts background jobs deaf to Ctrl-C, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    text = "run one in N of the tests of each file under tests/engine, but all those of its kernel"
    parser.addoption("--engine-sample", type=int, default=1, metavar="N", help=text)


def pytest_collection_modifyitems(config, items):
    step, seen, kept, dropped = config.getoption("--engine-sample"), Counter(), [], []
    for item in items:
        path = item.nodeid.partition("::")[0]
        sampled = path.startswith("tests/engine/") and not path.startswith("tests/engine/kernel/")
        if item.get_closest_marker("long_run"):
            (dropped if is_checked() else kept).append(item)
        else:
            (dropped if sampled and seen[path] % step else kept).append(item)
        seen[path] += 1
    config.hook.pytest_deselected(items=dropped)
    items[:] = kept


def pytest_collection_finish():
    """Without this, a tenth of the time goes to walking modules and tests in search of garbage."""
    gc.freeze()


@pytest.fixture(scope="session")
def corpus():
    """The folder of real instances and their answers.json."""
    if not os.environ.get("SACGUI_CORPUS"):
        pytest.skip("SACGUI_CORPUS does not name a folder of instances")
    return Path(os.environ["SACGUI_CORPUS"])


@pytest.fixture
def some(request):
    """`some(count, cases)` draws a test's share of the cases, or all of them with SACGUI_SEEDS.

    It is for a test with many parameters. Each draws other cases, but the same ones in every run.
    """
    rng = random.Random(request.node.name)

    def draw(count, cases):
        cases = list(cases)
        return cases if "SACGUI_SEEDS" in os.environ else rng.sample(cases, min(count, len(cases)))

    return draw


@pytest.fixture(autouse=True)
def _nothing_is_left():
    """Forget the test's plugins, and collect garbage now that its networks need no walking."""
    before = set(ALGORITHMS)
    yield
    if gc.get_count()[0] > 20_000:
        gc.collect(0)
    for name in ALGORITHMS.keys() - before:
        del ALGORITHMS[name]
