"""The pictures that weigh a study's methods over all its instances: cactus and scatter plots."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sacgui.engine.runtime.result import count
from sacgui.experiments.studies.instances import Instance
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.study import Study
from sacgui.reports.charts import Chart, Point, Series
from sacgui.reports.study_views import hidden_lines, study_chart


def chosen_chart(study: Study, view: View) -> Chart:
    draw = {"figures": study_chart, "cactus": cactus_chart, "scatter": scatter_chart}
    return replace(draw[view.plot](study, view), look=view.style)


def pair_of(study: Study, view: View) -> tuple[str, str]:
    """The methods along a scatter plot's x and y."""
    titles = [method.title for method in study.plan.methods]
    shown = [title for title in titles if title not in view.hidden]
    pair: Sequence[str] = shown if len(shown) > 1 else titles
    if view.pair and set(view.pair) <= set(titles):
        pair = view.pair
    return pair[0], pair[-1]


def cactus_chart(study: Study, view: View) -> Chart:
    """A zero, which a log scale cannot show, still takes its place along x."""
    series, unfinished = [], 0
    for method in study.plan.methods:
        figures = _figures(study, method.title, view.metric).values()
        finished = sorted(filter(math.isfinite, figures))
        lost = len(figures) - len(finished)
        unfinished += lost
        label = method.title + f" ({lost:,} unfinished)" * bool(lost)
        series.append(Series(label, [Point(n, y) for n, y in enumerate(finished, 1)]))
    notes = {
        "Each method's finished jobs, in rising order: lower and longer is better.": True,
        "A job that hit a limit or failed has no point, so its line ends early.": unfinished,
        "The log scale leaves out zeros.": view.log
        and any(point.y == 0 for each in series for point in each.points),
    }
    return Chart(
        study.plan.title,
        f"Instances finished, of {len(study.instances):,}",
        METRICS[view.metric].heading,
        series,
        log=view.log,
        caption=" ".join(note for note, applies in notes.items() if applies),
        span=(0, len(study.instances)),
        hidden=hidden_lines(study, view),
    )


def scatter_chart(study: Study, view: View) -> Chart:
    across, up = pair_of(study, view)
    xs, ys = (_figures(study, title, view.metric) for title in (across, up))
    points = [Point(x, ys[i], hollow=math.inf in (x, ys[i])) for i, x in xs.items() if i in ys]
    solid, hollow = ([p for p in points if p.hollow == wanted] for wanted in (False, True))
    below, above = sum(p.y < p.x for p in solid), sum(p.y > p.x for p in solid)
    zeros = sum(0 in (p.x, p.y) for p in points)
    notes = {
        f"A point is an instance. Of the {len(solid):,} that both finished, {up} is lower on "
        f"{below:,} (below the diagonal) and {across} on {above:,}.": True,
        "A job that hit a limit or failed is drawn hollow, on the line marked unfinished.": hollow,
        f"The log scale leaves out {count(zeros, 'instance')} with a zero.": view.log and zeros,
    }
    heading = METRICS[view.metric].heading
    series = [Series(f"Both finished ({len(solid):,})", solid)]
    series += [Series(f"One or both unfinished ({len(hollow):,})", hollow)] if hollow else []
    return Chart(
        study.plan.title,
        f"{across}: {heading}",
        f"{up}: {heading}",
        series,
        "scatter",
        view.log,
        caption=" ".join(note for note, applies in notes.items() if applies),
    )


def _figures(study: Study, method: str, metric: str) -> dict[Instance, float]:
    """An unfinished job's is infinite, whatever it had reached."""
    return {
        job.instance: row.figures[metric] / METRICS[metric].scale if row.finished else math.inf
        for job, row in study.records()
        if job.method.title == method and (metric in row.figures or not row.finished)
    }
