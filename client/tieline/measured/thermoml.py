"""Measured points from IUPAC's ThermoML."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from tieline.io.files import FilePath, decode
from tieline.io.headings import composition
from tieline.io.substances import Substances
from tieline.measured.points import Measured
from tieline_proto.errors import InvalidInputError

# The column of each property or variable, and the factor to SI units.
_QUANTITIES = {
    "Temperature, K": ("T", 1.0),
    "Boiling temperature at pressure P, K": ("T", 1.0),
    "Normal boiling temperature, K": ("T", 1.0),
    "Pressure, kPa": ("p", 1e3),
    "Vapor or sublimation pressure, kPa": ("p", 1e3),
    "Mass density, kg/m3": ("rho", 1.0),
    "Amount density, mol/m3": ("rho", 1.0),
    "Critical temperature, K": ("Tc", 1.0),
    "Critical pressure, kPa": ("pc", 1e3),
    "Critical density, kg/m3": ("rho_c", 1.0),
    "Viscosity, Pa*s": ("viscosity", 1.0),
    "Thermal conductivity, W/m/K": ("thermal_conductivity", 1.0),
    "Surface tension liquid-gas, N/m": ("surface_tension", 1.0),
    "Mole fraction": ("x", 1.0),
}
_OF_TRANSPORT = "viscosity", "thermal_conductivity", "surface_tension"
_IN_ANY_FLUID = "Tc", "pc", "rho_c", *_OF_TRANSPORT
_ATMOSPHERE = 101325.0

Point = dict[str, Any]


class _Field(NamedTuple):
    """A property, a variable or a constraint."""

    name: str
    phase: str
    compound: str | None


def read(path: FilePath, data: bytes, substances: Substances) -> Measured:
    root = _parse(path, data)
    compounds = {
        _compound(one): [name.text or "" for name in one.findall("{*}sCommonName")]
        + [name.text or "" for name in one.findall("{*}sIUPACName") + one.findall(".//{*}nCASRNum")]
        for one in root.findall("{*}Compound")
    }
    positions = {number: substances.position(*names) for number, names in compounds.items()}
    points: list[Point] = []
    systems: dict[str, None] = {}
    passed_over: dict[str, None] = {}
    for number, block in enumerate(root.findall("{*}PureOrMixtureData"), start=1):
        members = [_compound(one) for one in block.findall("{*}Component")]
        systems[" + ".join((compounds.get(one) or ["?"])[0] for one in members)] = None
        order = [positions.get(one) for one in members]
        if len(order) == len(substances.names) and {*order} == {*range(len(order))}:
            try:
                found = list(_points(block, positions, substances, passed_over))
            except (KeyError, TypeError, ValueError) as error:
                raise InvalidInputError(f"{path}, data set {number} is damaged: {error}") from None
            points += [
                {"place": f"data set {number}, point {i}"} | p for i, p in enumerate(found, 1)
            ]
    if not points:
        has = f"only {'; '.join(passed_over)}" if passed_over else ", ".join(systems) or "none"
        raise InvalidInputError(
            f"{path} has no phase equilibria, densities or transport properties of "
            f"{' + '.join(substances.names)}; it has {has}"
        )
    points = _joined(points)
    names = dict.fromkeys(name for point in points for name in point if name != "place")
    n = len(substances.names)
    blank = {name: np.full(n if name in ("x", "y") else (), np.nan) for name in names}
    columns = {name: np.array([p.get(name, blank[name]) for p in points]) for name in names}
    places = [point["place"] for point in points]
    return Measured(columns, substances.names, _citation(root), places, passed_over)


def _parse(path: FilePath, data: bytes) -> Element:
    declared = re.match(rb"<\?xml[^>]*encoding\s*=\s*[\"'](?!utf)([\w-]+)", data, re.IGNORECASE)
    text = decode(path, data, declared[1].decode() if declared else None).lstrip()
    if "<!ENTITY" in text:
        raise InvalidInputError(f"{path} defines XML entities, which ThermoML never needs")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InvalidInputError(f"{path} is not valid XML: {error}") from None
    if root.tag.rpartition("}")[2] != "DataReport":
        raise InvalidInputError(f"{path} is XML, but not ThermoML: it has no DataReport")
    return root


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _compound(element: Element) -> str | None:
    tags = ("nOrgNum", "nCompIndex", "nCASRNum")
    return next(filter(None, (_text(element, f".//{{*}}{tag}") for tag in tags)), None)


def _citation(root: Element) -> str:
    if doi := _text(root, "{*}Citation/{*}sDOI"):
        return f"doi:{doi}"
    tags = ("sAuthor", "sPubName", "sVol", "yrPubYr", "sPage")
    words = (_text(root, f"{{*}}Citation/{{*}}{tag}").partition("[")[0] for tag in tags)
    return ", ".join(filter(None, words))


def _field(element: Element, kind: str) -> _Field:
    name = ".//{*}ePropName" if kind == "Prop" else ".//{*}VariableType/*"
    found = _text(element, name) or _text(element, ".//{*}ConstraintType/*")
    presentation = _text(element, "{*}ePresentation")
    if presentation not in ("", "Direct value, X"):
        found = f"{found} as {presentation}"
    return _Field(found, _text(element, f".//{{*}}e{kind}Phase"), _compound(element))


def _points(
    block: Element,
    positions: dict[str | None, int | None],
    substances: Substances,
    passed_over: dict[str, None],
) -> Iterator[Point]:
    phases = sorted(_text(one, "{*}ePhase") for one in block.findall("{*}PhaseID"))
    fields = {
        (kind, _text(one, f"{{*}}n{kind}Number")): _field(one, kind)
        for kind, tag in (("Prop", "Property"), ("Var", "Variable"))
        for one in block.findall(f"{{*}}{tag}")
    }
    fixed = {
        _field(one, "Constraint"): float(_text(one, "{*}nConstraintValue"))
        for one in block.findall("{*}Constraint")
    }
    properties = [field for (kind, _), field in fields.items() if kind == "Prop"]
    conditions = {*fields.values(), *fixed} - {*properties}
    is_fluid = all(phase.startswith(("Liquid", "Gas", "Fluid", "Air")) for phase in phases)
    coexists = phases == ["Gas", "Liquid"]
    usable = set()
    for field in properties:
        column = _QUANTITIES.get(field.name, ("",))[0]
        is_density = column == "rho" and (len(phases) == 1 or len(substances.names) == 1)
        is_known = is_density or column in _IN_ANY_FLUID or (coexists and column in (*"Tpx",))
        if is_fluid and is_known and all(one.name in _QUANTITIES for one in conditions):
            usable.add(field)
        else:
            passed_over[f"{field.name} ({' + '.join(phases)})"] = None
    for row in block.findall("{*}NumValues"):
        values = fixed | {
            fields[kind, _text(one, f"{{*}}n{kind}Number")]: float(number)
            for kind, tag in (("Prop", "PropertyValue"), ("Var", "VariableValue"))
            for one in row.findall(f"{{*}}{tag}")
            if (number := _text(one, f"{{*}}n{kind}Value"))
        }
        if usable & values.keys():
            kept = {field: values[field] for field in values if field in usable | conditions}
            yield _point(kept, coexists, positions, substances)


def _point(
    values: dict[_Field, float],
    coexists: bool,
    positions: dict[str | None, int | None],
    substances: Substances,
) -> Point:
    point: Point = {}
    fractions: dict[str, Any] = {}
    by_mass = []
    is_critical = any(field.name.startswith("Critical") for field in values)
    for field, value in values.items():
        column, factor = _QUANTITIES[field.name]
        is_vapor = coexists and field.phase == "Gas" and not is_critical
        if column == "x":
            phase = fractions.setdefault("y" if is_vapor else "x", {})
            phase[positions[field.compound]] = np.array([value])
            continue
        if column == "rho" and coexists:
            column = "rho_vapor" if is_vapor else "rho_liquid"
        point[column] = value * factor
        by_mass += [column] * field.name.endswith("kg/m3")
        if field.name.startswith("Normal"):
            point["p"] = _ATMOSPHERE
    for name, found in fractions.items():
        point[name] = composition(name, found, len(substances.names))[0]
    return point | {name: substances.molar(point[name], point.get("x")) for name in by_mass}


def _joined(points: list[Point]) -> list[Point]:
    """The archive gives each property of a point a data set of its own. Bring them together."""
    joined: list[Point] = []
    waiting: dict[tuple[Any, ...], list[Point]] = {}
    for point in points:
        keys: list[tuple[Any, ...]] = []
        if "x" in point and point.keys().isdisjoint(("rho", *_OF_TRANSPORT)):
            keys = [(name, point[name], *point["x"]) for name in "Tp" if name in point]
            keys = keys or [("critical", *point["x"])]
        partners = (one for key in keys for one in waiting.get(key, ()) if _adds(point, one))
        if (partner := next(partners, None)) is not None:
            partner.update(point | partner)
            continue
        joined.append(point)
        for key in keys:
            waiting.setdefault(key, []).append(point)
    return joined


def _adds(point: Point, other: Point) -> bool:
    shared = point.keys() & other.keys() - {"place"}
    return point.keys() > {*shared, "place"} and all(np.all(point[n] == other[n]) for n in shared)
