"""Each diagram through the queue, and what its plot shows."""

import csv
import io

import numpy as np
import pytest

import tieline
from tests.asserts import assert_allclose, assert_array_equal

WAIT = 400  # a cold cache compiles the solvers first
TYPE_III = {"components": ["N2", "C2"], "binary": [{"pair": ["N2", "C2"], "k_ij": 0.04}]}
REQUESTS = {
    "critical_line": (TYPE_III, {}),
    "global_diagram": (TYPE_III, {}),
    "pxy": (TYPE_III, {"T": 125.0}),
    "txy": ({"components": ["C3", "C4"]}, {"p": 1e6}),
    "ternary": ({"components": ["C1", "C2", "C3"]}, {"T": 250.0, "p": 7.5e6}),
    "envelope": ({"components": ["C1", "C2"]}, {"z": [0.85, 0.15]}),
    "coexistence": ({"components": ["C3"]}, {}),
    "inversion": ({"components": ["N2"]}, {}),
}


@pytest.fixture(scope="module")
def results(queue):
    jobs = queue.submit_many(
        {"kind": kind, "mixture": queue.mixture("pc-saft", **mixture), **arguments}
        for kind, (mixture, arguments) in REQUESTS.items()
    )
    return {job.kind: job.result(WAIT) for job in jobs}


def drawn(figure, label):
    """The points of all lines that have this label."""
    points = np.vstack(
        [one.get_xydata() for one in figure.axes[0].lines if one.get_label() == label]
    )
    return points[np.isfinite(points).all(axis=1)]


@pytest.mark.parametrize("kind", REQUESTS)
def test_every_point_reaches_the_csv_file_and_a_plot_is_saved(results, kind, tmp_path):
    result = results[kind]
    rows = list(csv.DictReader(io.StringIO(result.to_csv())))
    for number, curve in enumerate(result.curves):
        assert curve.start and curve.end
        own = [row for row in rows if (row["curve"], row["kind"]) == (str(number), curve.kind)]
        assert_array_equal([float(row["p [Pa]"]) for row in own], curve["p"])
    result.plot(tmp_path / "plot.svg")
    assert result.components[0] in (tmp_path / "plot.svg").read_text()


def test_special_points_are_drawn_where_feos_has_them_in_the_axes_units(results):
    figure = results["envelope"].plot()
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == ("$T$ / K", "$p$ / MPa")
    assert_allclose(drawn(figure, "critical point"), [[218.359, 6.13164]], rtol=1e-5)
    line = drawn(results["pxy"].plot(), "three phases")
    assert_allclose(line, [[x, 3.01484] for x in (0.3497, 0.9679, 0.9984)], atol=1e-4)


def test_only_stable_points_lie_on_solid_lines(results):
    result = results["critical_line"]
    figure = result.plot(x="x", y="T")
    stable = np.concatenate([curve.T[curve.stable] for curve in result.curves])
    unstable = np.concatenate([curve.T[~curve.stable] for curve in result.curves])
    assert_array_equal(drawn(figure, "critical line")[:, 1], stable)
    assert unstable.size and set(unstable) <= set(drawn(figure, "critical line, unstable")[:, 1])


def test_measured_points_of_the_diagrams_own_isotherm_are_overlaid(results, tmp_path):
    (path := tmp_path / "vle.csv").write_text(
        "T_K,p_Pa,x1,y1\n125.1,1e6,0.1,\n124.9,2e6,,0.99\n150,3e6,0.2,0.9\n"
    )
    figure = results["pxy"].plot(measured=path)
    assert_allclose(drawn(figure, "measured"), [[0.1, 1]])
    assert_allclose(drawn(figure, "measured, $y$"), [[0.99, 2]])
    corners = drawn(results["ternary"].plot(measured={"x": np.eye(3)}), "measured")
    assert_allclose(np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1), 1)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pxy", {"measured": {"T": [200], "p": [1e6], "x": [0.5]}}, "no point is near"),
        ("pxy", {"measured": {"p": [1e6]}}, "needs x and p"),
        ("pxy", {"x": "h"}, "two of T, p, rho, x"),
        ("pxy", {"path": "plot.docx"}, "ends in one of"),
        ("inversion", {"x": "x"}, "no composition"),
        ("ternary", {"log": True}, "triangle"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(results, kind, options, message):
    with pytest.raises(tieline.InvalidInputError, match=message):
        results[kind].plot(**options)


def test_a_bad_diagram_is_refused_at_submission(queue):
    binary = queue.mixture("pr", ["C1", "C2"])
    with pytest.raises(tieline.InvalidInputError, match="3 components"):
        binary.submit("ternary", T=200.0, p=1e6)
    for T in (None, -1.0, "hot", [200.0, 210.0], {"K": 1}):
        with pytest.raises(tieline.InvalidInputError, match="T "):
            binary.submit("pxy", T=T)
