"""Table jobs equal the direct calls, and their results reach files intact."""

import csv
import io
import json

import numpy as np
import pytest

import tieline
from tests.asserts import assert_array_equal

WAIT = 300  # a cold cache compiles the solvers first


@pytest.fixture(scope="module")
def mix(queue):
    return queue.mixture("pc-saft", ["C1", "C3"], binary=[{"pair": ["C1", "C3"], "k_ij": 0.01}])


def test_a_grid_in_several_pieces_equals_the_batch_with_its_failed_rows(mix):
    T, p, x = np.linspace(200, 400, 401), np.linspace(1e5, 1e7, 300), [0.3, 0.7]
    T[[3, 400]] = -1.0, np.nan
    job = mix.submit("table", names=["rho", "ln_phi"], p=p, T=T, x=x, grid=True)
    result, direct = job.result(WAIT), mix.properties(["rho", "ln_phi"], T=T[:, None], p=p, x=x)
    [table] = result.curves
    assert job.info["pieces"] == 2
    assert result.values["shape"] == [401, 300]
    assert_array_equal(table.ln_phi.reshape(401, 300, 2), direct.ln_phi, nan_at=~direct.ok)
    assert_array_equal(table.T, np.repeat(T, 300), nan_at=np.isnan(np.repeat(T, 300)))
    assert_array_equal(table.ok, direct.ok.ravel())
    assert list(result.errors) == [300 * i + j for i, j in direct.errors]
    assert isinstance(result.errors[900], tieline.InvalidInputError)


def test_flashes_of_rows_from_a_file_are_written_as_csv_and_json(mix, tmp_path):
    (rows := tmp_path / "rows.csv").write_text(
        "T [K],p [bar],z1\n280,95,0.7\n280,,0.7\n400,1,0.2\n"
    )
    result = mix.submit("table", rows=rows, max_phases=2).result(WAIT)
    direct = mix.flash(T=280.0, p=95e5, z=[0.7, 0.3])
    first, failed, gas = csv.DictReader(io.StringIO(result.to_csv(tmp_path / "out.csv")))
    assert float(first["x[2, methane]"]) == pytest.approx(direct.x[1, 0], rel=1e-12)
    assert float(first["rho[1] [mol/m3]"]) == pytest.approx(direct.rho[0], rel=1e-12)
    assert (failed["T [K]"], failed["ok"], failed["error"][:2]) == ("280.0", "False", "p ")
    assert (gas["n_phases"], gas["fraction[2]"]) == ("1", "")
    result.to_json(tmp_path / "out.json")
    document = json.loads((tmp_path / "out.json").read_text())
    assert document["curves"][0]["p"] == [95e5, None, 1e5]
    assert document["parameters"]["binary"][0]["parameters"] == {"k_ij": 0.01}


def test_a_pure_fluid_needs_no_composition_and_arrays_broadcast(queue):
    propane, T = queue.mixture("pr", ["propane"]), np.array([[250.0, 300.0], [350.0, 400.0]])
    result = propane.submit("table", calculation="saturation", T=T).result(WAIT)
    assert_array_equal(result.curves[0].p, propane.saturation(T=T).p.ravel(), nan_at=[0, 0, 0, 1])
    assert list(result.errors) == [3]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"names": ["roh"]}, "did you mean rho"),
        ({"names": [1]}, "names must be a list of names"),
        ({"calculation": "__import__"}, "calculation must be one of"),
        ({"calculation": "flash"}, "takes z, T, p.* not 'names'"),
        ({"T": None}, "T is required"),
        ({"T": "hot"}, "T must be numbers"),
        ({"T": [[1], [2, 3]]}, "equal length"),
        ({"T": []}, "not 0"),
        ({"T": [1, 2], "p": [1, 2, 3]}, "set grid"),
        ({"T": [1] * 2000, "p": [1] * 2000, "grid": True}, "not 4,000,000"),
        ({"x": [1, 2, 3]}, "x must have 2 values"),
        ({"rho": 1.0}, "exactly one of p and rho"),
        ({"phase": "solid"}, "phase must be one of"),
        ({"rows": "no such file.csv"}, "cannot read no such file.csv"),
    ],
)
def test_a_bad_table_is_refused_at_submission(mix, change, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        mix.submit("table", **{"names": "rho", "T": 300, "p": 1e5, "x": [1, 1]} | change)
