"""The CSV files of Clapeyron.jl: like, unlike and association tables, critical constants, and
Reid's heat capacities."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tieline.io.substances import name_key
from tieline.io.tables import Table, read_table
from tieline.parameters import clapeyron_bonds
from tieline.parameters.clapeyron_bonds import Bond, Like, UnusableBondError
from tieline.parameters.contents import Contents, number, records
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1.catalog_pb2 import Component

R = 8.31446261815324  # J/(mol K)
REID_RANGE = (200.0, 1000.0)  # K. The file states none; beyond this, users get a warning.


class _Dialect(NamedTuple):
    """How the tables of one of their models become ours."""

    models: tuple[str, ...]
    like: Mapping[str, str]


_CHAIN = {"mw": "molar_mass_g_mol", "segment": "m", "m": "m", "sigma": "sigma_angstrom"}
_CHAIN |= {"epsilon": "epsilon_k_K", "n_h": "sites_a", "n_e": "sites_b"}
_CHAIN |= {"n_a": "sites_a", "n_b": "sites_b"}
_POLAR = {"dipole": "dipole_debye", "quadrupole": "quadrupole_debye_angstrom"}
_DIALECTS = {
    "pcsaft": _Dialect(("pc-saft", "pcp-saft"), _CHAIN),
    "pcpsaft": _Dialect(("pcp-saft",), _CHAIN | _POLAR),
    "ppcsaft": _Dialect(("pcp-saft",), _CHAIN | _POLAR),
    "softsaft": _Dialect(("soft-saft",), _CHAIN),
    "saftvrsw": _Dialect(
        ("saft-vr", "saft-vr-q"),
        _CHAIN | {"lambda": "lambda", "n_h": "sites_H", "n_e": "sites_e"},
    ),
    "saftvrmie": _Dialect(
        ("saft-vr-mie",), _CHAIN | {"lambda_r": "lambda_r", "lambda_a": "lambda_a"}
    ),
    "scpa": _Dialect(
        ("cpa",),
        {name: _CHAIN[name] for name in ("mw", "n_h", "n_e")}
        | {"a": "a0_Pa_m6_mol2", "b": "b_m3_mol", "c1": "c1", "tc": "Tc_K"},
    ),
    "critical": _Dialect(
        ("pr", "srk", "tc-pr"),
        {"mw": "molar_mass_g_mol", "tc": "Tc_K", "pc": "pc_Pa", "acentricfactor": "omega"},
    ),
}
_OF_MIE = {"sigma_angstrom", "epsilon_k_K", "lambda_r"}
_LABELS = re.compile(
    r"(species|smiles|site)[12]?|dippr number|cas|source|inchi\w*|canonicalsmiles"
    r"|type|bounds_violation"
)

Cells = dict[str, str]
Bonds = dict[frozenset[str], list[Bond]]  # by the keys of one component's name or of two


class _Pair(NamedTuple):
    place: str
    components: list[str]
    numbers: dict[str, float]
    source: str


def is_theirs(table: Table) -> bool:
    return bool({"species", "species1"} & {heading.lower() for heading in table.header})


def read(tables: Sequence[Table], model: str, contents: Contents) -> None:
    """Association belongs to the rows of components and pairs, so the tables are read together."""
    tables = [*tables, *_association_beside(tables, contents)]
    listed = [bond for table in filter(_is_association, tables) for bond in _bonds(table, model)]
    bonds = clapeyron_bonds.by_members(listed) if any(map(_is_association, tables)) else None
    if bonds and not any("species" in _header(table) for table in tables):
        raise InvalidInputError(
            f"{tables[0].name} holds only association; name its like table in the same command"
        )
    likes: dict[str, Like] = {}
    pairs: list[_Pair] = []
    if bonds:
        contents.notes.append(
            "a pair with no row in the assoc table bonds by the model's combining rule here; "
            "in Clapeyron.jl, by default, it does not bond"
        )
    for table in sorted(tables, key=lambda table: "species" not in _header(table)):
        if {"a", "b", "c", "d"} <= {*_header(table)}:
            _heat_capacities(table, contents)
        elif "species" in _header(table):
            likes |= _like(table, model, bonds, contents)
        elif not _is_association(table):
            pairs += _unlike(table, model, likes, contents)
    _add_pairs(pairs, bonds or {}, model, likes, contents)


def _header(table: Table) -> list[str]:
    return [heading.lower() for heading in table.header]


def _is_association(table: Table) -> bool:
    return "site1" in _header(table)


def _association_beside(tables: Sequence[Table], contents: Contents) -> Iterator[Table]:
    for table in () if any(map(_is_association, tables)) else tables:
        path = Path(table.name)
        beside = path.with_name(path.name.replace("_like", "_assoc"))
        if beside != path and beside.exists():
            contents.notes.append(f"read {beside.name} too")
            yield read_table(beside, may_be_empty=True)


def _dialect(table: Table, model: str) -> _Dialect:
    """Their models share headings, so the title must bear the model out."""
    title = re.search(r"(\S+) (?:like|unlike|assoc|single)\w* param", table.title, re.IGNORECASE)
    fitting = [one for one in _DIALECTS.values() if model in one.models]
    if title and name_key(title[1]) in _DIALECTS:
        fitting = [_DIALECTS[name_key(title[1])]]
        if model not in fitting[0].models:
            choices = " or ".join(fitting[0].models)
            raise InvalidInputError(f"{table.name} is for {title[1]}; give --model {choices}")
    elif title and (name_key(title[1]) != model or model == "cpa"):  # ours is their sCPA
        raise InvalidInputError(f"{table.name} is for {title[1]}, a model that tieline lacks")
    if not fitting:
        choices = ", ".join(dict.fromkeys(m for one in _DIALECTS.values() for m in one.models))
        raise InvalidInputError(f"{table.name}: give --model, as one of {choices}")
    return fitting[-1]


def _rows(table: Table, *needed: str) -> Iterator[tuple[int, Cells, dict[str, float]]]:
    """Each row's cells, and the numbers among them."""
    for row, cells in enumerate(records(table, _header(table))):
        if lacking := [name for name in needed if name not in cells]:
            raise InvalidInputError(f"{table.where(row)} has no {lacking[0]}")
        values = {n: number(table, row, n, c) for n, c in cells.items() if not _LABELS.fullmatch(n)}
        yield row, cells, values


