"""The chart and the tables of a study."""

from collections import Counter
from collections.abc import Sequence

from sacgui.engine.catalogue.used_options import options_text
from sacgui.experiments.studies.instances import Folder, Generated, Generator
from sacgui.experiments.studies.metrics import METRICS, SIZES
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.results import UNFINISHED
from sacgui.experiments.studies.study import Study
from sacgui.experiments.studies.summary import Average, summarise
from sacgui.experiments.studies.sweeps import numbers_text
from sacgui.reports.charts import Chart, Point, Series
from sacgui.reports.outcomes import NO_PROMISE, OUTCOME, outcome_text
from sacgui.reports.tables import Cell, Column, ReportTable, lowest, text_column
from sacgui.reports.text import figure

_INSTANCE = text_column("instance", "Instance")
_METHOD = text_column("method", "Method")
_MESSAGE = text_column("message", "Message")
_CHECKSUM = text_column("checksum", "Checksum (SHA-256)")
_UNFINISHED_NOTE = (
    "means unfinished jobs; one that timed out counts with the figure it had reached."
)
_STAR_NOTE = f"A star {_UNFINISHED_NOTE}"
_SHORT_NAMES = {"singleton_checks": "checks", "failures": "conflicts", "nodes": "decisions"}
_ROOM_FOR_NAMES = 80
_SPREADS = {"mean": "from the least to the most", "median": "between the quartiles"}


def swept(study: Study) -> str:
    """The parameter on the x axis, if there is one. Otherwise each instance stands alone."""
    source = study.plan.instances
    return source.sweep if isinstance(source, Generator | Folder) else ""


def place_names(study: Study) -> dict[float, str]:
    """The name at each position along the x axis. A named instance's seeds share one."""
    return {instance.x: instance.member or instance.name for instance in study.instances}


def recorded_metrics(study: Study) -> list[str]:
    names = {name for _, row in study.records() for name, value in row.figures.items() if value}
    return [name for name in METRICS if name in names]


def hidden_lines(study: Study, view: View) -> frozenset[int]:
    return frozenset(n for n, m in enumerate(study.plan.methods) if m.title in view.hidden)


def study_chart(study: Study, view: View) -> Chart:
    sweep, metric = swept(study), METRICS[view.metric]
    summary = summarise(study.records(), view.metric, view.average)
    series = [
        Series(
            method.title,
            [
                Point(x, a.value, (a.low, a.high) if a.runs > 1 else None, a.unfinished > 0)
                for x, a in summary[method].items()
            ],
        )
        for method in study.plan.methods
    ]
    points = [point for each in series for point in each.points]
    centres, spreads = ("Lines", "bands") if sweep else ("Markers", "whiskers")
    notes = {
        f"{centres} show the {view.average} over the seeds, and {spreads} the spread "
        f"{_SPREADS[view.average]}.": any(point.spread for point in points),
        f"A hollow marker {_UNFINISHED_NOTE}": any(point.hollow for point in points),
        "The log scale leaves out zeros.": view.log and any(point.y <= 0 for point in points),
    }
    x_label, names = (
        sweep.capitalize() or "Instance",
        [] if sweep else list(place_names(study).values()),
    )
    if len(names) * max(map(len, names), default=0) > _ROOM_FOR_NAMES:
        x_label = "Instance, numbered as in the table"
        names = [str(number) for number, _ in enumerate(names, 1)]
    return Chart(
        study.plan.title,
        x_label,
        metric.heading,
        series,
        "lines" if sweep else "points",
        view.log,
        names,
        " ".join(note for note, applies in notes.items() if applies),
        [instance.x for instance in study.instances],
        hidden_lines(study, view),
    )


class _Unfinished(float):
    """An average that rests on unfinished jobs. People see a star on it; programs, the number."""


def _starred(number: float) -> str:
    return figure(number) + "*" * isinstance(number, _Unfinished)


def _cell(average: Average | None) -> Cell:
    return average and (_Unfinished(average.value) if average.unfinished else average.value)


def _averaged(study: Study, view: View) -> str:
    """The end of a table's title, if a row stands for several instances."""
    over = "files" if isinstance(study.plan.instances, Folder) else "seeds"
    return f", {view.average} over the {over}" * (len(place_names(study)) < len(study.instances))


def summary_table(study: Study, view: View) -> ReportTable:
    """The chart's figures: a row for each point of the x axis, and a column for each method."""
    sweep, methods, records = swept(study), study.plan.methods, study.records()
    summary = summarise(records, view.metric, view.average)
    names = place_names(study)
    unfinished = Counter(job.instance.x for job, row in records if not row.finished)
    columns = [Column("number", "No."), _INSTANCE]
    if sweep:
        columns = [Column(sweep, sweep.capitalize(), lambda x: numbers_text([x]))]
    # An underscore keeps a label from clashing with another column's key.
    taken = {"unfinished", *(column.key for column in columns)}
    columns += (Column(m.title + "_" * (m.title in taken), m.title, _starred) for m in methods)
    columns += [Column("unfinished", "Unfinished jobs")] if unfinished else []
    rows: list[list[Cell]] = []
    for x in sorted({job.instance.x for job, _ in records}):
        cells: list[Cell] = [x] if sweep else [x + 1, names[x]]
        cells += (_cell(summary[method].get(x)) for method in methods)
        cells += [unfinished[x]] if unfinished else []
        rows.append(cells)
    title = METRICS[view.metric].heading + _averaged(study, view)
    first = 1 if sweep else 2
    best = _best(rows, first, len(methods)) if METRICS[view.metric].is_cost else set()
    return ReportTable(title, columns, rows, _STAR_NOTE * bool(unfinished), best, first)


