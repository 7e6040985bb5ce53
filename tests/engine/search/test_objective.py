import math
import random
from dataclasses import replace
from itertools import product

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.solutions import Solutions
from sacgui.engine.runtime.trace import Trace
from sacgui.engine.search import bounding as bounding_module
from sacgui.engine.search.bounding import Bounding
from sacgui.model.expressions import call
from sacgui.model.network import Objective
from tests.engine import naive
from tests.engine.networks import mixed, written
from tests.engine.search.goals import with_objective

WEIGHED = "<list> x[] </list><coeffs> 2 -1 3 </coeffs>"


def dot(x, weights):
    return [a * b for a, b in zip(x, weights, strict=True)]


def peak(x):
    return max(sum(h for s, h in zip(x, (1, 2, 3), strict=True) if s <= t < s + 2) for t in x)


FORMS = [
    ("", "x[1]", lambda x: x[1]),
    ("", "sub(mul(x[0],x[1]),x[2])", lambda x: x[0] * x[1] - x[2]),
    ("", "div(9,x[0])", lambda x: 9 // x[0] if x[0] else None),
    ("sum", "x[]", sum),
    ("sum", WEIGHED, lambda x: sum(dot(x, (2, -1, 3)))),
    ("sum", "<list> x[0] x[1] </list><coeffs> x[2] x[0] </coeffs>", lambda x: x[0] * (x[2] + x[1])),
    ("sum", "eq(x[0],1) dist(x[1],x[2])", lambda x: (x[0] == 1) + abs(x[1] - x[2])),
    ("product", WEIGHED, lambda x: math.prod(dot(x, (2, -1, 3)))),
    ("minimum", WEIGHED, lambda x: min(dot(x, (2, -1, 3)))),
    ("maximum", "x[]", max),
    ("nValues", "x[]", lambda x: len(set(x))),
    ("nValues", "<list> x[] </list><except> 0 </except>", lambda x: len(set(x) - {0})),
    ("lex", WEIGHED, lambda x: tuple(dot(x, (2, -1, 3)))),
    ('maximumArg" rank="first', "x[]", lambda x: x.index(max(x))),
    ("element", "<list> 5 1 7 </list><index> x[1] </index>", lambda x: (5, 1, 7, None)[x[1]]),
    (
        "knapsack",
        "<list> x[] </list><weights> 1 2 3 </weights><condition> (le,9) </condition>"
        "<profits> 3 1 4 </profits>",
        lambda x: sum(dot(x, (3, 1, 4))) if sum(dot(x, (1, 2, 3))) <= 9 else None,
    ),
    (
        "flow",
        "<list> x[] </list><balance> 3 0 -3 </balance><arcs> (0,1)(0,2)(1,2) </arcs>"
        "<weights> 1 5 1 </weights>",
        lambda x: sum(dot(x, (1, 5, 1))) if x[0] + x[1] == 3 and x[0] == x[2] else None,
    ),
]
LOADS = [
    (
        "cumulative",
        "<origins> x[] </origins><lengths> 2 2 2 </lengths><heights> 1 2 3 </heights>",
        peak,
    ),
    (
        "binPacking",
        "<list> x[] </list><sizes> 1 2 3 </sizes>",
        lambda x: max(sum(s for b, s in zip(x, (1, 2, 3), strict=True) if b == a) for a in x),
    ),
]


def cop(tag, kind, body, domain="0..3", constraint="ne(x[0],x[1])"):
    return sacgui.loads(
        f"""<instance format="XCSP3" type="COP">
        <variables><array id="x" size="[3]"> {domain} </array></variables>
        <constraints><intension> {constraint} </intension></constraints>
        <objectives><{tag} {f'type="{kind}"' if kind else ""}> {body} </{tag}></objectives>
        </instance>"""
    )


@pytest.mark.parametrize(
    ("tag", "kind", "body", "value"),
    [(tag, *form) for tag in ("minimize", "maximize") for form in FORMS]
    + [("minimize", *form) for form in LOADS],
)
def test_every_form_against_brute_force(tag, kind, body, value):
    network, sign = cop(tag, kind, body), 1 if tag == "minimize" else -1
    values = [value(x) for x in product(range(4), repeat=3) if x[0] != x[1]]
    values = sorted((v for v in values if v is not None), reverse=sign < 0)
    for solver in ("mac", "fc", "auto"):
        result = sacgui.solve(network, solver, optimise=True)
        assert (result.objective, result.optimal) == (values[0], True)
        assert value(tuple(result.solution.values())) == values[0]
        assert not any("ignored" in notice for notice in result.notices)
    firsts = [v[0] if kind == "lex" else v for v in values]
    for bound in (firsts[0] - sign, firsts[len(firsts) // 2]):
        within = sacgui.solve(network, all_solutions=True, bound=bound)
        assert within.solutions == sum(sign * v <= sign * bound for v in firsts)
        assert len(within.original.constraints) == 2
        saved = sacgui.loads(sacgui.dumps(within.original))
        assert sacgui.solve(saved, all_solutions=True).solutions == within.solutions


@pytest.mark.parametrize("solver", sacgui.SOLVERS)
def test_every_solver_finds_the_optimum(solver):
    for seed in range(5):
        network = with_objective(mixed(seed), "sum", seed % 2 == 0)
        values = [sum(dot(list(s.values())[:4], (2, -1, 3, 1))) for s in naive.solutions(network)]
        result = sacgui.solve(network, solver, optimize=True)
        assert result.objective == (max if seed % 2 else min)(values, default=None)
        assert result.optimal == bool(values)
        fourth = [list(solution.values())[3] for solution in naive.solutions(network)]
        result = sacgui.solve(with_objective(network, "expression", True), solver, optimise=True)
        assert result.objective == min(fourth, default=None)


@pytest.fixture
def prepared(monkeypatch):
    """A list that grows whenever a network is prepared."""
    calls, original = [], Propagation.__init__
    monkeypatch.setattr(
        Propagation, "__init__", lambda *a, **k: (calls.append(1), original(*a, **k))[1]
    )
    return calls


@pytest.mark.parametrize("solver", ["auto", "msac"])
def test_an_objective_is_lowered_once(solver, prepared):
    networks = [cop("maximize", *form[:2]) for form in FORMS]
    networks += [cop("minimize", *form[:2]) for form in LOADS]
    results = [sacgui.solve(network, solver, optimise=True) for network in networks]
    assert len(prepared) == len(results) < sum(result.counters.solutions for result in results)


MOVED = [
    ("", "add(mul(x[0],2),mul(x[1],3),div(x[2],66))", "0..66"),
    ("", "add(x[0],x[1])", "0..666"),
    ("minimum", "abs(x[0]) abs(x[1])", "0..20"),
    ("sum", "mul(x[0],x[1]) x[2]", "0..66"),
    ("", "sqr(x[0])", "0..66"),
    ("", "mod(mul(x[0],add(x[1],5)),23)", "0..9"),
    ("", "sub(mul(x[0],x[1]),x[2])", "0..7"),
    ("lex", "abs(x[0]) x[1] x[2]", "0..9"),
]


@pytest.mark.parametrize("solver", ["mac", "fc"])
@pytest.mark.parametrize(("kind", "body", "domain"), MOVED)
def test_a_published_solver_moves_its_bound_and_visits_the_same_nodes(
    solver, kind, body, domain, prepared, monkeypatch
):
    """It adds the objective at its first solution."""
    network = cop("maximize", kind, body, domain, "le(add(x[0],x[1]),9)")
    moved = sacgui.solve(network, solver, optimise=True)
    assert len(prepared) == 2 < moved.counters.solutions
    monkeypatch.setattr(Bounding, "move", lambda *_: None)
    anew = sacgui.solve(network, solver, optimise=True)
    assert moved.trace.solutions.scores == anew.trace.solutions.scores
    assert (moved.counters.nodes, moved.optimal) == (anew.counters.nodes, True)


def test_a_published_solver_gives_up_making_tables(prepared, monkeypatch):
    network = cop("maximize", *FORMS[1][:2])
    monkeypatch.setattr(bounding_module, "MOST_EFFORT", 0)
    result = sacgui.solve(network, optimise=True)
    assert (result.objective, len(prepared)) == (6, 3) and result.counters.solutions > 3


@pytest.mark.parametrize("solver", ["auto", "msac", "mac"])
@pytest.mark.parametrize(
    ("kind", "body", "best"),
    [
        (
            "lex",
            " ".join(f"mul(x[{i}],{10**7})" for i in range(3)),
            (4 * 10**7, 3 * 10**7, 4 * 10**7),
        ),
        ("", f"mul(sub(x[0],x[1]),x[2],{4 * 10**17})", 64 * 10**17),
    ],
)
def test_so_does_any_solver_where_the_cost_passes_a_word(solver, kind, body, best, prepared):
    result = sacgui.solve(cop("maximize", kind, body, "0..4"), solver, optimise=True)
    assert result.objective == best
    assert len(prepared) <= 3 < result.counters.solutions


@pytest.mark.parametrize("tag", ["minimize", "maximize"])
@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("sub(mul(x[0],x[1]),mul(x[1],x[2]))", lambda a, b, c: a * b - b * c),
        ("div(mul(x[0],x[1]),x[2])", lambda a, b, c: int(a * b / c) if c else None),
    ],
)
def test_a_term_with_too_many_values_is_lowered_once(tag, body, value, prepared):
    near = "le(add(abs(x[0]),abs(x[1]),abs(x[2])),7)"
    values = [value(*x) for x in product(range(-7, 8), repeat=3) if sum(map(abs, x)) <= 7]
    best = (min if tag == "minimize" else max)(v for v in values if v is not None)
    result = sacgui.solve(cop(tag, "", body, "-1500..1500", near), "auto", optimise=True)
    assert (result.objective, result.optimal, len(prepared)) == (best, True, 1)


@pytest.mark.parametrize("kind", ["sum", "product", "maximum", "minimum", "lex"])
def test_a_tightened_bound_is_arc_consistent(kind):
    for seed in range(12):
        rng, minimize = random.Random(seed), seed % 2 == 0
        domains = {name: sorted(rng.sample(range(-4, 6), 4)) for name in "abcd"}
        terms = ("a", call("abs", "b"), call("le", "c", "d"))
        network = written(domains)
        network = replace(network, objectives=(Objective(minimize, terms, kind, (2, -3, 5)),))
        bounding, rows = (
            Bounding(
                network,
            ),
            list(product(*domains.values())),
        )
        scores = [bounding.goal.score(dict(zip(domains, row, strict=True))) for row in rows]
        p = bounding.prepare(Run(network, Options(), Control(), Trace(network.value_count)), None)
        assert p.establish()
        for to_beat in sorted(set(scores), reverse=minimize):
            assert bounding.score(bounding.cost(to_beat)) == to_beat
            queued = bounding.tighten(p.state, to_beat)
            p.kernel.schedule_some(p.state, queued, len(queued))
            better = [
                r
                for r, s in zip(rows, scores, strict=True)
                if (s < to_beat if minimize else s > to_beat)
            ]
            assert p.propagate() == bool(better)
            if better:
                supported = {pair for row in better for pair in zip(domains, row, strict=True)}
                assert set(map(network.value_at, p.values())) == supported


def test_stop_keeps_the_best_so_far(monkeypatch):
    control, improve = Control(), Solutions.improve
    monkeypatch.setattr(Solutions, "improve", lambda *given: (improve(*given), control.stop()))
    result = sacgui.solve(cop("maximize", "nValues", "x[]"), optimise=True, control=control)
    assert (result.status, result.optimal) == ("stopped", False)
    assert result.objective == len(set(result.solution.values()))
    assert "not proved optimal" in result.sentence()


def test_a_bound_prunes_and_is_explained():
    result = sacgui.enforce(cop("minimize", "sum", "x[]"), "sac", bound=1)
    assert result.domains == {"x[0]": [0, 1], "x[1]": [0, 1], "x[2]": [0]}
    assert "singleton check" in sacgui.explain(result, "x[2]", 1).headline


def test_what_cannot_be_optimised_is_refused():
    with pytest.raises(sacgui.InputError, match="no objective"):
        sacgui.enforce(mixed(0), bound=3)
    with pytest.raises(sacgui.InputError, match="not both"):
        sacgui.solve(cop("minimize", "", "x[0]"), optimise=True, all_solutions=True)
    with pytest.raises(sacgui.InputError, match="2 objectives"):
        sacgui.solve(cop("minimize", "", "x[0] </minimize><minimize> x[1]"), optimise=True)
