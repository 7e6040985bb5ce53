"""Each kind of constraint's own argument, against its definition."""

import math
import os
import re
from itertools import product

import numpy as np
import pytest

import sacgui
from sacgui.engine.explain.hints import hints
from sacgui.model import globals as g
from sacgui.model.domains import Domain
from sacgui.model.expressions import evaluate, variables_of
from sacgui.model.network import Network, Variable
from sacgui.model.notation import infix
from sacgui.resources import resource
from tests.engine.explain.replaying import check, domains_less
from tests.engine.kinds import EXACT_WHEN_TIDY, OTHERS, Draw

SEEDS = int(os.environ.get("SACGUI_SEEDS", 4))


def assignments(domains, names):
    return [dict(zip(names, row, strict=True)) for row in product(*(domains[x] for x in names))]


def check_figures(step, constraint, domains, narrowed):
    """The values and the sums that a sentence quotes."""
    if found := re.search(r"(?:share|have only) (.*) between them", step.text):
        terms = [t for t in getattr(constraint, "terms", ()) if isinstance(t, str)]
        if len(terms) == len(constraint.scope) == len(getattr(constraint, "terms", ())):
            names = [list(domains)[x] for x in step.variables]
            values = frozenset().union(*(domains[x] for x in names))
            assert len(values) == len(names) - (step.kind == "contradiction"), step.text
            assert ".." in found[1] or values == set(map(int, re.findall(r"-?\d+", found[1])))
    found = re.search(r"which leaves only (.*) for (.*), so", step.text)
    if found and constraint.terms == constraint.scope:
        names, argued = re.split(", | and ", found[2]), [list(domains)[x] for x in step.variables]
        taken = {min(domains[x]) for x in argued if len(domains[x]) == 1}
        left = frozenset().union(*(domains[x] for x in names)) - taken
        assert left == set(map(int, re.findall(r"-?\d+", found[1]))) and len(left) == len(names)
    found = re.search(r"the (other )?terms add up to at (least|most) (-?\d+)", step.text)
    if found and isinstance(constraint, g.Sum):
        for a, x in product(assignments(domains, constraint.scope), narrowed if found[1] else [""]):
            pairs = zip(constraint.terms, constraint.coeffs, strict=True)
            total = sum(
                math.prod(evaluate(t, a) for t in p) for p in pairs if x not in variables_of(p)
            )
            assert total >= int(found[3]) if found[2] == "least" else total <= int(found[3])
    for begin, end, load in re.findall(
        r"from time (-?\d+) to (-?\d+) .*?(?<!would) uses? (\d+)", step.text
    ):
        tasks = list(zip(constraint.origins, constraint.lengths, constraint.heights, strict=True))
        for a, time in product(assignments(domains, constraint.scope), range(int(begin), int(end))):
            placed = [[evaluate(term, a) for term in task] for task in tasks]
            assert sum(h for start, n, h in placed if start <= time < start + n) >= int(load)
    if found := re.search(r"only (\d+) terms? can be (-?\d+), (?:and|so)", step.text):
        rows = assignments(domains, constraint.scope)
        able = [any(evaluate(t, a) == int(found[2]) for a in rows) for t in constraint.terms]
        assert sum(able) == int(found[1]), step.text
    if found := re.search(r"only place left for (-?\d+) is (\w+),", step.text):
        terms = getattr(constraint, "terms", constraint.scope)
        assert [x for x in terms if int(found[1]) in domains.get(x, ())] == [found[2]] or any(
            infix(term) not in domains for term in getattr(constraint, "terms", [0])
        )


@pytest.mark.parametrize("kind", [*EXACT_WHEN_TIDY, *OTHERS])
def test_every_kind(kind):
    told = 0
    for seed in range(20 * SEEDS):
        if told >= 2 * SEEDS:
            break
        draw = Draw(seed, tidy=seed % 3 > 0)
        network = draw.network({**EXACT_WHEN_TIDY, **OTHERS}[kind](draw))
        for hint in hints(network, "ac", everything=True).steps:
            check(reason := hint.reason)
            for number, step in enumerate(reason.steps):
                gone = (~reason.alive_before(number)).nonzero()[0].tolist()
                narrowed = {network.value_at(value)[0] for value in step.removes}
                check_figures(step, network.constraints[0], domains_less(network, gone), narrowed)
                told += 1
    assert told or kind == "lex on one list"


def at_most(limit):
    return g.Condition("le", limit)


