import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ENTRIES, SOLVERS
from sacgui.engine.running.runner import enforce, solve
from sacgui.experiments.generators import generate

NETWORK = generate("random", {"variables": 9, "values": 5, "density": 0.6, "tightness": 0.4}, 2)
WITH_DEFAULTS = [
    name
    for name, entry in ENTRIES.items()
    if entry.built_in and entry.options & {"heuristic", "ordering", "k", "i"}
]


@pytest.mark.parametrize("name", WITH_DEFAULTS)
def test_the_stated_options_repeat_the_run(name):
    run = solve if name in SOLVERS else enforce
    first = run(NETWORK, name, Options(threads=1))
    stated = first.to_json()["options"]
    wanted = ENTRIES[name].options & {"ac", "ordering", "encoding"}
    wanted |= {"preprocess"} if name == "sac+mac" else set()
    assert wanted <= stated.keys()
    again = run(NETWORK, name, Options(**stated))
    assert again.counters == first.counters
    assert again.trace.log["value"].tolist() == first.trace.log["value"].tolist()


def test_the_sentence_states_what_decides_the_verdict():
    assert sacgui.enforce(NETWORK, "up-k-ac").sentence().endswith("Options: encoding=k-ac, k=1.")
    assert sacgui.enforce(NETWORK, "up-k-ac", k=2).sentence().endswith("k=2.")
    assert "Options" not in sacgui.enforce(NETWORK, "sac3").sentence()
