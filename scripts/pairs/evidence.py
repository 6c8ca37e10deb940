"""The table of how far each model is off where it has no fit, from which `auto` chooses."""

from collections import defaultdict

import numpy as np

import tieline
from scripts.pairs.fits import Outcome
from scripts.tables.files import Cells

LEAST_SYSTEMS = 4  # of a class
REDUCED_T = np.linspace(0.55, 0.9, 8)


def of_pairs(model: str, outcomes: list[Outcome]) -> list[Cells]:
    classes = defaultdict(list)
    for one in outcomes:
        classes[one.pair_class, one.basis].append(one.deviation)
    return [
        {"model": model, "class": name, "basis": basis, "systems": len(found)}
        | {"deviation": f"{np.median(found):.2g}"}
        for (name, basis), found in sorted(classes.items())
        if len(found) >= LEAST_SYSTEMS
    ]


def of_pure_fluids(client: tieline.Client, model: str, base: str) -> Cells:
    """From the reference equations: the mean over p_sat, the liquid's density, Tc and pc."""
    has = {row["name"] for row in client.components(model=model, parameter_set=base)}
    found = []
    for name in (
        row["name"] for row in client.components(model="multifluid") if row["name"] in has
    ):
        fluids = (
            client.mixture(model, [name], parameter_set=base),
            client.mixture("multifluid", [name]),
        )
        critical = [one.critical_point(x=[[1.0]]) for one in fluids]
        boiling = [one.saturation(T=REDUCED_T * critical[1].T) for one in fluids]
        errors = [
            ours[key] / real[key] - 1
            for (ours, real), keys in ((critical, "T p"), (boiling, "p rho_liquid"))
            for key in keys.split()
        ]
        found.append(np.mean([np.nanmean(abs(one)) for one in errors]))
    figure = f"{np.nanmedian(found):.2g}"
    return {
        "model": model,
        "class": "pure fluids",
        "basis": "published",
        "systems": len(found),
        "deviation": figure,
    }
