"""`make diagrams`: prints each fault as it comes, and then a table."""

import sys
import tempfile
import warnings
from collections import Counter

import cyclopts

import tieline
from benchmarks.diagrams.cases import FAMILIES, KINDS, Cases
from benchmarks.diagrams.check import faults
from benchmarks.tables import markdown, publish

AHEAD = 50  # jobs that are queued while the earlier ones are checked


def main(
    *numbers: int, jobs: int = 2000, first: int = 0, seed: int = 0, write: bool = False
) -> None:
    """Run the campaign.

    Args:
        numbers: Only these cases.
        jobs: How many cases.
        first: The number of the first.
        write: Put the table into docs/diagrams.md.
    """
    warnings.simplefilter("ignore", tieline.AccuracyWarning)
    counts, faulty, numbers = Counter(), Counter(), numbers or range(first, first + jobs)
    with tempfile.TemporaryDirectory() as folder, tieline.local(f"{folder}/campaign.db") as client:
        source = Cases(client, seed)
        for start in range(0, len(numbers), AHEAD):
            cases = [source.case(number) for number in numbers[start : start + AHEAD]]
            requests = [{"kind": c.kind, "mixture": c.mix, **c.arguments} for c in cases]
            for case, job in zip(cases, client.submit_many(requests), strict=True):
                counts[case.kind, case.family] += 1
                if found := list(faults(case, job)):
                    faulty[case.kind] += 1
                    print(case, *found, sep="\n    ", flush=True)
    rows = [[f"`{k}`", *(counts[k, family] for family in FAMILIES), faulty[k]] for k in KINDS]
    publish("diagrams.md", "diagrams", markdown(["kind", *FAMILIES, "with a fault"], rows), write)
    sys.exit(bool(faulty))


cyclopts.run(main)
