"""Small networks, seeded or written out."""

import random
from functools import cache
from itertools import combinations, product

from sacgui import NetworkBuilder
from sacgui.engine.catalogue.options import Options
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.model import globals as g
from sacgui.model.constraints import Intension
from sacgui.model.expressions import call


def written(domains, *expressions):
    builder = NetworkBuilder()
    for name, domain in domains.items():
        builder.variable(name, domain)
    for expression in expressions:
        builder.require(expression)
    return builder.build()


@cache
def binary(seed):
    """Near the threshold, where the levels differ. Some pairs have two constraints."""
    rng, builder = random.Random(seed), NetworkBuilder()
    names = [f"x{i}" for i in range(rng.randint(7, 9))]
    for name in names:
        builder.variable(name, range(4))
    density, conflicts = rng.choice([(1, 3), (1, 4), (0.7, 4), (0.7, 5)])
    scopes = [scope for scope in combinations(names, 2) if rng.random() < density]
    for scope in scopes + [scope[::-1] for scope in scopes[:1]]:
        pairs = rng.sample(list(product(range(4), repeat=2)), conflicts)
        builder.table(scope, pairs, supports=False)
    return builder.build()


@cache
def mixed(seed):
    """Tables, expressions and globals, all of which can be propagated exactly."""
    rng, builder = random.Random(seed), NetworkBuilder()
    names = [f"x{i}" for i in range(rng.randint(5, 7))]
    for name in names:
        builder.variable(name, rng.sample(range(-1, 4), rng.randint(3, 4)))
    for _ in range(len(names)):
        x, y, z, w = rng.sample(names, 4)
        match rng.randrange(6):
            case 0:
                builder.table([x, y, z], rng.sample(list(product(range(-1, 4), repeat=3)), 55))
            case 1:
                builder.all_different([x, y, z])
            case 2:
                builder.add(Intension.of(call("eq", call("add", x, y), call("add", z, w))))
            case 3:
                builder.add(Intension.of(call("or", call("lt", x, y), call("eq", y, z))))
            case 4:
                builder.add(Intension.of(call("eq", call("dist", x, y), rng.randint(1, 2))))
            case 5:
                builder.add(Intension.of(call("eq", x, call("dist", y, z))))
    return builder.build()


@cache
def stretched(network, size, seed):
    """The same network, with dead values that spread the live ones over `size` positions."""
    rng, builder = random.Random(seed), NetworkBuilder()
    places = {}
    for variable in network.variables:
        inner = rng.sample(range(size - 1), len(variable.domain) - 1)
        places[variable.name] = dict(zip(variable.domain, [*inner, size - 1], strict=True))
        builder.variable(variable.name, range(size))
        builder.table([variable.name], [[place] for place in places[variable.name].values()])
    for constraint in network.constraints:
        scope = constraint.scope
        tuples = (dict(zip(scope, t, strict=True)) for t in product(*map(network.domain, scope)))
        builder.table(
            scope, [[places[x][t[x]] for x in scope] for t in tuples if constraint.holds(t)]
        )
    return builder.build(), places


SEEDS = {
    binary: [*range(12), 19, 37, 42, 44, 59, 91, 143, 148, 255, 258, 441],
    mixed: [*range(16), 36, 65, 83, 117, 130, 131, 307, 351],
}
"""The later seeds were picked because they tell the stronger levels apart."""


def propagation(network, request=None, **options):
    run = Run(network, Options(**options), Control(), Trace(network.value_count))
    return Propagation(run, request=request)


def workshop(seed):
    """Tasks with wide windows, and a little of everything that today's models put around them."""
    rng, builder = random.Random(seed), NetworkBuilder()
    horizon = rng.choice([40, 70, 150])
    starts = builder.array("s", 5, range(horizon))
    lengths = [rng.randint(horizon // 8, horizon // 3) for _ in starts]
    order = builder.array("o", 4, range(5))
    for name in ("end", "span", "picked"):
        builder.variable(name, range(horizon + 10))
    builder.variable("late", "0..1")
    for i, j in rng.sample(list(combinations(range(5), 2)), 6):
        builder.require(f"s[{i}] + {lengths[i]} <= s[{j}] or s[{j}] + {lengths[j]} <= s[{i}]")
    extras = [
        f"end = s[0] + {lengths[0]}",
        "span = max(s[1], s[2], end)",
        f"late = (s[3] > {horizon // 2})",
        "s[4] = s[3] + 3 * o[0] + o[1]",
        "(s[0] < s[1]) + (s[2] < s[1]) + (s[3] < s[1]) = o[2]",
        f"7 * o[0] + 5 * o[1] + 3 * o[3] = {rng.randint(10, 30)}",
        "late => s[1] = s[4]",
    ]
    for extra in rng.sample(extras, 4):
        builder.require(extra)
    builder.all_different(order)
    builder.add(g.Element(tuple(starts), order[3], g.Condition("eq", "picked")))
    heights = tuple(rng.randint(1, 3) for _ in starts)
    builder.add(g.Cumulative(tuple(starts), tuple(lengths), heights, g.Condition("le", 4)))
    return builder.build()
