import numpy as np
import pytest

from benchmarks.diagrams import flashes
from benchmarks.diagrams.cases import Case, Cases
from benchmarks.diagrams.check import faults

pytestmark = pytest.mark.filterwarnings("ignore::tieline.AccuracyWarning")

SLICE, PARTS = 48, 4


@pytest.mark.parametrize("part", range(PARTS))
def test_a_slice_of_the_diagram_campaign_has_no_fault(local, part):
    source = Cases(local)
    cases = [source.case(number) for number in range(part, SLICE, PARTS)]
    jobs = local.submit_many({"kind": c.kind, "mixture": c.mix, **c.arguments} for c in cases)
    found = {str(case): list(faults(case, job)) for case, job in zip(cases, jobs, strict=True)}
    assert {case: some for case, some in found.items() if some} == {}


@pytest.mark.parametrize(
    ("kind", "check"),
    [
        ("envelope", flashes.envelope),
        ("pxy", flashes.binary_section),
        ("global_diagram", flashes.projection),
    ],
)
def test_the_campaign_notices_a_missing_curve(local, kind, check):
    cases = map(Cases(local).case, range(200))
    case = next(one for one in cases if one.kind == kind and one.arguments.keys() <= {"T", "z"})
    curves = case.mix.submit(kind, **case.arguments).result(300).curves
    assert list(check(case, curves)) == []
    assert list(check(case, curves[1:]))


def by_hand(local, kind, model, names, **arguments):
    mix = local.mixture(model, names)
    Tc = mix.critical_point(x=np.eye(len(names))).T
    return Case(0, "any", kind, mix, arguments, Tc)


@pytest.mark.parametrize(
    ("kind", "model", "names", "arguments"),
    [
        # three phases within a few kelvin of the critical point
        (
            "envelope",
            "srk",
            ["H2", "C1", "C5"],
            {"z": [0.034114, 0.961828, 0.004058], "T_min": 192.6},
        ),
        # a jump where the cubic's attraction of carbon monoxide passes through zero
        ("inversion", "pr", ["water", "CO", "propyl ethanoate"], {"z": [0.197, 0.161, 0.642]}),
        # a critical end point far below freezing
        ("global_diagram", "pcp-saft", ["dodecane", "methane"], {}),
    ],
)
def test_an_awkward_diagram_has_no_fault(local, kind, model, names, arguments):
    case = by_hand(local, kind, model, names, **arguments)
    assert list(faults(case, case.mix.submit(kind, **arguments))) == []
