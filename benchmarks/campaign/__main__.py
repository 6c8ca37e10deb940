"""`make campaign`: prints each failure as it comes, and then a table."""

import sys
import tempfile
import warnings
from collections import Counter
from typing import Literal

import cyclopts

import tieline
from benchmarks.campaign import rivals
from benchmarks.campaign.cases import CRYOGENIC, REGIONS, Cases
from benchmarks.campaign.run import ANSWERED, outcomes, tally
from benchmarks.tables import markdown, publish

STATES = 100  # of each mixture
FAILURES = ("refused", "wrong", "round trip refused", "round trip wrong")
COLUMNS = (*ANSWERED, "out of range", "round trip out of range", *FAILURES)


def main(
    *models: str,
    peers: bool = False,
    flashes: int = 100_000,
    cold: int = 20_000,
    seed: int = 0,
    back: Literal["ph", "ps", "Tv", "uv"] = "ph",
    write: bool = False,
) -> None:
    """Run the campaign.

    Args:
        models: By default pc-saft.
        peers: Also count the failures of feos and thermopack on the pc-saft cases.
        flashes: For each model.
        cold: Further flashes from 15 to 100 K.
        back: The specifications of the round trip.
        write: Put the tables into docs/equilibrium.md.
    """
    warnings.simplefilter("ignore", tieline.AccuracyWarning)
    is_bad = False
    with tempfile.TemporaryDirectory() as folder, tieline.local(f"{folder}/campaign.db") as client:
        for model in models or ["pc-saft"]:
            cases, counts, theirs = Cases(client, model, STATES, seed), Counter(), Counter()
            groups = [(cases.group, number) for number in range(flashes // STATES)]
            groups += [(cases.cryogenic, number) for number in range(cold // STATES)]
            for make, number in groups:
                group = make(number)
                results = list(outcomes(group, back))
                counts += tally(group, results)
                if peers and model == "pc-saft" and group.region != CRYOGENIC:
                    theirs += rivals.tally(group)
                for row, flash, trip, detail in results:
                    if {flash, trip} & {"refused", "wrong"}:
                        where = f"{model}, {group.region}, group {number} row {row}"
                        print(f"{where}: {flash}, {trip}: {detail}", flush=True)
            is_bad |= report(model, counts, flashes, write and not peers)
            if theirs:
                rivals.report(theirs, write)
    sys.exit(is_bad)


def report(model: str, counts: Counter, flashes: int, write: bool) -> bool:
    """Print the table, and tell whether the campaign has missed its goal."""
    regions = [*dict.fromkeys(REGIONS), CRYOGENIC]
    total = {column: sum(counts[region, column] for region in regions) for column in COLUMNS}
    rows = [[region, *(f"{counts[region, one]:,}" for one in COLUMNS)] for region in regions]
    publish("equilibrium.md", model, markdown([f"`{model}`", *COLUMNS], rows), write)
    refusals = max(  # far below freezing they are counted, and only wrong answers miss the goal
        total[column] - counts[CRYOGENIC, column] for column in ("refused", "round trip refused")
    )
    return bool(total["wrong"] or total["round trip wrong"] or refusals > flashes / 10_000)


cyclopts.run(main)
