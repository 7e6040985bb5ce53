"""The tables of rules in docs/modelling.md are sound, and name every kind."""

import re
from pathlib import Path

import sacgui
from sacgui.model.globals.base import KINDS

PAGE = (Path(__file__).parents[3] / "docs" / "modelling.md").read_text(encoding="utf-8")


def test_each_rule_makes_constraints_and_raises_no_doubt(recwarn):
    tables = re.findall(r"\| rule \|\n.*?\n\n", PAGE, re.DOTALL)
    rules = re.findall(r"\| `([^`]*)` \|\n", "".join(tables))
    assert len(rules) > 30
    for rule in rules:
        b = sacgui.NetworkBuilder()
        for name, value in (("n", 4), ("w", [3, 1, 2, 1]), ("pairs", [(0, 1), (2, 3)])):
            b.parameter(name, value)
        b.array("x", "n", "0..3")
        b.array("g", ("n", "n"), "0..3")
        b.require(rule)
        assert b.build().constraints and not recwarn, rule


def test_every_kind_is_named():
    shipped = (name for name, kind in KINDS.items() if kind.__module__.startswith("sacgui."))
    assert [name for name in shipped if not re.search(rf"\b{name}[(`]", PAGE)] == []
