from dataclasses import replace

import pytest

import sacgui
from sacgui.engine.runtime.result import Seconds
from tests.engine.networks import written

PAIR = written({"x": "1..3", "y": "1..3"}, "x < y")


@pytest.mark.parametrize("run", [sacgui.enforce, sacgui.solve])
def test_the_sentence_gives_the_whole_wait(run):
    result = run(PAIR)
    assert result.waited >= result.start_seconds + result.seconds.prepare + result.seconds.run
    slow = replace(result, seconds=Seconds(4, 15, 0.33), waited=15.4, start_seconds=0.05)
    assert "in 15.40 s (15.00 s to prepare, 0.33 s to run)" in slow.sentence()
    assert "in 19.40 s (4.00 s to read, 15.00 s to prepare, " in slow.sentence(with_reading=True)
    quick = replace(slow, seconds=Seconds(0, 0.1, 15.2))
    assert quick.sentence().endswith("in 15.40 s.")
