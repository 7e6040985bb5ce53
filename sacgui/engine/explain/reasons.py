"""A reason: a few constraints and earlier removals, and the argument that they make."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain.wording.facts import facts_in_words
from sacgui.engine.runtime.result import count
from sacgui.model.displayed import Displayed
from sacgui.model.domains import plain
from sacgui.model.network import Network

_LINE = 96


class Inference(NamedTuple):
    """One sentence of an argument. Values go by their number, and variables by their index.

    - `assume`: a value is supposed. The steps that follow from it are one level deeper.
    - `deduce`: a constraint removes values.
    - `contradiction`: a constraint cannot hold, or a variable has no value left.
    - `conclude`: back at the level of the supposition, the supposed value goes.
    """

    kind: Literal["assume", "deduce", "contradiction", "conclude"]
    text: str
    depth: int = 0
    removes: tuple[int, ...] = ()
    """For `assume`, the variable's other values."""
    constraints: tuple[int, ...] = ()
    variables: tuple[int, ...] = ()
    """Those whose values the sentence argues from. For `assume`, the one that is supposed."""
    argument: str = ""
    """Which kind of argument it makes, such as "hall set"."""
    line: tuple[int, ...] = ()
    """The variables of one row or column, if the step takes no more of a constraint on a matrix."""


@dataclass(frozen=True)
class Reason(Displayed):
    """Take the declared domains less `uses`, keep only `constraints`, and assign a value of
    `removes`: then the algorithm named by `test` fails. With no `removes`, it fails as it is.
    """

    network: Network = field(repr=False)
    removes: tuple[int, ...]
    constraints: tuple[int, ...]
    uses: tuple[int, ...]
    steps: tuple[Inference, ...]
    minimal: bool
    """Whether it is known that nothing in `constraints` or `uses` can be dropped."""
    test: str = "ac"
    out_of_time: bool = False
    known: tuple[int, ...] = ()
    """What is gone when the argument starts: `uses`, and what its constraints made of them then."""

    @property
    def sentences(self) -> list[str]:
        return [step.text for step in self.steps]

    def alive_before(self, step: int) -> NDArray[np.bool_]:
        """The domains that a step argues from, as a mark for each value."""
        alive = np.ones(self.network.value_count, dtype=bool)
        alive[list(self.known)] = False
        outer: list[NDArray[np.bool_]] = []
        for index, each in enumerate(self.steps[: step + 1]):
            if each.kind == "conclude":
                alive = outer.pop()
            if index < step:
                outer += [alive.copy()] if each.kind == "assume" else []
                alive[list(each.removes)] = False
        return alive

    def variables(self) -> list[int]:
        """Those that the steps speak of, or that the earlier removals belong to."""
        values = [*self.uses, *(value for step in self.steps for value in step.removes)]
        owners = np.searchsorted(self.network.offsets, values, side="right") - 1
        return sorted({*owners.tolist(), *(x for step in self.steps for x in step.variables)})

    def background(self) -> str:
        """What earlier removals have left of the variables that the steps speak of.

        A reason of one sentence names the facts that it needs itself.
        """
        if not self.steps[1:]:
            return ""
        offsets, known = self.network.offsets, np.array(self.known, dtype=np.int64)
        named = self.variables()
        shown = known[np.isin(np.searchsorted(offsets, known, side="right") - 1, named)].tolist()
        return f"From earlier removals: {facts_in_words(self.network, shown)}." if shown else ""

    def summary(self) -> str:
        needs = count(len(self.constraints), "constraint")
        needs += f" and {count(len(self.uses), 'earlier removal')}" if self.uses else ""
        if self.minimal:
            return f"This reason takes {needs}, and is minimal: nothing can be left out."
        if self.out_of_time:
            return f"This reason takes {needs}. Time ran out, so it is the shortest so far."
        return f"This reason takes {needs}. It is not known to be minimal."

    def lines(self) -> list[str]:
        """The background, then the sentences, indented by their depth."""
        steps = ("  " * step.depth + step.text for step in self.steps)
        return [*textwrap.wrap(self.background(), _LINE, subsequent_indent="    "), *steps]

    def to_json(self) -> dict[str, Any]:
        return {
            "constraints": list(self.constraints),
            "uses": self._pairs(self.uses),
            "sentences": self.sentences,
            "minimal": self.minimal,
            "removes": self._pairs(self.removes),
            "test": self.test,
        }

    def _pairs(self, values: Iterable[int]) -> list[list[int | str]]:
        return [[name, plain(value)] for name, value in map(self.network.value_at, values)]
