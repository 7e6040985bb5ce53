"""Hints: the deductions that lead to an algorithm's closure, always the easiest one next."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.option_checks import check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain.claims import Fails, Removes
from sacgui.engine.explain.oracle import Masks
from sacgui.engine.explain.reasoner import Reasoner
from sacgui.engine.explain.reasons import Reason
from sacgui.engine.explain.shortening import with_fewest_uses
from sacgui.engine.explain.wording.facts import in_words
from sacgui.engine.explain.wording.sentences import size_of
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.trace import Cause, Trace
from sacgui.model.displayed import Displayed
from sacgui.model.network import Network
from sacgui.model.titles import title_of

DIFFICULTIES = {
    "easy": "one constraint, with one other variable, taken values or the only place for a value",
    "medium": "one constraint, and several variables at once",
    "hard": "a supposition, followed through several constraints",
    "very hard": "suppositions inside a supposition",
}

FOLLOWS = "It follows that "
"""How every conclusion starts."""

_MOST_COMPARED = 200
"""How many values that fail their singleton check are compared for the shortest argument."""


@dataclass(frozen=True)
class Hint:
    """Told in three stages: `where`, `conclusion`, then the reason's sentences."""

    difficulty: str
    where: str
    conclusion: str
    reason: Reason
    cause: Cause = Cause.AC
    by: int = -1
    """With `cause`, how a log records its removals."""

    def __str__(self) -> str:
        return "\n".join([self.where, self.conclusion, *(f"  {s}" for s in self.reason.lines())])

    def to_json(self) -> dict[str, Any]:
        told = {"difficulty": self.difficulty, "where": self.where, "conclusion": self.conclusion}
        return self.reason.to_json() | told


@dataclass(frozen=True, repr=False)
class Hints(Displayed):
    """Each step uses only what earlier steps have removed."""

    algorithm: str
    network: Network
    steps: tuple[Hint, ...]
    status: Literal["more", "closed", "inconsistent", "stopped"]
    """Whether more can be deduced, nothing can, a domain has become empty, or it was stopped."""
    notices: tuple[str, ...] = ()

    @property
    def difficulties(self) -> dict[str, int]:
        """The number of steps of each difficulty."""
        counts = Counter(step.difficulty for step in self.steps)
        return {name: counts[name] for name in DIFFICULTIES}

    def sentence(self) -> str:
        tally = in_words([f"{n:,} {name}" for name, n in self.difficulties.items() if n])
        done = f"{count(len(self.steps), 'step')}: {tally}. " if self.steps else ""
        return (
            done
            + {
                "more": "More can be deduced after this.",
                "closed": f"{ALGORITHMS[self.algorithm].title} can deduce nothing more.",
                "inconsistent": "A variable has no value left, so the network has no solution.",
                "stopped": "It was stopped before the end.",
            }[self.status]
        )

    def __str__(self) -> str:
        steps = [f"{i}. ({step.difficulty}) {step}" for i, step in enumerate(self.steps, 1)]
        return "\n".join([*steps, self.sentence()])

    def __repr__(self) -> str:
        return f"<{self.sentence()}>"

    def to_json(self) -> dict[str, Any]:
        return {
            "algorithm": self.algorithm,
            "status": self.status,
            "steps": [step.to_json() for step in self.steps],
            "difficulties": self.difficulties,
            "notices": list(self.notices),
        }


def hints(
    network: Network,
    algorithm: str = "sac",
    options: Options | None = None,
    *,
    everything: bool = False,
    alive: NDArray[np.bool_] | None = None,
    control: Control | None = None,
    status: Trace | None = None,
) -> Hints:
    """The next step from the `alive` values, or all the steps. `status` follows the progress."""
    options, control = options or Options(), control or Control()
    check_options(runner.find(ALGORITHMS, algorithm, "algorithm"), options)
    network, settings = runner.posed(network, options), replace(options, bound=None, timeout=None)
    steps: list[Hint] = []
    outcome: Literal["more", "closed", "inconsistent", "stopped"] = "stopped"
    notices = network.notices
    with suppress(StoppedError):
        finder = _HintFinder(network, algorithm, settings, control, alive)
        with runner.deadline(control, options.timeout):
            for hint in islice(finder.steps(), None if everything else 1):
                steps.append(hint)
                (status or Trace(0)).activity = f"{count(len(steps), 'step')} so far"
            outcome = "inconsistent" if finder.failed else "closed"
            outcome = "more" if not everything and steps and finder.has_more() else outcome
        notices = finder.notices
    return Hints(algorithm, network, tuple(steps), outcome, notices)


class _Candidate(NamedTuple):
    """A deduction from one constraint. The easiest sorts first."""

    size: int
    """How many variables it argues from."""
    unsettling: bool
    """False if it leaves a variable with one value."""
    constraint: int
    removes: tuple[int, ...]
    variables: tuple[int, ...]
    argument: str = ""


class _Target(NamedTuple):
    """A row of the algorithm's log."""

    value: int
    cause: Cause
    by: int


