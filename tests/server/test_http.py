"""The HTTP door: the protocol, other sites' pages, and clients that are slow or wrong."""

import gzip
import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest

import tieline
from tests.wire import HttpWire
from tieline.cli import main
from tieline_proto import services
from tieline_server import limits
from tieline_server.connect import express
from tieline_server.connect.express import Express
from tieline_server.engine import Engine
from tieline_server.server import Server

ARGON = {"model": "pr", "components": ["argon"]}
STATE = {"mixture": ARGON, "names": ["rho"], "T": 300, "p": 1e5}
PATH = services.path(services.METHODS["Properties"])
JSON = {"Content-Type": "application/json"}


def post(address, body=STATE, headers=JSON, path=PATH, verb="POST"):
    with closing(HttpWire(address).connect()) as connection:
        data = json.dumps(body) if isinstance(body, dict) else body
        connection.request(verb, path, data, headers)
        response = connection.getresponse()
        return response.status, json.load(response), response.headers


def raw(address):
    host, port = address.rpartition("/")[2].split(":")
    return socket.create_connection((host, int(port)), 60)


def head(length, *more):
    lines = f"POST {PATH} HTTP/1.1", "Host: localhost", "Content-Type: application/json", *more
    return "\r\n".join([*lines, f"Content-Length: {length}", "", ""]).encode()


def buf_curl(address, name, message):
    buf, schema = Path(sys.executable).with_name("buf"), Path(__file__).parents[2] / "proto"
    url = address + services.path(services.METHODS[name])
    command = [buf, "curl", "--schema", schema, "--data", json.dumps(message), url]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_an_independent_client_gets_answers_errors_and_a_watch(http_address, local):
    wanted = local.mixture(**ARGON).properties("rho", T=300.0, p=1e5).rho
    found = json.loads(buf_curl(http_address, "Properties", STATE).stdout)
    assert found["answer"]["quantities"]["rho"]["values"] == [wanted]
    refused = buf_curl(http_address, "GetNumCompounds", {"package": {"name": "absent"}})
    error = json.loads(refused.stderr)
    assert (error["code"], error["details"][0]["type"]) == ("not_found", "google.rpc.ErrorInfo")
    table = {"kind": "table", "mixture": ARGON, "arguments": {"names": "rho", "T": 300, "p": 1e5}}
    [job] = json.loads(buf_curl(http_address, "SubmitJobs", {"jobs": [table]}).stdout)["jobs"]
    watch = buf_curl(http_address, "WatchJobs", {"ids": [job["id"]]})
    assert (watch.returncode, "JOB_STATE_SUCCEEDED" in watch.stdout.upper()) == (0, True)


def test_both_doors_and_the_local_engine_agree_bit_for_bit(local, remote, http):
    random = np.random.default_rng(0)
    T, z = random.uniform(150, 400, 30), random.random((30, 3))
    answers = []
    for client in local, remote, http:
        mix = client.mixture("pc-saft", ["methane", "propane", "hexane"])
        names = ["ln_phi", "rho", "a_res", "p"]
        batch = mix.properties(names, T=T, p=2e6, x=z)
        singles = [mix.properties(names, T=one, p=2e6, x=x) for one, x in zip(T, z, strict=True)]
        assert batch == {name: [one[name] for one in singles] for name in names}
        flashes, together = (
            [mix.flash(T=one, p=2e6, z=z[0]) for one in T],
            mix.flash(T=T, p=2e6, z=z[0]),
        )
        assert list(flashes[-1]) == list(together)
        for row, one in enumerate(flashes):
            assert all(
                np.array_equal(
                    one[k], together[k][row][: len(one[k])] if one[k].ndim else together[k][row]
                )
                for k in one
            )
        answers.append([batch, *flashes])
    assert answers[0] == answers[1] == answers[2]


