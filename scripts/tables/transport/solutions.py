"""How much water thickens four liquids, from the correlations of their solutions in CoolProp."""

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import least_squares

import tieline_eos as eos
from scripts.tables.files import DATA, Cells, via
from scripts.tables.transport.sources import Known
from tieline_db.shipped import table_rows
from tieline_eos.models.transport_parameters import IN_WATER, VISCOSITY

WATER = "7732-18-5"
SOLUTIONS = {"64-17-5": "MEA", "107-21-1": "MEG", "57-55-6": "MPG", "56-81-5": "MGL"}
_T, _SHARE = (one.ravel() for one in np.meshgrid([275.0, 293.0, 310.0], [0.2, 0.4, 0.6]))


def in_water(solute: Known, water: Known, rows: dict[str, Cells]) -> Cells:
    fluid, cubic = SOLUTIONS[solute.cas], table_rows(DATA / "pr.standard.csv")
    wanted = [
        PropsSI("V", "T", T, "P", 1e5, f"INCOMP::{fluid}[{w}]")
        for T, w in zip(_T, _SHARE, strict=True)
    ]
    x = np.column_stack([_SHARE / solute.molar_mass, (1 - _SHARE) / water.molar_mass])

    def component(one: Known, own: Cells) -> eos.Component:
        return eos.Component(
            one.name, cubic[one.name], one.molar_mass, transport=rows[one.cas] | own
        )

    def named(u: np.ndarray) -> Cells:
        return {entry.name: value for entry, value in zip(IN_WATER, u, strict=True)}

    def residuals(u: np.ndarray) -> np.ndarray:
        mixture = eos.Mixture("pr", [component(solute, named(u)), component(water, {})])
        found = eos.properties(mixture, ["viscosity"], T=_T, p=[1e5], x=x, phase="liquid")
        return np.log(found.values["viscosity"] / wanted)

    best = least_squares(residuals, [2.0, -4.0])
    print(solute.name, "in water", best.x.round(2), f"{abs(best.fun).mean():.1%}")
    source = f"{VISCOSITY.name}_source"
    cited = f"{rows[solute.cas][source]}; in water, to Melinder (2010), {via('CoolProp')}"
    return named(best.x) | {source: cited}
