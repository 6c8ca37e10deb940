"""An ordinary mistake in Python raises a `tieline.Error` that names its cause."""

import socket
import sys

import numpy as np
import pytest

import tieline

X = [0.5, 0.5]


@pytest.fixture(scope="module")
def names(remote, tmp_path_factory):
    """What the mistakes below are made with."""
    (points := tmp_path_factory.mktemp("mistakes") / "points.csv").write_text(
        "T [K],p,x1\n200,9,0.2"
    )
    mix = remote.mixture("pr", ["methane", "ethane"])
    job = mix.submit("table", names="rho", T=[300.0, 310.0], p=1e5, x=X)
    state = mix.properties("rho", T=300.0, p=1e5, x=X)
    given = {"tl": remote, "mix": mix, "job": job, "table": job.result(120), "state": state}
    return given | {"tieline": tieline, "np": np, "sys": sys, "points": points, "X": X}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("tieline.connect(50051)", "address: expected HOST:PORT"),
        ("tieline.connect('localhost')", "address: expected HOST:PORT"),
        ("tieline.connect('ftp://localhost:50051')", "address: expected HOST:PORT"),
        ("tieline.connect('localhost:99999')", "address: expected HOST:PORT"),
        ("tieline.connect(token=5)", "token: expected text"),
        ("tieline.connect(tls=5)", "tls: expected True"),
        ("tieline.connect(retries=-1)", "retries: expected a count"),
        ("tieline.local('localhost:50051')", "a server's address"),
        ("tieline.local(5)", "database: expected a URL"),
        ("tl.mixture('pr', {'methane', 'ethane'})", "a set has no order"),
        ("tl.mixture('pr', ['C1', 'C2'], binary=np.eye(2))", "binary: expected a list like"),
        ("tl.mixture('pr', ['C1'], pure=[{'Tc_K': 190}])", "pure: expected a list like"),
        ("mix.properties('rho', T='300 K', p=1e5, x=X)", "T: expected real numbers"),
        ("state['ln_phi']", "this result has rho, but no 'ln_phi'"),
        ("state.ln_phi", "this result has rho, but no 'ln_phi'"),
        ("table.curves[0]['y']", "this curve has T, p, x, rho, ok, but no 'y'"),
        ("tl.submit_many(5)", "jobs: expected a list like"),
        ("tl.jobs(5)", "state: expected names"),
        ("tl.jobs(limit='5')", "limit: expected a count"),
        ("list(tl.watch([job.id]))", "jobs: expected jobs"),
        ("job.result('5 s')", "timeout: expected seconds"),
        ("table.to_csv(sys.stdout)", "path: expected the name of a file"),
        ("table.to_csv(points.parent)", "cannot write .* Is a directory"),
        ("table.to_json(points / 'table.json')", "cannot write .* Not a directory"),
        ("table.plot(points.with_suffix('.pgf'))", "a plot's name ends in one of"),
        ("table.plot(ax=1)", "ax: expected axes"),
        ("table.plot(measured=5)", "path: expected the name of a file"),
        ("mix.read_measured(points, units='bar')", "units: expected a dictionary"),
        ("mix.read_measured(points, sheet=1)", "sheet: expected a name"),
        ("tl.save_package(mix, 'plant')", "mixture: expected one from"),
        ("tl.parameters.save_fit(job, 'lab')", "result: expected the result of a fit"),
        ("tl.parameters.remove('pr', 'lab', ['C1', 'C2'])", "components: expected one name or two"),
        ("tl.parameters.import_files(5)", "paths: expected files"),
        ("tl.parameters.edit_component('mine', heat_capacity=30)", "heat_capacity: expected"),
    ],
)
def test_a_mistake_is_named(names, mistake, message):
    with pytest.raises(tieline.Error, match=message):
        eval(mistake, names)


def test_a_missing_name_is_also_what_python_expects(names):
    state = names["state"]
    assert state.get("cp") is None and not hasattr(state, "cp") and "cp" not in state


def test_a_server_that_is_not_running_is_named():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        with (
            tieline.connect(address, retries=0) as tl,
            pytest.raises(tieline.UnavailableError, match=f"{address}: is `tieline serve` running"),
        ):
            tl.models()


def test_a_closed_local_client_says_so():
    with tieline.local() as tl:
        argon = tl.mixture("pr", "argon")
    with pytest.raises(tieline.UnavailableError, match="closed"):
        argon.properties("rho", T=300.0, p=1e5)
