"""One server in several processes, and its compiling in the background."""

import time
import urllib.request

import psutil
import pytest

import tieline
from tieline_server.server import Server

ANY_PORT = "127.0.0.1:0"
CLIENTS = 16  # at each door: so many all meet one of two processes once in 30,000 times


def until(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def helpers(process):
    return [one for one in process.children() if "tieline_server.helper" in one.cmdline()]


def test_processes_share_both_ports_the_queue_and_the_metrics(tmp_path):
    options = {"http": ANY_PORT, "metrics": ANY_PORT, "processes": 2, "workers": 1}
    with Server(ANY_PORT, tmp_path / "db", **options) as server:
        jobs, own = [], []
        for address in server.address, f"http://{server.http_address}":
            for _ in range(CLIENTS):
                with tieline.connect(address) as client:
                    argon = client.mixture("pr", "argon")
                    jobs.append(argon.submit("table", names="rho", T=300.0, p=1e5).id)
            tally = server.reception.metrics.tally()
            own.append(sum(row[3] for row in tally if row[:2] == ("calls", "SubmitJobs")))
        assert 0 < own[0] < CLIENTS
        assert 0 < own[1] - own[0] < CLIENTS
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        text = opener.open(f"http://{server.metrics_address}/metrics").read().decode()
        assert f'tieline_calls_total{{method="SubmitJobs",status="OK"}} {2.0 * CLIENTS}' in text
        with tieline.connect(server.address) as client:
            assert all(client.job(one).result(120).curves for one in jobs)
        with pytest.raises(tieline.UnavailableError, match="in use"):
            Server(server.address, tmp_path / "db", processes=2)
    assert helpers(psutil.Process()) == []


def test_a_process_that_dies_is_replaced_and_none_outlives_a_killed_server(serving):
    with serving(ANY_PORT, "--processes", "2", "--workers", "0") as (process, address):
        parent = psutil.Process(process.pid)
        [first] = helpers(parent)
        first.kill()
        until(lambda: not first.is_running() and helpers(parent))
        with tieline.connect(address) as client:
            assert client.models()
        [second] = helpers(parent)
    until(lambda: not second.is_running() or second.status() == psutil.STATUS_ZOMBIE)


def test_a_server_needs_a_process():
    with pytest.raises(tieline.InvalidInputError, match="processes: expected 1 to"):
        Server(ANY_PORT, processes=0)


def test_a_server_compiles_for_its_stored_packages_unasked(serving, tmp_path, monkeypatch):
    with tieline.local(tmp_path / "db") as client:
        client.save_package("gas", client.mixture("srk", ["methane", "ethane"]))
    monkeypatch.setenv("TIELINE_CACHE", str(tmp_path / "cache"))
    with serving(ANY_PORT, "--database", tmp_path / "db", "--workers", "0") as (process, _):
        until(lambda: [*tmp_path.glob("cache/kernels/srk.*")])
        compiling = psutil.Process(process.pid).children()
        process.terminate()
        assert process.wait(30) == 0
    assert compiling
    assert not any(one.is_running() for one in compiling)
