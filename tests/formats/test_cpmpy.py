"""Each of CPMpy's globals and operators has the solutions that CPMpy gives it."""

import inspect
import itertools
import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import sacgui
from sacgui.model import globals as g

cp = pytest.importorskip("cpmpy", reason="CPMpy is not installed")
gc, gf = cp.expressions.globalconstraints, cp.expressions.globalfunctions

x = cp.intvar(-1, 3, shape=3, name="x")
y = cp.intvar(0, 2, shape=3, name="y")
m = cp.intvar(0, 1, shape=(2, 2), name="m")
b = cp.boolvar(shape=3, name="b")
d, flag = cp.intvar(-1, 2, name="d"), cp.boolvar(name="flag")
MOVES = [("a", 0, "a"), ("a", 1, "b"), ("b", 2, "a"), ("b", -1, "c")]
PATHS = [(0, 0, 1), (0, 1, 2), (1, 2, 3), (2, 2, 3), (2, 0, 3), (3, 1, 4), (3, -1, 4)]


class Even(gc.GlobalConstraint):
    """A user's own, under a name that CPMpy has too."""

    def __init__(self, term):
        super().__init__("allequal", (term,))

    def decompose(self):
        return [self.args[0] % 2 == 0], []

    def value(self):
        return self.args[0].value() % 2 == 0


