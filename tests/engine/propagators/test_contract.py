"""What `propagators/kind.py` asks of a routine, on domains of several words, some with holes.

The oracle is the constraint's dense array, which `test_every_kind` holds to the definition. The
largest arrays come from numpy instead, since the checked build is slow to fill them.
"""

import math
import operator
import os
import random
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pytest

from sacgui.engine.kernel.state import INACTIVE
from sacgui.engine.lowering.as_expression import truth_of
from sacgui.engine.lowering.request import Request
from sacgui.engine.lowering.tabulation import allowed
from sacgui.engine.propagators import KINDS
from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, call
from sacgui.model.network import Network, Variable
from sacgui.model.relations import Table
from tests.engine.lowering.sizes import NO_TABULATION
from tests.engine.networks import propagation, written

SEEDS = range(int(os.environ.get("SACGUI_SEEDS", 6)))
SIZES = {"u": 64, "v": 1100, "w": 300, "x": 140, "y": 70, "z": 130}
SIZES |= {"a": 4, "b": 2, "c": 5, "d": 5, "e": 5, "f": 5, "r": 19, "t": 37}
BITS = [f"b{i}" for i in range(10)]
SIZES |= dict.fromkeys(BITS, 2)


def weighted(names):
    return " + ".join(f"{(i * 5) % 11 - 2 or 4} * {name}" for i, name in enumerate(names))


def text(expression):
    def make(rng):
        filled = expression.format(k=rng.randint(0, 70), j=rng.randint(-3, 3))
        return written(dict.fromkeys(SIZES, "0..1"), filled).constraints[0]

    return make


def table(scope, count, star=0):
    """It may repeat a tuple."""

    def make(rng):
        cell = lambda x: "*" if rng.random() < star else rng.randrange(SIZES[x])  # noqa: E731
        rows = [[*map(cell, scope)] for _ in range(count)]
        return Extension(tuple(scope), Table.of(rows, len(scope)))

    return make


def equal(term):
    return g.Condition("eq", term)