def test_an_error_has_its_code_its_cause_and_its_message(http_address):
    status, body, headers = post(http_address, STATE | {"T": -1})
    assert (status, body["code"]) == (400, "invalid_argument")
    assert (body["message"], headers["tieline-cause"]) == (
        "T must be finite and above 0 K",
        "CAUSE_INVALID_INPUT",
    )
    assert post(http_address, headers=JSON | {"Connect-Timeout-Ms": "0"})[0] == 504


@pytest.mark.parametrize(
    ("request_", "status", "words"),
    [
        ({"headers": {"Content-Type": "text/plain"}}, 415, "Content-Type"),
        ({"headers": {"Content-Type": "application/x-www-form-urlencoded"}}, 415, "Content-Type"),
        ({"headers": {}}, 415, "application/json"),
        ({"headers": JSON | {"Origin": "https://site.invalid"}}, 403, "Origin"),
        ({"headers": JSON | {"Origin": "null"}}, 403, "Origin"),
        ({"headers": JSON | {"Origin": "http://127.0.0.1:1"}}, 403, "Origin"),
        (
            {"headers": JSON | {"Host": "site.invalid", "Origin": "http://site.invalid"}},
            403,
            "Host",
        ),
        ({"verb": "OPTIONS"}, 405, "POST"),
        ({"path": "/Properties"}, 404, "no call has this path"),
        ({"body": STATE | {"Temperature": 3}}, 400, "Temperature"),
        ({"body": "[1]"}, 400, "JSON object"),
        ({"body": "{"}, 400, "not a PropertiesRequest"),
        ({"body": b"\xff\xfe\xfd"}, 400, "not a PropertiesRequest"),
        ({"body": "[" * 100_000}, 400, "not a PropertiesRequest"),
        ({"body": " " * 3_000_000}, 429, "at most 2 MiB"),
        ({"headers": JSON | {"Connect-Timeout-Ms": "soon"}}, 400, "Timeout"),
        ({"headers": JSON | {"Content-Encoding": "br"}}, 501, "gzip"),
        ({"headers": JSON | {"Content-Encoding": "gzip"}}, 400, "gzip"),
        ({"headers": JSON | {"Padding": "x" * 1_000_000}}, 431, "headers"),
    ],
)
def test_what_is_no_call_of_ours_is_refused_with_the_reason(http_address, request_, status, words):
    found, body, headers = post(http_address, **request_)
    assert (found, words in body["message"]) == (status, True), body
    assert "Access-Control-Allow-Origin" not in headers


def test_a_page_of_the_server_itself_and_a_packed_request_are_answered(http_address):
    assert post(http_address, headers=JSON | {"Origin": http_address})[0] == 200
    packed, headers = gzip.compress(json.dumps(STATE).encode()), {"Content-Encoding": "gzip"}
    assert post(http_address, packed, JSON | headers)[0] == 200
    bomb = gzip.compress(bytes(limits.REQUEST_BYTES + 1), 1)
    assert post(http_address, bomb, JSON | headers)[0] == 429


def test_a_request_may_come_in_any_pieces_and_others_behind_it(http_address):
    body = json.dumps(STATE).encode()
    with raw(http_address) as sock:
        sock.sendall(head(len(body), "Expect: 100-continue"))
        assert sock.recv(100).startswith(b"HTTP/1.1 100")
        for byte in body + head(len(body)):
            sock.sendall(bytes([byte]))
        sock.sendall(body + head(len(body), "Connection: close") + body)
        assert sock.makefile("rb").read().count(b"HTTP/1.1 200 OK") == 3


def test_bytes_that_are_no_http_end_only_their_connection(http_address):
    with raw(http_address) as sock:
        sock.sendall(b"\x16\x03\x01 no request\r\n\r\n")
        assert sock.recv(1000).startswith(b"HTTP/1.1 400")
    assert post(http_address)[0] == 200


