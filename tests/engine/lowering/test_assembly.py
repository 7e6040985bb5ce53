"""The compiled steps of preparing, against their definitions."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY, pack
from sacgui.engine.kernel.state import State
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.dense import table_positions
from sacgui.engine.lowering.diagrams import unary_layers
from sacgui.engine.lowering.lowerings import TABLE
from sacgui.engine.lowering.matrices import _WORDS_FOR_A_THREAD
from sacgui.engine.lowering.request import Request
from sacgui.engine.lowering.sharing import forms_of
from sacgui.engine.propagators.classes import classify
from sacgui.engine.runtime.control import Control
from sacgui.model import globals as g
from sacgui.model.constraints import Extension
from sacgui.model.domains import STAR, Domain
from sacgui.model.expressions import call
from sacgui.model.integers import identities, longs
from sacgui.model.relations import Table
from tests.engine.kinds import EXACT_WHEN_TIDY, OTHERS, Draw
from tests.engine.networks import written


def compiled(network, **request):
    return compile_network(network, network.constraints, Control(), Request(**request))


@pytest.mark.parametrize("shape", [(70,), (3, 130), (1, 1, 2), (4, 5, 66), (3, 2, 4, 5)])
@pytest.mark.parametrize("density", [0.05, 0.6, 0.99])
def test_the_tuples_and_the_fewest_supports_of_a_tabulated_expression(shape, density):
    mask = np.random.default_rng(0).random(shape) < density
    bits, sizes, expected = pack(mask), longs(shape), np.argwhere(mask)
    if len(shape) > 2:
        expected = expected[np.argsort(np.arange(len(expected)) * 0x9E3779B1 % 2**32)]
    count = kernel().count_allowed(bits, bits.size)
    rows = np.empty((count, len(shape)), np.int64)
    kernel().list_allowed(bits, sizes, len(shape), count, np.empty(count, np.int64), rows)
    assert rows.tolist() == expected.tolist()
    for axis, size in enumerate(shape):
        supports = np.atleast_1d(mask.sum(axis=axis))
        found = kernel().fewest_supports(bits, sizes, len(shape), axis, np.empty(64, np.int64))
        assert found == supports[supports > 0].min(initial=size)


def test_a_table_keeps_the_tuples_that_lie_in_the_domains():
    x, y = Domain([2, 5, 9]), Domain(range(-1, 2))
    tuples = list(itertools.product([STAR, 2, 3, 9], [STAR, -2, 1], [STAR, 2, 5]))
    expected = []
    for a, b, c in tuples:
        given = {a, c} - {STAR}
        if len(given) < 2 and given <= set(x) and (b == STAR or b in y):
            place = x.position(*given) if given else ANY
            expected.append([place, ANY if b == STAR else y.position(b)])
    assert table_positions("xyx", Table(np.array(tuples)), [x, y]).tolist() == expected


def test_neighbouring_positions_make_one_edge():
    (edges,) = unary_layers(longs([64, 3, 63, 3, 0, 65, 129]), 130)
    assert edges[:, 2:].tolist() == [[0, 0], [3, 3], [63, 65], [129, 129]]
    assert unary_layers(longs([5, ANY]), 130)[0].tolist() == [[0, 0, 0, 129]]


@pytest.mark.parametrize("seed", range(24))
def test_equal_values_get_one_class(seed):
    draw = random.Random(seed)
    choices = [Domain(range(3)), Domain(range(2, 9)), Domain([0, 4, 20]), Domain([1, 2, 8])]
    domains, offsets = (
        draw.choices(choices[: 2 + seed % 2 * 2], k=5),
        draw.choices([0, 0, -3, 9], k=5),
    )
    listed = draw.sample(range(25), seed % 3)
    union, fields = classify(domains, offsets, listed)
    own = [[value + k for value in domain] for domain, k in zip(domains, offsets, strict=True)]
    assert union.tolist() == sorted({*listed, *itertools.chain(*own)})
    holders = []
    for i, values in enumerate(own):
        classes = list(map(union.tolist().index, values))
        if classes[-1] - classes[0] < len(classes):
            assert fields["shift"][i] == classes[0] and i in fields["shifted"]
        else:
            assert list(fields["classes"][slice(*fields["first_class"][i : i + 2])]) == classes
            holders += [(c, i, a) for a, c in enumerate(classes)]
    assert list(fields["holders"]) == [n for _, *pair in sorted(holders) for n in pair]
    counts = [sum(c < end for c, _, _ in holders) for end in range(len(union) + 1)]
    assert fields["first_holder"].tolist() == counts


def test_constraints_have_one_form_only_if_they_say_the_same_of_their_scopes():
    table, equals = Table.of([(0, 1, 1)], 3), lambda operand: g.Condition("eq", operand)
    different = [
        g.Sum(("a", "b", "c"), (1, 2, 3), equals(3)),
        g.Sum(("a", "b", "c"), (1, 2, 4), equals(3)),
        g.Sum(("a", "b", "c"), (1, 2, 3), equals(2)),
        g.Sum(("a", "b", "c"), (1, 2, 3), g.Condition("le", 3)),
        g.Sum(("a", "b", "c"), (1, 2, 3), equals("c")),
        g.Sum(("a", "b", "c"), (1, 2, 3), equals("b")),
        g.Sum(("a", "b", "a"), (1, 2, 3), equals("c")),
        g.Sum(("a", call("neg", "b"), "c"), (1, 2, 3), equals(3)),
        g.Lex((("a", "b"), ("c", "d")), "lt"),
        g.Lex((("a", "b"), ("c", "d")), "le"),
        g.Lex((("a",), ("b",), ("c",), ("d",)), "lt"),
        Extension(("a", "b", "c"), table),
        Extension(("a", "b", "a"), table),
        Extension(("a", "b", "b"), table),
    ]
    renamed = [c.renamed(dict(zip("abcd", "dcba", strict=True))) for c in different]
    forms = identities(kept := forms_of(different + renamed)).tolist()
    assert forms == list(map(id, kept))
    assert forms[: len(different)] == forms[len(different) :]
    assert len(set(forms)) == len(different)


def test_random_constraints_have_one_form_just_if_they_are_equal_on_the_same_scope():
    def nameless(c):
        return c.renamed({name: f"%{i}" for i, name in enumerate(c.scope)})

    makers = (EXACT_WHEN_TIDY | OTHERS).values()
    made = [make(Draw(seed, seed % 4 == 0)) for make in makers for seed in range(12)]
    made += [g.Sum((*"ab", *tail), (1, 2, 3), g.Condition("le", 1)) for tail in ("a", "b", [1])]
    wide = tuple(f"v{i}" for i in range(20))
    made += [g.Element(wide, i, 0, g.Condition("eq", j)) for i in wide[:3] for j in (wide[2], 0)]
    made = [c for c in made if isinstance(c, g.Global) and not isinstance(c, g.Logic)]
    made += [c.renamed(dict(zip(c.scope, c.scope[::-1], strict=True))) for c in made[::2]]
    first = {}
    expected = [first.setdefault(nameless(c), c) for c in made]
    assert list(map(id, forms_of(made))) == list(map(id, expected))


def test_members_of_a_class_share_a_layout_and_a_matrix_but_not_their_helpers():
    domains = dict.fromkeys("abcdef", "0..3") | dict.fromkeys("gh", "0..4")
    products = [g.AllDifferent((call("mul", x, y), z, 2)) for x, y, z in ("abc", "def")]
    network = written(domains, "a < b", "g < h", "c < d")
    c = compiled(replace(network, constraints=(*products, *network.constraints))).compiled
    assert c.owner.tolist() == [2, 3, 4, 0, 0, 1, 1]
    assert c.rows_at[0] == c.rows_at[4] != c.rows_at[2]
    assert c.data_at[3:5].tolist() == c.data_at[5:].tolist()
    scopes = [own.tolist() for own in np.split(c.scope, c.first_arc[1:-1])]
    assert (scopes[4], scopes[6], c.variables) == ([8, 2, 9], [10, 5, 9], 11)


def test_many_large_matrices_are_the_same_on_several_threads():
    rules = [f"a + {k} < b" if k % 3 else f"dist(a, b) = {k}" for k in range(100)]
    network = written(dict.fromkeys("ab", "0..511"), *rules)
    alone, shared = (
        compile_network(network, network.constraints, Control(), Request(lanes=True), threads)
        for threads in (1, 3)
    )
    assert len(alone.compiled.rows) > 3 * _WORDS_FOR_A_THREAD
    assert np.array_equal(alone.compiled.rows, shared.compiled.rows)


def test_a_list_of_constraints_may_change_after_its_network_is_made():
    network = written(dict.fromkeys("abc", "0..3"), "a < b", "b < c")
    network = replace(network, constraints=list(network.constraints))
    network.constraints.reverse()
    assert compiled(network).compiled.scope.tolist() == [1, 2, 0, 1]


def test_a_long_sum_of_separate_terms_gets_what_the_table_gives_it():
    network = written(dict.fromkeys("abcdef", "0..9"), "(a < b) + (c < d) + 2 * (e = f) = 2")
    total = g.Sum(
        (call("lt", *"ab"), call("lt", *"cd"), call("eq", *"ef")), (1, 1, 2), g.Condition("eq", 2)
    )
    quick = compiled(replace(network, constraints=(total,)))
    searched = compiled(network, lowerings=TABLE)
    assert quick.lowerings == searched.lowerings == ["sum of helpers, GAC"]
    assert quick.compiled.scope.tolist() == searched.compiled.scope.tolist()


def test_arrays_that_are_allocated_together_are_aligned_and_apart():
    state = State()
    state.allocate(events=65, size=0, low=17, dom=3)
    arrays = [state.events, state.low, state.dom]
    assert [(len(a), a.ctypes.data % 64, a.any()) for a in arrays] == [
        (n, 0, False) for n in (65, 17, 3)
    ]
    for number, array in enumerate(arrays, 1):
        array[:] = number
    assert [set(a.tolist()) for a in arrays] == [{1}, {2}, {3}]
