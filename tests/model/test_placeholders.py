import pickle

import pytest

from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import call, substitute
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.relations import Table
from tests.engine import kinds

MAKERS = {**kinds.EXACT_WHEN_TIDY, **kinds.OTHERS}
XY = ("x", "y")
TABLE = Table.of([[0, 1]], 2)


@pytest.mark.parametrize("kind", MAKERS)
def test_a_template_over_the_scope_gives_the_constraint_back(kind):
    for seed in range(5):
        constraint = MAKERS[kind](kinds.Draw(seed, tidy=seed < 2))
        slots = {name: f"%{i}" for i, name in enumerate(constraint.scope)}
        template = ConstraintTemplate(constraint.renamed(slots))
        assert (template.arity, template.variadic) == (len(slots), False)
        assert template.member(constraint.scope) == constraint


@pytest.mark.parametrize(
    ("template", "arguments", "member"),
    [
        (
            g.Sum(("%...",), (), g.Condition("le", "%0")),
            [5, "x", "y"],
            g.Sum(XY, (1, 1), g.Condition("le", 5)),
        ),
        (
            g.Sum(("%...",), ("%1", 2), g.Condition("in", "%0")),
            [range(3), 7, "x", "y"],
            g.Sum(XY, (7, 2), g.Condition("in", range(3))),
        ),
        (g.AllDifferent(("%1", "y"), ("%0",)), [0, "x"], g.AllDifferent(XY, (0,))),
        (g.Circuit(XY, "%...", "%0"), [1, 2], g.Circuit(XY, 2, 1)),
        (g.NoOverlap(("%...",), ((1,), (2,))), XY, g.NoOverlap((("x",), ("y",)), ((1,), (2,)))),
        (
            g.Cardinality(XY, (0, 1), (g.Condition("eq", "%..."),)),
            ["x", range(2)],
            g.Cardinality(XY, (0, 1), (g.Condition("eq", "x"), g.Condition("in", range(2)))),
        ),
        (
            Intension.of(call("in", "%0", call("set", "%..."))),
            ["x", 1, 2],
            Intension.of(call("in", "x", call("set", 1, 2))),
        ),
        (
            g.Logic("reifiedBy", (Intension.of("%0"), Extension(("%...",), TABLE))),
            ["b", "x", "y"],
            g.Logic("reifiedBy", (Intension.of("b"), Extension(XY, TABLE))),
        ),
    ],
)
def test_placeholders_in_each_type_of_field(template, arguments, member):
    copied = pickle.loads(pickle.dumps(ConstraintTemplate(template)))
    assert copied.member(arguments) == member


@pytest.mark.parametrize(
    ("template", "arguments", "cause"),
    [
        (g.AllDifferent(("%0", "%1")), ["x"], "takes 2 arguments here, not 1"),
        (g.AllDifferent(("%0", "%...")), [], "takes 1 or more"),
        (g.Circuit(XY, "%..."), [1, 2], "one variable or value here, not 2"),
        (Extension(("%...",), TABLE), ["x", 1], "variables only"),
        (Intension.of(call("lt", "%0", 1)), [range(2)], "a range or a set"),
    ],
)
def test_wrong_arguments(template, arguments, cause):
    with pytest.raises(InputError, match=cause):
        ConstraintTemplate(template).member(arguments)


@pytest.mark.parametrize(
    "rows",
    [
        [("a", "b", 1), ("b", "c", 2), ("c", "a", 1)],
        [("a", "b", "c"), ("c", "b", "a")],
        [("a", "b", 1), ("a", "a", 1)],
        [("a", "b", 1), ("a", 2, "b")],
        [("a", 1, 2), ("b", 2, 1)],
        [(1, 2, 3)],
    ],
)
@pytest.mark.parametrize("last", ["%0", "a", 7])
def test_members_made_together_are_those_made_one_by_one(rows, last):
    expression = call("lt", call("add", "%2", "%1"), last)
    template = ConstraintTemplate(Intension.of(expression))
    olds = [Intension.of(call("ne", "p", "q"), note=str(i)) for i in range(len(rows))]
    wanted = [
        Intension.of(substitute(expression, {f"%{k}": a for k, a in enumerate(row)}), note=str(i))
        for i, row in enumerate(rows)
    ]
    made = template.successors(olds, rows)
    assert made == wanted and [c.scope for c in made] == [c.scope for c in wanted]
