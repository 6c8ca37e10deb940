"""Print how far each model is from real fluids, as the Markdown tables of docs/models/.

Deviations are in per cent. Along a curve they are means of absolute values.
"""

import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

import tieline
from benchmarks import fluids
from benchmarks.tables import markdown, publish

PAGE, WRITE = "models/README.md", "--write" in sys.argv
POINTS = 30
MOST_LISTED = 120  # fluids of a set that are printed one by one
# Karakatsani and Economou 2006: the range in K, and the deviations in vapour pressure and liquid
# density of Table 1 (PC-PSAFT) and of Table 2 (tPC-PSAFT).
PRINTED = {
    "nitrogen": (82, 126, "1.16 / 2.81", "2.13 / 1.69"),
    "carbon dioxide": (217, 301, "0.85 / 0.93", "0.42 / 0.49"),
    "oxygen": (65, 153, "1.29 / 1.06", "1.04 / 1.40"),
    "ethylene": (125, 280, "0.29 / 0.50", "0.31 / 0.50"),
    "acetylene": (212, 305, "0.78 / 0.82", "0.77 / 0.71"),
    "propadiene": (208, 389, "1.45 / 2.12", "1.40 / 1.92"),
    "benzene": (334, 557, "0.57 / 0.71", "0.50 / 0.60"),
    "toluene": (286, 586, "0.92 / 0.96", "0.60 / 0.96"),
    "ethylbenzene": (214, 611, "0.50 / 1.16", "0.45 / 1.12"),
    "propylbenzene": (221, 632, "1.50 / 1.74", "1.19 / 1.68"),
    "p-xylene": (344, 610, "0.92 / 1.27", "0.76 / 1.27"),
    "naphthalene": (424, 741, "0.47 / 1.65", "0.92 / 1.48"),
    "1-methylnaphthalene": (291, 764, "2.41 / 1.33", "2.14 / 1.22"),
    "1-ethylnaphthalene": (311, 768, "2.08 / 1.13", "1.80 / 1.18"),
    "acetonitrile": (353, 518, "1.43 / 4.68", "1.44 / 4.67"),
    "water": (278, 638, "0.55 / 1.17", "0.98 / 2.24"),
}
WATER_IN_TABLE_2 = (278, 641)
MIXTURES = [
    ("methane", "ethane", 172.0),
    ("ethane", "propane", 283.0),
    ("butane", "heptane", 420.0),
    ("nitrogen", "methane", 110.0),
    ("carbon dioxide", "ethane", 250.0),
    ("carbon dioxide", "propane", 270.0),
]


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    print(f"\n{title}\n\n{markdown(list(header), map(list, rows))}", flush=True)


def along(mix: tieline.Mixture, curve: fluids.Curve, low: float, high: float) -> np.ndarray:
    """In vapour pressure and liquid density. States that the model lacks are left out."""
    T = np.linspace(max(low, curve.T_min), min(high, curve.T_max), POINTS)
    ours = mix.saturation(T=T)
    for error in ours.errors.values():
        if not isinstance(error, tieline.OutOfRangeError | tieline.NoSuchStateError):
            raise error
    ratios = np.column_stack([ours.p, ours.rho_liquid]) / [curve.at(one) for one in T]
    return 100 * np.abs(ratios[ours.ok] - 1).mean(axis=0)


def karakatsani(tl: tieline.Client, model: str) -> Iterator[list[str]]:
    is_truncated = model == "tpc-psaft"
    for name, (low, high, *printed) in PRINTED.items():
        if is_truncated and name == "water":
            low, high = WATER_IN_TABLE_2
        curve = fluids.saturation_curve(tl.components(name)[0]["cas"])
        published, recommended = (
            "{:.2f} / {:.2f}".format(
                *along(tl.mixture(model, name, parameter_set=s), curve, low, high)
            )
            for s in ("karakatsani2006", "recommended")
        )
        refitted = "the same" if recommended == published else recommended
        yield [name, f"{low}–{high}", curve.source, printed[is_truncated], published, refitted]


