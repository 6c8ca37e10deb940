import pytest

from benchmarks.diagrams import flashes
from benchmarks.diagrams.cases import Cases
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