@pytest.mark.parametrize(
    ("constraint", "domains", "sentence"),
    [
        (
            g.AllDifferent(("a", "b", "c", "d", "e")),
            {"a": [3, 8], "b": [3, 8], **dict.fromkeys("cde", range(1, 9))},
            "a and b share 3 and 8 between them, so c cannot be 3.",
        ),
        (
            g.AllDifferent(("a", "b", "c")),
            {"a": [1, 2], "b": [1, 2], "c": [1, 2, 3]},
            "the only place left for 3 is c, so c must be 3.",
        ),
        (
            g.Sum(("a", "b", "c"), (2, 3, 1), at_most(20)),
            {"a": [2, 3], "b": [3, 4], "c": range(9)},
            "the other terms add up to at least 13, and the total must be at most 20,"
            " so c cannot be 8.",
        ),
        (
            g.Count(("a", "b", "c"), (1,), at_most(2)),
            {"a": [1], "b": [1], "c": [0, 1]},
            "a and b are already 1, and at most 2 may be 1, so c must be 0.",
        ),
        (
            g.Cumulative(("a", "b", "c"), (4, 4, 2), (1, 1, 2), at_most(3)),
            {"a": [0, 1], "b": [0], "c": range(9)},
            "from time 1 to 4 a and b use 2 of 3, which leaves no room for c (height 2),"
            " so c starts at 4 or later.",
        ),
        (
            g.NoOverlap((("a",), ("c",)), ((3,), (2,))),
            {"a": [0, 1], "c": range(9)},
            "a starts by 1 and ends at 3 or later, and c (length 2) must fit before or after it,"
            " so c starts at 3 or later.",
        ),
        (
            g.Element(("a", "b"), "c", g.Condition("eq", "d")),
            {"a": [1], "b": [2, 3], "c": [0, 1], "d": [2, 3]},
            "the entry at 0, a, cannot equal d, so c must be 1.",
        ),
        (
            g.Maximum(("a", "b"), g.Condition("eq", "c")),
            {"a": [4, 5], "b": [1, 2], "c": range(3, 6)},
            "a is at least 4, so c cannot be 3.",
        ),
        (
            g.BinPacking(("a", "c"), (4, 3), at_most(6)),
            {"a": [0], "c": [0, 1]},
            "bin 0 would hold 7 with a and c, and has room for 6, so c must be 1.",
        ),
        (
            g.Circuit(("a", "c", "b", "d")),
            {"a": [1], "c": [0, 2, 3], "b": [0, 3], "d": [0, 2]},
            "0 → 1 → 0 would close a tour that leaves out node 2, so c cannot be 0.",
        ),
    ],
)
def test_the_words_of_each_argument(constraint, domains, sentence):
    network = Network(tuple(Variable(x, Domain(d)) for x, d in domains.items()), (constraint,))
    result = sacgui.enforce(network, "ac")
    value = min(set(domains["c"]) - set(result.domains["c"]))
    reason = sacgui.explain(result, "c", value).reason
    check(reason)
    assert reason.sentences[0].endswith(f", {sentence}"), reason.sentences


def told(name, variable, value):
    result = sacgui.enforce(sacgui.load(resource("examples", f"{name}.xml")), "sac")
    return sacgui.explain(result, variable, value).reason


def test_taken_values_make_one_sentence_with_slices():
    network = sacgui.load(resource("examples", "sudoku.xml"))
    alive = np.ones(network.value_count, dtype=bool)
    alive[list(hints(network, "ac").steps[0].reason.removes)] = False
    (second,) = hints(network, "ac", alive=alive).steps
    assert second.difficulty == "easy"
    assert second.reason.lines() == [
        "In row 1, the values 3 and 7 are already taken, so x[1][1..7] cannot be 3 or 7."
    ]


def test_a_chain_of_bounds_says_all_that_follows_and_names_its_constraint_once():
    assert told("ruler", "mark[1]", 10).sentences[2] == (
        "In the same constraint, mark[2] < mark[3] is required, and mark[2] is at least 11,"
        " so mark[3] must be at least 12."
    )


def test_a_task_that_fits_nowhere_is_a_contradiction_with_an_argument():
    tasks = g.Cumulative(("a", "b"), (10, 6), (5, 8), at_most(12))
    domains = {"a": range(12, 18), "b": range(12, 22)}
    network = Network(tuple(Variable(x, Domain(d)) for x, d in domains.items()), (tasks,))
    check(reason := hints(network, "ac").steps[0].reason)
    assert reason.sentences[0].endswith(
        "no room for b (height 8), but b is in 12..21: a contradiction."
    )


def test_a_schedule_is_told_in_start_times():
    assert told("schedule", "bread", 0).sentences == [
        "The constraint knead + 1 <= bread means that bread starts at 1 or later."
    ]


def test_terms_with_the_same_argument_share_a_sentence():
    total = g.Sum(("a", "b", "c"), (1, 1, 1), g.Condition("ge", 25))
    network = Network(tuple(Variable(x, Domain(range(10))) for x in "abc"), (total,))
    (sentence,) = hints(network, "ac").steps[0].reason.sentences
    assert sentence.endswith("the total must be at least 25, so a, b and c must be at least 7.")