CASES = {
    "addition": [text("x + y + {j} = z"), text("x - a = z + {k}"), text("x = dist(y, z)")],
    "all_different": [
        lambda rng: g.AllDifferent(("x", call("add", "y", rng.randint(-70, 70)), "a", "c")),
        lambda rng: g.AllDifferent(("y", *(call("add", x, rng.randint(60, 63)) for x in "acde"))),
        lambda rng: g.AllDifferent((*"abcdef", rng.randint(0, 6)), (0,) * rng.randint(0, 1)),
    ],
    "arg_extremum": [
        lambda rng: rng.choice([g.MinimumArg, g.MaximumArg])(
            ("x", "y", "c", "d"), equal("a"), rng.choice(["any", "first", "last"])
        )
    ],
    "chain_sum": [
        text("(c != d) + (d != e) + (e != f) + (f != a) >= 1"),
        text("(c = d) + 2 * (d != e) + (e < f) + (f = a) + (a != c) <= y"),
        text("(c < x) + (x <= y + {j}) + (y != d) + (d > c) = a"),
        text("8 * (c = d) - 3 * (abs(d - x) < 9) + 5 * (x > y) + 8 * (y >= e) <= f + {j} + 6"),
        text("7 * (b < c) + 5 * (c > d) + 3 * (d != e) + 2 * (e <= f) + (f = a) + 6 * (a < b) = y"),
    ],
    "diagram": [text("(x % 7) * c + (y % 5) * c = d * d + {j}")],
    "disjunction": [
        text("b = (x + {j} = z)"),
        text("x = z + {k} or x = y or x = 3 or x > 120"),
        text("a = 1 => 2 * x - 3 * y >= {k}"),
        text("abs(x - z) = {k}"),
        text("x = b * z"),
        text("b = (x >= {k} and x < 80) or x = y"),
        text("x != y + {j}"),
        text("x = y + {k}"),
        text(" or ".join(f"(y = {7 * i % 66} and {'cde'[i % 3]} > {i % 4})" for i in range(20))),
        text("x + {k} <= y or y + {k} <= x or b = 1"),
    ],
    "element": [
        lambda rng: g.Element(
            ("c", call("add", "d", rng.randint(-3, 3)), rng.randint(-1, 5)), "a", equal("e")
        ),
        lambda rng: g.Element(("x", "y", 7, "x"), "a", equal("z")),
        lambda rng: g.Element(("x", "y", "z"), "a", equal(rng.randint(0, 70))),
        lambda rng: g.Element(("c", "d", "c", "e"), "a", equal(rng.randint(0, 4))),
    ],
    "extremum": [
        lambda rng: rng.choice([g.Minimum, g.Maximum])(("x", "y", rng.randint(0, 99)), equal("z")),
        lambda rng: g.Maximum(tuple("acde"), equal("f")),
    ],
    "first_occurrences": [
        lambda rng: g.Precedence(tuple("cbdaef"), tuple(range(rng.randint(0, 2), 6))),
        lambda rng: g.Precedence(tuple("cbdaef"), tuple(range(rng.randint(2, 4), 6)), True),
    ],
    "flow": [
        lambda rng: g.Cardinality(
            tuple("ycdef"), (1, 2, 3), (equal(1), g.Condition("in", range(1, 3)), equal(0))
        )
    ],
    "lex": [lambda rng: g.Lex((("x", "c"), ("y", "d")), rng.choice(["lt", "le", "ge"]))],
    "listing": [
        table("xyc", 3000),
        text("x = y * c + {j}"),
        text("c = x % 5"),
        text("z = x * y % 97"),
    ],
    "pivoted_sum": [
        text("(x >= y) + (c = y) + (d != y) = a"),
        text("3 * (x + {k} > y and x <= y) - 2 * (c < y and d > y - 3) + y % 2 <= a"),
        text("(c < d and d < e) + (e < d and d < c) - (x > d + {k}) + d * d = f + 4"),
        text("5 * (c < w and w < d + 290) + 2 * (b != w - {k}) - (w > 280) <= a + 2"),
        text("(v > 200 * b + 7) + (c = b + 2) - (d >= b) = a"),
    ],
    "precedences": [
        text("x + {k} <= y or y + {k} <= x"),
        text("x + 60 <= y or y + {k} < x or c + 3 <= d or d + {j} + 4 <= c"),
        text("x + {k} <= y or z + 70 <= x or x + 90 < z"),
        text("x + {k} < z"),
    ],
    "sums": [
        text("3 * x - 5 * y + c = {k}"),
        text("7 * c + 11 * y + 2 * d = x"),
        lambda rng: g.Sum(("x", "y", "c"), (1, -1, 2), g.Condition("ne", rng.randint(-3, 3))),
        text("(x = 64) + (y < 30) + (z > 20 and z < 90) = a"),
        text("(x = 64) + (c = 1) + (d = 2) + b = a"),
        text("(c = 1) + (d = 2) + (e = 0) + b >= 2"),
        text("x * x - 40 * y + c <= {k}"),
        text("2 * x + 4 * y + 6 * c = 2 * {k} + 60"),
        text("b + a + 2 * c + 3 * d + 9 * e + 20 * f = {k} + 20"),
        text("41 * x + 300 * c - 29 * y = 20 * {k} + 1500"),
        text("x * x + 700 * c + 9 * y = 50 * {k} + 3000"),
        text(f"3 * a + c * c + {weighted(BITS[:9])} + d * d - 5 * b <= {{j}} + 14"),
        text(f"{weighted(BITS)} = {{k}} % 9 + 10"),
        text(f"b + (c = 1) + {' + '.join(BITS)} + (d = 2) = e + 4"),
        text("9 * c + 14 * d + 5 * (e > 2) + f * f = y + {k}"),
    ],
    "table": [
        table("xyc", 400),
        table("xyc", 40, 0.1),
        table("xyc", 900),
        table("ucb", 64, 0.1),
        table("utc", 200, 0.05),
    ],
    "ternary": [
        table("cxu", 1500),
        table("utc", 700),
        table("ytb", 300),
        text("t = dist(u, r)"),
    ],
    "timetable": [
        lambda rng: g.Cumulative(
            ("x", "y", rng.randint(0, 60)),
            (rng.randint(30, 70), "c", 40),
            ("a", 2, 1),
            g.Condition("le", "d"),
        )
    ],
    "tuple_words": [
        table("abc", 60),
        table("tcrb", 380),
        table("acdef", 9),
        table("cabd", 25, 0.3),
        table("tcrb", 30, 0.1),
    ],
}


