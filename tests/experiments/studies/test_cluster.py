import logging
import os
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from sacgui.engine.running.runner import solve
from sacgui.engine.runtime.control import Control
from sacgui.experiments.generators import generate
from sacgui.experiments.methods import Method
from sacgui.experiments.provenance import checksum
from sacgui.experiments.studies import cluster
from sacgui.experiments.studies.instances import Folder
from sacgui.experiments.studies.study import Study
from sacgui.formats.files import save
from sacgui.model.errors import InputError, SacguiError
from tests.experiments.tasks import small_plan

distributed = pytest.importorskip("distributed")


def until(condition):
    while not (found := condition()):
        time.sleep(0.005)
    return found


def start_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def test_a_study_outlives_a_killed_worker(tmp_path):
    networks = [generate("queens", {"size": size}) for size in range(2, 14)]
    for network in networks:
        save(network, tmp_path / f"{network.name}.xml.gz")
    methods = (Method("solver", "mac"), Method("solver", "fc"))
    study = Study(small_plan(instances=Folder(tmp_path), methods=methods), tmp_path / "out")
    control = Control()
    with (
        start_cluster(2) as local,
        distributed.Client(local) as client,
        ThreadPoolExecutor() as threads,
    ):
        pids = client.run(os.getpid)
        victim = psutil.Process(pids[busy := min(pids)])
        (nanny,) = (w for w in local.workers.values() if w.worker_address == busy)
        nanny.close_gracefully()  # Otherwise it would start another worker.
        victim.suspend()  # So it is sure to hold a job when it dies.
        running = threads.submit(study.run, control, None, local.scheduler_address)
        try:
            try:
                until(lambda: client.processing()[busy] or running.done())
                until(lambda: study.done >= 2 or client.processing()[busy][1:] or running.done())
                assert not study.complete
            finally:
                victim.kill()
            running.result()
        finally:
            control.stop()
        with pytest.raises(InputError, match="is a Dask worker, not its scheduler"):
            (survivor,) = pids.keys() - {busy}
            Study(small_plan(), tmp_path / "other").run(scheduler=survivor)
        assert victim.pid not in client.run(os.getpid).values()
    expected = [solve(network, method.name) for network in networks for method in methods]
    rows = [row for _, row in study.records()]
    assert [(row.status, row.checksum) for row in rows] == [
        (r.status, checksum(r.original)) for r in expected
    ]
    assert len((tmp_path / "out/results.jsonl").read_text().splitlines()) == 1 + len(expected)


def test_a_study_waits_for_workers_and_reports_a_lost_scheduler(tmp_path):
    study, control = Study(small_plan(), tmp_path), Control()
    with ThreadPoolExecutor() as threads:
        try:
            with start_cluster(0) as local:
                running = threads.submit(study.run, control, None, local.scheduler_address)
                until(lambda: "Waiting for a worker" in study.status.activity or running.done())
            with pytest.raises(SacguiError, match="lost the scheduler"):
                running.result()
        finally:
            control.stop()


def test_an_address_with_no_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            Study(small_plan(), tmp_path).run(scheduler=f"tcp://127.0.0.1:{held.getsockname()[1]}")


@pytest.mark.parametrize("address", ["foo://127.0.0.1:1", "127.0.0.1", "127.0.0.1:99999"])
def test_a_malformed_address_is_refused(tmp_path, address):
    with pytest.raises(InputError, match="looks like"):
        Study(small_plan(), tmp_path).run(scheduler=address)


@pytest.mark.parametrize("answer", [None, b"HTTP/1.1 400 Bad Request\r\n\r\n"])
def test_a_port_that_speaks_something_else_is_refused(tmp_path, monkeypatch, answer):
    """A web server, such as the dashboard, waits for the end of a request or else refuses it."""
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2 if answer is None else 100)
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as threads:
        address = f"127.0.0.1:{server.getsockname()[1]}"
        running = threads.submit(Study(small_plan(), tmp_path).run, None, None, address)
        with ExitStack() as links, pytest.raises(InputError, match="not the dashboard's"):
            if answer:
                links.enter_context(server.accept()[0]).sendall(answer)
            running.result()


def test_stop_ends_the_wait_for_a_silent_port(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 10_000)
    study, control = Study(small_plan(), tmp_path), Control()
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as threads:
        running = threads.submit(study.run, control, None, f"127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as link:
            link.recv(1)
            control.stop()
            running.result()
    assert study.done == 0
