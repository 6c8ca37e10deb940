"""Reference equations in the JSON format of CoolProp, which teqp and Clapeyron.jl use too."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import exp
from typing import Any

Json = Mapping[str, Any]
Terms = list[dict[str, float]]

LEAST_LIQUID = 2.6  # δ: so that half of it lies above the critical density, even for helium
LEAST_TOP = 1.45  # times the liquid's density: the search for critical points goes up to 1.4
BELOW_TRIPLE = 0.999


class UnknownTermError(Exception):
    """A file has a form of term that `multifluid` lacks."""


def fluid_row(fluid: Json) -> dict[str, Any]:
    """The parameters of its first equation. It is trusted down to its triple point."""
    equation = fluid["EOS"][0]
    reducing, singular = equation["STATES"]["reducing"], []
    for table in equation["alphar"]:
        singular += rows_of(table) if _form(table) == "NonAnalytic" else []
    coldest = equation["STATES"]["sat_min_liquid"]["rhomolar"]
    liquid = max(coldest / reducing["rhomolar"], LEAST_LIQUID)
    return {
        "molar_mass_g_mol": round(1000 * equation["molar_mass"], 10),
        "gas_constant_J_mol_K": equation["gas_constant"],
        "reducing_T_K": reducing["T"],
        "reducing_rho_mol_m3": reducing["rhomolar"],
        "valid_T_min_K": equation["Ttriple"],
        "valid_T_max_K": equation["T_max"],
        "valid_p_max_Pa": equation["p_max"],
        "liquid_delta": liquid,
        "max_delta": LEAST_TOP * liquid,
        "lowest_reduced_T": BELOW_TRIPLE * equation["Ttriple"] / reducing["T"],
        "terms": residual_terms(one for one in equation["alphar"] if _form(one) != "NonAnalytic"),
        **({"nonanalytic": singular} if singular else {}),
        **ideal_gas_terms(fluid),
    }


def pair_row(pair: Json, first: Json, second: Json) -> dict[str, Any]:
    """Its reducing functions. `first` and `second` are the rows of its fluids."""
    if "xi" not in pair:
        return {
            f"{kind}_{of}": pair[kind + of.upper()] for kind in ("gamma", "beta") for of in "Tv"
        }
    # Lemmon and Jacobsen's sums are GERG's with both β = 1.
    T = [one["reducing_T_K"] for one in (first, second)]
    v = [1 / one["reducing_rho_mol_m3"] for one in (first, second)]
    return {
        "gamma_T": (sum(T) + pair["xi"]) / (2 * (T[0] * T[1]) ** 0.5),
        "gamma_v": 4 * (sum(v) + pair["zeta"]) / (v[0] ** (1 / 3) + v[1] ** (1 / 3)) ** 3,
    }


def rows_of(table: Json) -> Terms:
    """From a list for each coefficient to a dictionary for each term."""
    columns = {
        n: values for n, values in table.items() if isinstance(values, list) and n != "aliases"
    }
    return [dict(zip(columns, row, strict=False)) for row in zip(*columns.values(), strict=False)]


def residual_terms(tables: Iterable[Json]) -> Terms:
    """Of a fluid or of a departure function, without the coefficients that are 0."""
    terms = (_term(_form(table), one) for table in tables for one in rows_of(table))
    return [{name: value for name, value in one.items() if value or name == "n"} for one in terms]


def _form(table: Json) -> str:
    return str(table["type"]).removeprefix("ResidualHelmholtz").removeprefix("IdealGasHelmholtz")


def _term(form: str, one: dict[str, float]) -> dict[str, float]:
    common = {name: one[name] for name in ("n", "t", "d")}
    match form:
        case "Power" | "Exponential" | "Gaussian+Exponential":
            factor = one.pop("g", 1.0)
            return one | {"c": factor * (one.get("l", 0) > 0)}
        case "Lemmon2005":
            return one | {"c": float(one["l"] > 0), "omega": float(one["m"] > 0)}
        case "DoubleExponential":
            return common | {"c": one["gd"], "l": one["ld"], "omega": one["gt"], "m": one["lt"]}
        case "Gaussian":
            return one
        case "GaoB":
            return one | {"eta": -one["eta"]}
        case "GERG2008" | "GERG-2008":  # exp(-η (δ - ε)² - β (δ - γ)), its constant factor in n
            bell = {"eta": one["eta"], "epsilon": one["epsilon"] * bool(one["eta"])}
            scaled = {"n": one["n"] * exp(one["beta"] * one["gamma"])}
            return common | bell | scaled | {"c": one["beta"], "l": float(one["beta"] != 0)}
    raise UnknownTermError(form)


def ideal_gas_terms(fluid: Json) -> dict[str, Terms]:
    """Its cp/R, from the terms of its ideal Helmholtz energy in τ."""
    equation = fluid["EOS"][0]
    reducing_T, scale = equation["STATES"]["reducing"]["T"], 1.0
    powers: dict[float, float] = defaultdict(float)  # of cv/R
    einstein: list[tuple[float, float]] = []
    two_level: list[tuple[float, float]] = []
    for term in equation["alpha0"]:
        stretch = reducing_T / term.get("Tcrit", term.get("Tc", reducing_T))
        match _form(term):
            case "Lead" | "EnthalpyEntropyOffset":
                pass  # they set only the reference state, and ours stays
            case "LogTau":
                powers[0] += term["a"]
            case "CP0Constant":
                powers[0] += term["cp_over_R"]
            case "Power":
                for n, t in zip(term["n"], term["t"], strict=True):
                    powers[-t] -= n * t * (t - 1) * reducing_T**t
            case "CP0PolyT":
                for c, t in zip(term["c"], term["t"], strict=True):
                    powers[t] += c / stretch**t
            case "PlanckEinstein":
                einstein += zip(term["n"], (t * reducing_T for t in term["t"]), strict=True)
            case "PlanckEinsteinGeneralized" if all(
                c == -d for c, d in zip(term["c"], term["d"], strict=True)
            ):
                einstein += zip(term["n"], (t * reducing_T for t in term["t"]), strict=True)
            case "PlanckEinsteinFunctionT":
                einstein += zip(term["n"], (v * stretch for v in term["v"]), strict=True)
            case "CP0AlyLee":
                constant, *rest = term["c"]
                powers[0] += constant
                einstein.append((rest[0], 2 * rest[1] * stretch))
                two_level.append((rest[2], 2 * rest[3] * stretch))
            case "IdealGasClapeyronJLGerg2008":  # sinh and cosh in turn
                listed = [
                    (n, 2 * v * reducing_T) for n, v in zip(term["n"], term["v"], strict=True)
                ]
                einstein, two_level = einstein + listed[::2], two_level + listed[1::2]
            case "IdealGasClapeyronJLR0":
                scale = term["R0"] / equation["gas_constant"]
            case other:
                raise UnknownTermError(other)
    powers[0] += 1 / scale
    row = {
        "ideal_gas_power": [{"n": scale * n, "t": t} for t, n in powers.items() if n],
        "ideal_gas_einstein": [{"n": scale * n, "theta_K": abs(T)} for n, T in einstein if n],
        "ideal_gas_two_level": [{"n": scale * n, "theta_K": abs(T)} for n, T in two_level if n],
    }
    return {name: terms for name, terms in row.items() if terms}
