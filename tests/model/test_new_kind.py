"""A new kind needs its class and its XCSP3 form. All the rest follows from its description."""

from dataclasses import dataclass
from itertools import product
from typing import Annotated

import pytest

from sacgui.engine.running.runner import enforce
from sacgui.formats.files import load, save
from sacgui.formats.xcsp3.global_forms import base as forms
from sacgui.formats.xcsp3.text_out import Node
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.globals import Condition, Global, Terms
from sacgui.model.globals.base import KINDS
from sacgui.model.globals.conditions import Values
from sacgui.model.globals.description import About, FieldType, describe_kind
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.notation import describe
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.text import constraint_text
from sacgui.model.validation import check_constraint

X = ("x[0]", "x[1]", "x[2]")
ONE = Condition("eq", 1)


@pytest.fixture(scope="module")
def toy():
    @dataclass(frozen=True)
    class Steps(Global):
        """The number of terms that step up, or down, from the one before meets the condition."""

        kind = "steps"
        label = "Steps"
        terms: Annotated[Terms, About("List", "The terms, in order.", nonempty=True)]
        condition: Annotated[Condition, About("Condition", "On the number.", compared=True)]
        way: Annotated[str, About("Way", "Which steps count.", choices=("up", "down"))] = "up"
        worth: Annotated[Values, About("Worths", "Of a step here.", one_for_each="terms")] = ()

        def _holds(self, value):
            values = [value(term) * (1 if self.way == "up" else -1) for term in self.terms]
            places = [i for i in range(1, len(values)) if values[i - 1] < values[i]]
            total = sum(self.worth[i] if self.worth else 1 for i in places)
            return self.condition.met_by(total, value)

    @forms.reads("steps")
    def read(p, words):
        terms, condition = p.take("list", words.terms), p.take("condition", words.condition)
        return Steps(
            terms, condition, p.take("way", str.strip), p.optional("worth", words.values, ())
        )

    @forms.writes(Steps)
    def write(c):
        worth = forms.optional_node(c.worth, "worth")
        return [
            forms.list_node(c.terms),
            forms.condition_node(c.condition),
            Node("way", c.way),
            worth,
        ]

    yield Steps
    del KINDS["steps"], forms.READERS["steps"], forms.WRITERS[Steps]


def network_with(*constraints):
    builder = NetworkBuilder()
    builder.array("x", 3, "0..2")
    for constraint in constraints:
        builder.add(constraint)
    return builder.build()


def test_it_has_a_description_for_a_form(toy):
    kind = describe_kind(toy)
    assert (kind.function, kind.label) == ("steps", "Steps")
    assert kind.meaning.startswith("The number of terms that step up")
    assert [(field.about.label, field.type) for field in kind.fields] == [
        ("List", FieldType.TERMS),
        ("Condition", FieldType.CONDITION),
        ("Way", FieldType.CHOICE),
        ("Worths", FieldType.VALUES),
    ]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (((), ONE), "steps needs a list that is not empty"),
        ((X, ONE, "sideways"), "the way up or down, not 'sideways'"),
        ((X, ONE, "up", (1,)), "3 worths here, not 1"),
        ((X, ONE, "up", X), "a list of values as its worths, not str"),
        ((X, 1), "a condition"),
        ((("y",), ONE), "not declared"),
    ],
)
def test_it_is_validated(toy, fields, cause):
    with pytest.raises(InputError, match=cause):
        check_constraint(toy(*fields), network_with())


def test_it_is_copied_and_filled_in(toy):
    made = toy(("a", "b", "a"), Condition("le", "c"), "down")
    assert made.scope == ("a", "b", "c")
    assert made.renamed({"a": "z", "down": "up"}) == toy(("z", "b", "z"), made.condition, "down")
    template = ConstraintTemplate(toy(("%...",), Condition("eq", "%0"), "down", (0, "%1", 1)))
    assert template.member([1, 5, *X]) == toy(X, ONE, "down", (0, 5, 1))


def test_it_is_written_and_typed(toy):
    made, network = toy(X, ONE, "down", (0, 2, 1)), network_with()
    text = constraint_text(made, network.domain, network.arrays)
    assert text == describe(made, network) == "steps(x[], way: down, worth: [0, 2, 1]) = 1"
    known = Declarations.of(network)
    assert Rule(text).expand(known).constraints == [made]
    assert Rule("steps(x[0..i]) = 1 for i in 1..2").expand(known).constraints == [
        toy(X[:2], ONE),
        toy(X, ONE),
    ]


def test_it_is_saved_and_read_also_in_a_group(toy, tmp_path):
    network = network_with(toy(X, ONE, "down", (0, 2, 1)), toy(X[:2], ONE), toy(X[1:], ONE))
    save(network, tmp_path / "toy.xml")
    assert b"<group>" in (tmp_path / "toy.xml").read_bytes()
    assert load(tmp_path / "toy.xml") == network


def test_it_is_propagated(toy):
    made = toy(X, Condition("ge", 2), "down", (0, 2, 1))
    allowed = [row for row in product(range(3), repeat=3) if row[0] > row[1]]
    wanted = {name: sorted({row[i] for row in allowed}) for i, name in enumerate(X)}
    result = enforce(network_with(made), "ac")
    assert {name: list(values) for name, values in result.domains.items()} == wanted


@pytest.mark.parametrize("function", sorted(KINDS))
def test_every_kind_is_described_and_has_a_form(function):
    kind = describe_kind(KINDS[function])
    assert kind.label
    assert kind.meaning.endswith(".")
    assert not kind.meaning.startswith(kind.cls.__name__ + "("), "it has no docstring"
    assert all(field.about.label and field.about.meaning.endswith(".") for field in kind.fields)
    assert kind.cls in forms.WRITERS or function == "logic"


def test_a_field_without_a_description_is_refused():
    @dataclass(frozen=True)
    class Bare(Global):
        terms: Terms

    with pytest.raises(TypeError, match=r"Bare\.terms needs Annotated"):
        describe_kind(Bare)
