"""Malformed and extreme requests for every call, at a server in another process.

A request is a valid one with a few fields replaced, so that it gets past the first checks.
`make fuzz` runs many more, from a new seed.
"""

import copy
import itertools
import math
import os

import grpc
import numpy as np
import pytest
from google.protobuf.descriptor import FieldDescriptor as Field
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import tieline_eos as eos
from tests.wire import METHODS, HttpWire, Wire, request
from tieline_proto.columns import pack, unpack
from tieline_proto.v1 import thermo_pb2

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "0"))
HANG = 120  # seconds, with room for a solver to compile
FAULTS = {"UNKNOWN", "INTERNAL", "UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED"}

SETTINGS = settings(
    max_examples=EXAMPLES or 25,
    derandomize=not EXAMPLES,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def mixture(*components, model="pr"):
    return {"model": model, "components": components or ["methane", "propane"]}


HALVES, STATE = [0.5, 0.5], {"T": 220, "p": 2e6}
ONE = {"mixture": mixture()}
PACKAGE = {"package": ONE}
LIQUID = {"label": "Liquid", "fraction": HALVES, **STATE}
PRESSURE = {"property": "pressure", "value": 2e6}
TUNED = mixture() | {
    "binary": [{"pair": ["C1", "C3"], "parameters": {"k_ij": 0.1}}],
    "pure": [{"component": "C3", "parameters": {"molar_mass_g_mol": 44}}],
}
CALCULATIONS = [
    ("Flash", {"z": HALVES, **STATE, "mixture": TUNED}),
    ("Properties", {"names": ["ln_phi", "dln_phi_dn", "cp"], "x": HALVES, **STATE}),
    ("Properties", {"names": ["p", "mu_res"], "x": HALVES, "T": 220, "rho": 1000}),
    ("Flash", {"z": HALVES, **STATE, "start": [220, 2e6, 1e3, 0.9, 0.1, 15e3, 0.3, 0.7]}),
    ("Flash", {"z": HALVES, "p": 2e6, "h": -1e4}),
    ("Flash", {"z": HALVES, "p": 2e6, "s": -60}),
    ("Flash", {"z": HALVES, "T": 220, "v": 1e-3}),
    ("Flash", {"z": HALVES, "u": -1e4, "v": 1e-3}),
    ("Flash", {"z": HALVES, "T": 220, "vapor_fraction": 0.5}),
    ("Stability", {"z": HALVES, **STATE}),
    ("BubblePoint", {"x": HALVES, "T": 220}),
    ("DewPoint", {"y": HALVES, "p": 2e6}),
    ("Saturation", {"x": [0, 1], "T": 220}),
    ("Saturation", {"x": [0, 1], "p": 1e5}),
    ("CriticalPoint", {"x": HALVES}),
    ("Azeotrope", {"T": 220, "mixture": mixture("CO2", "ethane")}),
    ("ThreePhase", {"T": 400, "mixture": mixture("water", "hexane")}),
    ("Partition", {"T": 150}),
    ("Properties", {"names": ["prandtl", "kinematic_viscosity"], "x": HALVES, **STATE}),
    ("SurfaceTension", {"x": HALVES, "T": 220}),
    ("InterfacialTension", {"x": [0.3, 0.7], "y": [0.95, 0.05], **STATE}),
]
JOBS = [
    {"kind": "table", "arguments": {"names": ["rho"], "x": HALVES, "T": [200, 300], "p": 1e5}},
    {"kind": "pxy", "arguments": {"T": 220}},
    {"kind": "fit_binary", "arguments": {"T": 220, "p": [2e6, 3e6], "x": [0.3, 0.5]}},
    {"kind": "compare", "arguments": {"T": 220, "x": [0.3], "viscosity": [2e-4]}},
    {"kind": "envelope", "arguments": {"z": HALVES}},
]
OTHERS = [
    ("DescribeMixture", {"mixture": TUNED}),
    (
        "SubmitJobs",
        {"jobs": [{"kind": "alkane_from_smiles", "arguments": {"smiles": "CCC", "T": 300}}]},
    ),
    ("ListComponents", {"names": ["C1"], "model": "pr"}),
    *(("SubmitJobs", {"jobs": [ONE | job]}) for job in JOBS),
    ("SavePropertyPackage", {"package": {"name": "fuzz", **ONE}, "replace": True}),
    (
        "EditParameters",
        {"model": "pr", "name": "fuzz", "dryRun": True, "components": [{"name": "new"}]}
        | {"rows": [{"components": ["C1", "new"], "parameters": {"k_ij": 0.1}}]},
    ),
    ("GetParameterSet", {"model": "pr", "revision": 1}),
    ("GetCompoundConstant", {"props": ["criticalPressure"], "comp_ids": ["propane"]}),
    (
        "GetTDependentProperty",
        {"props": ["vaporPressure.Dtemperature", "idealGasEntropy"], "T": 150},
    ),
    ("GetPDependentProperty", {"props": ["boilingPointTemperature"], "p": 1e5}),
    ("GetPhaseInfo", {"phase_label": "Vapor", "phase_attribute": "UserDescription"}),
    ("CalcAndGetLnPhi", {"phase_label": "Liquid", "mole_numbers": HALVES, "flags": 15, **STATE}),
    (
        "CalcSinglePhaseProp",
        {"props": ["entropy.DmolFraction", "activity"], "phase": LIQUID, "basis": "Mass"},
    ),
    (
        "CalcTwoPhaseProp",
        {"props": ["kvalue.Dmoles"], "phases": [LIQUID, LIQUID | {"label": "Vapor"}]},
    ),
    *(
        (
            "CalcEquilibrium",
            {"specification1": PRESSURE, "specification2": spec, "fraction": HALVES},
        )
        for spec in (
            {"property": "temperature", "value": 220},
            {"property": "phaseFraction", "basis": "Mass", "phase_label": "Vapor", "value": 0.5},
        )
    ),
]


def seeds(name):
    """Valid requests for a call, or at least its defaults."""
    if name in ("Batch", "Stream", "Single"):
        return [wrapped(name, request(one, ONE | fields)) for one, fields in CALCULATIONS]
    own = METHODS[name].input_type.fields_by_name
    start = PACKAGE if "package" in own else ONE if "mixture" in own else {}
    found = [start | fields for one, fields in CALCULATIONS + OTHERS if one == name]
    return [request(name, fields) for fields in found or [start]]


def wrapped(name, single):
    """As a batch of nine states, one more than the kernels take at once."""
    batch, states = thermo_pb2.BatchRequest(), 1 if name == "Single" else 9
    for field, value in single.ListFields():
        if field.type == Field.TYPE_DOUBLE and field.name != "p":
            column = np.array([value[:] if field.is_repeated else value] * states)
            pack({"T" if field.name == "t" else field.name: column}, batch.columns)
            single.ClearField(field.name)
    [kind] = (
        one for one in batch.calculation.DESCRIPTOR.fields if one.message_type == single.DESCRIPTOR
    )
    getattr(batch.calculation, kind.name).CopyFrom(single)
    return thermo_pb2.StreamRequest(batch=batch) if name == "Stream" else batch


def as_sent(name, message):
    """The call Single is damaged as a batch, whose data then move out of their columns."""
    if name != "Single":
        return message
    form = copy.deepcopy(message)
    for column in form.columns:
        column.ClearField("data")
    values = b"".join(column.data for column in message.columns)
    return thermo_pb2.SingleRequest(form=form.SerializeToString(), values=values)


EXTREMES = [0, -1, 1, 5e-324, 1e-300, 1e-30, 1e-9, 1e9, 1e30, 1e300, 1.7e308, math.inf, math.nan]
DOUBLES = st.sampled_from(EXTREMES) | st.floats() | st.floats(0, 1) | st.floats(1, 1e4)
WORDS = "T p x z start liquid vapor Liquid2 Mass Mole retrograde methane water k_ij Tc_K omega m"
TEXTS = st.sampled_from([*WORDS.split(), *eos.PROPERTIES, "", "\0", "é" * 9000, "²"]) | st.text()
SCALARS = {
    Field.TYPE_DOUBLE: DOUBLES,
    Field.TYPE_STRING: TEXTS,
    Field.TYPE_BOOL: st.booleans(),
    Field.TYPE_BYTES: st.binary(max_size=80),
    Field.TYPE_ENUM: st.integers(-1, 9),
    Field.TYPE_INT32: st.integers(-(2**31), 2**31 - 1),
    Field.TYPE_INT64: st.integers(-(2**63), 2**63 - 1),
    Field.TYPE_UINT32: st.integers(0, 20) | st.integers(0, 2**32 - 1),
    Field.TYPE_UINT64: st.integers(0, 2**64 - 1),
}


def damage(message, draw, depth=0):
    """Replace one value somewhere in a message. Numbers that are there are the likeliest."""
    if isinstance(message, thermo_pb2.Column) and draw(st.booleans()):
        shape = draw(st.just(message.shape[:2]) | st.lists(st.integers(0, 17), max_size=3))
        if math.prod(shape) < 5000:  # well-formed, so that it reaches the compiled code
            values = np.resize(draw(st.lists(DOUBLES, min_size=1, max_size=4)), shape)
            message.shape[:], message.data = shape, values.astype(float).tobytes()
        return
    present = [field for field, _ in message.ListFields()]
    numbers = [field for field in present if field.type == Field.TYPE_DOUBLE]
    if not (fields := [*numbers * 4, *present, *message.DESCRIPTOR.fields]) or depth > 7:
        return
    field = draw(st.sampled_from(fields))
    value = getattr(message, field.name)
    if draw(st.integers(0, 11)) == 11:
        message.ClearField(field.name)
    elif field.message_type and field.message_type.GetOptions().map_entry:
        key = draw(st.sampled_from([*sorted(value), "T"]) | TEXTS)
        kind = field.message_type.fields[1]
        if kind.message_type:
            damage(value[key], draw, depth + 1)
        else:
            value[key] = draw(SCALARS[kind.type])
    elif field.message_type and field.is_repeated:
        at = draw(st.integers(0, len(value)))
        damage(value[at] if at < len(value) else value.add(), draw, depth + 1)
    elif field.message_type:
        damage(value, draw, depth + 1)
    elif not field.is_repeated:
        setattr(message, field.name, draw(SCALARS[field.type]))
    elif value and draw(st.booleans()):
        value[draw(st.integers(0, len(value) - 1))] = draw(SCALARS[field.type])
    else:
        value[:] = draw(st.lists(SCALARS[field.type], max_size=17))


def assert_finite(values):
    """For one state. Only the padding of phases and of points may be NaN."""
    phases, points = (int(np.sum(values.get(name, 0))) for name in ("n_phases", "n_points"))
    for name, array in values.items():
        if phases and name in ("fraction", "x", "rho"):
            array = array[:phases]
        elif name.startswith("all_"):
            array = array[:points]
        assert (name == "K" and phases == 1) or not np.isnan(array).any(), name


def check(message):
    if isinstance(message, thermo_pb2.Answer):
        quantities = message.quantities.items()
        assert_finite({name: np.reshape(one.values, one.shape[:]) for name, one in quantities})
        return
    if isinstance(message, thermo_pb2.Error):
        assert message.cause != thermo_pb2.CAUSE_UNSPECIFIED
    if isinstance(message, thermo_pb2.BatchResponse):
        columns, failed = unpack(message.columns), {one.row for one in message.errors}
        for row in set(range(len(next(iter(columns.values()))))) - failed:
            assert_finite({name: column[row] for name, column in columns.items()})
    for field, value in message.ListFields():
        if field.type == Field.TYPE_DOUBLE:
            assert np.isfinite(value).all(), field.name
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            for one in value if field.is_repeated else [value]:
                check(one)


@pytest.fixture(scope="module")
def target(serving_door, door, tmp_path_factory):
    database = tmp_path_factory.mktemp("fuzz") / "tieline.db"
    options = ["--database", database, "--workers", "0", "--log-level", "error"]
    with serving_door("127.0.0.1:0", *options) as (_, address):
        if door == "http":
            yield HttpWire(address)
            return
        with grpc.insecure_channel(address) as channel:
            yield Wire(channel)


def send(target, name, messages):
    try:
        for response in target.open(name, messages, HANG):
            check(response)
    except grpc.RpcError as error:
        assert error.code().name not in FAULTS, error.details()


@pytest.mark.parametrize("name", METHODS)
def test_a_damaged_request_gets_an_answer_or_a_refusal(target, name):
    valid = seeds(name)

    @settings(SETTINGS, max_examples=SETTINGS.max_examples * min(len(valid), 6))
    @given(st.data())
    def run(data):
        message = type(valid[0])()
        message.CopyFrom(valid[data.draw(st.integers(0, len(valid) - 1))])
        for _ in range(data.draw(st.integers(1, 3))):
            damage(message, data.draw)
        if EXAMPLES and message.DESCRIPTOR.fields_by_name.get("mixture"):
            message.mixture.model = data.draw(st.sampled_from(sorted(eos.MODELS)))
        try:
            send(target, name, [as_sent(name, message)])
        except AssertionError as error:
            raise AssertionError(f"{error}\n{str(message)[:2000]}") from None

    run()


@SETTINGS
@given(st.lists(st.binary(max_size=40), max_size=2))
def test_so_do_any_bytes_and_any_number_of_messages(target, messages):
    for name in METHODS:
        send(target, name, messages)


def test_the_requests_are_valid_before_the_damage(target):
    for name in {name for name, _ in CALCULATIONS + OTHERS} - {"Azeotrope"} | {"Batch"}:
        statuses = [target.status(name, message) for message in seeds(name)]
        assert set(statuses) == {"OK"}, name
    assert target.status("Single", as_sent("Single", seeds("Single")[0])) == "OK"


ODD_SCALARS = [None, True, "", "\0", -1, 0, 1e300, math.nan]
ODDITIES = [*ODD_SCALARS, [], [[]], [None], ["a"], [[1], 1], {"a": 1}]


def test_a_job_takes_a_value_of_any_type_for_each_argument(target):
    """A Struct has no schema, so the wire checks nothing here."""
    for valid in seeds("SubmitJobs"):
        for name, value in itertools.product(sorted(valid.jobs[0].arguments), [*ODDITIES, ...]):
            message = copy.deepcopy(valid)
            if value is ...:
                message.jobs[0].arguments.fields[name].Clear()
            else:
                message.jobs[0].arguments[name] = value
            assert target.status("SubmitJobs", message) not in FAULTS, (name, value)
