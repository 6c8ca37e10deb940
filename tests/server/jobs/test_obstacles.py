"""When jobs cannot start, the log says why once, and the client that waits learns it."""

import socket
import threading

import pytest

import tieline
from tieline_db import open_database
from tieline_db.claims import Claims
from tieline_server.jobs import dispatcher, pool, supervisor
from tieline_server.jobs.settings import Settings

WAIT = 120


@pytest.fixture(autouse=True)
def quick_supervisor(monkeypatch):
    monkeypatch.setattr(supervisor, "POLL", 0.05)


def submit(client):
    return client.mixture("pr", "argon").submit("table", names="rho", T=300.0, p=1e5)


def await_obstacle(client, job):
    return next(one.info["obstacle"] for one in client.watch([job], WAIT) if one.info["obstacle"])


def logged(caplog, logger):
    return [record.getMessage() for record in caplog.records if record.name == logger]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("raise ImportError('a broken\\ninstall')", "cannot start (ImportError: a broken install)"),
        ("import os; os.kill(os.getpid(), 9)", "ended (signal 9"),
    ],
)
def test_a_runner_that_cannot_start_is_tried_ever_more_slowly_and_its_cause_is_told(
    fault, reason, tmp_path, monkeypatch, caplog, processes
):
    """`starts` has a line for each try."""
    (starts := tmp_path / "starts").touch()
    (tmp_path / "sqlalchemy.py").write_text(f"print(file=open({str(starts)!r}, 'a'))\n{fault}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with tieline.local(tmp_path / "db") as client:
        job = submit(client)
        assert reason in (obstacle := await_obstacle(client, job))
        processes.until(lambda: len(starts.read_text()) >= 3)
        assert client._transport.engine.jobs._supervisor._pause >= 4 * supervisor.POLL
        with pytest.raises(tieline.WaitTimeoutError) as caught:
            job.result(0)
        assert str(caught.value) == f"job {job.id} is still queued: {obstacle}"
    assert logged(caplog, "tieline.jobs") == [f"jobs are waiting: {obstacle}"]
    assert logged(caplog, "tieline.client") == [f"job {job.id} is waiting: {obstacle}"]


def test_a_runner_that_is_killed_is_replaced_and_the_obstacle_goes(queue, log, tmp_path):
    gate = tmp_path / "gate"
    held, behind = queue.submit_many([{"kind": "probe", "gate": str(gate), "log": log.path}] * 2)
    queue.processes.until(log.entries)
    queue.processes.alive("jobs.runner")[0].kill()
    assert "signal 9" in await_obstacle(queue, behind)
    queue.processes.until(lambda: len(log.entries()) == 2)
    assert behind.refresh().info["obstacle"] == ""
    gate.touch()
    assert held.wait(WAIT) == behind.wait(WAIT) == "succeeded"


def test_a_server_with_no_workers_says_so(tmp_path):
    with tieline.local(tmp_path / "db", workers=0) as client:
        assert "0 workers" in await_obstacle(client, submit(client))


def test_a_scheduler_that_does_not_answer_is_reported_once(tmp_path, monkeypatch, processes):
    monkeypatch.setattr(pool, "TIMEOUT", 0.1)
    monkeypatch.setattr(dispatcher, "FIRST_PAUSE", 0.01)
    reports, claims = [], Claims(open_database(tmp_path / "db"), "test", "1")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        running = dispatcher.Dispatcher(claims, Settings(scheduler=address), reports.append)
        (thread := threading.Thread(target=running.run, daemon=True)).start()
        processes.until(lambda: running._pause >= 0.04)  # it has doubled twice
        running.stop(0)
        thread.join(WAIT)
    [report] = reports
    assert report.startswith(f"the Dask scheduler {address} doesn't answer")