WHOLE = {
    "allDifferent": [
        cp.AllDifferent(x),
        cp.AllDifferent(x[0] + 1, x[1], 2),
        cp.AllDifferentExcept0(x),
        cp.AllDifferentExceptN(x, [1, -1]),
    ],
    "allEqual": [cp.AllEqual(x), cp.AllEqualExceptN(x, [0, 2])],
    "circuit": [cp.Circuit(x), cp.Circuit(x[0], x[1], 0, x[2])],
    "channel": [cp.Inverse(x[:2], y[:2]), cp.Inverse(x, x), cp.Inverse(x, [1, y[0], 0])],
    "extension": [
        cp.Table(x, [[0, 1, 2], [3, 3, 3], [9, 0, 0]]),
        cp.Table([x[0], x[0], x[1]], [[0, 1, 2], [3, 3, 3]]),
        cp.ShortTable(x, [[0, "*", 2], ["*", 3, 3]]),
        cp.NegativeTable(x, [[0, 1, 2], [3, 3, 3]]),
    ],
    "regular": [cp.Regular(x, MOVES, "a", ["a", "c"])],
    "mdd": [cp.MDD(x, PATHS)],
    "cumulative": [
        cp.Cumulative(y, [1, 2, 2], demand=[1, 2, 1], capacity=d),
        cp.Cumulative(y[:2], [1, y[2]], x[:2], 1, 1),
        cp.CumulativeOptional(y, [1, 2, 2], demand=[1, 2, 1], capacity=2, is_present=b),
    ],
    "noOverlap": [
        cp.NoOverlap(x, [2, 0, y[0]]),
        cp.NoOverlapOptional(y, [2, 1, 1], is_present=b),
    ],
    "precedence": [cp.Precedence(x, [2, 0, 1])],
    "cardinality": [
        cp.GlobalCardinalityCount(x, [0, 2], [y[0], 1]),
        cp.GlobalCardinalityCount(x, [0, 2], y[:2], closed=True),
    ],
    "ordered": [cp.Increasing(x), cp.Decreasing(x), cp.IncreasingStrict(x), cp.DecreasingStrict(x)],
    "lex": [
        cp.LexLess(x[:2], y[:2]),
        cp.LexLessEq(x[:2], [1, d]),
        cp.LexChainLess([m[0], m[1], y[:2]]),
        cp.LexChainLessEq([m[0], m[1], y[:2]]),
    ],
    "sum": [cp.sum(x) == d, cp.sum(x * [2, -1, 3]) > 2, x[0] - x[1] + 2 * x[2] != d],
    "minimum": [cp.min(x) == d],
    "maximum": [cp.max(x) < d, d + 1 >= cp.max(x)],
    "element": [y[d] == x[0], cp.cpm_array([4, 1, 2])[x[0]] > d, m[x[0], d] == 1],
    "count": [cp.Count(x, d) >= 2, cp.Among(x, [0, 2]) == d],
    "nValues": [cp.NValue(x) == d, cp.NValueExcept(x, 0) < 2],
    "intension": [
        cp.InDomain(x[0] + d, [0, 4, 4]),
        cp.Xor([b[0], ~b[1], x[0] > 0]),
        cp.IfThenElse(b[0], x[0] > 1, b[1]),
        b[0] | ~b[1] | (b[2] & (d > 0)),
        b[0].implies(x[0] <= d),
        ~((x[0] > 0) & b[0]),
        (x[0] > 0) == (d != 1),
        abs(x[0] - 2) * d >= -x[1],
        x[0] // d == x[1],
        x[0] % d != x[1],
        x[0] ** 2 < x[1] + b[0],
        cp.expressions.core.Operator("sub", [x[0], d]) == 1,
        cp.Count(x, 1) + cp.Among(x, [0, 1]) + cp.min(x) == cp.max(x) + 1,
        ~b[0],
    ],
}
OTHERS = [
    cp.Cumulative(y[:2], [d, 1], demand=[1, x[0]], capacity=2),
    cp.CumulativeOptional(y[:2], [d, 1], [x[0], 2], [x[1], 1], 1, [b[0], True]),
    cp.NoOverlap(y[:2], [d, 1], x[:2]),
    cp.NoOverlapOptional(y[:2], [y[2], 1], x[:2], [b[0], True]),
    cp.Reservoir(y, [2, -1, -1], 0, 2),
    cp.ReservoirOptional(y, [2, -1, 1], 0, 2, b),
    cp.Precedence(x, [1, 2, 1]),
    cp.Table([x[0] + d, ~b[0]], [[0, 1], [4, 0]]),
    cp.AllDifferent(x[0] // d, y[x[1]], 1),
    UNCHOSEN_DIVISION := cp.cpm_array([x[0] // d, 1])[x[1]] == 1,
    y[x[0]] + y[x[1]] == 2,
    y[y[x[0] // d] + 1] > 0,
    cp.cpm_array(np.arange(12).reshape(2, 3, 2))[d, x[0], x[1]] % 3 == 1,
    m[y[0], y[1]] + cp.NValue(y) + cp.NValueExcept(y, 1) == 4,
    cp.sum([cp.AllDifferent(x), cp.Circuit(x), x[x[0]] == 1]) == 1,
    cp.IfThenElse(b[0], cp.AllEqual(x), cp.Increasing(x)),
    cp.Xor([cp.AllDifferent(x), b[0]]),
    Even(x[0]),
    cp.BoolVal(False) | (d > 0),
]
CASES = [*itertools.chain(*WHOLE.values()), *OTHERS]


def variables_of(constraint):
    return cp.transformations.get_variables.get_variables(constraint)


def by_definition(constraint, variables):
    """The assignments for which CPMpy's own `value` is true, and the others."""
    found = {True: set(), False: set()}
    for values in itertools.product(*(range(v.lb, v.ub + 1) for v in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        found[bool(cp.expressions.utils.argval(constraint))].add(values)
    return found


def solutions(model, variables):
    result = sacgui.solve(sacgui.from_cpmpy(model), all_solutions=True)
    return sorted(tuple(solution[variables]) for solution in result.each_solution())


@pytest.mark.parametrize("constraint", CASES, ids=lambda c: repr(c)[:50])
def test_the_solutions_are_cpmpys_alone_and_inside_another_condition(constraint):
    variables = variables_of(constraint)
    found = by_definition(constraint, variables)
    if constraint is UNCHOSEN_DIVISION:
        # `value` reads only the chosen term, but CPMpy's solvers need every term to be defined.
        undefined = {values for values in found[True] if values[1] == 0}
        found = {True: found[True] - undefined, False: found[False] | undefined}
    assert found[True] and found[False]
    assert solutions(cp.Model(constraint), variables) == sorted(found[True])
    assert solutions(cp.Model(flag | constraint, ~flag), variables) == sorted(found[True])
    reified = sorted((*values, int(truth)) for truth in found for values in found[truth])
    assert solutions(cp.Model(flag == constraint), [*variables, flag]) == reified


def test_every_global_of_cpmpy_has_a_case():
    def classes(expression):
        if isinstance(expression, list | tuple | np.ndarray):
            return {cls for part in expression for cls in classes(part)}
        is_tree = hasattr(expression, "is_bool") and not hasattr(expression, "lb")
        return {type(expression), *classes(expression.args)} if is_tree else set()

    kinds = (gc.GlobalConstraint, gf.GlobalFunction)
    theirs = {c for module in (gc, gf) for _, c in inspect.getmembers(module, inspect.isclass)}
    missing = {c for c in theirs if issubclass(c, kinds)} - {*kinds} - classes(CASES)
    # One that a later CPMpy adds is decomposed, so only today's are demanded.
    assert not missing or cp.__version__ != "1.1.1"


@pytest.mark.parametrize("kind", WHOLE)
def test_global_constraints_stay_whole_and_can_be_saved(kind):
    network = sacgui.from_cpmpy(cp.Model(WHOLE[kind]))
    assert [c.kind for c in network.constraints] == [kind] * len(WHOLE[kind])
    assert not network.notices and len(network.variables) == len(network.aliases)
    for constraint in WHOLE[kind]:
        one = sacgui.from_cpmpy(cp.Model(constraint))
        counts = (
            sacgui.solve(each, all_solutions=True).solutions
            for each in (one, sacgui.loads(sacgui.dumps(one)))
        )
        assert len(set(counts)) == 1


def test_what_is_not_whole_has_a_notice():
    model = cp.Model(cp.Reservoir(y, [2, -1, 1], 0, 2), Even(d), y[d] + y[d] * y[x[0]] > 1)
    decomposed, replaced = sacgui.from_cpmpy(model).notices
    assert decomposed.endswith("1 Reservoir, 1 Even.") and "2 Element" in replaced


@pytest.mark.parametrize(
    "goal",
    [cp.sum(x), cp.sum(x * [3, -2, 1]) + 4, cp.max(x), cp.min(x), cp.NValue(x), x[0], y[x[0]] * d],
    ids=repr,
)
@pytest.mark.parametrize("minimise", [True, False])
def test_the_optimum_is_cpmpys(goal, minimise):
    model = cp.Model(cp.AllDifferentExcept0(x), x[0] != d)
    model.objective(goal, minimise)
    result = sacgui.solve(sacgui.from_cpmpy(model), optimise=True)
    assert model.solve("ortools", num_workers=1) and result.objective == model.objective_value()


def test_names_shapes_and_descriptions_are_kept():
    rule = cp.all([m[0, 0] < m[1, 1], cp.intvar(0, 9, name="a b") == m[1, 0]])
    rule.set_description("the corners")
    far = cp.boolvar(name="sold[2019,12]")
    network = sacgui.from_cpmpy(cp.Model(far, rule, True), "mine")
    assert list(network.index) == ["sold[2019,12]", "m[0][0]", "m[1][0]", "m[1][1]", "a b"]
    assert [(a.name, a.shape) for a in network.arrays] == [("m", (2, 2))]
    assert [c.note for c in network.constraints] == ["", "the corners", "the corners", ""]


def test_results_are_looked_up_by_cpmpys_variables():
    other = cp.intvar(0, 5)
    network = sacgui.from_cpmpy(cp.Model(m[0, 0] < m[1, 1], other > m[1, 0] + 3))
    result = sacgui.enforce(network)
    for domains in (result.domains, pickle.loads(pickle.dumps(result.domains))):
        assert domains[m] == [[[0], None], [[0, 1], [1]]]
        assert domains[other] == [4, 5] and domains[m[1, 1]] == domains["m[1][1]"] == [1]
        assert other in domains and d not in domains and domains.get(d) is None
    with pytest.raises(KeyError, match="d is not one of the variables"):
        result.domains[d]
    assert sacgui.enforce(result.network).domains[other] == [4, 5]
    assert sacgui.solve(network).solution[m[1]] == [0, 1]
    assert sacgui.enforce(network, "sac3").solution[m[0, 0]] == 0
    clash = sacgui.conflict(sacgui.from_cpmpy(cp.Model(d < 0, d > 0, flag))).network
    assert sacgui.enforce(replace(clash, constraints=())).domains[[d, flag]] == [
        [-1, 0, 1, 2],
        None,
    ]
    assert sacgui.explain(result, m[1, 1], 0).headline.startswith("m[1][1] = 0")
    assert json.loads(json.dumps(result.to_json()))["domains"]["m[0][0]"] == [0]


def test_an_array_that_is_given_gets_its_name_and_all_its_cells():
    grid = cp.intvar(1, 2, shape=(2, 3))
    network = sacgui.from_cpmpy(cp.Model(grid[0, 0] < grid[0, 1]), variables={"grid": grid, "e": d})
    assert network.arrays[0].shape == (2, 3) and list(network.index)[-2:] == ["grid[1][2]", "e"]
    assert sacgui.enforce(network).domains[grid] == [[[1], [2], [1, 2]], [[1, 2]] * 3]


def test_constants_in_a_table_select_its_rows():
    table = cp.ShortTable([x[0], d, x[1]], [[0, 1, 2], [1, "*", 1], [3, 2, 3]])
    table.update_args(([x[0], 1, x[1]], table.args[1]))
    assert solutions(cp.Model(table), [x[0], x[1]]) == [(0, 2), (1, 1)]


def test_a_shared_expression_gets_one_auxiliary_variable_with_a_free_name():
    taken = cp.intvar(0, 9, name="aux1")
    network = sacgui.from_cpmpy(cp.Model(y[d] + 1 < taken, y[d] * 2 > 1))
    assert list(network.index)[-2:] == ["aux1", "aux2"]
    assert sum(isinstance(c, g.Element) for c in network.constraints) == 1


def nested(depth):
    term = x[0]
    for _ in range(depth):
        term = abs(term - 1)
    return term


@pytest.mark.parametrize(
    ("make", "given", "message"),
    [
        (lambda: [x[0] > 0], None, "must be a cpmpy.Model"),
        (lambda: cp.Model(cp.DirectConstraint("AddFoo", (x,))), None, "no form of DirectConstr"),
        (lambda: cp.Model(x[0] < 1.5), None, r"in the constraint x\[0\] < 1.5: .* whole numbers"),
        (lambda: cp.Model(d < cp.intvar(0, 9, name="d")), None, "different bounds"),
        (lambda: cp.Model(cp.intvar(0, 10**9, name="big") > 1), None, "big.*past the limit"),
        (lambda: cp.Model(nested(100) > 0), None, "levels of nesting"),
        (lambda: cp.Model(d > 0), {"d": x}, "another variable named"),
        (lambda: cp.Model(d > 0), {"a": x, "b": x[0]}, r"both a\[0\] and as b"),
        (lambda: cp.Model(d > 0), {"a": x + 1}, r"a\[0\] must be a CPMpy variable"),
    ],
)
def test_what_cannot_be_taken_is_refused_with_its_cause(make, given, message):
    with pytest.raises(sacgui.InputError, match=message):
        sacgui.from_cpmpy(make(), variables=given)


def test_a_model_has_as_many_solutions_as_cpmpys_solver_finds():
    model = cp.Model(cp.Circuit(route := cp.intvar(0, 4, shape=5, name="next")))
    ours = sacgui.solve(sacgui.from_cpmpy(model), all_solutions=True)
    assert ours.solutions == model.solveAll() == math.factorial(len(route) - 1)
