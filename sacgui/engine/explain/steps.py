"""An explanation: a short reason, and the steps of the full log."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain.reasons import Reason
from sacgui.engine.explain.wording.facts import in_words as in_words
from sacgui.engine.runtime.trace import Cause
from sacgui.model.displayed import Displayed
from sacgui.model.domains import plain
from sacgui.model.network import Network


class Step(NamedTuple):
    """One line of a chain.

    - `assume`: the variable takes the one value. It starts a chain from the domains of the time.
    - `loses`: the values have no support on the constraint.
    - `wipe-out`: the variable has no value left.
    - `cases`: the variable has only these values; a chain follows for each, one level deeper.
    - `excluded`: the value is not in the dual domain; the chain that follows, deeper, says why.
    - `unit`: a clause of an encoding has become unit, and fixes something other than a removal.
    """

    kind: Literal["assume", "loses", "wipe-out", "cases", "excluded", "unit"]
    text: str
    depth: int
    variable: int
    values: tuple[int, ...] = ()
    constraint: int = -1
    leans_on: tuple[int, ...] = ()
    """Earlier removals that this step needs."""


@dataclass(frozen=True)
class Explanation(Displayed):
    """Values go by their number in the network."""

    network: Network = field(repr=False)
    value: int
    cause: Cause
    headline: str
    steps: tuple[Step, ...] = ()
    """The full log."""
    reason: Reason | None = None
    """None for a value that is still there, or that a person or a decision removed."""
    before: NDArray[np.bool_] | None = field(default=None, repr=False, compare=False, kw_only=True)
    """Which values were there just before it went, where that is wanted for a picture."""

    @property
    def leans_on(self) -> tuple[int, ...]:
        return tuple(sorted({value for step in self.steps for value in step.leans_on}))

    def __str__(self) -> str:
        if not self.reason:
            return self.headline
        lines = (f"  {line}" for line in self.reason.lines())
        return "\n".join([self.headline, *lines, self.reason.summary()])

    def log(self) -> str:
        """The full log, as text."""
        lines = [self.headline, *("  " * (step.depth + 1) + step.text for step in self.steps)]
        if self.leans_on:
            earlier = [assignment(self.network, value) for value in self.leans_on]
            lines.append(f"This leans on earlier removals: {in_words(earlier)}.")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        def named(numbers: Sequence[int]) -> list[dict[str, int | str]]:
            pairs = map(self.network.value_at, numbers)
            return [{"variable": name, "value": plain(value)} for name, value in pairs]

        steps = [
            {
                "kind": step.kind,
                "text": step.text,
                "depth": step.depth,
                "variable": self.network.variables[step.variable].name,
                "values": [entry["value"] for entry in named(step.values)],
                "constraint": step.constraint if step.constraint >= 0 else None,
                "leans_on": named(step.leans_on),
            }
            for step in self.steps
        ]
        return {
            **named([self.value])[0],
            "removed": self.cause != Cause.ALIVE,
            "cause": None if self.cause == Cause.ALIVE else self.cause.name.lower(),
            "headline": self.headline,
            "steps": steps,
            "leans_on": named(self.leans_on),
            "reason": self.reason.to_json() if self.reason else None,
        }


def assignment(network: Network, value: int) -> str:
    return "{} = {}".format(*network.value_at(value))


def values_in_words(network: Network, values: Sequence[int], conjunction: str = "and") -> str:
    return in_words([str(network.value_at(value)[1]) for value in values], conjunction)
