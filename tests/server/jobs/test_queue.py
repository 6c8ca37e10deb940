"""The queue's calls, against one real server."""

import sqlite3
import time
from contextlib import closing

import grpc
import psutil
import pytest
from google.protobuf.json_format import ParseDict

import tieline
from tieline_proto.v1 import jobs_pb2 as pb
from tieline_proto.v1.jobs_pb2_grpc import JobServiceStub

WAIT = 120


def test_pieces_are_joined_in_order_and_progress_only_grows(queue):
    job = queue.submit("probe", pieces=5, sleep=0.05, labels={"run": 7})
    done = [one.info["pieces_done"] for one in queue.watch([job], WAIT)]
    assert done == sorted(done) and len(set(done)) > 2
    assert job.result().values["squares"] == [0, 1, 4, 9, 16]
    assert (job.state, job.progress, job.error) == ("succeeded", 1.0, None)
    assert job.info["version"] == tieline.__version__
    assert queue.job(job.id).labels == {"run": "7"}
    assert "squares.4,16" in job.result().to_csv()


def test_a_higher_priority_overtakes_even_a_job_under_way(queue, log, tmp_path):
    gate = tmp_path / "gate"
    jobs = [queue.submit("probe", name="long", pieces=2, gate=str(gate), log=log.path)]
    queue.processes.until(log.entries)
    jobs += queue.submit_many(
        {"kind": "probe", "name": name, "priority": priority, "log": log.path}
        for name, priority in {"low": -1, "first": 0, "second": 0, "high": 3}.items()
    )
    with pytest.raises(TimeoutError, match="still queued"):
        jobs[1].result(timeout=0.05)
    gate.touch()
    list(queue.watch(jobs, WAIT))
    order = [name for name, _, _ in log.entries()]
    assert order == ["long", "high", "long", "first", "second", "low"]


def test_cancelling_ends_the_work_and_a_retry_keeps_finished_pieces(queue, log, tmp_path):
    gate = tmp_path / "gate"
    job = queue.submit("probe", pieces=3, gate=str(gate), gate_from=2, log=log.path)
    worker = queue.processes.until(lambda: log.entries()[2:])[0][2]
    with pytest.raises(tieline.JobStateError, match="cancel it first"):
        job.delete()
    assert job.cancel()
    queue.processes.until(lambda: not psutil.pid_exists(worker), seconds=2)
    with pytest.raises(tieline.JobCancelledError):
        job.result()
    gate.touch()
    assert job.retry().result(WAIT).values["squares"] == [0, 1, 4]
    assert [piece for _, piece, _ in log.entries()] == [0, 1, 2, 2]
    assert not job.cancel()
    with pytest.raises(tieline.JobStateError, match="succeeded"):
        job.retry()
    job.delete()
    with pytest.raises(tieline.NotFoundError, match=job.id):
        job.result()


def test_faulty_jobs_fail_alone_with_their_reasons(queue, log):
    faults = [{"fault": "kill", "log": log.path}, {"fault": "refuse"}, {"fault": "bug"}]
    faults += [{"pieces": 9, "sleep": 0.1, "time_limit": 0.25}, {"sleep": 60, "time_limit": 0.2}]
    killer, refuser, buggy, many, slow, sound = queue.submit_many(
        {"kind": "probe", **arguments} for arguments in [*faults, {}]
    )
    assert sound.result(WAIT).values["squares"] == [0]
    with pytest.raises(tieline.Error, match=r"killed its worker 3 times \(signal 9"):
        killer.result()
    assert len(log.entries()) == 3
    with pytest.raises(tieline.NoSuchStateError, match="no such state"):
        refuser.result()
    assert "KeyError" in str(buggy.error) and "secret" not in str(buggy.error)
    for job, limit in ((slow, "0.2 s"), (many, "0.25 s")):
        with pytest.raises(tieline.LimitError, match=f"time limit of {limit}"):
            job.result()
    assert len(many.retry(time_limit=60).result(WAIT).values["squares"]) == 9


