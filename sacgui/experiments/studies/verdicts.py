"""Says of each of a plan's claims whether the study's results agree with it."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.instances import Instance
from sacgui.experiments.studies.results import Row
from sacgui.experiments.studies.study import Study

Outcome: TypeAlias = Literal["agrees", "partly agrees", "disagrees", "undecided", "not tested"]

NOISE = 1.05
"""Two times within this ratio are too close to call."""
TOLERANCE = 1.25
"""A measured factor may miss the claimed one by this ratio."""

_Rows: TypeAlias = dict[float, dict[Instance, dict[str, Row]]]
"""By position on the x axis, by instance, and by method."""


class Ratio(NamedTuple):
    """The mean of a method that should be higher, over that of one that should be lower."""

    x: float
    lower: str
    higher: str
    value: float
    runs: int
    lower_unfinished: bool
    higher_unfinished: bool

    @property
    def least(self) -> float:
        """An unfinished job's figure is only a lower bound, which leaves the ratio open one way."""
        return 0 if self.lower_unfinished else self.value

    @property
    def most(self) -> float:
        return math.inf if self.higher_unfinished else self.value


class Verdict(NamedTuple):
    claim: Claim
    outcome: Outcome
    ratios: tuple[Ratio, ...] = ()
    as_claimed: int = 0
    """How many of the ratios are in the claimed order for certain."""
    peak: float | None = None
    """The swept value with the highest figure, if the claim is about it."""


def verdicts(study: Study) -> list[Verdict]:
    rows = _rows(study)
    methods = [method.title for method in study.plan.methods]
    return [
        _judge_peak(claim, rows, methods)
        if claim.peak is not None
        else _judge_order(claim, rows, methods)
        for claim in study.plan.claims
    ]


def same_ratios(study: Study, verdict: Verdict, metric: str) -> list[Ratio]:
    """The comparisons of a verdict, made on a counter, between the methods that use it."""
    rows = _rows(study)
    using = {job.method.title for job, row in study.records() if row.figures.get(metric)}
    pairs = (r for r in verdict.ratios if {r.lower, r.higher} <= using)
    found = (_ratio(rows, r.x, r.lower, r.higher, metric) for r in pairs)
    return [ratio for ratio in found if ratio]


def _rows(study: Study) -> _Rows:
    rows: _Rows = defaultdict(lambda: defaultdict(dict))
    for job, row in study.records():
        rows[job.instance.x][job.instance][job.method.title] = row
    return rows


def _judge_peak(claim: Claim, rows: _Rows, methods: list[str]) -> Verdict:
    assert claim.peak is not None
    peak, places = _peak(rows, methods, claim.metric)
    if peak is None or not places[0] <= claim.peak <= places[-1]:
        return Verdict(claim, "not tested")
    claimed = claim.peak
    nearest = min(places, key=lambda x: abs(x - claimed))
    steps = abs(places.index(peak) - places.index(nearest))
    outcome: Outcome = "disagrees" if steps > 1 else "partly agrees" if steps else "agrees"
    return Verdict(claim, outcome, peak=peak)


def _peak(rows: _Rows, methods: list[str], metric: str) -> tuple[float | None, list[float]]:
    """Where the methods' figures add up to most, and the values that were tried: three or more."""
    means = {}
    for x, instances in rows.items():
        totals = [
            sum(row.figures.get(metric, 0) for row in by_method.values())
            for by_method in instances.values()
            if len(by_method) == len(methods)
        ]
        if any(totals):
            means[x] = statistics.fmean(totals)
    return max(means, key=means.__getitem__) if len(means) > 2 else None, sorted(means)


def _judge_order(claim: Claim, rows: _Rows, methods: list[str]) -> Verdict:
    peak, places = _peak(rows, methods, claim.metric)
    if not claim.at_peak or peak not in places[1:-1]:  # At an end, the figure may still be rising.
        peak = None
    higher = claim.higher or [method for method in methods if method not in claim.lower]
    ratios = tuple(
        ratio
        for x in _places(claim, rows, peak)
        for low in claim.lower
        for high in higher
        if (ratio := _ratio(rows, x, low, high, claim.metric))
    )
    if not ratios:
        return Verdict(claim, "not tested")
    noise = NOISE if claim.metric.endswith("seconds") else 1
    right = [ratio for ratio in ratios if ratio.least > noise]
    wrong = sum(ratio.most <= 1 / noise for ratio in ratios)
    needed = math.ceil(claim.share * len(ratios) - 1e-9)
    outcome: Outcome = "undecided"
    if len(right) >= needed:
        outcome = _judge_factor(claim, right)
    elif len(ratios) - wrong < needed:
        compared = {ratio.x for ratio in ratios}
        holding = compared - {ratio.x for ratio in ratios if ratio.least <= noise}
        outcome = "partly agrees" if 2 * len(holding) > len(compared) else "disagrees"
    return Verdict(claim, outcome, ratios, len(right), peak)


def _judge_factor(claim: Claim, ratios: list[Ratio]) -> Outcome:
    if not claim.factor:
        return "agrees"
    least, most = claim.factor[0] / TOLERANCE, claim.factor[-1] * TOLERANCE
    if any(ratio.most < least or ratio.least > most for ratio in ratios):
        return "partly agrees"
    return "undecided" if any(ratio.higher_unfinished for ratio in ratios) else "agrees"


def _places(claim: Claim, rows: _Rows, peak: float | None) -> Iterator[float]:
    for x in sorted(rows):
        named = not claim.instances or next(iter(rows[x])).member in claim.instances
        within = not claim.between or claim.between[0] <= x <= claim.between[1]
        if named and within and (x == peak or not claim.at_peak):
            yield x


def _ratio(rows: _Rows, x: float, lower: str, higher: str, metric: str) -> Ratio | None:
    """Over the instances that both methods ran. A job with no figure counts as unfinished."""
    pairs = [(r[lower], r[higher]) for r in rows[x].values() if lower in r and higher in r]
    if not pairs or any(row.finished and metric not in row.figures for p in pairs for row in p):
        return None
    sides = list(zip(*pairs, strict=True))
    low, high = (sum(row.figures.get(metric, 0) for row in side) for side in sides)
    open_low, open_high = (not all(row.finished for row in side) for side in sides)
    value = high / low if low else math.inf if high else 1
    return Ratio(x, lower, higher, value, len(pairs), open_low, open_high)
