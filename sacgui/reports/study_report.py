"""The report of a study, and the files left beside its results."""

from contextlib import suppress
from dataclasses import replace

from sacgui.engine.catalogue.used_options import options_text
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import count, duration
from sacgui.experiments.footprint import MEMORY_NOTE
from sacgui.experiments.generators import FAMILIES
from sacgui.experiments.studies.collection import Collection, Member
from sacgui.experiments.studies.contest import optimises
from sacgui.experiments.studies.instances import NAME_A_FOLDER, Folder, Generator
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.results import Row
from sacgui.experiments.studies.study import Study
from sacgui.experiments.studies.sweeps import numbers_text
from sacgui.reports.charts import Chart
from sacgui.reports.content import Block, Facts, Notice, Report, ReportPage
from sacgui.reports.document import write_report
from sacgui.reports.study_answers import answer_blocks, answers_table
from sacgui.reports.study_claims import claims_sentence, claims_table
from sacgui.reports.study_pictures import chosen_chart, pair_of
from sacgui.reports.study_published import agreement_sentence, published_blocks, published_table
from sacgui.reports.study_views import (
    instances_table,
    jobs_table,
    notices_table,
    outcomes_table,
    problems_table,
    recorded_metrics,
    summary_table,
    swept,
    time_and_work_table,
)
from sacgui.reports.tables import write_table

_BUSY = 1.25
"""Jobs whose time is this many times their CPU time were kept waiting."""
_ALSO_CHARTED = (
    "seconds",
    "cpu_seconds",
    "singleton_checks",
    "constraint_checks",
    "failures",
    "memory",
)


def study_report(study: Study, view: View) -> Report:
    return Report(
        lambda: _page(study, view),
        lambda: summary_table(study, view),
        lambda: chosen_chart(study, view),
    )


def run_and_report(study: Study, control: Control, jobs: int | None, scheduler: str | None) -> None:
    """Runs the study. However that ends, the reports in its folder are those of its plan."""
    with study.opened():
        try:
            study.run(control, jobs, scheduler)
        finally:
            write_study_files(study)


def write_study_files(study: Study) -> None:
    report = study_report(study, study.plan.view)
    for name in ("report.html", "chart.svg", "summary.csv", "summary.tex"):
        write_report(report, study.directory / name)
    write_table(jobs_table(study), study.directory / "jobs.csv")
    write_table(time_and_work_table(study, study.plan.view), study.directory / "time-and-work.tex")
    for name, table, wanted in (
        ("published.csv", published_table, bool(study.plan.published)),
        ("answers.csv", answers_table, optimises(study.plan)),
    ):
        if wanted:
            write_table(table(study), study.directory / name)
        else:
            with suppress(OSError):
                (study.directory / name).unlink()  # That of an earlier plan.


def progress_sentence(study: Study) -> str:
    unfinished = sum(not row.finished for _, row in study.records())
    parts = [f"{study.done:,} of {count(len(study.jobs), 'job')} done"]
    parts += [f"{study.resumed:,} of them earlier"] if study.resumed else []
    parts += [f"{unfinished:,} hit a limit or failed"] if unfinished else []
    parts += [f"{count(len(study.missing), 'instance')} missing"] if study.missing else []
    return ". ".join(
        filter(None, (", ".join(parts), claims_sentence(study), agreement_sentence(study)))
    )


def plan_notices(study: Study) -> list[str]:
    """What is worth knowing before any job runs."""
    source = study.plan.instances
    notices = [missing_sentence(study)] if study.missing else []
    if isinstance(source, Generator):
        unused = FAMILIES[source.family].unused(source.parameters)
        notices += (
            f"The plan varies {name} to no effect, because it also sets {unused[name]}."
            for name in (source.sweep, source.grow)
            if name in unused
        )
    return notices


def missing_sentence(study: Study) -> str:
    source, names = study.plan.instances, ", ".join(study.missing)
    if not isinstance(source, Collection) or not names:
        return ""
    left_out = f"The study leaves out {count(len(study.missing), 'instance')}"
    if source.path is None:
        return f"{left_out}, for want of a folder of files: {names}. {NAME_A_FOLDER}"
    return f"{left_out} with no file in the folder {source.path.name}: {names}."


def _page(study: Study, view: View) -> ReportPage:
    plan, rows = study.plan, [row for _, row in study.records()]
    blocks: list[Block] = [*map(Notice, _caveats(study))]
    blocks += answer_blocks(study)
    blocks += [claims_table(study)] if plan.claims else []
    blocks += published_blocks(study)
    figures: list[Block] = [_as_shown(study, view, "figures", METRICS[view.metric].title)]
    figures += [summary_table(study, view)]
    pictures = _pictures(study, view)
    blocks += figures + pictures if view.plot == "figures" else pictures + figures
    if view.metric != "cpu_seconds" and "cpu_seconds" in recorded_metrics(study):
        blocks.append(summary_table(study, replace(view, metric="cpu_seconds")))
    for metric in recorded_metrics(study):
        if metric != view.metric and metric in _ALSO_CHARTED:
            other = replace(view, metric=metric, style=replace(view.style, y_range=()))
            blocks.append(_as_shown(study, other, "figures", METRICS[metric].title))
    blocks.append(_plan_facts(study))
    tables = (
        outcomes_table(study),
        problems_table(study),
        notices_table(study),
        instances_table(study),
    )
    blocks += (table for table in tables if table.rows)
    highlights = [
        ("Instances", f"{len(study.instances):,}"),
        ("Methods", f"{len(plan.methods):,}"),
        ("Jobs finished", f"{sum(row.finished for row in rows):,} of {len(study.jobs):,}"),
        ("CPU time in jobs", duration(_total(rows, "cpu_seconds"))),
    ]
    return ReportPage("Study report", plan.title, plan.note, highlights, blocks)