def test_silent_and_slow_clients_hold_up_nobody_and_lose_their_places(monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS", 20)
    monkeypatch.setattr(limits, "SECONDS_TO_SEND_SMALL", 0.5)
    with Server("127.0.0.1:0", http="127.0.0.1:0", workers=0) as server, ExitStack() as opened:
        socks = [opened.enter_context(raw(server.http_address)) for _ in range(30)]
        socks[-1].sendall(head(100) + b"{")
        socks[-2].sendall(b"POST /")
        assert post(server.http_address)[0] == 200
        assert socks[0].recv(1) == b""
        assert all(sock.recv(1000).startswith(b"HTTP/1.1 504") for sock in socks[-2:])


def test_without_the_flag_there_is_no_such_door(tmp_path):
    with Server("127.0.0.1:0", tmp_path / "db", workers=0) as server:
        assert server.http_address is None
        with (
            tieline.connect(f"http://{server.address}", retries=0) as client,
            pytest.raises(tieline.UnavailableError, match="gRPC or HTTP"),
        ):
            client.models()


@pytest.mark.parametrize("address", ["http://", "http://a:b", "http://ada:secret@localhost:1"])
def test_a_bad_address_is_refused_without_repeating_it(address):
    with pytest.raises(
        tieline.InvalidInputError, match=r"^address: expected http://HOST:PORT or \S+$"
    ):
        tieline.connect(address)


def test_the_command_line_takes_the_door_from_the_environment(http_address, monkeypatch, capsys):
    monkeypatch.setenv("TIELINE_SERVER", http_address)
    assert main(["health"]) == main(["saturation", "pr", "water", "-T", "373.15"]) == 0
    assert "rho_liquid" in capsys.readouterr().out


@pytest.mark.parametrize("door", ["address", "http_address"])
def test_a_client_that_waits_for_the_compiler_is_told(door, monkeypatch, caplog):
    from numba.core.compiler_lock import global_compiler_lock

    from tieline.transport import remote
    from tieline_eos.mixture import Mixture

    def slowly(mixture, compile_=Mixture.compile):
        with global_compiler_lock:
            end = time.monotonic() + 60
            while "is compiling" not in caplog.text and time.monotonic() < end:
                time.sleep(0.01)
        return compile_(mixture)

    monkeypatch.setattr(remote, "LONG_WAIT", 0.5)
    monkeypatch.setattr(Mixture, "compile", slowly)
    with Server("127.0.0.1:0", http="127.0.0.1:0", workers=0) as server:
        address = "http://" * (door != "address") + getattr(server, door)
        with tieline.connect(address) as client:
            assert pytest.approx(1) == client.mixture(**ARGON).properties("Z", T=300.0, p=1.0).Z
    assert f"{address} is compiling" in caplog.text


@pytest.mark.skipif(not Express.is_possible, reason="needs epoll")
def test_in_a_crowd_a_long_call_or_a_broken_request_holds_up_nobody(monkeypatch):
    entered, release, threads = threading.Event(), threading.Event(), []

    def ask(engine, method, request, original=Engine.ask):
        threads.append(threading.current_thread())
        if method == "ListModels":
            entered.set()
            release.wait(60)
        return original(engine, method, request)

    def call(connection, name="GetServerStatus"):
        connection.request("POST", services.path(services.METHODS[name]), b"{}", JSON)

    def status(connection):
        response = connection.getresponse()
        return response.read() and response.status

    def round_of(crowd):
        threads.clear()
        for connection in crowd:
            call(connection)
            assert status(connection) == 200
        return set(threads)

    monkeypatch.setattr(Engine, "ask", ask)
    monkeypatch.setattr(express, "SILENCE", 5.0)
    with Server("127.0.0.1:0", http="127.0.0.1:0", workers=0) as server, ExitStack() as opened:
        opened.callback(release.set)
        wire = HttpWire(server.http_address)
        slow, broken, *others = crowd = [
            opened.enter_context(closing(wire.connect())) for _ in range(6)
        ]
        assert any(len(round_of(crowd)) == 1 for _ in range(500))
        call(slow, "ListModels")
        assert entered.wait(60)
        broken.sock.sendall(b"\x16 no request\r\n\r\n")
        assert broken.sock.recv(1000).startswith(b"HTTP/1.1 400")
        round_of(others)
        release.set()
        assert status(slow) == 200
        round_of([slow, *others])
