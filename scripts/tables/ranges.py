"""How far beyond its stated range a multiparameter equation still behaves as a fluid."""

import numpy as np

import tieline_eos as eos
from scripts.tables.files import Cells

TOP_MARGIN = 1.05  # over the highest density within the stated range
LOWEST_T = 0.15  # of the reducing temperature
DELTAS = np.linspace(0.0, 20.0, 4001)[1:]


def working_range(row: Cells) -> Cells:
    """The parameters `liquid_delta`, `max_delta` and `lowest_reduced_T`."""
    wide = {"max_delta": 2 * DELTAS[-1], "lowest_reduced_T": 0.0}
    fluid = eos.Mixture("multifluid", [eos.Component("", row | wide)])
    reducing_T, rho = row["reducing_T_K"], DELTAS * row["reducing_rho_mol_m3"]
    liquid, triple_T = row["liquid_delta"], row["valid_T_min_K"]
    start = np.searchsorted(DELTAS, liquid)

    def isotherm(T: float) -> list[np.ndarray]:
        names = ["p", "dp_drho", "cv_res"]
        return list(eos.properties(fluid, names, T=[T], rho=rho, x=[[1.0]]).values.values())

    def densest(T: float) -> float:
        p = isotherm(T)[0][start:]
        return DELTAS[start + np.argmax(p > row["valid_p_max_Pa"])]

    def has_liquid(T: float) -> bool:
        """Whether the branch through the start runs from p = 0 well upwards, with cv above 0."""
        p, slope, cv_res = isotherm(T)
        above = start + np.argmax(p[start:] > 0)
        root = np.flatnonzero(p[: above + 1] <= 0)[-1:]
        if not root.size:
            return False
        branch = slice(min(root[0], start), int(1.1 * above))
        return bool((slope[branch] > 0).all() and cv_res[root[0]] > -1.5)

    top = max(map(densest, np.geomspace(triple_T, row["valid_T_max_K"], 12)))
    lowest = row["lowest_reduced_T"] * reducing_T
    while lowest > LOWEST_T * reducing_T and has_liquid(0.99 * lowest):
        lowest *= 0.99
    return {
        "liquid_delta": round(liquid, 3),
        "max_delta": round(max(TOP_MARGIN * top, row["max_delta"]), 3),
        "lowest_reduced_T": np.floor(1e4 * lowest / reducing_T) / 1e4,
    }
