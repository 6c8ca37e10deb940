"""Refusals under a cap on memory and time; and work that stops, or makes way."""

import itertools
import queue
import re
import resource
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import grpc
import numpy as np
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import tieline
from tests.wire import HttpWire, Wire, request
from tieline_eos.batch import in_pieces
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_proto import services
from tieline_proto.columns import pack
from tieline_server import limits
from tieline_server.rpc import gateway, read_timeout
from tieline_server.server import Server

HEADROOM = 1 << 30  # bytes that the capped server may add to what it starts with
DEADLINE = 20  # seconds; a refusal takes a fraction of one
ARGON = {"model": "pr", "components": ["argon"]}
NAMES = [f"fluid {i}" for i in range(128)]
CRITICAL = {"Tc_K": 300, "pc_Pa": 4e6, "omega": 0.1}
LARGEST = {
    "model": "pr",
    "components": NAMES,
    "pure": [{"component": one, "parameters": CRITICAL} for one in NAMES],
}


def batch(states, mixture=ARGON, names=("rho",)):
    properties = {
        "mixture": mixture,
        "names": names,
        "p": 1e5,
        "x": [1] * len(mixture["components"]),
    }
    message = request("Batch", {"calculation": {"properties": properties}})
    pack({"T": np.full(states, 300.0)}, message.columns)
    return message


def describe(**mixture):
    return "DescribeMixture", request("DescribeMixture", {"mixture": ARGON | mixture})


def hollow():
    """No bytes, and four billion states."""
    message = request("Batch", {"calculation": {"flash": {"mixture": ARGON, "T": 300, "p": 1e5}}})
    message.columns.add(name="start", shape=[4_000_000_000, 0])
    return "Batch", message


def grid():
    axis = list(range(300, 2300))
    arguments = {"names": ["rho"], "T": axis, "p": axis, "grid": True}
    job = {"kind": "table", "mixture": ARGON, "arguments": arguments}
    return "SubmitJobs", request("SubmitJobs", {"jobs": [job]})


EXCESSES = {
    "components: at most 128": lambda: describe(components=["C1"] * 100_000),
    "segments: at most 128": lambda: describe(pure=[{"component": "x", "segments": [{}] * 5000}]),
    "binary: at most 8,128": lambda: describe(binary=[{}] * 100_000),
    "at most 200 characters": lambda: describe(components=["C" * 1_000_000]),
    "the request: at most 2 MiB": lambda: describe(model="x" * 3_000_000),
    "calculation: at most 2 MiB": lambda: ("Batch", batch(1, names=["x" * 3_000_000])),
    "larger than max|at most 64 MiB": lambda: ("Batch", batch(9_000_000)),
    "at most 1,000,000, not 1,000,001": lambda: ("Batch", batch(1_000_001)),
    "not 4,000,000,000": hollow,
    "results of one message": lambda: ("Batch", batch(500_000, LARGEST, ["dln_phi_dn"])),
    "2,000,000 rows": grid,
    "at most 10,000": lambda: ("SubmitJobs", request("SubmitJobs", {"jobs": [{}] * 10_001})),
}


@pytest.fixture(scope="module")
def capped(serving_door, door):
    with serving_door("127.0.0.1:0", "--workers", "0") as (process, address):
        options = [("grpc.max_receive_message_length", -1)]
        with grpc.insecure_channel(address.rpartition("/")[2], options) as channel:
            wire = HttpWire(address) if door == "http" else Wire(channel)
            assert wire.status("Batch", batch(1)) == "OK"
            cap = psutil.Process(process.pid).memory_info().data + HEADROOM
            resource.prlimit(process.pid, resource.RLIMIT_DATA, (cap, cap))
            yield wire


@pytest.mark.parametrize("words", EXCESSES)
def test_an_excess_is_refused_in_little_time_and_memory(capped, words):
    name, message = EXCESSES[words]()
    with pytest.raises(grpc.RpcError) as caught:
        list(capped.open(name, [message], DEADLINE))
    assert caught.value.code().name in ("RESOURCE_EXHAUSTED", "INVALID_ARGUMENT")
    assert re.search(words, caught.value.details())


def test_what_is_at_the_limits_is_answered(capped):
    assert capped.status("Batch", batch(limits.STATES)) == "OK"
    flash = capped("Flash", mixture=LARGEST, z=[1] * 128, T=400, p=1e5)
    assert flash.answer.quantities["n_phases"].values == [1]


@contextmanager
def served(database=None):
    with (
        Server("127.0.0.1:0", database, http="127.0.0.1:0", workers=0) as server,
        grpc.insecure_channel(server.address) as channel,
        tieline.connect(server.address) as client,
    ):
        yield server, Wire(channel), client


def test_a_full_queue_refuses_new_jobs_but_not_repeated_ones(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "QUEUED_JOBS", 2)
    with served(tmp_path / "db") as (_, _, client):

        def submit(key):
            return client.mixture(**ARGON).submit("table", names="rho", T=300.0, p=1e5, key=key)

        first, second = submit("a"), submit("b")
        with pytest.raises(tieline.LimitError, match="at most 2 may be queued"):
            submit("c")
        assert submit("a") == first
        second.cancel()
        assert submit("c").state == "queued"


