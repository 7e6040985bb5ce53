from dataclasses import replace

import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.control import Control
from sacgui.experiments.comparison import Comparison, only_removed_by, sharing
from sacgui.experiments.generators import generate
from sacgui.model.errors import InputError


def test_options_go_to_the_algorithms_that_take_them():
    ac, sac3 = sharing(["ac", "sac3"], Options(heuristic="fifo", timeout=3))
    assert (ac.options, sac3.options) == (Options(timeout=3), Options(heuristic="fifo", timeout=3))
    with pytest.raises(InputError, match="takes the keyword heuristic"):
        sharing(["ac", "sac2"], Options(heuristic="fifo"))


def test_closures_and_their_differences():
    network = generate("golomb", {"length": 13, "marks": 5})
    comparison = Comparison(network, sharing(["sac1", "ac", "sac3"], Options()))
    comparison.run(measure_memory=False)
    sac1, ac, sac3 = comparison.entries
    assert comparison.closures() == [[ac], [sac1, sac3]]
    weak, strong = enforce(network, "ac").domains, enforce(network, "sac").domains
    expected = [(name, value) for name in weak for value in weak[name] if value not in strong[name]]
    assert [network.value_at(number) for number in only_removed_by(sac1, ac)] == expected
    assert not len(only_removed_by(ac, sac1))


def test_memory_shows_the_cost_of_keeping_a_subproblem_for_each_value():
    network = generate("random", {"variables": 30, "values": 10, "density": 0.3, "tightness": 0.3})
    comparison = Comparison(network, sharing(["sac1", "sac-opt"], Options()))
    comparison.run()
    plain, optimal = (entry.memory for entry in comparison.entries)
    # SAC-Opt holds at least a byte for each value, constraint and value of its scope.
    assert 0 < plain < optimal - network.value_count * len(network.constraints) * 20


def test_a_stopped_comparison_has_no_closures():
    comparison, control = Comparison(generate("queens"), sharing(["ac"], Options())), Control()
    control.stop()
    comparison.run(control)
    assert comparison.closures() == []


@pytest.mark.parametrize("names", [[], ["ac", "ac"], ["nope"]])
def test_a_wrong_list_is_refused(names):
    with pytest.raises(InputError):
        Comparison(generate("queens"), sharing(names, Options()))


def test_a_timeout_or_a_refusal_does_not_end_the_comparison():
    network = generate("golomb")
    slow, binary_only, ac = sharing(["bisac1", "pic", "ac"], Options())
    comparison = Comparison(
        network, [replace(slow, options=Options(timeout=0.05)), binary_only, ac]
    )
    comparison.run(measure_memory=False)
    late, refused, last = comparison.entries
    assert late.result.status == "stopped"
    assert isinstance(refused.error, InputError)
    assert comparison.closures() == [[last]]
