"""Researchers quote the published solvers' node counts, so those must not drift."""

import random

import pytest

import sacgui

CHAIN = " ".join(f"ne(x[{i}],x[{i + 1}])" for i in range(7))
PAIRS = " ".join(f"dist(x[{i}],x[{i + 1}])" for i in range(0, 8, 2))
OBJECTIVES = {
    "weighted": '<maximize type="sum"><list> x[] </list><coeffs> 2 -1 3 1 5 -3 1 2 </coeffs>',
    "pairs": f'<maximize type="sum"> {PAIRS}',
    "chain": f'<minimize type="sum"> {CHAIN}',
    "small": "<maximize> sub(mul(x[0],x[3]),x[5])",
    "product": '<maximize type="product"> x[0..4]',
    "minimum": '<maximize type="minimum"> x[]',
    "nValues": '<minimize type="nValues"> x[]',
    "lex": '<maximize type="lex"> x[2..5]',
}
SOLVERS = ("mac", "fc", "nfc5", "msac3")
NODES = {
    "weighted": (8, 2159, 12, 8),
    "pairs": (26, 2212, 91, 19),
    "chain": (12, 2173, 17, 11),
    "small": (43, 85, 52, 43),
    "product": (8, 128, 12, 8),
    "minimum": (8, 2155, 12, 8),
    "nValues": (9, 2387, 12, 8),
    "lex": (8, 251, 31, 8),
}
"""Under each solver, as counted by a release that made the whole network anew for each bound."""


def network(name):
    rng, tables = random.Random(3), []
    for _ in range(16):
        i, j = rng.sample(range(8), 2)
        pairs = "".join(f"({k // 5},{k % 5})" for k in sorted(rng.sample(range(25), 6)))
        tables.append(
            f"<extension><list> x[{i}] x[{j}] </list><conflicts> {pairs} </conflicts></extension>"
        )
    objective = OBJECTIVES[name]
    return sacgui.loads(
        f"""<instance format="XCSP3" type="COP">
        <variables><array id="x" size="[8]"> 0..4 </array></variables>
        <constraints>{"".join(tables)}</constraints>
        <objectives>{objective} </{objective[1:9]}></objectives></instance>"""
    )


def nodes(name):
    made = network(name)
    return tuple(sacgui.solve(made, solver, optimise=True).counters.nodes for solver in SOLVERS)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_optimising_visits_the_released_nodes(name):
    assert nodes(name) == NODES[name]


def all_different(lists):
    return "".join(f"<allDifferent> {' '.join(terms)} </allDifferent>" for terms in lists)


def on_diagonals(n, sign):
    cells = [(i, j) for i in range(n) for j in range(n)]
    every = ([f"x[{n * i + j}]" for i, j in cells if i + sign * j == k] for k in range(-n, 2 * n))
    return [diagonal for diagonal in every if len(diagonal) > 1]


GLOBALS = {
    "coloured queens": (
        36,
        "0..5",
        all_different([f"x[{6 * i + j}]" for j in range(6)] for i in range(6))
        + all_different([f"x[{6 * i + j}]" for i in range(6)] for j in range(6))
        + all_different(on_diagonals(6, 1) + on_diagonals(6, -1)),
    ),
    "costas": (
        11,
        "0..10",
        all_different([["x[]"]])
        + all_different([f"sub(x[{i}],x[{i + d}])" for i in range(11 - d)] for d in range(1, 10)),
    ),
    "cumulative": (
        6,
        "0..5",
        "<cumulative><origins> x[] </origins><lengths> 3 3 2 4 3 3 </lengths>"
        "<heights> 2 2 1 2 3 1 </heights><condition> (le,3) </condition></cumulative>",
    ),
}


RELEASED = {"coloured queens": 4963, "costas": 261, "cumulative": 3}
"""The first two depend on the order of removals, and the last on what is propagated."""


def on_an_array(size, domain, constraints):
    return sacgui.loads(
        f"""<instance format="XCSP3" type="CSP">
        <variables><array id="x" size="[{size}]"> {domain} </array></variables>
        <constraints>{constraints}</constraints></instance>"""
    )


@pytest.mark.parametrize(("name", "released"), RELEASED.items())
def test_global_constraints_give_the_released_nodes(name, released):
    assert sacgui.solve(on_an_array(*GLOBALS[name])).counters.nodes == released


def test_counts_around_a_pivot_are_revised_in_the_released_order():
    above = [",".join(f"gt(x[{j}],x[{i}])" for j in range(8) if j != i) for i in range(8)]
    ranks = (f"<intension> eq(add({above[i]}),{-i % 8}) </intension>" for i in range(0, 8, 2))
    sums = (
        f"<sum><list> x[{i}..{i + 2}] </list><condition> (eq,9) </condition></sum>"
        for i in range(5)
    )
    counters = sacgui.solve(on_an_array(8, "0..11", "".join([*ranks, *sums]))).counters
    assert (counters.nodes, counters.revisions) == (17, 454)
