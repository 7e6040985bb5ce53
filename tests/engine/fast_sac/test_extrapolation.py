"""The domains that an extrapolation goes through are witnesses, and `sac` keeps its closure."""

import os
import random

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.fast_sac.branches import branch_state, entailed, new_branches
from sacgui.engine.fast_sac.rounds import FastSac
from sacgui.engine.fast_sac.schedule import SCHEDULE
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.edges import EDGE_SIZE
from sacgui.engine.kernel.state import CONSISTENT
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.steps import STEPS
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from tests.engine.networks import written

SEEDS = int(os.environ.get("SACGUI_SEEDS", 30))

FORMS = [
    "{x} + {k} <= {y}",
    "{x} + {k} <= {y} or {y} + {j} <= {x}",
    "{x} + {k} <= {y} or {z} + {j} <= {x}",
    "{x} = {y} + {k}",
    "{x} != {y} + {k}",
    "{x} = {y} + {k} or {x} != {z} + {j}",
    "{x} = {y} - {k} or {x} + {j} <= {z} or 2 * {x} >= {c}",
    "{x} = {y} or {x} = {c} or 3 * {x} <= {c}",
    "i = 0 or {x} = {y}",
    "i > 0 or {x} = {c}",
    "(i = 1 and {x} != {c}) or ({x} >= {c} and {x} <= {c} + {k}) or {x} = {y} + {j}",
    "{x} + {y} <= {z} + {k} or {x} = {c}",
    "{x} + {y} = {z} + {c}",
    "{x} + {y} + {k} * i = {z} + {c}",
    "{x} + 2 * {y} = {z} + {w} + {c}",
    "{x} + {y} <= 2 * {z} + {k}",
    "{x} = ({y} > {k}) * ({y} - {k}) + {z}",
    "{x} + ({y} > {c}) + ({z} * {z}) % 7 <= {w}",
    "{x} = max({y}, {z}, {w})",
    "{x} = min({y}, {z})",
    "element([{y}, {z}, {w}], i) = {x}",
]


