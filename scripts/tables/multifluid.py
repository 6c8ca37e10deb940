"""The set `reference` of `multifluid`, from CoolProp."""

from collections.abc import Iterator

from scripts.tables import coolprop
from scripts.tables.files import Cells, names_by_cas, write
from scripts.tables.ranges import working_range
from tieline.parameters.coolprop import fluid_row, pair_row, residual_terms

FLAGGED = "From REFPROP 9.1 with permission"  # a permission that is not ours


def _pure(name: str, fluid: coolprop.Fluid) -> Cells:
    row, source = fluid_row(fluid), coolprop.citation(fluid["EOS"][0]["BibTeX_EOS"])
    return {"component": name, **row, **working_range(row), "source": source}


def _pairs(pure: dict[str, Cells]) -> Iterator[Cells]:
    pairs, tables = coolprop.embedded("CAS1", "F"), coolprop.embedded("Name", "aliases", "d")
    functions = {name: one for one in tables for name in (one["Name"], *one["aliases"])}
    for pair in {frozenset((one["CAS1"], one["CAS2"])): one for one in pairs}.values():
        if pair["BibTeX"] == FLAGGED or not {pair["CAS1"], pair["CAS2"]} <= pure.keys():
            continue
        first, second = pure[pair["CAS1"]], pure[pair["CAS2"]]
        row = {"component_1": first["component"], "component_2": second["component"]}
        row |= pair_row(pair, first, second)
        if pair["F"]:
            row |= {"F": pair["F"], "departure": residual_terms([functions[pair["function"]]])}
        yield row | {"source": coolprop.citation(pair["BibTeX"])}


def main() -> None:
    names = names_by_cas()
    pure = {cas: _pure(names[cas], fluid) for cas, fluid in coolprop.fluids().items()}
    write("multifluid.reference.csv", pure.values())
    write("multifluid.reference.binary.csv", _pairs(pure))
