"""TLS, tokens, scopes and owners, on servers that listen on loopback."""

import json
import queue
import socket
import subprocess
import urllib.request
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path
from types import SimpleNamespace

import grpc
import pytest
import yaml
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from grpc_reflection.v1alpha import reflection_pb2
from prometheus_client.parser import text_string_to_metric_families

import tieline
from tests.wire import METHODS, HttpWire, Wire, request
from tieline.cli import main
from tieline_proto import services
from tieline_proto.scopes import Scope
from tieline_server import access, tokens
from tieline_server.engine import NEEDED_SCOPES
from tieline_server.listening import Security
from tieline_server.server import Server

TABLE = {"names": "rho", "T": 300.0, "p": 1e5}


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """The files of a self-signed certificate and of its key."""
    folder = tmp_path_factory.mktemp("tls")
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name, day = x509.Name.from_rfc4514_string("CN=tieline"), timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    hosts = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    certificate = builder.add_extension(hosts, False).sign(key, hashes.SHA256())
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (folder / "certificate").write_bytes(certificate.public_bytes(pem))
    (folder / "key").write_bytes(key.private_bytes(pem, form, serialization.NoEncryption()))
    return folder / "certificate", folder / "key"


@pytest.fixture(scope="module")
def shared(pair, tmp_path_factory, door):
    """A guarded server, and the ways to one of its doors."""
    database = tmp_path_factory.mktemp("shared") / "tieline.db"
    options = {"security": Security(*pair, tokens=True), "metrics": "127.0.0.1:0", "workers": 0}
    trust = grpc.ssl_channel_credentials(pair[0].read_bytes())
    with (
        Server("127.0.0.1:0", database, http="127.0.0.1:0", **options) as server,
        grpc.secure_channel(server.address, trust) as channel,
    ):
        address = f"https://{server.http_address}" if door == "http" else server.address

        def token(owner, scope):
            return tokens.create(database, owner, scope)

        def client(owner, scope):
            return tieline.connect(address, tls=pair[0], token=token(owner, scope))

        def wire(secret=None):
            return HttpWire(address, secret, pair[0]) if door == "http" else Wire(channel, secret)

        methods = services.METHODS if door == "http" else METHODS  # it has no reflection
        yield SimpleNamespace(**locals())


def test_no_call_but_health_is_open_without_a_token(shared, pair, monkeypatch):
    admin = Wire(shared.channel, shared.token("root", "admin"))
    [served] = admin.open(
        "ServerReflectionInfo", [reflection_pb2.ServerReflectionRequest(list_services="")]
    )
    walked = {method.containing_service.full_name for method in METHODS.values()}
    assert {one.name for one in served.list_services_response.service} == {
        *walked,
        "grpc.health.v1.Health",
    }
    for stranger in (shared.wire(), shared.wire("tl_guess")):
        assert {stranger.status(name) for name in shared.methods} == {"UNAUTHENTICATED"}
    monkeypatch.setenv("TIELINE_TLS", str(pair[0]))
    assert main(["health", "--server", shared.address]) == 0


@pytest.mark.parametrize("scope", Scope)
def test_a_scope_opens_its_own_calls_and_no_others(shared, scope):
    assert NEEDED_SCOPES.keys() == METHODS.keys()
    wire = shared.wire(shared.token("someone", scope.name))
    refused = {name for name in shared.methods if wire.status(name) == "PERMISSION_DENIED"}
    assert refused == {name for name, needed in NEEDED_SCOPES.items() if needed > scope}
    if scope is Scope.READ:
        changing = ("Save", "Delete", "Submit", "Cancel", "Retry", "Import", "Put", "Create")
        assert refused >= {name for name in METHODS if name.startswith(changing)}


def test_a_call_with_no_scope_is_closed_even_to_an_admin(shared, monkeypatch):
    monkeypatch.delitem(NEEDED_SCOPES, "ListModels")
    with shared.client("root", "admin") as admin, pytest.raises(tieline.ForbiddenError):
        admin.models()


def test_only_its_owner_or_an_admin_sees_a_job(shared):
    with (
        shared.client("ada", "submit") as ada,
        shared.client("ada", "read") as reader,
        shared.client("bob", "submit") as bob,
        shared.client("root", "admin") as admin,
    ):
        hers, his = (
            one.mixture("pr", "argon").submit("table", key="run 1", **TABLE) for one in (ada, bob)
        )
        assert ada.jobs() == reader.jobs() == [hers]
        assert (bob.jobs(), admin.jobs()) == ([his], [his, hers])
        assert (hers.info["owner"], hers.info["key"]) == ("ada", "run 1")
        assert ada.mixture("pr", "argon").submit("table", key="run 1", **TABLE) == hers
        wire = shared.wire(shared.token("bob", "submit"))
        for name in ("GetJob", "GetJobResult", "CancelJob", "RetryJob", "DeleteJob"):
            assert wire.refusal(name, id=hers.id).code().name == "NOT_FOUND"
        assert wire.refusal("WatchJobs", ids=[his.id, hers.id]).code().name == "NOT_FOUND"
        assert hers.state == "queued"
        assert admin.job(hers.id).cancel()
        assert his.cancel()