def times(seed, size):
    """Five times with a few gaps, and a choice."""
    rng, names, texts = random.Random(seed), "abcde", []
    domains = {x: range(start := rng.randrange(size // 4), start + size) for x in names}
    if seed % 4 == 0:
        domains["e"] = range(0, size, rng.choice([2, size // 5]))
    for _ in range(rng.randint(2, 5)):
        chosen = dict(zip("xyzw", rng.sample(names, 4), strict=True))
        k, j = rng.randint(0, size // 4), rng.randint(0, size // 4)
        texts.append(rng.choice(FORMS).format(**chosen, k=k, j=j, c=rng.randrange(size)))
    for x in rng.choices(names, k=3):
        texts.append(f"{x} < {(gap := rng.randrange(size))} or {x} > {gap + rng.randrange(5)}")
    return written({**domains, "i": range(3), "wide": range(300)}, *texts)


def prepared(network, exact_sums, threads=1):
    """With the propagators that large domains get."""
    none = "tiny_matrix_cells small_matrix_cells tabulated_cells fallback_cells diagram_work"
    limits = Limits(**dict.fromkeys(none.split(), 0), exact_sum_work=2**24 * exact_sums)
    run = Run(network, Options(threads=threads), Control(), Trace(network.value_count))
    return Propagation(run, request=Request(limits=limits))


def extrapolated(p, s, b, value):
    """The moving edges, the domains of the second check and the values proved; or None."""
    b.todo[:], b.difference[:], b.differing_count = b.main, 0, 0
    for each in value - 1, value:
        p.kernel.undo(s, 0)
        if p.kernel.assume(s, each) != CONSISTENT:
            return None
        p.kernel.note_removals(s, b, 0)
    p.kernel.extrapolate(s, b)
    edges = s.edges.reshape(-1, EDGE_SIZE)[1 : s.edge_count + 1, :3].tolist()
    return edges, s.dom.copy(), p.problem.values(b.main & ~b.todo).tolist()


def test_every_step_is_a_witness():
    moved = set()
    for seed in range(SEEDS):
        p = prepared(times(seed, 60), exact_sums=seed % 3 == 0)
        if not p.establish():
            continue
        s = branch_state(p.state, p.domains, entailed(p.state), p.run.control)
        b, judge = new_branches(s, 0), new_state(s, p.domains, p.run.control)
        b.main[:] = p.domains
        for x in range(5):
            own = p.values_of(x)
            for value in own[seed % 7 :: 7]:
                if value - 1 not in own or not (found := extrapolated(p, s, b, value)):
                    continue
                edges, words, proved = found
                witnessed = set()
                for step in range(len(set(proved) & set(own))):
                    for y, place, speed in edges if step else ():
                        a = place - int(s.origin[y]) + speed * step - (speed > 0)
                        words.view(np.uint64)[s.first_word[y] + a // 64] ^= np.uint64(1 << a % 64)
                    p.kernel.load_domains(judge, words)
                    p.kernel.schedule_everything(judge)
                    assert judge.size.all() and not (words & ~b.main).any(), (seed, value, step)
                    assert (p.kernel.propagate(judge), judge.top) == (CONSISTENT, 0), (seed, value)
                    witnessed.update((judge.first_value[:-1] + judge.low)[judge.size == 1].tolist())
                assert witnessed >= set(proved)
                if proved:
                    arcs = np.isin(s.scope, [y for y, _, _ in edges])
                    moved.update(s.kind[s.arc_propagator[arcs]].tolist())
    assert moved >= set(map(KINDS.index, STEPS))


def jobs(length):
    """Up to four jobs, each of one to four lengths. An idle one may take any time."""
    domains, texts = {"i": range(4), "last": range(20 * length), "due": range(20 * length)}, []
    for j in range(4):
        domains |= {f"on{j}": range(2), f"n{j}": range(1, 5), f"t{j}": range(4 * length + 1)}
        domains |= {f"sum{j}": range(17 * length), f"end{j}": range(20 * length)}
        texts += [
            f"on{j} = 0 or t{j} = {length} * n{j}",
            f"sum{j} = {' + '.join(f't{k}' for k in range(j + 1))} + {j}",
            f"on{j} = 0 or end{j} = sum{j}",
            f"on{j} = 1 or end{j} = {length}",
            f"on{j} <= on{max(j - 1, 0)}",
        ]
    ends = "end0, end1, end2, end3"
    return written(domains, *texts, f"last = max({ends})", f"element([{ends}], i) = due")


def by_single_checks(p):
    while failed := [value for value in p.values() if not p.check(value)]:
        assert p.remove(failed)
    return p.values()


def test_a_long_horizon_keeps_its_closure_with_fewer_checks_than_values():
    network = jobs(100)
    runs = [prepared(network, False, threads) for threads in (1, 1, 2)]
    assert all(p.establish() for p in runs)
    arc_consistent, expected = runs[0].values(), by_single_checks(runs[0])
    assert len(expected) < len(arc_consistent)
    for p in runs[1:]:
        assert FastSac(p, schedule=SCHEDULE._replace(thread_work=-1, strategies=1)).close()
        assert p.values() == expected
    assert runs[1].run.counters.singleton_checks < len(expected)


def test_the_values_around_a_failed_one_are_checked_together():
    """The sum has thousands of values that fail, and ranges are not tried."""
    domains = dict.fromkeys("abc", (0, 3000, 6000)) | {"x": range(18_001), "y": range(18_001)}
    network = written(domains, "a + b + c = x", "x < 4000 or x > 17000", "y = x")
    p, reference = prepared(network, False), prepared(network, False)
    assert p.establish() and reference.establish()
    assert FastSac(p, schedule=SCHEDULE._replace(ranges=False)).close()
    assert p.values() == by_single_checks(reference)
    assert p.run.counters.branches < 200 < 3000 < p.run.trace.removed - 2 * 13_001
