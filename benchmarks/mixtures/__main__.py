"""Score each program on each file. A system that it cannot run, or half of whose points have no
answer, is missed. A system's deviation is the median over its points.
"""

import argparse
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tieline
from benchmarks.mixtures import data, facts, programs
from benchmarks.mixtures.data import System
from benchmarks.tables import markdown, publish

PAGE = "auto.md"
Program = Callable[[System], Any]


def of_bubble_points(program: Any, system: System) -> np.ndarray:
    return abs(program.bubble_pressures() / system.p - 1)


def of_densities(program: Any, system: System) -> np.ndarray:
    return abs(program.densities() / system.measured - 1)


def of_solubilities(program: Any, system: System) -> np.ndarray:
    """The factor in the scarcer component, for the liquid that is nearer to the measured one."""
    rows, scarcer = np.arange(len(system.x)), system.x.argmin(axis=1)
    ours = program.liquids()[rows, :, scarcer].min(axis=1)
    return np.exp(abs(np.log(ours / system.x.min(axis=1))))


def deviations(make: Program, systems: list[System], measure: Callable) -> np.ndarray:
    found = np.full(len(systems), np.inf)
    for k, system in enumerate(systems):
        with suppress(Exception):  # it lacks a substance or a pair
            found[k] = np.median(
                np.nan_to_num(measure(make(system), system), nan=np.inf, posinf=np.inf)
            )
    return found


def share(hits: np.ndarray) -> str:
    return f"{100 * hits.mean():.1f} %"


def column(make: Program, systems: dict[str, list[System]]) -> Iterator[tuple[str, str]]:
    for name, measure, limit in (
        ("vle", of_bubble_points, 0.1),
        ("ternary", of_bubble_points, 0.1),
        ("density", of_densities, 0.02),
    ):
        found = deviations(make, systems[name], measure)
        title = {"vle": "binary bubble pressure", "ternary": "ternary bubble pressure"}.get(
            name, name
        )
        yield f"{title}, {len(found)} systems: run", share(np.isfinite(found))
        yield f"within {100 * limit:g} %", share(found <= limit)
        yield (
            "median",
            f"{100 * np.median(found):.2g} %" if np.isfinite(np.median(found)) else "missed",
        )
    found = deviations(make, systems["lle"], of_solubilities)
    is_wet = np.array([one.kind == "water+hydrocarbon" for one in systems["lle"]])
    yield f"two liquids, {len(found)} systems: split found", share(np.isfinite(found))
    yield (
        f"water + hydrocarbon, {is_wet.sum()} systems: within a factor of 2",
        share(found[is_wet] <= 2),
    )


def main(client: tieline.Client, options: argparse.Namespace) -> None:
    systems = {name: data.binaries(options.folder, name) for name in ("vle", "density", "lle")}
    systems["ternary"] = data.ternaries()
    makers: dict[str, Program] = {
        "`auto`": partial(programs.Tieline, client, ""),
        "`auto`, no fitted pair": partial(programs.Tieline, client, "predicted"),
        "thermo": programs.Thermo,
        "CoolProp": programs.CoolProp,
        "feos": partial(programs.Feos, client),
    }
    columns = [[*column(make, systems)] for make in makers.values()]
    rows = ([cells[0][0], *(cell for _, cell in cells)] for cells in zip(*columns, strict=True))
    publish(PAGE, "mixtures", markdown(["", *makers], rows), options.write)
    publish(PAGE, "facts", markdown(facts.HEADER, facts.rows(client)), options.write)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with vle.csv, lle.csv and density.csv")
    parser.add_argument("--write", action="store_true", help="save the tables in the docs")
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, tieline.local(f"{scratch}/db") as client:
        main(client, parser.parse_args())