def _best(rows: Sequence[Sequence[Cell]], first: int, methods: int) -> set[tuple[int, int]]:
    """The lowest figure of each row, unless an unfinished job might have come below it."""
    best = set()
    for number, row in enumerate(rows):
        cells = enumerate(row[first : first + methods], first)
        figures = {(number, at): cell for at, cell in cells if isinstance(cell, int | float)}
        best |= {at for at in lowest(figures) if not isinstance(figures[at], _Unfinished)}
    return best


def time_and_work_table(study: Study, view: View) -> ReportTable:
    """The layout of the 2010 paper: for each instance, each method's CPU time above its work."""
    sweep, methods, records = swept(study), study.plan.methods, study.records()
    filters = all(method.kind == "algorithm" for method in methods)
    sat = all(method.is_sat for method in methods)
    work = "singleton_checks" if filters else "failures" if sat else "nodes"
    cpu = "sat_cpu_seconds" if view.metric == "sat_cpu_seconds" else "cpu_seconds"
    names, short = place_names(study), {cpu: "CPU (s)", work: _SHORT_NAMES[work]}
    summaries = {metric: summarise(records, metric, view.average) for metric in short}
    rows: list[list[Cell]] = []
    for x in sorted({job.instance.x for job, _ in records}):
        for metric, summary in summaries.items():
            name = (numbers_text([x]) if sweep else names[x]) if metric != work else ""
            rows.append([name, short[metric], *(_cell(summary[m].get(x)) for m in methods)])
    columns = [text_column("instance", sweep.capitalize() or "Instance"), text_column("figure", "")]
    keys = ("instance", "figure")
    columns += (Column(m.title + "_" * (m.title in keys), m.title, _starred) for m in methods)
    title = f"{METRICS[cpu].title}, in seconds, and {METRICS[work].title.lower()}"
    title += _averaged(study, view)
    best, unfinished = _best(rows, 2, len(methods)), not all(row.finished for _, row in records)
    return ReportTable(title, columns, rows, _STAR_NOTE * unfinished, best, 2, 2)


def outcomes_table(study: Study) -> ReportTable:
    """How each method's jobs ended."""
    records = study.records()
    tally = Counter((job.method, row.status) for job, row in records)
    statuses = sorted({row.status for _, row in records}, key=lambda s: (s in UNFINISHED, s))
    columns = [_METHOD, *(Column(s, outcome_text(s).capitalize()) for s in statuses)]
    rows: list[tuple[Cell, ...]] = [
        (m.title, *(tally[m, status] for status in statuses)) for m in study.plan.methods
    ]
    return ReportTable(
        "Jobs by outcome", columns, rows, NO_PROMISE if "consistent" in statuses else ""
    )


def jobs_table(study: Study, full: bool = True) -> ReportTable:
    """A row for each job. In full, it also says what each ran on and under which limits."""
    records, sweep = study.records(), swept(study)
    present = {name for _, row in records for name in row.figures}
    metrics = [name for name in METRICS if name in present] if full else recorded_metrics(study)
    columns = [_INSTANCE, _METHOD, OUTCOME, *map(_metric_column, metrics), _MESSAGE]
    facts = (
        "exact",
        "second_limit",
        "megabyte_limit",
        "side_by_side",
        "checksum",
        "sacgui",
        "machine",
    )
    seeded = any(isinstance(instance, Generated) for instance in study.instances)
    if full:
        more = [
            *([f"swept_{sweep}"] if sweep else []),
            *(["seed"] if seeded else []),
            *SIZES,
            *facts,
            "options",
        ]
        columns += (Column(key, key.replace("_", " ").capitalize(), str) for key in more)
    options = {method: options_text(method.used_options) for method in study.plan.methods}
    rows = []
    for job, row in records:
        cells: list[Cell] = [job.instance.name, job.method.title, row.status]
        cells += [*map(row.figures.get, metrics), row.message]
        if full:
            cells += [job.instance.x] if sweep else []
            cells += [job.instance.seed if isinstance(job.instance, Generated) else None] * seeded
            cells += [*map(row.figures.get, SIZES), *(getattr(row, fact) for fact in facts)]
            cells.append(options[job.method])
        rows.append(cells)
    return ReportTable("Jobs", columns, rows, naming_columns=2)


def _metric_column(name: str) -> Column:
    metric = METRICS[name]
    return Column(name, metric.heading, lambda value: figure(value / metric.scale))


def problems_table(study: Study) -> ReportTable:
    rows = [
        (job.instance.name, job.method.title, row.status, row.message)
        for job, row in study.records()
        if not row.finished or not row.exact
    ]
    return ReportTable("Unfinished and inexact jobs", (_INSTANCE, _METHOD, OUTCOME, _MESSAGE), rows)


def notices_table(study: Study) -> ReportTable:
    """What the other jobs had to say, such as which algorithm stood in for a named AC."""
    tally = Counter(
        (job.method.title, row.message)
        for job, row in study.records()
        if row.finished and row.exact and row.message
    )
    rows = [(method, jobs, message) for (method, message), jobs in tally.items()]
    return ReportTable("Notices", (_METHOD, Column("jobs", "Jobs"), _MESSAGE), rows)


def instances_table(study: Study) -> ReportTable:
    loaded = {job.instance.name: row for job, row in study.records() if row.checksum}
    columns = (_INSTANCE, *(Column(size, size.capitalize()) for size in SIZES), _CHECKSUM)
    rows = [(name, *map(row.figures.get, SIZES), row.checksum[:16]) for name, row in loaded.items()]
    caption = "These are the first 16 digits of each checksum. The table of jobs has all 64."
    return ReportTable("Instances", columns, rows, caption)
