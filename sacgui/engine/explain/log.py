"""The full log of a removal: the propagation that led to it, as the engine made it."""

from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.consistency.neighbourhoods import Neighbourhoods
from sacgui.engine.explain.slicing import NotDerivedError, Removal, needed_removals, recorded
from sacgui.engine.explain.steps import Step, assignment, values_in_words
from sacgui.engine.kernel.state import DECIDED
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Cause, Trace
from sacgui.model.network import Network


def full_log(
    network: Network,
    alive: NDArray[np.bool_],
    value: int,
    cause: Cause,
    by: int,
    options: Options,
    control: Control,
) -> tuple[Step, ...]:
    """From the domains just before the removal. Raises NotDerivedError if AC does not show it."""
    if cause == Cause.WIPE_OUT and by < 0:
        raise NotDerivedError
    run = Run(network, Options(merge=options.merge), control, Trace(0))
    radius = options.radius if cause == Cause.SINGLETON else None
    return tuple(_Log(Propagation(run), alive, radius).steps(value, cause, by))


class _Log:
    def __init__(self, p: Propagation, alive: NDArray[np.bool_], radius: int | None) -> None:
        """With a radius, a chain keeps to the constraints that NSAC would have propagated."""
        self.near = Neighbourhoods(p, radius) if radius else None
        self.p, self.alive, self.network = p, alive, p.run.network
        self.start = p.problem.words(alive)

    def steps(self, value: int, cause: Cause, by: int) -> list[Step]:
        if cause in (Cause.AC, Cause.PROPAGATION, Cause.FORWARD):
            return self._unsupported(value, by)
        if cause == Cause.WIPE_OUT:
            return [self._wipe_out(by, 0)]
        if cause == Cause.ONE_AC:
            return self._cases(value, by)
        if cause != Cause.BISAC:
            try:
                return self._chain(value, 0)
            except NotDerivedError:
                if cause != Cause.PATH:
                    raise
        return self._chain(value, 0, excluded=self._ruling_out(value))

    def _unsupported(self, value: int, constraint: int) -> list[Step]:
        removal = Removal(self._variable(value), (value,), constraint)
        (removal,) = needed_removals(self.p, self.alive, [removal], [value], set())
        return [self._loses(removal, 0, "")]

    def _cases(self, value: int, y: int) -> list[Step]:
        live, dead = self._split(y)
        text = f"{self._name(y)} is {values_in_words(self.network, live, 'or')}."
        steps = [Step("cases", text, 0, y, live, leans_on=dead)]
        return steps + [step for b in live for step in self._chain(b, 1, until=value)]

    def _ruling_out(self, value: int) -> list[int]:
        """The values of other variables whose singleton check removes this one."""
        p, found = self.p, []
        p.kernel.load_domains(p.state, self.start)
        p.kernel.schedule_everything(p.state)
        p.propagate()
        mark = p.state.top
        for b in p.values():
            if self._variable(b) != self._variable(value):
                if not (p.assume(b) and p.alive(value)):
                    found.append(b)
                p.leave(mark)
        return found

    def _chain(
        self, assumed: int, depth: int, until: int = -1, excluded: Sequence[int] = ()
    ) -> list[Step]:
        """From an assumption to a wipe-out, or to the loss of the value `until`."""
        p, x = self.p, self._variable(assumed)
        p.kernel.load_domains(p.state, self.start)
        p.assign(assumed)
        with self.near.only_around(x) if self.near else nullcontext():
            # What follows from the assumption alone makes the clearest chain, so that comes first.
            consistent = p.propagate()
            if consistent and (until < 0 or p.alive(until)):
                p.discard(excluded)
                p.kernel.schedule_everything(p.state)
                consistent = p.propagate()
        removals, wiped = recorded(p), p.wiped()
        reached = until >= 0 and any(until in removal.values for removal in removals)
        if not reached and (consistent or wiped < 0):
            raise NotDerivedError
        goal = [until] if reached else self._split(wiped)[0]
        given = set(self._split(x)[0]) - {assumed}

        steps = [
            Step("assume", f"Assume {assignment(self.network, assumed)}.", depth, x, (assumed,))
        ]
        for removal in needed_removals(p, self.alive, removals, goal, given):
            if removal.constraint != DECIDED:
                steps.append(self._loses(removal, depth, "Then "))
            elif removal.variable != x:
                for b in removal.values:
                    text = f"Leave {assignment(self.network, b)} aside, because:"
                    steps.append(Step("excluded", text, depth, removal.variable, (b,)))
                    steps += self._chain(b, depth + 1, until=assumed)
        if not reached:
            steps.append(self._wipe_out(wiped, depth))
        # The assumption itself removes its variable's other values, whenever they went.
        own = range(p.offsets[x], p.offsets[x + 1])
        return [
            step._replace(leans_on=tuple(v for v in step.leans_on if v not in own))
            if step.depth == depth
            else step
            for step in steps
        ]

    def _loses(self, removal: Removal, depth: int, opening: str) -> Step:
        constraint = self.p.problem.constraints[removal.constraint]
        assert constraint
        lost = values_in_words(self.network, removal.values)
        text = (
            f"{opening}{self._name(removal.variable)} loses {lost} ({constraint_text(constraint)})."
        )
        return Step("loses", text, depth, *removal)

    def _wipe_out(self, x: int, depth: int) -> Step:
        text = f"{self._name(x)} has no value left."
        return Step("wipe-out", text, depth, x, leans_on=self._split(x)[1])

    def _split(self, x: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """A variable's values that were alive just before the removal, and the others."""
        values = range(self.p.offsets[x], self.p.offsets[x + 1])
        return tuple(v for v in values if self.alive[v]), tuple(
            v for v in values if not self.alive[v]
        )

    def _variable(self, value: int) -> int:
        return self.p.problem.variable_of(value)

    def _name(self, x: int) -> str:
        return self.network.variables[x].name
