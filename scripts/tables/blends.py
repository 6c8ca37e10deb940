"""Air, and the refrigerant blends of ASHRAE Standard 34 whose components all have an equation."""

import re

from scripts.tables import coolprop
from scripts.tables.files import names_by_cas, via, write
from tieline_db import name_key

AIR = "Lemmon et al., J. Phys. Chem. Ref. Data 29 (2000) 331"
ASHRAE = "ANSI/ASHRAE Standard 34"


def main() -> None:
    names, rows = names_by_cas(), []
    known = {
        name_key(alias): names[cas]
        for cas, fluid in coolprop.fluids().items()
        for alias in (
            fluid["INFO"]["NAME"],
            fluid["INFO"]["REFPROP_NAME"],
            *fluid["INFO"]["ALIASES"],
        )
    }
    for blend in sorted(coolprop.embedded("fluids", "mole_fractions"), key=lambda one: one["name"]):
        members, is_air = (
            [known.get(name_key(name)) for name in blend["fluids"]],
            blend["name"] == "Air",
        )
        if all(members) and (is_air or re.fullmatch(r"R[45]\d\d[A-Z]?", blend["name"])):
            shares = {
                name: round(x, 9) for name, x in zip(members, blend["mole_fractions"], strict=True)
            }
            source = f"{AIR if is_air else ASHRAE}, {via('CoolProp')}"
            rows.append(
                {
                    "blend": "air" if is_air else blend["name"],
                    "mole_fractions": shares,
                    "source": source,
                }
            )
    write("blends.csv", rows)