def critical_point(mix: tieline.Mixture) -> np.ndarray:
    """T and p. A failure is reported, and spoils no other fluid."""
    try:
        point = mix.critical_point()
    except tieline.Error as error:
        print(f"{mix}: {error}", file=sys.stderr)
        return np.full(2, np.nan)
    return np.array([point.T, point.p])


def pure_fluids(tl: tieline.Client, model: str, parameter_set: str) -> dict[str, np.ndarray]:
    """Vapour pressure and liquid density from 0.5 to 0.9 Tc, and Tc and pc with their signs."""
    found = {}
    for fluid in tl.components(model=model, parameter_set=parameter_set):
        curve, constants = fluids.saturation_curve(fluid["cas"]), fluid["constants"]
        if curve and {"Tc_K", "pc_Pa"} <= constants.keys():
            Tc, pc = constants["Tc_K"]["value"], constants["pc_Pa"]["value"]
            mix = tl.mixture(model, fluid["name"], parameter_set=parameter_set)
            critical = 100 * (critical_point(mix) / [Tc, pc] - 1)
            found[fluid["name"]] = np.append(along(mix, curve, 0.5 * Tc, 0.9 * Tc), critical)
    return found


def bubble_pressures(tl: tieline.Client, model: str, parameter_set: str) -> Iterator[str]:
    known = {c["name"]: c["cas"] for c in tl.components(model=model, parameter_set=parameter_set)}
    x = np.linspace([0.2, 0.8], [0.8, 0.2], 4)
    for *pair, T in MIXTURES:
        if not set(pair) <= known.keys():
            yield ""
            continue
        real = [fluids.bubble_pressure([known[name] for name in pair], T, one) for one in x]
        mix = tl.mixture(model, pair, parameter_set=parameter_set)
        try:
            ours = [mix.bubble_point(T=T, x=one).p for one in x]
        except tieline.NoSuchStateError:
            yield "supercritical"
            continue
        mark = "" if mix.unfitted_pairs else "*"
        yield f"{100 * np.abs(np.divide(ours, real) - 1).mean():.1f}{mark}"


def cells(deviations: np.ndarray) -> list[str]:
    return "{:.1f} {:.1f} {:+z.1f} {:+z.1f}".format(*deviations).split()


def report_polar(tl: tieline.Client) -> None:
    header = ["fluid", "T, K", "data", "printed", "`karakatsani2006`", "`recommended`"]
    for model in "pc-psaft", "tpc-psaft":
        table(f"{model}: vapour pressure / liquid density", header, karakatsani(tl, model))


def report_pure(tl: tieline.Client, sets: list[tuple[str, str]]) -> None:
    columns, medians = ["p_sat", "ρ_liquid", "Tc", "pc"], []
    for model, name in sets:
        if "+" in name:  # it only adds pairs to another set
            continue
        found = pure_fluids(tl, model, name)
        if len(found) <= MOST_LISTED:
            rows = ([fluid, *cells(deviations)] for fluid, deviations in found.items())
            table(f"{model}, {name}", ["fluid", *columns], rows)
        median = cells(np.nanmedian(list(found.values()), axis=0))
        medians.append([f"`{model}`", f"`{name}`", str(len(found)), *median])
    publish(PAGE, "pure", markdown(["model", "set", "fluids", *columns], medians), WRITE)


def report_mixtures(tl: tieline.Client, sets: list[tuple[str, str]]) -> None:
    rows = ([f"`{model}`", f"`{name}`", *bubble_pressures(tl, model, name)] for model, name in sets)
    header = ["model", "set", *(f"{first} + {second}, {T:g} K" for first, second, T in MIXTURES)]
    publish(PAGE, "pairs", markdown(header, (row for row in rows if any(row[2:]))), WRITE)


def report(tl: tieline.Client) -> None:
    sets = [(model["id"], name) for model in tl.models() for name in model["parameter_sets"]]
    report_polar(tl)
    report_pure(tl, sets)
    report_mixtures(tl, sets)


if __name__ == "__main__":
    warnings.simplefilter("ignore", tieline.AccuracyWarning)
    with tempfile.TemporaryDirectory() as folder, tieline.local(f"{folder}/accuracy.db") as client:
        report(client)
