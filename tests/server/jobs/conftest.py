import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import tieline

DEADLINE = 120  # seconds; only a failing test waits this long


def until(condition, seconds=DEADLINE):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition was never met"
        time.sleep(0.02)
    return value


class Processes:
    """Starts processes that have the probe installed. A mark in their environment, which their
    descendants inherit, finds those too, even as orphans."""

    until = staticmethod(until)

    def __init__(self, site):
        self.mark, self.started = secrets.token_hex(8), []
        self.environment = os.environ | {"PYTHONPATH": str(site), "TEST_MARK": self.mark}

    def start(self, program, *arguments, environment=(), **options):
        command = [Path(sys.executable).with_name(program), *map(str, arguments)]
        process = psutil.Popen(command, env=self.environment | dict(environment), **options)
        self.started.append(process)
        return process

    def serve(self, database, *options, listen="127.0.0.1:0"):
        """Returns at once; `address` waits for it."""
        arguments = ["serve", "--listen", listen, "--database", database, *options]
        return self.start("tieline", *arguments, stdout=subprocess.PIPE, text=True)

    def address(self, server):
        return server.stdout.readline().split()[-1]

    def alive(self, word=""):
        """Those that still run, and have this word in their command."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if (
                    word in " ".join(process.cmdline())
                    and process.environ().get("TEST_MARK") == self.mark
                ):
                    found.append(process)
        return found

    def close(self):
        for process in self.alive():
            with suppress(psutil.Error):
                process.kill()
        for process in self.started:
            process.communicate()


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copy(Path(__file__).with_name("probe.py"), folder)
    (about := folder / "probe-1.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: probe\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[tieline.jobs]\nprobe = probe:PROBE\n")
    return folder


@pytest.fixture
def processes(site):
    yield (group := Processes(site))
    group.close()


@pytest.fixture(scope="session")
def queue(site, tmp_path_factory):
    """A client of a server that has one worker and the probe. Tests leave its queue empty."""
    group = Processes(site)
    server = group.serve(tmp_path_factory.mktemp("queue") / "tieline.db", "--workers", "1")
    with tieline.connect(address := group.address(server)) as client:
        client.address, client.processes = address, group
        yield client
    group.close()


@pytest.fixture
def log(tmp_path):
    """Where probes note each piece that they start."""

    class Log:
        path = str(tmp_path / "log")

        def entries(self):
            lines = Path(self.path).read_text().splitlines() if Path(self.path).exists() else []
            return [(name, int(piece), int(pid)) for name, piece, pid in map(str.split, lines)]

    return Log()