def test_batches_beyond_those_that_may_wait_are_refused(endless, monkeypatch):
    monkeypatch.setattr(limits, "WAITING_BYTES", 100)
    with served() as (_, wire, _):
        assert wire.status("Batch", slow_flash(), DEADLINE) == "RESOURCE_EXHAUSTED"


def test_the_cache_of_mixtures_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "CACHED_MIXTURES", 3)
    with tieline.local() as client:
        for k_ij in np.linspace(0, 0.1, 10):
            client.mixture("pr", ["C1", "C2"], binary=[{"pair": ["C1", "C2"], "k_ij": k_ij}])
        assert client._transport.engine.cached == 3


@pytest.fixture
def endless(monkeypatch):
    """Makes the flash a batch of a thousand seconds, and tells how many are under way."""
    running = []

    def flash(mixture, **_):
        running.append(None)
        try:
            in_pieces(lambda rows: time.sleep(0.01), 100_000, 1)
        finally:
            running.pop()

    monkeypatch.setitem(CALCULATIONS, "flash", replace(CALCULATIONS["flash"], solve=flash))
    return running


def until(condition):
    end = time.monotonic() + DEADLINE
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)


def slow_flash():
    message = request("Batch", {"calculation": {"flash": {"mixture": ARGON, "p": 1e5}}})
    pack({"T": np.full(100, 300.0)}, message.columns)
    return message


def test_a_passed_deadline_stops_the_work(endless, local):
    with served() as (server, _, client), tieline.connect(f"http://{server.http_address}") as http:
        for tl, T in itertools.product((local, client, http), (300.0, [300.0] * 100)):
            argon = tl.mixture(**ARGON)
            with pytest.raises(tieline.DeadlineError), tieline.deadline(0.1):
                argon.flash(T=T, p=1e5)
            until(lambda: not endless)


def test_a_real_batch_stops_at_its_deadline(local):
    mix = local.mixture("pc-saft", ["methane", "decane"])
    with pytest.raises(tieline.DeadlineError), tieline.deadline(0.1):
        mix.critical_point(x=np.random.default_rng(0).random((1_000_000, 2)))


def test_a_departed_client_stops_the_work(endless):
    with served() as (server, _, _):
        with grpc.insecure_channel(server.address) as channel:
            streamed = request("Stream", {})
            streamed.batch.CopyFrom(slow_flash())
            calls = (
                Wire(channel).open("Batch", [slow_flash()]),
                Wire(channel).open("Stream", [streamed]),
            )
            until(lambda: len(endless) == len(calls))
        until(lambda: not endless)


def test_long_work_at_the_http_door_holds_up_nobody_and_stops_when_its_client_leaves(endless):
    with served() as (server, _, _):
        wire = HttpWire(server.http_address)
        with closing(wire.connect()) as connection:
            path, kind = services.path(services.METHODS["Batch"]), "application/proto"
            connection.request(
                "POST", path, slow_flash().SerializeToString(), {"Content-Type": kind}
            )
            until(lambda: endless)
            assert wire.status("Batch", batch(1), DEADLINE) == "OK"
        until(lambda: not endless)


def test_calls_whose_requests_never_come_give_up_their_threads(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_TO_SEND_SMALL", 0.3)
    monkeypatch.setattr(read_timeout, "SWEEP", 0.05)
    silence = queue.SimpleQueue()
    with served() as (_, wire, _):
        calls = [
            wire.open("ListModels", iter(silence.get, None), DEADLINE)
            for _ in range(gateway.SMALL_THREADS + 1)
        ]
        assert {call.code().name for call in calls} == {"CANCELLED"}
        assert wire.status("ListModels", timeout=DEADLINE) == "OK"
    for _ in calls:
        silence.put(None)


def test_idle_streams_and_big_batches_starve_nothing(endless):
    with served() as (_, wire, client):
        inboxes = [queue.SimpleQueue() for _ in range(limits.STREAMS)]
        streams = [wire.open("Stream", iter(inbox.get, None)) for inbox in inboxes]
        batches = [wire.open("Batch", [slow_flash()]) for _ in range(2 * gateway.SMALL_THREADS)]
        try:
            for inbox, stream in zip(inboxes, streams, strict=True):
                inbox.put(b"")
                next(stream)
            until(lambda: len(endless) == limits.BATCHES)
            assert wire.status("Stream", timeout=DEADLINE) == "RESOURCE_EXHAUSTED"
            check = health_pb2_grpc.HealthStub(wire.channel).Check
            assert check(health_pb2.HealthCheckRequest(), timeout=DEADLINE).status == 1
            one = request("Properties", {"mixture": ARGON, "names": ["rho"], "T": 300, "p": 1e5})
            assert wire.status("Properties", one, DEADLINE) == "OK"
            with tieline.deadline(DEADLINE):
                assert pytest.approx(1) == client.mixture(**ARGON).properties("Z", T=300.0, p=1.0).Z
        finally:
            for call in streams + batches:
                call.cancel()
            for inbox in inboxes:
                inbox.put(None)
        until(lambda: not endless)
