"""Seeded mutations of good files: the only outcomes are a network or our own error."""

import os
import random
import re

import pytest

from sacgui.formats.examples import examples
from sacgui.formats.files import dumps, loads
from sacgui.model.errors import InputError
from sacgui.model.notation import describe
from sacgui.model.truth import with_explicit_truth
from tests.formats.helpers import without_source, xcsp3
from tests.formats.test_aispace import aispace
from tests.formats.test_dimacs import TRIANGLE
from tests.formats.xcsp2.test_reader import predicate, table, xcsp2
from tests.formats.xcsp3.awkward import awkward_names, pruned_colours
from tests.formats.xcsp3.more_forms import FORMS

ROUNDS = int(os.environ.get("SACGUI_FUZZ_ROUNDS", "1500"))
SAMPLES = {
    "examples": [example.path.read_text(encoding="utf-8") for example in examples()],
    "xcsp3": [xcsp3(text) for text, _ in FORMS.values()],
    "comment": [
        dumps(network).decode() for network in (awkward_names(), pruned_colours("001110110"))
    ],
    "xcsp2": [
        table("supports", "0 1|2 3"),
        predicate("eq(add(A,1),mul(B,C))", "b a 2"),
        xcsp2("global:weightedSum", "[{2 a}{/var b /coef -1}] <ge/> 3"),
        xcsp2("global:element", "a [ 3 b ] c"),
        xcsp2("global:cumulative", "[{a 1 c 2}{<nil/> 1 b 1}] 2"),
    ],
    "aispace": [
        aispace("Integer", "Custom", table="F T F F F F T F F"),
        aispace("String", "Crossword", "2 0"),
        aispace("Boolean", "Equals", "true complement", ["A"]),
    ],
    "dimacs": [TRIANGLE + "f 2 1 3\n"],
}
ODD = [
    *"()[]{},*%-|/ \n'\"²٣é\0",
    *("", "..", "[]", "%0", "%9", "%...", "0", "-1", "9" * 18, "9" * 5000, "0x0", "1x3", "0..2"),
    *("set()", "set(1)", "not(n)", "x[]", "x[][]", "true", "null", "_0", "#0", "<list/>", "&#0;"),
]
WORD = re.compile(r"<(\w+)[^<>]*>[^<>]*</\1>|\w+|\s+|.", re.DOTALL)


def mutated(text, rng, donors):
    for _ in range(rng.choice([1, 1, 2, 3])):
        # Most changes fall in text and attribute values, so that the XML still parses.
        spans = [m.span(m.lastindex) for m in re.finditer(r'>([^<>]*\S[^<>]*)<|="([^"]*)"', text)]
        start, stop = rng.choice(spans) if spans and rng.random() < 0.7 else (0, len(text))
        pieces = [m[0] for m in WORD.finditer(text[start:stop])] or [""]
        at = rng.randrange(len(pieces))
        new = rng.choice(rng.choice([ODD, ODD, pieces, donors]))
        pieces[at : at + rng.choice([0, 1, 1, 1, 99])] = [new]
        text = text[:start] + "".join(pieces) + text[stop:]
    return text


@pytest.mark.parametrize("kind", SAMPLES)
def test_mutations(kind):
    rng = random.Random(kind)
    donors = sorted({m[0] for text in SAMPLES[kind] for m in WORD.finditer(text)})
    loaded = 0
    for _ in range(ROUNDS):
        text = mutated(rng.choice(SAMPLES[kind]), rng, donors)
        try:
            network = loads(text, colours=3)
        except InputError as error:
            assert 0 < len(error.cause) < 400, text
            continue
        loaded += 1
        if kind in ("xcsp3", "examples"):
            assert loads(dumps(network)).variables == network.variables, text
        again, network = loads(dumps(without_source(network))), with_explicit_truth(network)
        assert again.variables == network.variables, text
        assert list(map(describe, again.constraints)) == list(map(describe, network.constraints))
    assert ROUNDS / 50 < loaded < ROUNDS


def test_damaged_bytes():
    rng = random.Random(0)
    refused = 0
    for _ in range(ROUNDS):
        data = bytearray(rng.choice(SAMPLES["xcsp3"]).encode(rng.choice(["utf-8", "utf-16"])))
        data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            loads(bytes(data[: rng.choice([None, rng.randrange(len(data))])]))
        except InputError:
            refused += 1
    assert ROUNDS / 2 < refused < ROUNDS
