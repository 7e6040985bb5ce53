"""Runs a plan, appending each row as it comes and skipping the rows that are already there."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from time import sleep
from typing import NamedTuple

from sacgui.engine.kernel.library import warm_up
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.trace import Trace
from sacgui.experiments.methods import COMPILING
from sacgui.experiments.provenance import core_count
from sacgui.experiments.studies.cluster import ClusterRunner
from sacgui.experiments.studies.collection import Collection
from sacgui.experiments.studies.growth import Attempt
from sacgui.experiments.studies.instances import Folder, Instance, Stored
from sacgui.experiments.studies.jobs import Job
from sacgui.experiments.studies.plan import StudyPlan
from sacgui.experiments.studies.plan_file import save_plan
from sacgui.experiments.studies.results import ResultsFile, Row
from sacgui.experiments.studies.results_folder import locked
from sacgui.experiments.studies.runners import LocalRunner, Runner
from sacgui.model.errors import InputError

PLAN_COPY = "plan-as-run.toml"
MOST_PROCESSES = 1024
_POLL = 0.1


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MOST_PROCESSES:
        raise InputError(f"the number of jobs must be from 1 to {MOST_PROCESSES:,}, not {jobs}")


class Record(NamedTuple):
    job: Job
    row: Row


def _program(job: Job) -> str:
    """The name of its Python model, if it has one."""
    file = job.instance
    return file.file or file.name if isinstance(file, Stored) and file.is_program else ""


class Study:
    """A plan and its results. Any thread may read it while it runs."""

    def __init__(
        self, plan: StudyPlan, directory: str | Path, retry: bool = False, run_code: bool = False
    ) -> None:
        """Reads the instances' names and the results so far. `retry` forgets unfinished jobs.

        Python models are run only with `run_code`, which must come from the user each time.
        """
        plan.check()
        self.plan = plan
        self.directory = Path(directory)
        folder = plan.instances.path if isinstance(plan.instances, Folder) else None
        if folder and self.directory.resolve() == folder.resolve():
            raise InputError(
                "the results need a folder apart from the instances", path=str(directory)
            )
        self.instances: list[Instance] = [
            replace(each, may_run=run_code) if isinstance(each, Stored) else each
            for each in plan.instances.listed()
        ]
        plan.check_size(len(self.instances))
        named = plan.instances.members if isinstance(plan.instances, Collection) else ()
        found = {instance.member for instance in self.instances}
        self.missing = [member.name for member in named if member.name not in found]
        """The named instances that have no file. The study goes on without them."""
        self.jobs = [
            Job(instance, method, plan.limits, plan.measure_memory)
            for instance in self.instances
            for method in plan.methods
        ]
        self.status = Trace(0)
        """Only its activity and progress are used."""
        self._file = ResultsFile(self.directory)
        self._retry, self._open, self._run_code = retry, False, run_code
        self._read_rows()

    def _read_rows(self) -> None:
        stored, retry = self._file.read(), self._retry
        self._rows = {
            job.key: row
            for job in self.jobs
            if (row := stored.get(job.key)) and job.answered_by(row) and (row.finished or not retry)
            if not self._lacks_figure(job, row)
            if not (_program(job) and row.status == "error" and self._run_code)
        }
        self.resumed = self.done
        """How many jobs already had a row."""

    def _lacks_figure(self, job: Job, row: Row) -> bool:
        """Earlier releases recorded CPU time only as a whole."""
        wanted = (self.plan.view.metric, *(claim.metric for claim in self.plan.claims))
        missing = row.finished and "sat_cpu_seconds" not in row.figures
        return missing and job.method.is_sat and "sat_cpu_seconds" in wanted

    @property
    def done(self) -> int:
        return len(self._rows)

    @property
    def complete(self) -> bool:
        return self.done == len(self.jobs)

    def programs_not_allowed(self) -> list[str]:
        """The Python models that have jobs left, but may not be run."""
        rows = ((job, self._rows.get(job.key)) for job in self.jobs if not self._run_code)
        names = (_program(job) for job, row in rows if row is None or row.status == "error")
        return list(dict.fromkeys(filter(None, names)))

    def records(self) -> list[Record]:
        """The jobs that have a row, in the plan's order."""
        return [Record(job, self._rows[job.key]) for job in self.jobs if job.key in self._rows]

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Makes the results folder, with a copy of the plan, and keeps other studies out of it.

        `run` does this by itself. Wrap it in this to write reports under the same lock.
        """
        if self._open:
            yield
            return
        with locked(self.directory):
            self._read_rows()  # Another study may have added some since.
            self._file.open()
            save_plan(self.plan, self.directory / PLAN_COPY)
            self._open = True
            try:
                yield
            finally:
                self._open = self._retry = False

    def run(
        self, control: Control | None = None, jobs: int | None = None, scheduler: str | None = None
    ) -> None:
        """Runs what is missing, `jobs` at a time, until it is done or stopped."""
        check_jobs(jobs)
        control = control or Control()
        with self.opened(), suppress(StoppedError):
            if not self.complete:
                with closing(self._runner(control, jobs, scheduler)) as runner:
                    self._run_jobs(runner, control)

    def _runner(self, control: Control, jobs: int | None, scheduler: str | None) -> Runner:
        if scheduler:
            self.status.activity = "Connecting to the scheduler"
            return ClusterRunner(scheduler, jobs, control)
        # Once, here, and not in every child at the same time.
        for package in sorted({method.entry.package for method in self.plan.methods}):
            warm_up(control, lambda: setattr(self.status, "activity", COMPILING), package)
        return LocalRunner(jobs or core_count(), control)

    def _run_jobs(self, runner: Runner, control: Control) -> None:
        queue = deque(Attempt(job, job) for job in self.jobs if job.key not in self._rows)
        running: dict[Future[Row], Attempt] = {}
        while (queue or running) and not control.stopped:
            capacity = runner.capacity()
            done = f"{self.done:,} of {len(self.jobs):,} jobs done"
            self.status.activity = done if capacity else "Waiting for a worker to join the cluster"
            self.status.progress = self.done / len(self.jobs)
            while queue and len(running) < capacity:
                attempt = queue.popleft()
                running[runner.submit(attempt.current)] = attempt
            if not running:
                sleep(_POLL)
            ended, _ = wait(running, _POLL, FIRST_COMPLETED)
            # Good rows first, so that an error beside them loses none.
            for future in sorted(ended, key=lambda future: future.exception() is not None):
                outcome = running.pop(future).after(future.result())
                if isinstance(outcome, Attempt):
                    queue.appendleft(outcome)
                else:
                    self._file.append(outcome)
                    self._rows[outcome.key] = outcome