def _as_shown(study: Study, view: View, plot: str, title: str) -> Chart:
    """With the view's look at the page's width. Its ranges were chosen for its own plot alone."""
    look = replace(view.style, width="screen", title=True)
    if plot != view.plot:
        look = replace(look, x_range=(), y_range=())
    return replace(chosen_chart(study, replace(view, plot=plot, style=look)), title=title)


def _pictures(study: Study, view: View) -> list[Block]:
    """A sweep has them on request. Of three methods, one is set against each of the others."""
    if view.plot == "figures" and (swept(study) or len(study.instances) < 2):
        return []
    titles = [method.title for method in study.plan.methods if method.title not in view.hidden]
    across, up = pair_of(study, view)
    others = [title for title in titles if title != up] if len(titles) <= 3 else [across]
    if view.plot == "scatter":  # The one on screen stays, whichever lines were hidden elsewhere.
        others = others if across in others else [across, *others]
    elif not {across, up} <= set(titles):
        others = []
    scatters: list[Block] = [
        _as_shown(study, replace(view, pair=(x, up)), "scatter", f"{up} against {x}")
        for x in others
    ]
    cactus = _as_shown(study, view, "cactus", "Cactus plot")
    return [*scatters, cactus] if view.plot == "scatter" else [cactus, *scatters]


def _caveats(study: Study) -> list[str]:
    rows = [row for _, row in study.records()]
    notes = plan_notices(study)
    notes += (f"{each}." for each in (claims_sentence(study), agreement_sentence(study)) if each)
    if left := len(study.jobs) - len(rows):
        notes.append(f"The study is not complete, with {count(left, 'job')} still to run.")
    if not all(row.finished for row in rows):
        notes.append("Some jobs hit a limit or failed. They are listed below.")
    if not all(row.exact for row in rows if row.finished):
        notes.append("Some jobs propagated a constraint below GAC. They are listed below.")
    if len({(row.machine, row.sacgui) for row in rows}) > 1:
        notes.append("The rows come from several machines or versions; times may not compare.")
    wall, cpu = (_total(rows, name) for name in ("total_seconds", "cpu_seconds"))
    if wall > _BUSY * cpu + 1:
        share = f"The jobs had a processor for only {cpu / wall:.0%} of their time"
        notes.append(
            f"{share}, so the machine was busy. Quote CPU time or the counters, not run time."
        )
    return notes


def _total(rows: list[Row], metric: str) -> float:
    return sum(row.figures.get(metric, 0) for row in rows)


def _generator_text(source: Generator | Member) -> str:
    sweep = isinstance(source, Generator) and source.sweep
    used = FAMILIES[source.family].used({**source.parameters, **({sweep: 1} if sweep else {})})
    return ", ".join([source.family, *(f"{k}={v}" for k, v in used.items() if k != sweep)])


def _seeds_text(source: Generator | Collection) -> str:
    first, last = source.first_seed, source.first_seed + source.seeds - 1
    return f"{first} to {last}" if last > first else f"only seed {first}"


def _plan_facts(study: Study) -> Facts:
    plan, source = study.plan, study.plan.instances
    if isinstance(source, Folder):
        folder = f"{source.path and source.path.name}{' and those within it' * source.subfolders}"
        facts = [
            ("Instances", f"{source.pattern} in the folder {folder}"),
            ("Parameters", ", ".join(f"{n} = {v}" for n, v in source.parameters.items())),
            ("Sweep", source.sweep and f"{source.sweep} = {numbers_text(source.values)}"),
        ]
    elif isinstance(source, Collection):
        files = {instance.member: instance.name for instance in study.instances}
        facts = [
            (m.name, _generator_text(m) if m.family else f"the file {files[m.name]}")
            for m in source.members
            if m.name in files
        ]
        facts.append(
            ("Seeds", _seeds_text(source) if source.seeds > 1 or source.first_seed else "")
        )
    else:
        grow = f"{source.grow} is raised by one while there is no solution; times and work add up"
        facts = [
            ("Generator", _generator_text(source)),
            ("Sweep", source.sweep and f"{source.sweep} = {numbers_text(source.values)}"),
            ("Seeds", _seeds_text(source)),
            ("Tries", source.grow and grow),
        ]
    for method in plan.methods:
        options = options_text(method.used_options)
        facts.append((method.title, f"{method.kind} {method.name}, {options or 'defaults'}"))
    places = {(row.sacgui, row.machine, row.side_by_side) for _, row in study.records()}
    facts += [
        ("Limits for a job", f"{plan.limits.seconds:g} s and {plan.limits.megabytes:,} MB"),
        ("Memory", MEMORY_NOTE if plan.measure_memory else ""),
        *(
            ("Made with", f"sacgui {version} on {machine}; {count(jobs, 'job')} at a time")
            for version, machine, jobs in sorted(places)
        ),
    ]
    return Facts("Plan", [(name, fact) for name, fact in facts if fact])