def test_revoking_a_token_ends_its_open_streams(shared, monkeypatch, capsys):
    monkeypatch.setattr(access, "RECHECK", 0)
    database = ["--database", str(shared.database)]
    assert main(["tokens", "create", "eve", "--scope", "submit", *database]) == 0
    secret = capsys.readouterr().out.strip()
    wire, requests = shared.wire(secret), queue.SimpleQueue()
    table = {"kind": "table", "mixture": {"model": "pr", "components": ["C1"]}, "arguments": TABLE}
    [job] = wire("SubmitJobs", jobs=[table]).jobs
    stream = Wire(shared.channel, secret).open("Stream", iter(requests.get, None))
    watch = wire.open("WatchJobs", [request("WatchJobs", {"ids": [job.id]})])
    requests.put(b"")
    next(stream), next(watch)
    assert main(["tokens", "revoke", "eve", *database]) == 0
    requests.put(b"")
    for call in (stream, watch):
        with pytest.raises(grpc.RpcError, match="revoked"):
            next(call)
    requests.put(None)
    assert main(["tokens", "list", *database]) == 0
    assert "eve" in (listing := capsys.readouterr().out)
    stored = b"".join(path.read_bytes() for path in shared.database.parent.iterdir())
    assert secret[-64:].encode() not in stored + listing.encode()


def test_a_client_is_told_what_it_lacks(shared, pair):
    address = shared.address
    with (
        tieline.connect(address, tls=pair[0]) as client,
        pytest.raises(tieline.AuthenticationError),
    ):
        client.models()
    for tls in (False, True):  # no TLS, and an authority that did not sign
        with (
            tieline.connect(
                address if tls else address.replace("https", "http"), tls=tls, retries=0
            ) as client,
            pytest.raises(tieline.UnavailableError, match="TLS"),
        ):
            client.models()


def test_a_token_is_not_sent_to_another_machine_in_the_clear(monkeypatch):
    monkeypatch.delattr(grpc, "insecure_channel")
    with pytest.raises(tieline.InvalidInputError, match="unencrypted"):
        tieline.connect("server.invalid:50051", token="tl_secret")
    with pytest.raises(tieline.InvalidInputError, match="unencrypted"):
        tieline.connect("http://server.invalid:8051", token="tl_secret")


@pytest.mark.parametrize("listen", ["0.0.0.0:0", "[::]:0", "server.invalid:0"])
def test_listening_beyond_loopback_needs_tls_and_tokens(listen, pair, monkeypatch):
    monkeypatch.delattr(grpc, "server")  # so that no socket can be opened
    monkeypatch.delattr(socket, "create_server")
    for security in (Security(), Security(*pair), Security(tokens=True)):
        with pytest.raises(tieline.InvalidInputError, match="--insecure"):
            Server(listen, security=security)
        with pytest.raises(tieline.InvalidInputError, match=r"^http: .*--insecure"):
            Server("127.0.0.1:0", http=listen, security=security)
    with pytest.raises(tieline.InvalidInputError, match="metrics"):
        Server("127.0.0.1:0", metrics=listen)
    Security(*pair, tokens=True).check(listen, None)
    Security(insecure=True).check(listen, listen)


def test_bad_tls_files_are_named(pair):
    for files, words in [
        (pair[::-1], "not a PEM"),
        ((pair[0], "absent"), "absent"),
        (pair[:1], "both"),
    ]:
        with pytest.raises(tieline.InvalidInputError, match=words):
            Server("127.0.0.1:0", security=Security(*files))


def test_metrics_count_calls_failures_and_the_queue(shared):
    def scrape():
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        text = opener.open(f"http://{shared.server.metrics_address}/metrics").read().decode()
        samples = (one for family in text_string_to_metric_families(text) for one in family.samples)
        return {(one.name, *one.labels.values()): one.value for one in samples}

    before = scrape()
    with shared.client("meter", "submit") as client:
        argon = client.mixture("pr", "argon")
        argon.properties("rho", T=[300.0, -1.0, -2.0], p=1e5)
        argon.properties("rho", T=300.0, p=1e5)
        job = argon.submit("table", **TABLE)
        after = scrape()
        job.cancel()
    for key, growth in {
        ("tieline_calls_total", "Batch", "OK"): 1,
        ("tieline_calls_total", "Single", "OK"): 1,
        ("tieline_call_seconds_count", "Batch"): 1,
        ("tieline_failed_states_total", "properties", "invalid_input"): 2,
        ("tieline_jobs", "queued"): 1,
    }.items():
        assert after[key] - before.get(key, 0) == growth, key


def test_the_settings_of_the_compose_file_guard_a_server_that_logs_json(serving, pair, monkeypatch):
    compose = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())
    for name, value in compose["services"]["server"]["environment"].items():
        if name.startswith(("TIELINE_TLS", "TIELINE_TOKENS")):
            monkeypatch.setenv(name, value.replace("/run/secrets", str(pair[0].parent)))
    with serving(stderr=subprocess.PIPE) as (process, address):
        assert main(["health", "--server", address]) == 0
        with (
            tieline.connect(address, token="tl_wrong") as client,
            pytest.raises(tieline.AuthenticationError),
        ):
            client.models()
        process.terminate()
        log = process.stderr.read()
    start, refusal = [json.loads(line) for line in log.splitlines() if line.startswith("{")][:2]
    assert (start["tls"], start["tokens"]) == (True, True)
    assert (refusal["method"], refusal["status"]) == ("ListModels", "UNAUTHENTICATED")
    assert "tl_wrong" not in log
