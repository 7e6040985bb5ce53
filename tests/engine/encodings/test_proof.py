import io
from itertools import combinations

import pytest
from pysat.formula import CNF
from pysat.solvers import Glucose4

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.encodings.proof import check_provable, write_proof
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.formats.files import load
from sacgui.model.errors import InputError
from tests.engine.encodings.formulas import colouring_network, network_of, table, table_network

PROVABLE = [a.name for a in ALGORITHMS.values() if a.level in ("AC", "SAC")]
PROVABLE += ["bounds-sac", "nsac", "up-direct", "up-k-ac", "up-mixed"]

DIFFERENT = [table(pair, [(0, 0), (1, 1), (2, 2)], False) for pair in combinations("xyz", 2)]
# Singleton checks remove z = 0 and z = 1. Then AC removes w = 0.
SAC_ONLY = network_of(
    {"x": (0, 1), "y": (0, 1), "z": (0, 1, 2), "w": (0, 1)},
    *DIFFERENT,
    table("zw", [(2, 0)], False),
)


def certificate(result):
    cnf, drup = io.BytesIO(), io.BytesIO()
    write_proof(result, cnf, drup)
    return [CNF(from_string=file.getvalue().decode()).clauses for file in (cnf, drup)]


def verified(formula, lemmas):
    """Whether each lemma follows by Glucose's unit propagation from all that precedes it."""
    with Glucose4() as solver:
        if not all(solver.add_clause(clause, no_return=False) for clause in formula):
            return True
        for lemma in lemmas:
            if solver.propagate(assumptions=[-literal for literal in lemma])[0]:
                return False
            if not solver.add_clause(lemma, no_return=False):
                return True
    return True


def assert_certified(result):
    formula, lemmas = certificate(result)
    assert verified(formula, lemmas)
    if result.status == "inconsistent":
        assert lemmas[-1] == []
    else:
        assert sorted(-1 - x for (x,) in lemmas) == (~result.trace.alive()).nonzero()[0].tolist()


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize("algorithm", PROVABLE)
def test_every_pruning_is_certified(algorithm, merge, some):
    # AC refutes the tables of seed 4, and it takes SAC to refute the colouring of seed 1.
    seeds = {4, *some(3, range(12))}
    networks = [table_network(seed, 2 + seed % 2, constraints=9) for seed in seeds]
    statuses = set()
    for network in [*networks, *map(colouring_network, {1, *some(3, range(12))})]:
        result = enforce(network, algorithm, Options(merge=merge))
        assert_certified(result)
        statuses.add(result.status)
    assert statuses == {"consistent", "inconsistent"}


def test_a_tampered_proof_fails():
    formula, lemmas = certificate(enforce(SAC_ONLY, "sac1"))
    assert lemmas == [[-5], [-6], [-8]]
    assert verified(formula, lemmas)
    assert not verified(formula, [[-5], [-6], [-7]])
    assert not verified(formula, [*lemmas, [-1]])
    assert not verified(formula, [*lemmas, []])
    assert not verified(formula, lemmas[::-1])


def test_a_stopped_run_certifies_what_it_removed():
    control = Control()

    class StopsAtFirstRemoval(Trace):
        def append(self, values, *rest):
            super().append(values, *rest)
            if len(values):
                control.stop()

    trace = StopsAtFirstRemoval(SAC_ONLY.value_count)
    result = enforce(SAC_ONLY, "sac1", control=control, trace=trace)
    assert (result.status, result.removed > 0) == ("stopped", True)
    assert_certified(result)


@pytest.mark.parametrize(
    "algorithm", ["1-ac", "bisac", "strong-pc", "pic", "rpc", "scdc", "ecc", "up-ij"]
)
def test_stronger_reasoning_is_refused_before_and_after_the_run(algorithm):
    with pytest.raises(InputError, match=f"no proof for {algorithm}"):
        check_provable(SAC_ONLY, algorithm, Options())
    with pytest.raises(InputError, match=f"no proof for {algorithm}"):
        certificate(enforce(SAC_ONLY, algorithm))


def test_graph3_is_certified(corpus):
    result = enforce(load(next(corpus.glob("paper/graph3.xml*"))), "sac")
    assert result.removed > result.removed_by_ac
    assert_certified(result)
