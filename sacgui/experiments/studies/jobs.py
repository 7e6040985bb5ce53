"""One method on one instance: what a child process does, and the row that comes of it."""

import gc
import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from time import process_time
from typing import Any

from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.experiments.footprint import TRACING_SLOWDOWN, peak_memory
from sacgui.experiments.methods import Method
from sacgui.experiments.processes import Allow, Pool, TaskError
from sacgui.experiments.provenance import checksum, machine
from sacgui.experiments.studies.instances import Instance
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.plan import Limits
from sacgui.experiments.studies.results import UNFINISHED, Row
from sacgui.model.network import Network
from sacgui.version import __version__

GRACE = 5.0
"""Seconds that a job gets past its limit to stop by itself, before its process is killed."""
LOADING = 300.0
"""Seconds for reading or generating an instance, unless the limit is longer."""


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: Method
    limits: Limits
    measure_memory: bool = False

    @cached_property
    def key(self) -> str:
        facts = [self.instance.identity(), self.method.identity(), self.measure_memory]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:24]

    def row(self, status: str, message: str = "") -> Row:
        return Row(
            self.key,
            self.instance.name,
            self.method.title,
            status,
            self.limits.seconds,
            self.limits.megabytes,
            __version__,
            machine(),
            exact=status not in UNFINISHED,
            message=message,
        )

    def answered_by(self, row: Row) -> bool:
        """Whether a row from earlier limits is what these limits would give."""
        then = (row.second_limit, row.megabyte_limit)
        now = (self.limits.seconds, self.limits.megabytes)
        return then == now or (row.finished and now[0] >= then[0] and now[1] >= then[1])


def run_job(job: Job, pool: Pool) -> Row:
    """The job's row, however it ends. Raises StoppedError when the pool is stopped."""
    try:
        return pool.call(
            job.method.with_plugin(partial(_execute, job)), job.limits.megabytes * 10**6
        )
    except TaskError as error:
        row: Row = error.partial or job.row(error.status)
        if row.finished:
            return replace(row, message=f"memory was not measured: {error}")
        return replace(row, status=error.status, message=str(error))


def _execute(job: Job, allow: Allow) -> Row:
    seconds = job.limits.seconds
    method = job.method.for_study(seconds)
    allow(max(seconds, LOADING), None)
    network, digest = _load(job.instance)
    sizes: dict[str, float] = {
        "variables": len(network.variables),
        "values": network.value_count,
        "constraints": len(network.constraints),
    }
    row = replace(job.row("crashed"), checksum=digest, figures=sizes)
    method = method.for_network(network)
    method.load_code()
    gc.collect()
    allow(seconds + GRACE, row)
    began = process_time()
    outcome = method.run(network)
    row = _recorded(row, outcome, process_time() - began)
    if job.measure_memory and row.finished and method.traceable:
        allow(seconds * TRACING_SLOWDOWN + GRACE, row)
        if (memory := peak_memory(network, method)) is not None:
            row.figures["memory"] = memory
    return row


@lru_cache(maxsize=1)
def _load(instance: Instance) -> tuple[Network, str]:
    """An instance's jobs come one after another, so the last network is worth keeping."""
    network = instance.load()
    return network, checksum(network)


def _recorded(row: Row, outcome: Result | SearchResult, cpu_seconds: float) -> Row:
    times = outcome.seconds
    facts: dict[str, Any] = outcome.to_json() | {
        "seconds": times.run,
        "prepare_seconds": times.prepare,
        "total_seconds": times.prepare + times.run,
        "cpu_seconds": cpu_seconds,
        "sat_cpu_seconds": outcome.trace.sat_cpu_seconds,
    }
    # The bitwise AC counts none, which is not the same as needing none.
    facts["constraint_checks"] = outcome.counters.constraint_checks or None
    if outcome.status != "stopped":
        facts["no_solution"] = int(outcome.status in ("inconsistent", "unsatisfiable"))
    if isinstance(outcome, SearchResult) and (best := outcome.objective) is not None:
        terms = [*map(int, best if isinstance(best, tuple) else [best])]
        row = replace(row, objective=terms, maximised=not outcome.original.objectives[0].minimize)
    return replace(
        row,
        status="timeout" if outcome.status == "stopped" else outcome.status,
        exact=outcome.exact,
        message=" ".join(outcome.notices),
        figures=row.figures
        | {name: facts[name] for name in METRICS if facts.get(name) is not None},
    )