def network_of(constraint, rng):
    def domain(size):
        low = 0 if size < 10 else rng.randint(-9, 9)
        holey = size > 2 and rng.random() < 0.3
        return Domain(rng.sample(range(low, low + size + holey * (size // 3)), size))

    return Network(tuple(Variable(x, domain(SIZES[x])) for x in constraint.scope), (constraint,))


FOLDED = {"add": np.add, "mul": np.multiply, "min": np.minimum, "max": np.maximum}
FOLDED |= {"sub": np.subtract, "mod": np.fmod, "dist": lambda a, b: abs(a - b)}
FOLDED |= {"and": np.logical_and, "or": np.logical_or}
BY_ARITY = {(op, 2): getattr(operator, op) for op in ("eq", "ne", "lt", "le", "gt", "ge")}
BY_ARITY["abs", 1] = abs


def by_numpy(term, axes):
    """Raises KeyError for an operator that no large case has needed."""
    if not isinstance(term, Call):
        return axes.get(term, term)
    arguments = [by_numpy(argument, axes) for argument in term.args]
    if term.op in ("add", "sub", "mul", "dist"):
        arguments = [np.asarray(argument, np.int32) for argument in arguments]
    if term.op in FOLDED:
        return reduce(FOLDED[term.op], arguments)
    return BY_ARITY[term.op, len(arguments)](*arguments)


def oracle(network):
    c, domains = network.constraints[0], [v.domain for v in network.variables]
    if math.prod(shape := tuple(map(len, domains))) > 2**19 and not isinstance(c, Extension):
        axes = np.ix_(*(np.array(list(domain), np.int32) for domain in domains))
        with suppress(KeyError):
            truth = by_numpy(truth_of(c), dict(zip(c.scope, axes, strict=True)))
            return np.broadcast_to(truth, shape)
    if not isinstance(c, g.Cumulative):
        return allowed(network, c)
    spelled = Intension.of(truth_of(c))
    return allowed(network, spelled).transpose([spelled.scope.index(x) for x in c.scope])


class Part(NamedTuple):
    """The cells of the dense array for some values, which `marks` gives for each variable."""

    cells: np.ndarray
    marks: list

    def within(self, alive):
        marks = np.split(alive, np.cumsum([len(each) for each in self.marks[:-1]], dtype=int))
        cells = self.cells
        for axis, (old, new) in enumerate(zip(self.marks, marks, strict=True)):
            cells = cells if new[old].all() else cells.compress(new[old], axis)
        return Part(cells, marks)

    def supports(self):
        """The marks of the values that have a support."""
        found, rest = [np.zeros_like(marks) for marks in self.marks], self.cells
        for axis, marks in enumerate(self.marks):
            found[axis][marks] = rest.any(axis=tuple(range(1, rest.ndim)))
            rest = rest.any(axis=0)
        return np.concatenate(found)


def to_remove(live, rng):
    """Some of a variable's values, but not all: an end, a stretch, a scattering or all but one."""
    cut, other = sorted(rng.randrange(1, len(live)) for _ in range(2))
    scattered = rng.sample(live, rng.choice([1, cut, len(live) - 1]))
    return rng.choice([live[:cut], live[cut:], live[cut : other + 1], scattered, scattered])


@pytest.mark.parametrize(
    ("module", "make"),
    [pytest.param(m, make, id=f"{m}-{i}") for m in CASES for i, make in enumerate(CASES[m])],
)
def test_down_random_paths_and_back(module, make):
    request = Request(limits=replace(NO_TABULATION, compact_table_blocks=4 * (module != "listing")))
    if module in ("ternary", "tuple_words"):
        request = Request(lanes=True)
    used = set()
    for rng in map(random.Random, SEEDS):
        network = network_of(make(rng), rng)
        p = propagation(network, request)
        s = p.state
        used |= {KINDS[k].routine.__module__.rpartition(".")[2] for k in s.kind[s.binaries :]}
        p.logging, given = False, np.ones(network.value_count, dtype=bool)
        p.kernel.schedule_everything(s)
        history, part = [], Part(oracle(network), np.split(given, network.offsets[1:-1]))
        for step in range(25):
            s.any_order = (step + len(network.variables)) % 2
            consistent, alive = p.propagate(), p.problem.alive(p.domains)
            expected = part.supports()
            kept = alive if consistent else np.zeros_like(alive)
            assert not (expected & ~kept).any()
            if not p.run.inexact or (consistent and (p.sizes > 1).sum() < 2):
                assert (expected == kept).all()
            if consistent and (s.on_agenda[s.arcs :] == INACTIVE).all():
                assert part.within(alive).cells.all()
            if consistent and (p.sizes > 1).any():
                history.append((s.top, alive, part))
            if not history:
                break
            if history[-1][0] != s.top or rng.random() < 0.1:
                del history[rng.randint(1, len(history)) :]
                p.leave(history[-1][0])
            given = history[-1][1].copy()
            assert (p.problem.alive(p.domains) == given).all()
            gone = to_remove(p.values_of(rng.choice(np.flatnonzero(p.sizes > 1).tolist())), rng)
            given[gone] = False
            part = history[-1][2].within(given)
            p.discard(gone)
    assert module in used


def test_every_kind_is_covered_here_or_named():
    elsewhere = {"enumeration", "interval", "objective", "subtour"}
    elsewhere |= {"bins", "divisibility", "edge_finding", "energy", "reachability"}
    elsewhere |= {"chain_any", "distinct_values"}
    assert {kind.routine.__module__.rpartition(".")[2] for kind in KINDS} == {*CASES, *elsewhere}