def names_in(cell: str) -> list[str]:
    return [name.strip() for name in cell.split("~|~") if name.strip()] or [cell]


def define(cell: str, contents: Contents, cas: str = "") -> str:
    name, *synonyms = names_in(cell)
    cas = re.sub(r"-(\d)-", r"-0\1-", names_in(cas)[0])  # a spreadsheet has dropped some zeros
    return contents.define(name, synonyms=synonyms, cas=cas)


def source_of(table: Table, cells: Cells) -> str:
    file = f"{Path(table.name).name} of Clapeyron.jl"
    return f"{cells['source']}, via {file}" if "source" in cells else file


def _bonds(table: Table, model: str) -> Iterator[Bond]:
    _dialect(table, model)
    for row, cells, values in _rows(table, "species1", "species2", "epsilon_assoc", "bondvol"):
        yield Bond(
            table.where(row),
            (names_in(cells["species1"])[0], names_in(cells["species2"])[0]),
            (cells.get("site1", "").lower(), cells.get("site2", "").lower()),
            values["epsilon_assoc"],
            values["bondvol"],
            source_of(table, cells),
        )


def _like(table: Table, model: str, bonds: Bonds | None, contents: Contents) -> dict[str, Like]:
    """Returns its rows, under the key of each of their names."""
    dialect = _dialect(table, model)
    likes: dict[str, Like] = {}
    for row, cells, values in _rows(table, "species"):
        place, names = table.where(row), names_in(cells["species"])
        if values.pop("vc", None):
            contents.notes.append(f"{Path(table.name).name}: {model} takes no Vc")
        if unknown := [name for name in values if values[name] and name not in dialect.like]:
            contents.faults.append(f"{place}: {names[0]} has {unknown[0]}, which {model} lacks")
            continue
        sites = [values.get(a) and values.get(b) for a, b in (("n_h", "n_e"), ("n_a", "n_b"))]
        if bonds is None and any(sites):
            contents.faults.append(f"{place}: {names[0]} associates; name the assoc table too")
            continue
        numbers = {dialect.like[name]: v for name, v in values.items() if name in dialect.like}
        keys = [frozenset([name_key(name)]) for name in names]
        if bonds and (own := [bond for key in keys for bond in bonds.get(key, ())]):
            try:
                numbers |= clapeyron_bonds.of_component(own, model, numbers)
            except UnusableBondError as error:
                contents.faults.append(f"{own[-1].place}: {error}")
        component = define(cells["species"], contents, cells.get("cas", ""))
        contents.add(place, [component], numbers, source_of(table, cells))
        likes |= dict.fromkeys(map(name_key, names), numbers)
    return likes


