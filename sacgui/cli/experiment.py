"""`sacgui experiment`: runs a study from its plan, or resumes it."""

import argparse
import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from sacgui.cli import common
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.engine.runtime.control import Control
from sacgui.experiments.studies.instances import Stored
from sacgui.experiments.studies.plan_file import load_plan, ready_plans
from sacgui.experiments.studies.study import Study, check_jobs
from sacgui.model.errors import InputError
from sacgui.model.literals import shorten
from sacgui.reports.document import write_report
from sacgui.reports.study_answers import contradiction_sentence, verdicts_table
from sacgui.reports.study_claims import claims_table
from sacgui.reports.study_report import (
    plan_notices,
    progress_sentence,
    run_and_report,
    study_report,
)
from sacgui.reports.study_views import summary_table
from sacgui.reports.tables import to_text
from sacgui.reports.text import printable


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    ready = ", ".join(name for name in ready_plans() if not name.endswith("-quick"))
    add("plan", metavar="PLAN.toml", help=f"a file, or a ready plan: {ready}, or NAME-quick")
    add("-o", "--output", required=True, metavar="RESULTS_DIR", help="rows already there are kept")
    add("--folder", metavar="DIR", help="where the plan's instance files are")
    add(
        "--jobs",
        type=int,
        metavar="N",
        help="jobs at once (default: one per core or worker thread)",
    )
    add(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="for each job, in place of the plan's limit",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--retry", action="store_true", help="run again the jobs that hit a limit or failed")
    add(
        "--run-models",
        action="store_true",
        help="allow its PyCSP3 models, which are programs, to run",
    )
    add("--report", metavar="OUT", help="write one more report, such as a .pdf")
    add_plugin(parser)


def execute(arguments: argparse.Namespace) -> int:
    check_jobs(arguments.jobs)
    load_plugins(arguments)
    ready = {} if os.path.isfile(arguments.plan) else ready_plans()  # noqa: PTH113
    notices: list[str] = []
    plan = load_plan(ready.get(arguments.plan, arguments.plan), notices)
    for notice in notices:
        print(f"sacgui: {arguments.plan}: {notice}", file=sys.stderr)
    if arguments.folder:
        plan = plan.with_folder(Path(arguments.folder))
    if arguments.timeout is not None:
        plan = replace(plan, limits=replace(plan.limits, seconds=arguments.timeout))
    study = Study(plan, arguments.output, arguments.retry, arguments.run_models)
    control, refused = Control(), study.programs_not_allowed()
    if refused:
        names = shorten(", ".join(refused), 200)
        notice = f"PyCSP3 models are programs. To run {names}, give --run-models."
        if all(isinstance(each, Stored) and each.is_program for each in study.instances):
            raise InputError(notice)
        print(f"sacgui: {notice}", file=sys.stderr)
    for notice in plan_notices(study):
        print(f"sacgui: {notice}", file=sys.stderr)
    with study.opened():
        if arguments.report:
            common.check_report(arguments.report)  # It may go in the folder that was just made.
        job = partial(run_and_report, study, control, arguments.jobs, arguments.scheduler)
        supervise(job, control, study.status)
        if arguments.report:
            write_report(study_report(study, plan.view), arguments.report)
    failures = (row.message for _, row in study.records() if "\nTraceback" in row.message)
    for message in dict.fromkeys(failures):
        print(f"sacgui: {message}", file=sys.stderr)
    table = summary_table(study, plan.view)
    print(table.title, to_text(table), "", sep="\n")
    for claim, verdict, evidence in (*verdicts_table(study).rows, *claims_table(study).rows):
        print(printable(f"{claim}\n  This run: {verdict}. {evidence}\n"))
    if contradiction := contradiction_sentence(study):
        print(printable(contradiction))
    print(f"{progress_sentence(study)}. See {study.directory / 'report.html'}")
    return 0
