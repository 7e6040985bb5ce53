import os
import signal
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

from sacgui.engine.catalogue.registry import ALGORITHMS

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# A shell starts background jobs deaf to Ctrl-C, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    text = "run one in N of the tests of each file under tests/engine, but all those of its kernel"
    parser.addoption("--engine-sample", type=int, default=1, metavar="N", help=text)


def pytest_collection_modifyitems(config, items):
    step, seen, kept, dropped = config.getoption("--engine-sample"), Counter(), [], []
    for item in items:
        path = item.nodeid.partition("::")[0]
        sampled = path.startswith("tests/engine/") and not path.startswith("tests/engine/kernel/")
        (dropped if sampled and seen[path] % step else kept).append(item)
        seen[path] += 1
    config.hook.pytest_deselected(items=dropped)
    items[:] = kept


@pytest.fixture(scope="session")
def corpus():
    """The folder of real instances and their answers.json."""
    if not os.environ.get("SACGUI_CORPUS"):
        pytest.skip("SACGUI_CORPUS does not name a folder of instances")
    return Path(os.environ["SACGUI_CORPUS"])


@pytest.fixture(autouse=True)
def _plugins_are_forgotten():
    before = set(ALGORITHMS)
    yield
    for name in ALGORITHMS.keys() - before:
        del ALGORITHMS[name]