def test_a_key_makes_a_submission_safe_to_repeat(queue):
    first = queue.submit("probe", pieces=2, name="a", key="night 1")
    assert queue.submit("probe", name="a", pieces=2.0, key="night 1") == first
    with pytest.raises(tieline.InvalidInputError, match="different request"):
        queue.submit("probe", name="b", key="night 1")
    assert first.wait(WAIT) == "succeeded"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "tabel"}, "job 2 of 2: kind: unknown kind 'tabel'; the kinds are .*table"),
        ({"kind": "table"}, "table takes a mixture"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"priority": 2**40}, "priority"),
        ({"labels": {"a": "b\0"}}, "labels"),
        ({"labels": ["a"]}, "labels"),
        ({"key": "k" * 201}, "key"),
        ({"sleep": object()}, "sleep"),
    ],
)
def test_one_bad_request_refuses_the_whole_submission(queue, change, message):
    sound = {"kind": "probe", "labels": {"stored": "never"}}
    with pytest.raises(tieline.InvalidInputError, match=message):
        queue.submit_many([sound, sound | change])
    assert queue.jobs(labels={"stored": "never"}) == []


def test_a_client_with_only_the_stubs_submits_watches_pages_and_collects(queue):
    arguments = {"names": ["ln_phi"], "T": 300, "p": 5e6, "x": [1, 0]}
    mixture = {"model": "pc-saft", "components": ["methane", "ethane"]}
    job = {"kind": "table", "mixture": mixture, "arguments": arguments, "labels": {"by": "stubs"}}
    with grpc.insecure_channel(queue.address) as channel:
        stub = JobServiceStub(channel)
        submitted = stub.SubmitJobs(ParseDict({"jobs": [job] * 3}, pb.SubmitJobsRequest()))
        ids = [one.id for one in submitted.jobs]
        last = {one.job.id: one.job.state for one in stub.WatchJobs(pb.WatchJobsRequest(ids=ids))}
        assert last == dict.fromkeys(ids, pb.JOB_STATE_SUCCEEDED)
        query = {"labels": {"by": "stubs"}, "page_size": 2}
        first = stub.ListJobs(pb.ListJobsRequest(**query))
        second = stub.ListJobs(pb.ListJobsRequest(**query, page_token=first.next_page_token))
        assert [one.id for one in [*first.jobs, *second.jobs]] == ids[::-1]
        assert not second.next_page_token
        result = stub.GetJobResult(pb.GetJobResultRequest(id=ids[0])).result
        ln_phi = next(one for one in result.curves[0].columns if one.name == "ln_phi")
        feos = [-0.090120, -0.298870]
        assert memoryview(ln_phi.data).cast("d").tolist() == pytest.approx(feos, abs=1e-6)
        with pytest.raises(grpc.RpcError) as caught:
            list(stub.WatchJobs(pb.WatchJobsRequest(ids=["none"])))
        assert caught.value.code() == grpc.StatusCode.NOT_FOUND


def test_the_default_pool_listens_on_loopback_alone(queue):
    queue.submit("probe").result(WAIT)
    sockets = [one for process in queue.processes.alive() for one in process.net_connections()]
    assert {one.laddr.ip.removeprefix("::ffff:") for one in sockets} == {"127.0.0.1"}


def test_a_job_runs_with_the_parameters_of_its_submission_until_retention_ends(
    tmp_path, monkeypatch
):
    path, state = tmp_path / "tieline.db", {"T": 200.0, "p": 3e6}
    with tieline.local(path, workers=0) as client:
        argon = client.mixture("pr", ["argon"])
        job, expected = (
            argon.submit("table", names="rho", **state),
            argon.properties("rho", **state),
        )
        assert job.state == "queued"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE pure_row SET numbers = json_set(numbers, '$.omega', 0.3)")
    with tieline.local(path) as client:
        assert client.mixture("pr", ["argon"]).properties("rho", **state).rho != expected.rho
        result = client.job(job.id).result(WAIT)
        assert result.curves[0].rho == [expected.rho]
        assert result.parameters == client.job(job.id).parameters == argon.parameters
    monkeypatch.setenv("TIELINE_RETENTION", "0.01s")
    with tieline.local(path, workers=0) as client:
        waiting = client.mixture("pr", ["argon"]).submit("table", names="rho", **state)
        deadline = time.monotonic() + WAIT
        while client.jobs() != [waiting]:
            assert time.monotonic() < deadline
            time.sleep(0.05)


@pytest.mark.parametrize(
    ("name", "value"),
    [("WORKERS", "-1"), ("RETENTION", "soon"), ("TIME_LIMIT", "0"), ("SCHEDULER", "nowhere")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"TIELINE_{name}", value)
    with pytest.raises(tieline.InvalidInputError, match=name.lower()):
        tieline.local()
