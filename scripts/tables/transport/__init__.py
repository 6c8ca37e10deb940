"""transport.csv: each substance's viscosity, conductivity and tension, fitted or predicted."""

import tempfile
import warnings

import tieline
from scripts.tables.files import DATA, Cells, read, write
from scripts.tables.transport import fits, hydrocarbons, predictions, solutions, sources
from tieline_eos.models.transport_parameters import CORRELATIONS, TRANSPORT

_MORE = [f"{name}_{end}" for name in CORRELATIONS for end in ("error", "source")]


def _written(cells: Cells) -> Cells:
    names = "cas", "component", *(one.name for one in TRANSPORT), "is_water", *_MORE
    values = ((name, cells.get(name, "")) for name in names)
    return {name: one if isinstance(one, str) else f"{one:.6g}" for name, one in values}


def main() -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db") as client:
        known = [sources.describe(client, row) for row in read(DATA / "components.csv")]
    rows = {one.cas: {"cas": one.cas, "component": one.name} for one in known}
    for of in CORRELATIONS.values():
        fitted = {one.cas: row for one in known if (row := fits.fitted(one, of))}
        hydrocarbons.report(known, of, fitted)
        for cas, row in (predictions.predicted(known, of, fitted) | fitted).items():
            rows[cas] |= row
    for one in known:
        rows[one.cas] |= {"is_water": 1} if one.family == "water" else {}
        rows[one.cas] |= fits.of_dense_gas(one, rows[one.cas])
    by_cas = {one.cas: one for one in known}
    for cas in solutions.SOLUTIONS:
        rows[cas] |= solutions.in_water(by_cas[cas], by_cas[solutions.WATER], rows)
    fits.report_usual(rows.values())
    write("transport.csv", [_written(row) for row in rows.values() if len(row) > 2])
