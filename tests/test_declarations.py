"""The wire, the client and the results all agree with the declaration of each calculation."""

import inspect
import pydoc
import subprocess
import sys

import numpy as np
import pytest

import tieline
from tests.promises.interface import JOBS
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.jobs import job_kinds
from tieline_proto.v1 import thermo_pb2
from tieline_server.thermo import KINDS

SIZES = {"point": 4, "phase": 4, "component": 2}
TYPES = {"f": "float", "i": "int", "b": "bool"}


@pytest.fixture(params=CALCULATIONS.values(), ids=CALCULATIONS)
def calculation(request):
    return request.param


def arguments(calculation):
    return {one.name for one in (*calculation.inputs, *calculation.hints, *calculation.options)}


def test_the_contract_has_a_call_for_each_calculation_and_no_other():
    fields = thermo_pb2.Calculation.DESCRIPTOR.fields_by_name
    assert set(fields) == set(KINDS.values()) == set(CALCULATIONS)


def test_solver_message_and_method_take_what_is_declared(calculation):
    declared = arguments(calculation)
    assert set(inspect.signature(calculation.solve).parameters) == {"mixture", *declared}
    message = thermo_pb2.Calculation.DESCRIPTOR.fields_by_name[calculation.name].message_type
    assert set(message.fields_by_name) == {"mixture", *map(str.lower, declared)}
    method = getattr(tieline.Mixture, calculation.name)
    assert set(inspect.signature(method).parameters) == {"self", *declared}
    for option in calculation.options:
        for function in calculation.solve, method:
            default = inspect.signature(function).parameters[option.name].default
            assert default == option.default or option.name in calculation.required


def test_help_is_short_and_explains_every_argument_with_its_unit(calculation):
    text = pydoc.render_doc(getattr(tieline.Mixture, calculation.name), renderer=pydoc.plaintext)
    assert max(map(len, text.splitlines())) < 500
    lines = {line.split(":")[0].strip(): line for line in text.replace("³", "3").splitlines()}
    assert arguments(calculation) <= lines.keys()
    assert all(one.unit == "1" or one.unit in lines[one.name] for one in calculation.inputs)


def test_each_output_has_its_declared_type_axes_and_unit(local, calculation):
    mix = local.mixture("pr", ["methane", "ethane"])
    declared, seen = {one.name: one for one in calculation.outputs}, set()
    branches = {"branch": "all"} if "all_T" in declared and calculation.options else {}
    for example in calculation.examples:
        first = next(one.name for one in calculation.inputs if one.name in example)
        result = getattr(mix, calculation.name)(**example | branches | {first: [example[first]]})
        assert type(result).__annotations__.keys() == declared.keys()
        for name, values in result.items():
            axes = [SIZES[axis] for axis in declared[name].axes]
            if calculation.name == "three_phase" and "phase" in declared[name].axes:
                axes[declared[name].axes.index("phase")] = 3
            assert (values.shape, TYPES[values.dtype.kind]) == ((1, *axes), declared[name].type)
            assert result.units[name] == declared[name].unit
        seen |= result.keys()
    assert seen == declared.keys()


def test_a_job_declares_every_array_that_it_returns(remote):
    requests = (
        {"kind": kind, "mixture": remote.mixture("pr", names.split()), **given}
        for kind, (names, given) in JOBS.items()
        if names
    )
    for job in remote.submit_many(requests):
        result = job.result(300)
        declared = {one.name: one.unit for one in job_kinds()[job.kind].outputs(result.values)}
        assert result.units
        assert result.units.items() <= declared.items()


def test_a_flash_says_which_phase_is_the_vapour_even_if_it_is_the_denser(tl):
    mix = tl.mixture("pc-saft", ["carbon dioxide", "decane", "water"])
    assert mix.flash(T=300.0, p=1e6, z=[1, 1, 1]).is_vapor.tolist() == [True, False, False]
    assert mix.flash(T=300.0, p=1e6, z=[0, 1, 1]).is_vapor.tolist() == [False, False]
    heavy = [{"component": "heavy", "Tc_K": 190.6, "pc_Pa": 4.6e6, "omega": 0.01}]
    heavy[0]["molar_mass_g_mol"] = 400.0
    found = tl.mixture("pr", ["heavy", "hexadecane"], pure=heavy).flash(T=350, p=15e6, z=[9, 1])
    assert found.is_vapor.tolist() == [False, True]
    assert found.fraction[found.is_vapor] == found.vapor_fraction
    assert np.argmax(found.x[:, 0]) == 1


def test_a_type_checker_knows_the_fields_of_a_result(tmp_path):
    script = """import tieline
f = tieline.local().mixture("pr", ["C1"]).flash(T=100.0, p=1e5)
share: float = f.vapor_fraction
count: int = f.n_phases
print(f.T.shape, f.x[0, 0], f["anything"])
print(f.vapour_fracton)
async def later(mix: tieline.aio.Mixture) -> None:
    print((await mix.saturation(T=100.0)).rho_liqid)
"""
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "-c", script]
    found = subprocess.run(
        [*command, f"--cache-dir={tmp_path}", "--config-file="], capture_output=True, text=True
    )
    errors = [line for line in found.stdout.splitlines() if "error:" in line]
    assert [line.split(":")[1] for line in errors] == ["6", "8"], found.stdout + found.stderr
