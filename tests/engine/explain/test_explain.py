"""Full logs are replayed by a checker that knows only the constraints' definitions."""

import pytest

import sacgui
from sacgui.engine.runtime.trace import Cause
from sacgui.resources import resource
from tests.engine import naive
from tests.engine.networks import SEEDS, binary, mixed, written


class Checker:
    """Starts from the declared domains, less only the removals that the explanation leans on."""

    def __init__(self, network, explanation):
        self.network, self.tables = network, naive.relations(network)
        self.start = set(range(network.value_count)).difference(explanation.leans_on)

    def proves(self, steps, value):
        if steps[0].kind == "loses":
            return steps[0].values == (value,) and self.unsupported(steps[0], self.start)
        if steps[0].kind == "cases":
            cases = self.chains(steps[1:])
            covered = {chain[0].values[0] for chain in cases}
            complete = covered == self.of(steps[0].variable, self.start)
            return complete and all(self.excludes(chain, value) for chain in cases)
        return steps[0].values == (value,) and self.excludes(steps, value)

    def chains(self, steps):
        starts = [i for i, step in enumerate(steps) if step.kind == "assume"]
        return [steps[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]

    def excludes(self, steps, value):
        """Whether the chain shows that its assumption and a value cannot go together."""
        head, *rest = steps
        alive = self.start - self.of(head.variable, self.start) | set(head.values)
        while rest:
            step = rest.pop(0)
            if step.kind == "wipe-out":
                return not self.of(step.variable, alive)
            if step.kind == "excluded":
                end = next(i for i, other in enumerate(rest) if other.depth == step.depth)
                inner, rest = rest[:end], rest[end:]
                if inner[0].values != step.values or not self.excludes(inner, head.values[0]):
                    return False
            elif not self.unsupported(step, alive):
                return False
            alive -= set(step.values)
        return value not in alive

    def of(self, x, values):
        return {v for v in values if self.network.offsets[x] <= v < self.network.offsets[x + 1]}

    def unsupported(self, step, alive):
        scope, tuples = self.tables[step.constraint]
        pairs, lost = (set(map(self.network.value_at, v)) for v in (alive, step.values))
        rows = (set(zip(scope, t, strict=True)) for t in tuples)
        return not any(row <= pairs and row & lost for row in rows)


def explanations(network, algorithm):
    result = sacgui.enforce(network, algorithm)
    log = result.trace.log["value"].tolist()
    for time, value in enumerate(log):
        explanation = sacgui.explain(result, *network.value_at(value))
        assert set(explanation.leans_on) <= set(log[:time])
        if explanation.cause != Cause.WIPE_OUT:
            yield explanation


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        ("ac", Cause.AC),
        ("sac", Cause.SINGLETON),
        ("sac-opt", Cause.SINGLETON),
        ("1-ac", Cause.ONE_AC),
        ("bisac", Cause.BISAC),
        ("bisac1", Cause.BISAC),
    ],
)
def test_every_explanation_replays_and_needs_all_its_steps(algorithm, cause, some):
    networks = [family(seed) for family in (binary, mixed) for seed in some(3, SEEDS[family][::4])]
    networks += [
        sacgui.load(resource("examples", f"gap-{g}.xml")) for g in ("sac-1ac", "1ac-bisac")
    ]
    causes = set()
    for network in networks:
        for explanation in explanations(network, algorithm):
            checker, steps = Checker(network, explanation), explanation.steps
            assert checker.proves(steps, explanation.value), str(explanation)
            causes.add(explanation.cause)
            for i, step in enumerate(steps):
                if step.kind == "loses" and explanation.cause == Cause.SINGLETON:
                    assert not checker.proves(steps[:i] + steps[i + 1 :], explanation.value)
    assert cause in causes


def test_the_wording():
    network = written({"x": "1..3", "y": "1..3", "z": "2..3"}, "x < y", "x < z", "y != z")
    result = sacgui.enforce(network)
    assert sacgui.explain(result, "x", 2).log().splitlines() == [
        "x = 2 fails its singleton check.",
        "  Assume x = 2.",
        "  Then y loses 2 (x < y).",
        "  Then z loses 2 (x < z).",
        "  Then z loses 3 (y != z).",
        "  z has no value left.",
        "This leans on earlier removals: y = 1.",
    ]
    assert str(sacgui.explain(result, "x", 1)) == "x = 1 has not been removed."


def test_a_failure_inside_a_global_constraint_is_explained_by_it():
    builder = sacgui.NetworkBuilder()
    for name in "xyz":
        builder.variable(name, "0..1")
    builder.all_different(["x + 1", "y + 1", "z + 1"])
    (first, *_) = explanations(network := builder.build(), "ac")
    assert Checker(network, first).proves(first.steps, first.value)
