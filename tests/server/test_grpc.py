"""The server as a client in another language sees it, through the generated stubs alone."""

from dataclasses import replace

import grpc
import numpy as np
import pytest
from google.protobuf.json_format import ParseDict
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import tieline
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_proto.v1 import thermo_pb2 as pb
from tieline_proto.v1.thermo_pb2_grpc import ThermoServiceStub
from tieline_server.server import Server

MIXTURE = {"model": "pc-saft", "components": ["methane", "ethane", "propane"]}
LN_PHI = [-0.090120, -0.298870, -0.471916]  # feos 0.10.5, for the state below
REQUEST = {"mixture": MIXTURE, "names": ["ln_phi"], "T": 300, "p": 5e6, "x": [1, 0, 0]}


def request(**change):
    return ParseDict(REQUEST | change, pb.PropertiesRequest())


def column(name, values):
    values = np.array(values, "<f8")
    return pb.Column(name=name, shape=values.shape, data=values.tobytes())


def batch(*columns):
    return pb.BatchRequest(calculation={"properties": request(T=None)}, columns=columns)


@pytest.fixture(scope="module")
def channel(address):
    with grpc.insecure_channel(address) as channel:
        yield channel


@pytest.fixture
def stub(channel):
    return ThermoServiceStub(channel)


def test_a_request_typed_as_json_is_answered(stub):
    ln_phi = stub.Properties(request()).answer.quantities["ln_phi"]
    assert ln_phi.shape == [3]
    assert ln_phi.values[:] == pytest.approx(LN_PHI, abs=1e-6)


@pytest.mark.parametrize(
    ("change", "status", "field"),
    [
        ({"T": "NaN"}, "INVALID_ARGUMENT", "T"),
        ({"T": -5}, "INVALID_ARGUMENT", "T"),
        ({"T": None}, "INVALID_ARGUMENT", "T"),
        ({"x": [1, 1]}, "INVALID_ARGUMENT", "x"),
        ({"names": []}, "INVALID_ARGUMENT", "names"),
        ({"mixture": None}, "INVALID_ARGUMENT", "model"),
        ({"mixture": MIXTURE | {"model": "x" * 50_000}}, "NOT_FOUND", "model"),
        (
            {"mixture": MIXTURE | {"components": ["C1", "C2", "CH4"]}},
            "INVALID_ARGUMENT",
            "components",
        ),
        ({"p": None, "rho": 1e6}, "OUT_OF_RANGE", "rho"),
        ({"x": [0, 0, 1], "phase": "vapor"}, "FAILED_PRECONDITION", "vapor"),
    ],
)
def test_bad_input_gets_its_status_and_names_the_field(stub, change, status, field):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Properties(request(**change))
    assert caught.value.code().name == status
    assert field in caught.value.details()


def test_a_batch_joins_columns_to_the_shared_inputs(stub):
    response = stub.Batch(batch(column("T", [-1, 300])))
    ln_phi = np.frombuffer(response.columns[0].data).reshape(response.columns[0].shape)
    assert np.isnan(ln_phi[0]).all()
    assert ln_phi[1] == pytest.approx(LN_PHI, abs=1e-6)
    assert [(one.row, one.error.cause) for one in response.errors] == [(0, pb.CAUSE_INVALID_INPUT)]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ([pb.Column(name="T", shape=[2], data=bytes(15))], "15 bytes"),
        ([pb.Column(name="T", data=bytes(8))], "shape"),
        ([pb.Column(name="T", shape=[0] + [2**32 - 1] * 3)], "shape"),
        ([pb.Column(name="T", shape=[1], data=bytes(8), type=99)], "unknown type"),
        ([pb.Column(name="T", shape=[1], data=bytes(8), type=pb.ELEMENT_TYPE_INT64)], "doubles"),
        ([column("T", [[300]])], "shape [states]"),
        ([column("phase", [1])], "not 'phase'"),
        ([column("T", [300]), column("T", [300])], "twice"),
        ([column("T", [300]), column("p", [1e5])], "in the calculation too"),
    ],
)
def test_a_malformed_column_is_refused(stub, columns, message):
    with pytest.raises(grpc.RpcError) as caught:
        stub.Batch(batch(*columns))
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert message in caught.value.details()


def test_a_stream_answers_in_order_and_outlives_its_errors(stub):
    requests = [
        pb.StreamRequest(id=7, calculation={"properties": request(T=-1)}),
        pb.StreamRequest(id=8),
        pb.StreamRequest(id=9, calculation={"properties": request()}),
        pb.StreamRequest(id=10, batch=batch(column("T", [300, 310]))),
    ]
    responses = list(stub.Stream(iter(requests)))
    kinds = [(response.id, response.WhichOneof("response")) for response in responses]
    assert kinds == [(7, "error"), (8, "error"), (9, "answer"), (10, "batch")]
    assert responses[2].answer.quantities["ln_phi"].values[:] == pytest.approx(LN_PHI, abs=1e-6)


def test_reflection_lists_the_services_and_they_are_healthy(channel):
    services = set(ProtoReflectionDescriptorDatabase(channel).get_services())
    ours = {"tieline_proto.v1.CatalogService", "tieline_proto.v1.ThermoService"}
    assert services >= ours
    for service in ["", *ours]:
        check = health_pb2.HealthCheckRequest(service=service)
        response = health_pb2_grpc.HealthStub(channel).Check(check)
        assert response.status == response.SERVING
    watch = health_pb2_grpc.HealthStub(channel).Watch(check, timeout=60)
    assert next(watch).status == response.SERVING
    watch.cancel()


def test_a_port_in_use_is_not_shared(address):
    with pytest.raises(tieline.UnavailableError, match="in use"):
        Server(address)


def test_a_fault_is_logged_and_not_shown_to_the_client(monkeypatch, caplog):
    monkeypatch.setitem(
        CALCULATIONS,
        "properties",
        replace(CALCULATIONS["properties"], solve=lambda mixture, **_: 1 / 0),
    )
    with (
        Server("127.0.0.1:0") as server,
        grpc.insecure_channel(server.address) as channel,
        pytest.raises(grpc.RpcError) as caught,
    ):
        ThermoServiceStub(channel).Properties(request())
    assert caught.value.code() == grpc.StatusCode.INTERNAL
    assert "division" in caplog.text
    assert "division" not in caught.value.details()
