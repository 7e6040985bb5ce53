"""The values of a rule's indexes, a row for each combination; and a rule's errors and limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from sacgui.model.limits import RULE_STEPS, TERMS, Limit
from sacgui.model.literals import shorten
from sacgui.model.notation import infix
from sacgui.model.parsing import ParseError, Phrase
from sacgui.model.rules.columns import Column, Integers, listed, taken

STEPS_IN_PYTHON = 100
"""What a row costs when it is computed alone, against one within a numpy call."""


class RuleError(ParseError):
    """`position` to `end` is the part of the text at fault, and `indexes` say for which member."""

    def __init__(self, cause: str, position: int, end: int, indexes: Mapping[str, object]) -> None:
        super().__init__(cause, position)
        self.args = (cause, position, end, indexes)
        self.end, self.indexes = end, indexes


@dataclass(frozen=True)
class Frame:
    """`rule` is how errors name the rule. With no loop, there is one row and no index."""

    rule: str
    size: int = 1
    indexes: Mapping[str, Column] = field(default_factory=dict)

    def taken(self, rows: Integers) -> Frame:
        return Frame(self.rule, len(rows), {n: taken(c, rows) for n, c in self.indexes.items()})

    def error(self, cause: str, phrase: Phrase, row: int | None = None) -> RuleError:
        """`row` is the one at fault, unless they all are."""
        one = self.taken(np.array([row])).indexes if row is not None and row < self.size else {}
        values = {name: listed(column)[0] for name, column in one.items()}
        said = ", ".join(f"{name} = {shorten(infix(value))}" for name, value in values.items())
        place = f"in {self.rule}, for {said}" if said else f"in {self.rule}"
        return RuleError(f"{cause} ({place})", phrase.start, phrase.end, values)


class Work:
    """Counts the steps taken on one rule, so that one that is too large is given up quickly."""

    def __init__(self) -> None:
        self._steps = 0

    def reserve(self, count: int, phrase: Phrase, frame: Frame) -> None:
        """Called before a list of that many items is made."""
        self.check(TERMS, count, phrase, frame)
        self.spend(count, phrase, frame)

    def spend(self, steps: int, phrase: Phrase, frame: Frame) -> None:
        self._steps += steps
        self.check(RULE_STEPS, self._steps, phrase, frame)

    def check(self, limit: Limit, count: int, phrase: Phrase, frame: Frame) -> None:
        if count > limit.most:
            raise frame.error(f"this goes {limit}", phrase)
