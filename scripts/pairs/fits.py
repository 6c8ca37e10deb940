"""Fit the pairs of one set on tieline's queue, and write its set `+fitted`."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import tieline
from scripts.pairs.measured import ATMOSPHERE
from scripts.pairs.substances import substances
from scripts.pairs.systems import System
from scripts.tables.files import DATA, Cells, read, write
from tieline_db.evidence import pair_class
from tieline_db.shipped import REMARKS

OURS = "Ours"
RELEASED = "Fitted by this project"  # those of release 0.1.0 keep their numbers
TIME_LIMIT = 60.0  # s, of a job
AT_ONCE = 200  # jobs

# The share of each quantity's deviation that is counted. A solubility's is usually far larger.
COUNTED = {
    "bubble_pressure": 1,
    "henry_constant": 1,
    "activity_coefficient": 0.5,
    "solubility": 1 / 3,
}
_WORDS = {
    "bubble_pressure": "p",
    "henry_constant": "H",
    "activity_coefficient": "γ",
    "solubility": "x",
}
_NO_ANSWER = 0.3  # is added for points that have none, times their share
_SPLITS = 0.1  # is added for a fit that splits a liquid which mixes
_ATTEMPTS = 2  # to fit such a split away
_COMPRESSED = 3.0  # times its pressure, so that a liquid's test is not about its vapour
_NO_PARAMETERS = {"component_1", "component_2", "source", *REMARKS}

Names = tuple[str, str]


class Outcome(NamedTuple):
    """How a set did on a pair before our fit."""

    pair_class: str
    basis: str  # published, predicted or default
    deviation: float


def deviation(scores: dict[str, Any]) -> float:
    """One figure for a pair: the mean over the quantities of the median, at most 1."""
    figures = []
    for name in scores.keys() & COUNTED:
        failed = scores[name]["n_failed"] / scores[name]["n_points"]
        median = COUNTED[name] * (scores[name]["median"] or 0.0) + _NO_ANSWER * failed
        figures.append(
            min(median, 1.0) if failed < 0.5 else 1.0 if name != "solubility" else _NO_ANSWER
        )
    return float(np.mean(figures))


def _row(system: System, values: dict[str, Any]) -> Cells:
    scores, rows = values["deviations"], system.measured
    medians = (
        f"{100 * scores[name]['median']:.2g} % in {word}"
        for name, word in _WORDS.items()
        if scores.get(name, {}).get("median")
    )
    cited = [
        f"doi:{one}" if one.startswith("10.") else one for one in rows.doi.value_counts().index
    ]
    verb = f"{OURS}, fitted" if "parameters" in values else "checked by us"
    return {
        **dict(zip(("component_1", "component_2"), system.names, strict=True)),
        **{name: f"{value:.5g}" for name, value in values.get("parameters", {}).items()},
        "T_min_K": round(rows["T"].min()),
        "T_max_K": round(rows["T"].max()),
        "n_points": len(rows),
        "deviation": f"{deviation(scores):.2g}",
        "source": f"{verb} to {', '.join(medians) or 'no answer'}: {' '.join(cited)}",
    }


def _results(
    client: tieline.Client, model: str, base: str, systems: list[System]
) -> Iterator[tuple[System, Any]]:
    """A pair that the set has is only compared."""
    waiting: list[tuple[System, tieline.Job]] = []
    for start in range(0, len(systems) + AT_ONCE, AT_ONCE):
        some, jobs = systems[start : start + AT_ONCE], []
        for system in some:
            mix = client.mixture(model, system.names, parameter_set=base)
            fit = {"kind": "fit_binary", "parameters": "auto", "objective": "fugacity"}
            job = fit if mix.unfitted_pairs else {"kind": "compare"}
            jobs.append(job | {"mixture": mix, "time_limit": TIME_LIMIT, **system.columns})
        earlier, waiting = (
            waiting,
            list(zip(some, client.submit_many(jobs) if jobs else [], strict=True)),
        )
        for system, job in earlier:
            try:
                yield system, job.result()
            except tieline.Error as error:
                print(f"{model}, {' + '.join(system.names)}: {error}")


def _splitting(client: tieline.Client, model: str, base: str, system: System, row: Cells) -> Any:
    """The liquids that were seen to mix, and that the model splits with this row's parameters."""
    own = {name: float(cell) for name, cell in row.items() if name not in _NO_PARAMETERS}
    binary = [{"pair": system.names, **own}] * bool(own)
    if (seen := system.singles).empty:
        return seen
    mix = client.mixture(model, system.names, parameter_set=base, binary=binary)
    state = {"T": seen["T"].to_numpy(), "p": _COMPRESSED * seen.p.to_numpy().clip(ATMOSPHERE)}
    return seen[mix.stability(**state, z=np.column_stack([seen.x, 1 - seen.x])).distance < 0]


def unsplit(
    client: tieline.Client, model: str, base: str, rows: dict[Names, Cells], systems: list[System]
) -> None:
    """Fit again where a row splits liquids that were seen to mix, and drop it if that fails."""
    splitting = partial(_splitting, client, model, base)
    systems = [one for one in systems if rows.get(one.names, {}).get("source", "").startswith(OURS)]
    for attempt in range(_ATTEMPTS + 1):
        found = ((one, splitting(one, rows[one.names])) for one in systems)
        systems = [one.with_singles(split) for one, split in found if len(split)]
        print(f"{model}: {len(systems)} fits split a liquid that mixes")
        for system, result in _results(client, model, base, systems * (attempt < _ATTEMPTS)):
            rows[system.names] = _row(system, result.values)
    for system in systems:
        row = rows.pop(system.names)
        if len(splitting(system, {})) >= len(splitting(system, row)):
            rows[system.names] = row | {"deviation": f"{float(row['deviation']) + _SPLITS:.2g}"}


def first_fits(
    client: tieline.Client, model: str, base: str, systems: list[System]
) -> tuple[dict[Names, Cells], list[Outcome]]:
    rows, outcomes = {}, []
    for system, result in _results(client, model, base, systems):
        values, [pair] = result.values, result.parameters["binary"]
        basis = "published" if pair["fitted"] else "predicted" if pair["predicted"] else "default"
        families = (substances()[one].family for one in system.names)
        before = values.get("initial_deviations", values["deviations"])
        outcomes.append(Outcome(pair_class(*families), basis, deviation(before)))
        rows[system.names] = _row(system, values)
    return rows, outcomes


def fit_set(client: tieline.Client, model: str, base: str, systems: list[System]) -> list[Outcome]:
    has = {row["name"] for row in client.components(model=model, parameter_set=base)}
    name = f"{model}.{base}+fitted.binary.csv"
    kept = [
        row
        for row in (read(DATA / name) if (DATA / name).exists() else [])
        if row["source"].startswith(RELEASED)
    ]
    taken = {frozenset((row["component_1"], row["component_2"])) for row in kept}
    wanted = [
        one for one in systems if has.issuperset(one.names) and frozenset(one.names) not in taken
    ]
    rows, outcomes = first_fits(client, model, base, wanted)
    unsplit(client, model, base, rows, wanted)
    useful = (r for r in rows.values() if float(r["deviation"]) < 1 or OURS not in r["source"])
    write(name, [*kept, *useful])
    return outcomes
