"""Real processes, killed amid their work. `make failures` runs every pool on every database."""

import os
import re
import signal
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sqlalchemy as sa
import yaml

import tieline
from tests.ports import free_port
from tieline_db import open_database, schema

COMPOSE = Path(__file__).parents[3] / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
JOBS = 200
WAIT = 180

CAMPAIGNS, SHARED = [("postgresql", "Compose")], ["postgresql"]
if os.environ.get("ALL_FAILURES"):
    CAMPAIGNS += [("sqlite", "DefaultPool"), ("postgresql", "DefaultPool"), ("sqlite", "Compose")]
    SHARED += ["sqlite"]


class DefaultPool:
    """`tieline serve` alone. Its runner holds the Dask scheduler."""

    def __init__(self, processes, database):
        self.processes, self.database = processes, database
        self.address = f"127.0.0.1:{free_port()}"
        self.start_server()

    def start_server(self):
        self.server = self.processes.serve(self.database, "--workers", "2", listen=self.address)
        self.processes.address(self.server)

    def kill_worker(self):
        self.processes.alive("jobs.worker_process")[0].kill()

    def kill_scheduler(self):
        self.processes.alive("jobs.runner")[0].kill()

    def check_health(self):
        assert self.server.poll() is None

    def stop(self):
        self.server.terminate()
        assert self.server.wait(WAIT) == 0


class Compose(DefaultPool):
    """The commands of docker-compose.yml, on free ports of loopback, restarted as Docker would."""

    def __init__(self, processes, database):
        self.processes, self.database = processes, database
        self.ports = {old: str(free_port()) for old in ("50051", "8786", "8787", "8788")}
        self.address = f"127.0.0.1:{self.ports['50051']}"
        self.scheduler, self.workers = self.start("scheduler"), self.start_workers()
        self.start_server()

    def local(self, command):
        text = "\n".join(command).replace("0.0.0.0", "127.0.0.1")
        text = re.sub(r"(?<=//)scheduler|(?<=--host\n)scheduler", "127.0.0.1", text)
        return re.sub("|".join(self.ports), lambda port: self.ports[port[0]], text).split("\n")

    def start(self, service, **options):
        environment = {"TIELINE_DATABASE": self.database} if service == "server" else {}
        command = self.local(SERVICES[service]["command"])
        return self.processes.start(*command, environment=environment, **options)

    def start_workers(self):
        """Here the second finds its health port taken, and takes another."""
        return [self.start("worker") for _ in range(SERVICES["worker"]["deploy"]["replicas"])]

    def start_server(self):
        self.server = self.start("server", stdout=subprocess.PIPE, text=True)
        self.processes.address(self.server)

    def kill_worker(self):
        self.workers[0].kill()

    def kill_scheduler(self):
        self.scheduler.kill()
        for process in (self.scheduler, *self.workers):  # a worker ends with its scheduler
            process.wait(WAIT)
        self.scheduler, self.workers = self.start("scheduler"), self.start_workers()

    def check_health(self):
        for service in ("server", "scheduler", "worker"):
            command = self.local(SERVICES[service]["healthcheck"]["test"][1:])
            assert self.processes.start(*command).wait(WAIT) == 0

    def stop(self):
        super().stop()
        for process in (*self.workers, self.scheduler):
            process.terminate()
            process.wait(WAIT)


def submit(client, log):
    """Every fourth job has three pieces."""
    return client.submit_many(
        {"kind": "probe", "name": str(i), "pieces": 1 if i % 4 else 3, "sleep": 0.02}
        | {"log": log.path}
        for i in range(JOBS)
    )


def collect(jobs):
    for i, job in enumerate(jobs):
        assert job.result(WAIT).values == {"name": str(i), "squares": [0] if i % 4 else [0, 1, 4]}


@pytest.mark.parametrize(("database", "pool"), CAMPAIGNS, indirect=["database"])
def test_kills_amid_200_jobs_lose_none_and_leave_no_orphan(processes, database, pool, log):
    system = globals()[pool](processes, database)

    def kill_server():
        system.server.kill()
        system.server.wait()
        system.start_server()

    with tieline.connect(system.address) as client, ThreadPoolExecutor(1) as thread:
        collected = thread.submit(collect, submit(client, log))  # it waits through it all
        for kill in (system.kill_worker, system.kill_scheduler, kill_server):
            goal = len(log.entries()) + 30
            processes.until(lambda goal=goal: len(log.entries()) >= goal)
            assert client.jobs("queued", limit=1)
            kill()
        collected.result()
        assert len(client.jobs("succeeded")) == JOBS
        argon = client.mixture("pr", ["argon"])
        table = argon.submit("table", names="rho", T=200.0, p=3e6).result(WAIT)
        assert table.curves[0].rho == [argon.properties("rho", T=200.0, p=3e6).rho]
    system.check_health()
    starts = Counter((name, piece) for name, piece, _ in log.entries())
    assert starts.total() - len(starts) <= 3 * 2  # a kill costs at most the two pieces under way
    with open_database(database).connect() as connection:
        assert len(connection.scalars(sa.select(schema.job_result.c.job)).all()) == JOBS + 1
    system.stop()
    processes.until(lambda: not processes.alive(), seconds=10)


@pytest.mark.parametrize("database", SHARED, indirect=True)
def test_two_servers_share_a_ledger_and_one_drains_on_sigterm(processes, database, log, tmp_path):
    servers = [processes.serve(database, "--workers", "1") for _ in range(2)]  # a first start, too
    first, second = (tieline.connect(processes.address(server)) for server in servers)
    gate = tmp_path / "gate"
    with first, second:
        held = first.submit_many([{"kind": "probe", "gate": str(gate), "log": log.path}] * 2)
        processes.until(lambda: len(log.entries()) == 2)  # so each server holds one
        jobs = [second.job(job.id) for job in submit(first, log)]
        gate.touch()
        processes.until(lambda: len(log.entries()) > 200)
        servers[0].send_signal(signal.SIGTERM)
        assert servers[0].wait(WAIT) == 0
        collect(jobs)
        assert [second.job(job.id).state for job in held] == ["succeeded"] * 2
    work = log.entries()[2:]
    assert len(work) == len({(name, piece) for name, piece, _ in work}) == JOBS * 3 // 2
    assert len({pid for _, _, pid in work}) == 2
    assert len(processes.alive("jobs.")) == 2  # the second server's runner and worker process


SCRIPT = """
import os, sys, time, tieline
tl = tieline.local(sys.argv[1])
print("started", flush=True)
job = tl.submit("probe", pieces=2, gate=sys.argv[2], gate_from=1, log=sys.argv[3], key="once")
print(job.result(120).values["squares"])
"""


def test_a_bare_script_that_is_killed_leaves_no_process_and_resumes(processes, log, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    command = ["python", script, tmp_path / "tieline.db", tmp_path / "gate", log.path]
    first = processes.start(*command)
    processes.until(lambda: len(log.entries()) == 2)
    first.kill()
    processes.until(lambda: not processes.alive(), seconds=10)
    (tmp_path / "gate").touch()
    second = processes.start(*command, stdout=subprocess.PIPE, text=True)
    assert second.stdout.read() == "started\n[0, 1]\n"
    assert second.wait() == 0
    assert [piece for _, piece, _ in log.entries()] == [0, 1, 1]
    assert not processes.alive()


def test_the_compose_file_is_valid_and_publishes_only_the_server(processes):
    check = processes.start("check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE)
    assert check.wait(WAIT) == 0
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"server": ["${TIELINE_PUBLISH:-127.0.0.1}:50051:50051"]}
    assert all("healthcheck" in service for service in SERVICES.values())
