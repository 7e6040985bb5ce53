"""Sets a study's figures beside the published ones."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sacgui.experiments.studies.metrics import METRICS, SIZES
from sacgui.experiments.studies.published import Printed
from sacgui.experiments.studies.results import Row
from sacgui.experiments.studies.study import Study

MISSING, NOT_RUN = "no file", "not run"


class FigurePair(NamedTuple):
    instance: str
    metric: str
    method: str
    """Empty for a figure that all the methods share."""
    paper: Printed
    here: Printed
    """The mean over the seeds, or why there is none. An unfinished job gives no figure."""

    @property
    def timed(self) -> bool:
        return self.metric.endswith("seconds")

    @property
    def difference(self) -> float | None:
        """Only counts have one. Times come from different machines."""
        if self.timed or isinstance(self.paper, str) or isinstance(self.here, str):
            return None
        return self.here - self.paper


def published_pairs(study: Study) -> list[FigurePair]:
    if study.plan.published is None:
        return []
    rows: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for job, row in study.records():
        rows[job.instance.member][job.method.title].append(row)
    return [
        FigurePair(name, metric, method, paper, MISSING if name in study.missing else here)
        for name, entry in study.plan.published.entries.items()
        for metric, printed in entry.figures.items()
        for method, paper, here in _pairs(metric, printed, rows[name])
    ]


def _pairs(
    metric: str, printed: Printed | Mapping[str, Printed], rows: Mapping[str, Sequence[Row]]
) -> Iterator[tuple[str, Printed, Printed]]:
    ours = {method: _ours(metric, each) for method, each in rows.items()}
    if isinstance(printed, Mapping):
        yield from ((method, paper, ours.get(method, NOT_RUN)) for method, paper in printed.items())
        return
    numbers = {here for here in ours.values() if not isinstance(here, str)}
    if len(numbers) > 1:
        yield from ((method, printed, here) for method, here in ours.items())
    else:
        yield "", printed, next(iter(numbers or ours.values()), NOT_RUN)


def _ours(metric: str, rows: Sequence[Row]) -> Printed:
    failed = [row for row in rows if not (row.finished or (metric in SIZES and row.figures))]
    if failed:
        return failed[0].status if len(rows) == 1 else f"{len(failed)} of {len(rows)} unfinished"
    if not all(metric in row.figures for row in rows):
        return "not counted"
    scale = METRICS[metric].scale if metric in METRICS else 1
    mean = statistics.fmean(row.figures[metric] for row in rows) / scale
    return int(mean) if mean.is_integer() else mean
