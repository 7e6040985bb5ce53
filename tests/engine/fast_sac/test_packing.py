"""Where AC leaves few of the declared values, `sac` goes on with those alone."""

import pytest

import sacgui
from sacgui.engine.fast_sac.rounds import FastSac
from sacgui.engine.fast_sac.schedule import SCHEDULE
from sacgui.engine.runtime.control import StepSize
from tests.engine import naive
from tests.engine.networks import binary, mixed, propagation, stretched, written

EAGER = SCHEDULE._replace(packing_words=0, thread_work=-1, slice=1)


def closure(network, threads, watched_from=None):
    """The domains, and the words that the first prover worked on."""
    p = propagation(network, threads=threads)
    if not p.establish():
        return None, None
    sac, checkpoints, checkpoint = FastSac(p, schedule=EAGER, packing=True), [], p.checkpoint

    def watch(event=None):
        checkpoints.append(sac.provers[0].state.words if sac.provers else None)
        p.run.control.step_size = StepSize.CHECK if len(checkpoints) == watched_from else None
        checkpoint(event)

    p.checkpoint = watch
    consistent, alive = sac.close(), iter(p.run.trace.alive().tolist())
    domains = {v.name: [a for a in v.domain if next(alive)] for v in network.variables}
    return domains if consistent else None, checkpoints[0] if checkpoints else None


@pytest.mark.parametrize("family", [binary, mixed])
def test_against_the_definition(family):
    packed = 0
    for seed in range(6):
        wide, places = stretched(family(seed), 700, seed)
        expected = naive.closure(naive.sac, family(seed))
        expected = expected and {x: sorted(places[x][a] for a in expected[x]) for x in expected}
        found, words = closure(wide, 1 + seed % 2, watched_from=[None, None, 1][seed % 3])
        assert found == expected
        packed += words == len(wide.variables)
    assert packed


def test_a_closure_that_depends_on_the_declared_domains_is_kept():
    domains = dict.fromkeys("abcde", "0..99999")
    texts = [f"{x} = 0 or {x} = 10 or {x} = 50000" for x in "abcd"]
    network = written(domains, *texts, "e < 40", "a + b + c + d = e + 3")
    found, words = closure(network, 1)
    assert found == sacgui.enforce(network, "sac1").domains and words > 5000
