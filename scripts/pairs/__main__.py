"""Write the sets `+fitted` of all models, or of those named, and the table of evidence."""

import sys
import tempfile
import warnings

import tieline
from scripts.pairs import evidence
from scripts.pairs.fits import fit_set
from scripts.pairs.systems import systems
from scripts.tables.files import DATA, read, write
from tieline_server.mixtures.auto import CANDIDATES

BASES = {
    **dict(CANDIDATES),
    "pc-saft": "gross2001",
    "pr": "standard",
    "srk": "standard",
    "saft-vr-mie": "lafitte2013",
    "pc-psaft": "recommended",
    "tpc-psaft": "recommended",
    "soft-saft": "blas1998",
    "saft-vr": "zhao2006",
    "saft-vr-q": "zhao2006",
    "saft-vrx": "sun2005",
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db") as client:
        measured = list(systems(client))
        for model in sys.argv[1:] or BASES:
            outcomes = fit_set(client, model, BASES[model], measured)
            others = [row for row in read(DATA / "evidence.csv") if row["model"] != model]
            own = [
                evidence.of_pure_fluids(client, model, BASES[model]),
                *evidence.of_pairs(model, outcomes),
            ]
            write("evidence.csv", sorted([*others, *own], key=lambda row: row["model"]))