class _HintFinder:
    def __init__(
        self,
        network: Network,
        algorithm: str,
        options: Options,
        control: Control,
        alive: NDArray[np.bool_] | None,
    ) -> None:
        self._network, self._algorithm, self._options = network, algorithm, options
        self._reasoner = Reasoner(network, algorithm, options, control)
        self._oracle = o = self._reasoner.oracle
        self._narrator, self._words = self._reasoner.narrator, o.problem.words(alive)
        alive = np.ones(network.value_count, dtype=bool) if alive is None else alive
        self.failed, self.notices = network.first_emptied(alive) >= 0, network.notices
        self._candidates: dict[int, list[_Candidate]] = {}
        self._stale = dict.fromkeys(self._reasoner.pool)
        """The constraints whose variables have changed since their candidates were found."""
        self._constraints_on: dict[int, list[int]] = {}
        for c in self._reasoner.pool:
            for x in o.scope(c):
                self._constraints_on.setdefault(x, []).append(c)
        self._closure: list[_Target] | None = None

    def steps(self) -> Iterator[Hint]:
        while not self.failed and (hint := self._by_one_constraint() or self._by_supposing()):
            self._remove(self._oracle.masks(hint.reason.removes))
            yield hint

    def has_more(self) -> bool:
        return not self.failed and bool(self._easiest() or self._targets())

    def _remove(self, removed: Masks) -> None:
        o = self._oracle
        self._words = o.without(self._words, removed)
        self.failed = not removed or not all(o.mask(self._words, x) for x in removed)
        for c in (c for x in removed for c in self._constraints_on.get(x, ())):
            self._candidates.pop(c, None)
            self._stale[c] = None

    def _easiest(self) -> _Candidate | None:
        best = min(map(min, self._candidates.values()), default=None)
        while self._stale and (best is None or best.size > 1):
            del self._stale[c := next(iter(self._stale))]
            if found := self._deductions(c):
                self._candidates[c] = found
                best = min([*found, best] if best else found)
        return best

    def _deductions(self, c: int) -> list[_Candidate]:
        o, words = self._oracle, self._words
        if Fails(o).holds([c], words):
            step = self._narrator.contradiction(c, words)
            every = o.numbers({x: o.mask(words, x) for x in o.scope(c)[:1]})
            return [_Candidate(len(step.variables), False, c, tuple(every), step.variables)]
        removed = o.gone(o.domains, o.scope(c), words)
        steps = self._narrator.deductions(c, words, removed, in_turn=False) if removed else []
        # What has no argument of its own may get one once the others have been made.
        steps = [step for step in steps if step.argument] or steps
        return [
            _Candidate(
                size_of(s.argument, s.variables, o.masks(s.removes)),
                not self._settles(s.removes),
                c,
                s.removes,
                s.variables,
                s.argument,
            )
            for s in steps
        ]

    def _settles(self, removes: tuple[int, ...]) -> bool:
        o = self._oracle
        return any(
            (o.mask(self._words, x) & ~m).bit_count() == 1 for x, m in o.masks(removes).items()
        )

    def _by_one_constraint(self) -> Hint | None:
        if not (best := self._easiest()):
            return None
        o, c = self._oracle, best.constraint
        removed = o.masks(best.removes)
        claim = Removes(o, removed) if removed else Fails(o)
        behind = self._narrator.removals_behind(c, self._words, best.argument, best.variables)
        premises = with_fewest_uses(claim, self._words, [c], behind)
        reason = self._reasoner.told(claim, premises, best.removes, self._words)
        difficulty, by = "easy" if best.size <= 1 else "medium", self._reasoner.origins[c]
        where = f"Look at {title_of(o.network, c)}."
        return Hint(difficulty, where, self._conclusion(reason, c), reason, Cause.AC, by)

    def _by_supposing(self) -> Hint | None:
        o, targets = self._oracle, self._targets()
        lengths = []
        for value, *_ in targets:
            claim = Fails(o, value)
            if claim.holds(self._reasoner.pool_for(value), self._words, say=True):
                lengths.append((len(claim.steps), value))
                if len(lengths) == _MOST_COMPARED:
                    break
        tried = [_Target(v, Cause.SINGLETON, -1) for _, v in sorted(lengths)[:3]] or targets[:1]
        cases = [(value, by if cause == Cause.ONE_AC else -1) for value, cause, by in tried]
        reasons = [r for v, x in cases if (r := self._reasoner.why_removed(self._words, v, x))]
        if not reasons:
            return None
        reason = min(reasons, key=lambda r: (len(r.steps), len(r.constraints)))
        where = "Suppose that {} is {}, and see what follows."
        where = where.format(*self._network.value_at(reason.removes[0]))
        difficulty = "hard" if reason.test == "ac" else "very hard"
        return Hint(
            difficulty, where, self._conclusion(reason, -1), reason, tried[0].cause, tried[0].by
        )

    def _targets(self) -> list[_Target]:
        """The live values that the algorithm removes, in its order."""
        o = self._oracle
        alive = o.problem.alive(self._words)
        if self._closure is None:
            part, numbers = self._network.restricted(alive), np.flatnonzero(alive)
            result = runner.enforce(part, self._algorithm, self._options, control=o.control)
            if result.status == "stopped":
                raise StoppedError
            log, self.notices = result.trace.log, result.notices
            values, causes = numbers[log["value"]].tolist(), map(Cause, log["cause"].tolist())
            self._closure = list(map(_Target, values, causes, log["by"].tolist()))
        return [target for target in self._closure if alive[target.value]]

    def _conclusion(self, reason: Reason, c: int) -> str:
        removed = self._oracle.masks(reason.removes)
        told = self._narrator.outcome(c, self._words, removed, reason.steps[-1]) or "it cannot hold"
        return f"{FOLLOWS}{told}."
