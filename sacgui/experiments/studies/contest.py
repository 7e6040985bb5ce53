"""Sets each solver of a study against the first: whose answer is better, and at what cost."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.plan import StudyPlan
from sacgui.experiments.studies.results import Row
from sacgui.experiments.studies.study import Record

CHANCE = 0.05
"""A lead counts if two equally good solvers would split so unevenly less often than this."""
FASTER_BY, FASTER_SECONDS = 1.1, 0.01
"""A run is faster than another if it is by both this factor and this time."""


class Score(NamedTuple):
    """The instances on which a solver did better than the first, and worse."""

    better: int
    worse: int

    @property
    def lead(self) -> int:
        """1 or -1 if the two-sided sign test says that the difference is no chance; else 0."""
        count, least = self.better + self.worse, min(self)
        chance = 2 * sum(math.comb(count, k) for k in range(least + 1)) / 2**count
        return 0 if chance >= CHANCE else 1 if self.better > self.worse else -1


@dataclass(frozen=True)
class Contest:
    method: Method
    first: Method
    pairs: Sequence[tuple[Row, Row]]
    """For each instance that both have run: this solver's row, then the first's."""

    @property
    def answers(self) -> Score:
        ranks = [(rank(own), rank(other)) for own, other in self.pairs]
        return Score(sum(a > b for a, b in ranks), sum(a < b for a, b in ranks))

    @property
    def times(self) -> Score:
        pairs = self.figures("cpu_seconds")
        return Score(sum(_faster(a, b) for a, b in pairs), sum(_faster(b, a) for a, b in pairs))

    @property
    def lead(self) -> int:
        """By answers, or else by times. Those leave out the instances that one side lost."""
        answers, by_time = self.answers, self.times.lead
        return answers.lead or by_time * (by_time * (answers.better - answers.worse) >= 0)

    def figures(self, metric: str) -> list[tuple[float, float]]:
        """On the instances that both finished, since a time limit cuts the others short."""
        both = (pair for pair in self.pairs if all(row.finished for row in pair))
        return [(own.figures.get(metric, 0), other.figures.get(metric, 0)) for own, other in both]

    def ratio(self, metric: str, least: float) -> float | None:
        """The geometric mean of this solver's figure over the first's, each `least` or more."""
        ratios = [max(a, least) / max(b, least) for a, b in self.figures(metric)]
        return statistics.geometric_mean(ratios) if ratios else None


def optimises(plan: StudyPlan) -> bool:
    return any(method.aim is Aim.BEST for method in plan.methods)


def has_contest(plan: StudyPlan) -> bool:
    return len(plan.methods) > 1 and all(method.aim is Aim.BEST for method in plan.methods)


def rank(row: Row) -> tuple[bool, bool, list[int]]:
    """Higher is better: a finished search, then a solution, then a better objective."""
    gain = [term if row.maximised else -term for term in row.objective]
    return (True, True, []) if row.finished else (False, bool(gain), gain)


def rows_by_instance(records: Sequence[Record]) -> dict[str, dict[Method, Row]]:
    """Without the instances on which every job was an error, such as a faulty file."""
    rows: dict[str, dict[Method, Row]] = defaultdict(dict)
    for job, row in records:
        rows[job.instance.name][job.method] = row
    return {
        name: own for name, own in rows.items() if {r.status for r in own.values()} != {"error"}
    }


def contests(methods: Sequence[Method], records: Sequence[Record]) -> list[Contest]:
    first, *others = methods
    rows = rows_by_instance(records).values()
    return [
        Contest(method, first, [(r[method], r[first]) for r in rows if {method, first} <= r.keys()])
        for method in others
    ]


def contradictions(records: Sequence[Record]) -> list[str]:
    """The instances on which one job proved what another's answer refutes."""

    def refutes(row: Row, proof: Row) -> bool:
        if proof.status == "unsatisfiable":
            return row.status == "satisfiable" or bool(row.objective)
        if not (proof.finished and row.objective and proof.objective):
            return False
        return row.objective > proof.objective if row.maximised else row.objective < proof.objective

    return [
        name
        for name, rows in rows_by_instance(records).items()
        if any(
            refutes(rows[a], rows[b])
            for a in rows
            for b in rows
            if a.options.bound == b.options.bound
        )
    ]


def _faster(seconds: float, other: float) -> bool:
    return other > max(FASTER_BY * seconds, seconds + FASTER_SECONDS)
