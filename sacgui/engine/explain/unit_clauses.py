"""Why unit propagation on an encoding removed a value: the clauses that became unit, in order.

The run is repeated, and its clauses are followed back from the removal to earlier removals of
values. That chain is the full log. The reason is the chain that is left once the constraints and
the earlier removals that it can do without are dropped.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings.decomposition import Forms
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.readable import ClauseWords
from sacgui.engine.encodings.units import LoadedFormula, UnitPropagation
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.explain.oracle import OutOfTimeError
from sacgui.engine.explain.reasons import Inference, Reason
from sacgui.engine.explain.steps import Step
from sacgui.engine.explain.wording.facts import in_words
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.trace import Cause, Trace
from sacgui.model.network import Network


class Link(NamedTuple):
    """A clause that became unit and made `literal` true. With no literal, it became false."""

    literal: int | None
    clause: int
    facts: list[int]
    """The true literals that brought that about: earlier removals, and those of earlier links."""
    through: int
    """How many clauses of auxiliary and order variables lie between those facts and this one."""


def explain_unit(
    trace: Trace, network: Network, value: int, options: Options, control: Control, seconds: float
) -> tuple[Reason, tuple[Step, ...]] | None:
    """The reason and the full log. None if unit propagation does not remove the value."""
    log, made = trace.log, Forms()
    place = int(np.flatnonzero(log["value"] == value)[0])
    earlier = log[:place][log["cause"][:place] != Cause.WIPE_OUT]
    goal = None if log["cause"][place] == Cause.WIPE_OUT else -1 - value
    whole = Encoding.of(network, options, control, made)
    formula = LoadedFormula(whole)
    # A run may have gone on from moves by hand, and those from a run on another encoding.
    starts = earlier[earlier["cause"] != Cause.UNIT], earlier
    runs = (UnitPropagation(formula, (-1 - start["value"]).tolist()) for start in starts)
    if not (run := next((run for run in runs if run.reaches(goal)), None)):
        return None
    chain = _Chain(run, network, goal, set((-1 - earlier["value"]).tolist()))
    steps = chain.log(value)

    premises = _Premises(whole, made, value, control.clock() + seconds)
    minimal, out_of_time = False, True
    with suppress(OutOfTimeError):
        if shorter := premises.shortened(chain.constraints, chain.uses, goal):
            chain = _Chain(shorter, network, goal, ())
            minimal = premises.are_minimal(chain.constraints, chain.uses)
        out_of_time = False
    listed, uses = chain.words.constraints(chain.constraints), tuple(chain.uses)
    # A merged constraint is several, and whether each of those is needed has not been tried.
    minimal = minimal and len(listed) == len(chain.constraints)
    test = f"up-{whole.scheme.name}"
    told = chain.inferences()
    return Reason(network, (value,), listed, uses, told, minimal, test, out_of_time, uses), steps


class _Chain:
    """The links from given literals, and those in `known`, to the goal."""

    def __init__(
        self, run: UnitPropagation, network: Network, goal: int | None, known: Collection[int]
    ) -> None:
        self._run, self._formula, self._network = run, run.formula, network
        self._compact = run.formula.encoding.compact
        self.words = ClauseWords(run.formula, network)
        last = self._link(goal, run.false_clause if goal is None else run.cause(goal)[1])
        links, leaves, pending = dict[int, Link](), set[int](), list(last.facts)
        while pending:
            if (fact := pending.pop()) in known or (clause := run.cause(fact)[1]) < 0:
                leaves.add(fact)
            elif fact not in links:
                links[fact] = self._link(fact, clause)
                pending += links[fact].facts
        self.links = [*(links[fact] for fact in sorted(links, key=run.cause)), last]
        self.uses = sorted(-1 - fact for fact in leaves)
        self.constraints = sorted({c for k in self.links for c in self._formula.origin(k.clause)})

    def inferences(self) -> tuple[Inference, ...]:
        return tuple(
            Inference(
                "contradiction" if link.literal is None else "deduce",
                self._sentence(link),
                removes=self._removed(link),
                constraints=self.words.constraints(self._formula.origin(link.clause)),
                variables=tuple(self._variables(link.facts)),
                argument="unit clause",
            )
            for link in self.links
        )

    def log(self, value: int) -> tuple[Step, ...]:
        earlier = set(self.uses)
        return tuple(
            Step(
                "wipe-out" if link.literal is None else "loses" if self._removed(link) else "unit",
                self._sentence(link),
                0,
                self._variables([*filter(None, [link.literal]), *link.facts, value + 1])[0],
                self._removed(link),
                self.words.only_constraint(self._formula.origin(link.clause)),
                tuple(sorted(-1 - fact for fact in link.facts if -1 - fact in earlier)),
            )
            for link in self.links
        )

    def _link(self, literal: int | None, clause: int) -> Link:
        """Auxiliary variables, and what merely restates values, are traced back to their facts."""
        formula, facts, through = self._formula, list[int](), 0
        formula.encoding.control.checkpoint()
        pending = [-other for other in formula.clause(clause) if other != literal]
        seen = set(pending)
        for fact in pending:
            cause = self._run.cause(fact)[1]
            is_value = abs(fact) <= self._network.value_count
            if is_value or (formula.origin(cause) and not self._compact.is_auxiliary(abs(fact))):
                facts.append(fact)
                continue
            formula.encoding.control.checkpoint()
            through += abs(fact) <= self._compact.variables
            behind = [-other for other in formula.clause(cause) if other != fact]
            pending += [other for other in behind if other not in seen]
            seen.update(behind)
        return Link(literal, clause, sorted(facts, key=abs), through)

    def _sentence(self, link: Link) -> str:
        name, given = self.words.name, []
        for truth, sign in (("true", 1), ("false", -1)):
            if names := [name(abs(fact)) for fact in link.facts if fact * sign > 0]:
                given.append(f"{in_words(names, most=6)} {'are' if names[1:] else 'is'} {truth}")
        text = f"The clause {self.words.with_origin(link.clause)}, "
        text += "is false" if link.literal is None else "is unit"
        text += f" once {' and '.join(given)}" if given else " from the start"
        text += f", by way of {count(link.through, 'other clause')}" if link.through else ""
        if link.literal is None:
            return f"{text}. So there is no solution."
        if abs(link.literal) > self._network.value_count:
            return f"{text}. So {name(abs(link.literal))} is {str(link.literal > 0).lower()}."
        variable, value = self._network.value_at(abs(link.literal) - 1)
        return f"{text}. So {variable} {'must' if link.literal > 0 else 'cannot'} be {value}."

    def _removed(self, link: Link) -> tuple[int, ...]:
        number = -1 - (link.literal or 0)
        return (number,) if 0 <= number < self._network.value_count else ()

    def _variables(self, literals: Sequence[int]) -> list[int]:
        own = (abs(literal) for literal in literals if abs(literal) <= self._compact.variables)
        return list(dict.fromkeys(map(self._compact.variable_of, own)))


class _Premises:
    """Tries unit propagation on the encoding of a few constraints, after some removals."""

    def __init__(self, whole: Encoding, made: Forms, value: int, deadline: float) -> None:
        self._whole, self._made, self._value, self._deadline = whole, made, value, deadline
        self._loaded: tuple[list[int], LoadedFormula] | None = None
        self._variables = {whole.compact.variable_of(value + 1)}

    def shortened(
        self, constraints: list[int], uses: list[int], goal: int | None
    ) -> UnitPropagation | None:
        """A propagation that reaches the goal from as few of these as it can."""
        network = self._whole.network
        self._variables.update(self._whole.compact.variable_of(value + 1) for value in uses)
        self._variables.update(
            network.index[name] for c in constraints for name in network.constraints[c].scope
        )

        def suffice(constraints: list[int], uses: list[int]) -> bool:
            return self._propagation(constraints, uses).reaches(goal)

        if not suffice(constraints, uses):
            return None
        constraints = minimal_subset(constraints, lambda fewer: suffice(fewer, uses))
        uses = minimal_subset(uses, lambda fewer: suffice(constraints, fewer))
        run = self._propagation(constraints, uses)
        return run if run.reaches(goal) else None

    def are_minimal(self, constraints: list[int], uses: list[int]) -> bool:
        """Whether each is needed even by the stronger test of a `Reason`: to assume the value."""

        def fails(constraints: list[int], uses: list[int]) -> bool:
            return self._propagation(constraints, uses, self._value + 1).reaches(None)

        return _each_is_needed(uses, lambda fewer: fails(constraints, fewer)) and _each_is_needed(
            constraints, lambda fewer: fails(fewer, uses)
        )

    def _propagation(self, constraints: list[int], uses: list[int], *more: int) -> UnitPropagation:
        whole, only = self._whole, sorted(constraints)
        if whole.control.clock() >= self._deadline:
            raise OutOfTimeError
        if not self._loaded or self._loaded[0] != only:
            part = Encoding(whole.network, whole.scheme, whole.control, only, made=self._made)
            self._loaded = only, LoadedFormula(part, sorted(self._variables))
        return UnitPropagation(self._loaded[1], [*(-1 - value for value in uses), *more])


def _each_is_needed(members: list[int], suffices: Callable[[list[int]], bool]) -> bool:
    return not any(suffices(members[:i] + members[i + 1 :]) for i in range(len(members)))
