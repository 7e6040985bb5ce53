"""Runs a study's jobs on a Dask cluster. Files travel with their jobs, and rows come back."""

import asyncio
import logging
import re
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.experiments.processes import Pool
from sacgui.experiments.studies.jobs import Job, run_job
from sacgui.experiments.studies.results import Row
from sacgui.model.errors import InputError, SacguiError
from sacgui.version import __version__

CONNECT_SECONDS = 10
CLOSE_SECONDS = 3
_POLL = 0.05
_CLIENT_LOG = logging.getLogger("distributed.client")

_pools: dict[str, Pool] = {}
"""On a worker: the child processes of each study."""


class ClusterRunner:
    def __init__(self, address: str, jobs: int | None, control: Control) -> None:
        try:
            import distributed
        except ImportError as error:
            advice = 'pip install "sacgui[cluster]"'
            raise SacguiError(f"a scheduler needs the cluster extra: {advice}") from error
        self._dask = distributed
        self._address = address
        self._most = jobs
        self._control = control
        self._study = uuid.uuid4().hex
        self._sent: dict[Future[Row], Any] = {}
        """Dask drops a task whose future nobody holds."""
        _check_address(address)
        asyncio.run(_check_scheduler(address, control))
        connect = partial(
            distributed.Client, address, timeout=CONNECT_SECONDS, set_as_default=False
        )
        try:
            self._client = _call_until(connect, lambda: control.stopped)
        except (OSError, ValueError, RuntimeError, ImportError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
        # It would log a traceback beside the one message that a lost scheduler gets.
        _CLIENT_LOG.addFilter(self._is_worth_logging)

    def capacity(self) -> int:
        try:
            ask = partial(self._ask, self._client.nthreads)
            threads: int = sum(_call_until(ask, lambda: self._control.stopped).values())
        except OSError as error:
            raise self._lost() from error
        return min(threads, self._most or threads)

    def submit(self, job: Job) -> Future[Row]:
        answer: Future[Row] = Future()
        try:
            portable = replace(job, instance=job.instance.with_content())
        except InputError as error:
            answer.set_result(job.row("error", str(error)))
            return answer
        work = job.method.with_plugin(_on_worker)
        task = self._client.submit(work, self._study, __version__, portable, pure=False)
        self._sent = {future: t for future, t in self._sent.items() if not future.done()}
        self._sent[answer] = task
        task.add_done_callback(lambda _: self._pass_on(job, task, answer))
        return answer

    def close(self) -> None:
        """A scheduler or a worker that no longer answers delays this by a few seconds at most."""
        for step in (self._cancel_jobs, partial(self._client.close, CLOSE_SECONDS)):
            with suppress(OSError, SacguiError, StoppedError):
                _call_until(step, _after(CLOSE_SECONDS))
        _CLIENT_LOG.removeFilter(self._is_worth_logging)

    def _cancel_jobs(self) -> None:
        self._ask(self._client.cancel, list(self._sent.values()))
        self._ask(self._client.run, _close_pool, self._study, on_error="ignore")

    def _is_worth_logging(self, _: logging.LogRecord) -> bool:
        return bool(self._client.status == "running")

    def _ask(self, request: Any, *arguments: Any, **options: Any) -> Any:
        if self._client.status != "running":
            raise self._lost()
        return request(*arguments, **options)

    def _lost(self) -> SacguiError:
        return SacguiError(f"lost the scheduler at {self._address}; run the study again to resume")

    def _pass_on(self, job: Job, task: Any, answer: Future[Row]) -> None:
        try:
            answer.set_result(task.result())
        except self._dask.KilledWorker:
            # Dask has already tried it again on other workers.
            answer.set_result(job.row("crashed", "every worker that took it died"))
        except CancelledError:
            answer.set_exception(self._lost())
        except SacguiError as error:
            answer.set_exception(error)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            advice = f"every worker needs sacgui {__version__}; run the study again to resume"
            answer.set_exception(SacguiError(f"the cluster failed a job ({cause}); {advice}"))


def _check_address(address: str) -> None:
    """A client that fails on a malformed address hangs when it is collected."""
    found = re.fullmatch(r"(?:(?:tcp|tls|wss?)://)?(?:[\w.-]+|\[[\w:.%]+\]):(\d{1,5})", address)
    if not found or not 0 < int(found[1]) < 2**16:
        raise InputError(f"a scheduler's address looks like tcp://host:8786, not {address}")


async def _check_scheduler(address: str, control: Control) -> None:
    """Asks what is at the address. Dask's client would wait for ever on a web page's port."""
    import distributed

    async def identify() -> Any:
        security = distributed.Security().get_connection_args("client")
        link = await distributed.comm.connect(address, CONNECT_SECONDS, **security)
        try:
            await link.write({"op": "identity", "reply": True})
            return (await link.read())["type"]
        finally:
            link.abort()

    asking, late = asyncio.ensure_future(identify()), _after(CONNECT_SECONDS)
    while not (asking.done() or control.stopped or late()):
        await asyncio.wait([asking], timeout=_POLL)
    asking.cancel()
    # Another program's answer can fail to be read in any way at all.
    (kind,) = await asyncio.gather(asking, return_exceptions=True)
    if control.stopped:
        raise StoppedError
    advice = 'Give the address that `dask scheduler` prints after "Scheduler at"'
    if kind in ("Worker", "Nanny"):
        raise InputError(f"{address} is a Dask worker, not its scheduler. {advice}")
    if isinstance(kind, BaseException):
        raise InputError(f"no Dask scheduler answers at {address}. {advice}, not the dashboard's")


def _after(seconds: float) -> Callable[[], bool]:
    """A function that tells whether this much time has passed."""
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def _call_until(call: Callable[[], Any], give_up: Callable[[], bool]) -> Any:
    """The call's result, or StoppedError. Dask's calls block, so each gets a thread to leave."""
    answer: Future[Any] = Future()

    def work() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    thread = threading.Thread(target=work, name="sacgui-cluster", daemon=True)
    thread.start()
    while not wait([answer], _POLL).done:
        if give_up():
            raise StoppedError
    thread.join()
    return answer.result()


def _on_worker(study: str, version: str, job: Job) -> Row:
    from distributed import get_worker

    if version != __version__:
        raise SacguiError(f"a worker has sacgui {__version__}, and this study needs {version}")
    row = run_job(job, _pools.setdefault(study, Pool()))
    return replace(row, side_by_side=get_worker().state.nthreads)


def _close_pool(study: str) -> None:
    # The closed pool stays, to turn away a job that was already on its way.
    _pools.setdefault(study, Pool()).close()
