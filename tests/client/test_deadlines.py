"""asyncio, deadlines and retries."""

import asyncio
import inspect
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import numpy as np
import pytest

import tieline
from tests.asserts import assert_array_equal
from tests.ports import free_port
from tieline import aio
from tieline.transport import remote as transport
from tieline_server.server import Server

T = np.linspace(200.0, 400.0, 50)


def test_asyncio_gives_the_same_answers_and_errors(address, remote):
    async def run():
        async with aio.connect(address) as tl:
            mix = await tl.mixture("pr", ["argon"])
            singles = await asyncio.gather(*(mix.properties("rho", T=one, p=1e6) for one in T))
            with pytest.raises(tieline.InvalidInputError):
                await mix.properties("rho", T=-1.0, p=1e6)
            with pytest.raises(tieline.DeadlineError), tieline.deadline(0):
                await tl.models()
            job = await tl.submit("table", mixture=mix, names="rho", T=T, p=1e6)
            table, batch = await job.result(120), await mix.properties("rho", T=T, p=1e6)
            return [one.rho for one in singles], batch.rho, table.curves[0].rho

    for values in asyncio.run(run()):
        assert_array_equal(values, remote.mixture("pr", "argon").properties("rho", T=T, p=1e6).rho)


def test_a_cancelled_task_stops_its_batch_and_a_wait_times_out(tmp_path):
    async def run(tl):
        async with tl:
            mix = await tl.mixture("pc-saft", ["methane", "decane"])
            job = await mix.submit("table", names="rho", T=300.0, p=1e5, x=[1, 1])
            with pytest.raises(tieline.WaitTimeoutError, match="queued"):
                await job.wait(0)
            hours_of_work = mix.critical_point(x=np.full((2_000_000, 2), 0.5))
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(hours_of_work, 0.3)
            await asyncio.wait_for(asyncio.to_thread(tl._threads.shutdown), 200)

    asyncio.run(run(aio.local(tmp_path / "db", workers=0)))
    with Server("127.0.0.1:0", tmp_path / "db", http="127.0.0.1:0", workers=0) as server:
        for address in server.address, f"http://{server.http_address}":
            asyncio.run(run(aio.connect(address)))


def test_every_calculation_has_an_asyncio_form():
    for name, _ in inspect.getmembers(tieline.Mixture, inspect.isfunction):
        assert name.startswith("_") or inspect.iscoroutinefunction(getattr(aio.Mixture, name))


def test_calls_wait_out_a_restart(tmp_path, door):
    place = f"127.0.0.1:{free_port()}"
    doors = {"listen": "127.0.0.1:0", "http": place} if door == "http" else {"listen": place}
    with Server(**doors, database=tmp_path / "db", workers=0):
        client = tieline.connect("http://" * (door == "http") + place, retries=20)
        mix = client.mixture("pr", "argon")
        before = [mix.properties("rho", T=one, p=1e6).rho for one in (300.0, T)]
    with client, ThreadPoolExecutor() as threads:
        during = [threads.submit(mix.properties, "rho", T=one, p=1e6) for one in (300.0, T)]
        with pytest.raises(tieline.DeadlineError), tieline.deadline(0.2):
            client.models()
        with Server(**doors, database=tmp_path / "db", workers=0):
            for call, expected in zip(during, before, strict=True):
                assert_array_equal(call.result().rho, expected)
            assert mix.properties("rho", T=300.0, p=1e6).rho == before[0]


@contextmanager
def unavailable():
    """A server that loses every call, and the list of those."""
    calls = []

    class Handler(grpc.GenericRpcHandler):
        def service(self, details):
            calls.append(details.method)
            return grpc.unary_unary_rpc_method_handler(
                lambda _, context: context.abort(grpc.StatusCode.UNAVAILABLE, "gone")
            )

    server = grpc.server(ThreadPoolExecutor(2), [Handler()])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    with tieline.connect(f"127.0.0.1:{port}", retries=3) as client:
        yield client, calls
    server.stop(0).wait()


@pytest.mark.parametrize(
    ("call", "tries"),
    [
        (lambda tl: tl.models(), 4),
        (lambda tl: tl.submit("table", key="once"), 4),
        (lambda tl: tl.submit("table"), 1),
        (lambda tl: tl.delete_package("old"), 1),
    ],
)
def test_only_a_call_that_is_safe_to_repeat_is_retried(monkeypatch, call, tries):
    pauses = []
    monkeypatch.setattr(transport, "time", type("Clock", (), {"sleep": pauses.append}))
    with unavailable() as (client, calls), pytest.raises(tieline.UnavailableError):
        call(client)
    assert len(calls) == tries
    assert pauses == pytest.approx([0.1, 0.2, 0.4][: tries - 1], rel=0.21)
