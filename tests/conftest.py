import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from sacgui.engine.catalogue.registry import ALGORITHMS

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# A shell starts background jobs deaf to Ctrl-C, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