def _unlike(
    table: Table, model: str, likes: Mapping[str, Like], contents: Contents
) -> Iterator[_Pair]:
    _dialect(table, model)
    is_mie = model == "saft-vr-mie" and "k" not in _header(table)
    for row, cells, values in _rows(table, "species1", "species2", *["k"] * (not is_mie)):
        members = [cells[column] for column in ("species1", "species2")]
        rows = [likes.get(name_key(names_in(cell)[0]), {}) for cell in members]
        if is_mie and not all(one.keys() >= _OF_MIE for one in rows):
            contents.faults.append(f"{table.where(row)}: name a like table with both of them too")
            continue
        if is_mie:
            numbers = _departures_from_mie_rules(values, *rows)
        else:
            numbers = (
                {"xi": 1 - values.pop("k")} if model == "soft-saft" else {"k_ij": values.pop("k")}
            )
        if unknown := [name for name, value in values.items() if value]:
            contents.faults.append(f"{table.where(row)}: {model} has no {unknown[0]} for a pair")
            continue
        pair = [define(cell, contents) for cell in members]
        yield _Pair(table.where(row), pair, numbers, source_of(table, cells))


def _departures_from_mie_rules(values: dict[str, float], *rows: Like) -> dict[str, float]:
    """Takes a pair's own ε and λr out of `values`, and gives them as k_ij and gamma_ij."""
    sigma = sum(row["sigma_angstrom"] for row in rows) / 2 or math.nan
    epsilon = math.prod(abs(row["epsilon_k_K"] * row["sigma_angstrom"] ** 3) for row in rows) ** 0.5
    reach = math.prod(abs(row["lambda_r"] - 3) for row in rows) ** 0.5
    numbers = {"k_ij": 0.0}
    if "epsilon" in values:
        numbers["k_ij"] = 1 - values.pop("epsilon") * sigma**3 / (epsilon or math.nan)
    if "lambda_r" in values:
        numbers["gamma_ij"] = 1 - (values.pop("lambda_r") - 3) / (reach or math.nan)
    return numbers


def _add_pairs(
    pairs: list[_Pair], bonds: Bonds, model: str, likes: Mapping[str, Like], contents: Contents
) -> None:
    """Each with its bonds. A k that was fitted together with unusable bonds is left out too."""
    with_k = {frozenset(map(name_key, one.components)) for one in pairs}
    for members, listed in bonds.items():
        first = listed[0]
        if len(members) == 2 and members not in with_k:
            pairs.append(_Pair(first.place, list(first.names), {}, first.source))
        elif len(members) == 1 and not members <= likes.keys():
            contents.faults.append(f"{first.place}: no like table has this component")
    for place, components, numbers, source in pairs:
        own = bonds.get(frozenset(map(name_key, components)), [])
        try:
            bonded = clapeyron_bonds.of_pair(own, model, likes) if own else {}
        except UnusableBondError as error:
            contents.faults.append(f"{own[-1].place}: {error}")
        else:
            contents.add(place, components, numbers | bonded, source)


def _heat_capacities(table: Table, contents: Contents) -> None:
    low, high = REID_RANGE
    contents.notes.append(
        f"{Path(table.name).name} states no range; taken as {low:g} to {high:g} K"
    )
    for _, cells, values in _rows(table, "species", "a"):
        define(cells["species"], contents, cells.get("cas", ""))
        cp = contents.components[-1].heat_capacity
        cp.form, cp.source = "polynomial", source_of(table, cells)
        cp.min_temperature, cp.max_temperature = REID_RANGE
        cp.coefficients.extend(values.get(name, 0.0) / R for name in "abcde")


def supply_reducing_temperatures(
    contents: Contents, stored: Callable[[], Iterable[Component]]
) -> None:
    """Their tables of CPA have none, but take each component's critical temperature."""
    lacking = [r for r in contents.rows if "c1" in r.parameters and "Tc_K" not in r.parameters]
    known = {
        name_key(name): one.constants["Tc_K"].value
        for one in (stored() if lacking else ())
        for name in (one.name, one.cas, *one.synonyms)
        if "Tc_K" in one.constants
    }
    synonyms = {one.name: one.synonyms for one in contents.components}
    for row in lacking:
        names = (row.components[0], *synonyms.get(row.components[0], ()))
        if found := [known[key] for key in map(name_key, names) if key in known]:
            row.parameters["Tc_K"] = found[0]
            contents.notes.append("rows without Tc_K took their component's critical temperature")
