"""Finds a short reason for a removal or a failure, with the simplest reasoning that gives one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain.claims import Claim, Fails, FailsSingletonChecks, RemovedBy
from sacgui.engine.explain.derivation import derive, outline
from sacgui.engine.explain.oracle import Oracle, OutOfTimeError
from sacgui.engine.explain.reasons import Inference, Reason
from sacgui.engine.explain.shortening import Premises, shortest
from sacgui.engine.explain.wording.sentences import Narrator
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.runtime.control import Control
from sacgui.model.globals import AllDifferentMatrix
from sacgui.model.network import Network

SECONDS = 10.0
"""How long a reason may be shortened, unless the caller says otherwise. Telling it gets as long."""


class Reasoner:
    """Answers any number of questions about one network."""

    def __init__(
        self,
        network: Network,
        algorithm: str = "sac",
        options: Options | None = None,
        control: Control | None = None,
        seconds: float = SECONDS,
    ) -> None:
        self._algorithm, self._options, self._seconds = algorithm, options or Options(), seconds
        self._network = network
        split, self.origins = _line_by_line(network, keep=self._options.merge)
        self.oracle = Oracle(split, control or Control(), self._options.merge)
        """Its constraint `c` is the network's `origins[c]`, or a row or column of that one."""
        self.narrator = Narrator(self.oracle)
        self.pool = self.oracle.all_constraints()

    def why_removed(self, words: Longs, value: int, cases: int = -1) -> Reason | None:
        """None if it does not follow from these domains. 1-AC's variable goes as `cases`."""
        pool = self.pool_for(value)
        for claim in self._claims(words, value, cases):
            if premises := self.shortest(claim, words, pool):
                return self.told(claim, premises, [value], words)
        return None

    def why_failed(self, alive: NDArray[np.bool_], value: int = -1) -> Reason | None:
        """Why AC fails on these domains. Given a value, the reason is minimal for that value."""
        o, removes = self.oracle, [value] if value >= 0 else []
        if (x := o.network.first_emptied(alive)) >= 0:
            uses, step = tuple(range(*o.offsets[x : x + 2])), self.narrator.no_value_left(x, 0)
            return Reason(self._network, tuple(removes), (), uses, (step,), True, known=uses)
        claim, latest = Fails(o), o.problem.words(alive)
        if not (premises := self.shortest(claim, latest, self.pool)):
            return None
        if value >= 0:
            supposing, words = Fails(o, value), o.without(o.declared, premises.uses)
            fewer = self.shortest(supposing, words, premises.constraints)
            if fewer and (set(fewer.constraints), fewer.uses) != (set(premises[0]), premises.uses):
                claim, premises = supposing, fewer
        return self.told(claim, premises, removes, latest)

    def pool_for(self, value: int) -> list[int]:
        """The constraints that a check of the value propagates: for NSAC, only those near it."""
        o = self.oracle
        if not self._options.radius:
            return self.pool
        near = {o.network.variables[o.variable_of(value)].name}
        scopes = {c: self._network.constraints[self.origins[c]].scope for c in self.pool}
        for _ in range(min(self._options.radius, len(o.network.variables))):
            near.update(*[scope for scope in scopes.values() if near.intersection(scope)])
        return [c for c, scope in scopes.items() if near.issuperset(scope)]

    def shortest(self, claim: Claim, words: Longs, pool: Sequence[int]) -> Premises | None:
        self.oracle.deadline = math.inf
        if not claim.holds(pool, words, say=True):
            return None
        self._start_clock()
        removed = self.oracle.masks([claim.value]) if claim.value >= 0 else {}
        return shortest(claim, words, pool, lambda c: self.narrator.simplest(c, words, removed))

    def told(
        self, claim: Claim, premises: Premises, removes: Sequence[int], latest: Longs
    ) -> Reason:
        """`latest` are the domains that the question was asked about."""
        o, constraints = self.oracle, sorted(premises.constraints)
        words, steps = o.without(o.declared, premises.uses), None
        self._start_clock()
        with suppress(OutOfTimeError):
            # What these very constraints had removed already is not argued a second time.
            if not Fails(o).holds(constraints, words):
                words = o.snapshot() | latest & words
            steps = derive(self.narrator, claim, constraints, words)
        o.deadline = math.inf
        steps = steps or outline(self.narrator, claim, constraints, words)
        steps[0] = self.narrator.as_opening(steps[0])
        listed = self._in_network(constraints)
        # A propagator below GAC may need what GAC would not, and a merged constraint is several.
        weak = any(c in o.problem.inexact or self._is_line(c) for c in constraints)
        known = len(listed) == len(constraints) and not weak
        known |= len(listed) == 1 and not premises.uses
        return Reason(
            self._network,
            tuple(removes),
            listed,
            tuple(sorted(o.numbers(premises.uses))),
            tuple(map(self._step_in_network, steps)),
            premises.minimal and known,
            claim.test,
            not premises.minimal,
            tuple(sorted(o.numbers(o.gone(words, o.variables(constraints))))),
        )

    def _claims(self, words: Longs, value: int, cases: int) -> Iterator[Claim]:
        o = self.oracle
        yield Fails(o, value)
        first = o.numbers({cases: o.mask(words, cases)}) if cases >= 0 else []
        yield FailsSingletonChecks(o, value, first)
        if self._algorithm in ALGORITHMS and ALGORITHMS[self._algorithm].built_in:
            entry = ALGORITHMS[self._algorithm]
            unset: dict[str, Any] = dict.fromkeys(["bound", "timeout", *entry.presets])
            yield RemovedBy(o, value, entry.name, replace(self._options, **unset))

    def _start_clock(self) -> None:
        self.oracle.deadline = self.oracle.control.clock() + self._seconds

    def _is_line(self, c: int) -> bool:
        return self.oracle.network.constraints[c] is not self._network.constraints[self.origins[c]]

    def _step_in_network(self, step: Inference) -> Inference:
        is_line = len(step.constraints) == 1 and self._is_line(step.constraints[0])
        line = tuple(self.oracle.scope(step.constraints[0])) if is_line else ()
        return step._replace(constraints=self._in_network(step.constraints), line=line)

    def _in_network(self, constraints: Sequence[int]) -> tuple[int, ...]:
        """The network's own indexes, where constraints were split or `merge` has joined them."""
        o, found = self.oracle, {self.origins[c] for c in constraints}
        for c in constraints:
            if isinstance(joined := o.constraint(c), Conjunction):
                scope = set(joined.scope)
                found |= {
                    i for i, each in enumerate(o.network.constraints) if {*each.scope} == scope
                }
        return tuple(sorted(found))


def _line_by_line(network: Network, keep: bool) -> tuple[Network, Sequence[int]]:
    """allDifferent on a matrix is propagated on each row and column, and is argued so too.

    Returns the network with those lines as constraints, and the index that each one comes from.
    """
    constraints = network.constraints
    if keep or not any(type(c) is AllDifferentMatrix for c in constraints):
        return network, range(len(constraints))
    parts = [
        (index, part)
        for index, c in enumerate(constraints)
        for part in (c.parts() if type(c) is AllDifferentMatrix else [c])
        if part is c or part.scope
    ]
    return replace(network, constraints=tuple(c for _, c in parts)), [index for index, _ in parts]
