"""Options that several commands share, and values with units."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.choices import Record
from tieline.declared import INPUTS
from tieline.io.units import with_units

SET_FLAGS = ("--parameter-set", "--set")


Values = list[str] | None


def flag_for(quantity: Record) -> Any:
    """The annotation of the flag for a declared input, such as -T or --temperature."""
    names = filter(None, (quantity["name"], quantity.get("long_name")))
    flags = ["-" * min(len(name), 2) + name.replace("_", "-") for name in names]
    kind: Any = list[float] | None
    how = "Amounts will do, and a pure fluid needs none."
    if "axes" not in quantity:
        unit = "" if quantity["unit"] == "1" else f"In {quantity['unit']}, or with a unit. "
        kind, how = Values, f"{unit}One, a list, or FIRST:LAST:COUNT."
    return Annotated[kind, Parameter(name=flags, help=f"{quantity['description']} {how}")]


if TYPE_CHECKING:
    Temperature: TypeAlias = Values
    Pressure: TypeAlias = Values
    Density: TypeAlias = Values
    Composition: TypeAlias = list[float] | None
    Feed: TypeAlias = list[float] | None
else:
    Temperature, Pressure, Density, Composition, Feed = (
        flag_for(INPUTS[name]) for name in ("T", "p", "rho", "x", "z")
    )
Model = Annotated[str, Parameter(help="See `tieline models`.")]
Component = Annotated[str, Parameter(help="By name, synonym or CAS number.")]
ParameterSet = Annotated[str | None, Parameter(name=SET_FLAGS)]
Labels = Annotated[tuple[str, ...], Parameter(name="--label")]
Output = Annotated[tuple[str, ...], Parameter(name=["-o", "--output"])]
Timeout = Annotated[str | None, Parameter(help="Stop waiting after this long, such as 90s or 2h.")]
Server = Annotated[str | None, Parameter(env_var="TIELINE_SERVER")]
Database = Annotated[str | None, Parameter(env_var="TIELINE_DATABASE")]


@Parameter(name="*", group="Common options")
@dataclass(frozen=True, kw_only=True)
class Common:
    """Where the answer comes from, and how it is printed.

    Attributes:
        server: Ask the server at HOST:PORT or http://HOST:PORT, and not this process.
        database: Without a server, the database to use: a URL or a SQLite file.
        json: Print JSON, for scripts.
    """

    server: Server = None
    database: Database = None
    json: bool = False

    def address(self) -> str | None:
        """That of the server to ask, if any. A flag overrules the other's variable."""
        if not self.database or self.database == os.environ.get("TIELINE_DATABASE"):
            return self.server
        if self.server and self.server != os.environ.get("TIELINE_SERVER"):
            raise InvalidInputError("give --server or --database: a server has its own database")
        return None

    def client(self) -> tieline.Client:
        address = self.address()
        return tieline.connect(address) if address else tieline.local(self.database)


@Parameter(name="*", group="Common options")
@dataclass(frozen=True, kw_only=True)
class MixtureOptions(Common):
    """The options of a command on a mixture.

    Attributes:
        parameter_set: By default, the model's own.
        binary: Replace a binary parameter, as in `--binary methane propane k_ij=0.01`.
        pure: Replace a component's parameters or define a new one, as in
            `--pure wax alkane_molar_mass_g_mol=420`. Commas join several values.
        segment: Add a kind of segment to a heteronuclear chain, as in
            `--segment trimer m=2,sigma_angstrom=3.5,epsilon_k_K=200`.
    """

    parameter_set: ParameterSet = None
    binary: tuple[tuple[str, str, str], ...] = ()
    pure: tuple[tuple[str, str], ...] = ()
    segment: tuple[tuple[str, str], ...] = ()

    def of_mixture(self) -> dict[str, Any]:
        """The keywords of `Client.mixture`."""
        pairs: dict[tuple[str, ...], dict[str, Any]] = {}
        for *pair, text in self.binary:
            pairs.setdefault(tuple(pair), {"pair": pair}).update(numbers("binary", text))
        pure: dict[str, dict[str, Any]] = {
            name: {"component": name, "segments": []} for name, _ in self.pure + self.segment
        }
        for name, text in self.pure:
            pure[name].update(numbers("pure", text))
        for name, text in self.segment:
            pure[name]["segments"].append(numbers("segment", text))
        overrides = {"binary": list(pairs.values()), "pure": list(pure.values())}
        return {"parameter_set": self.parameter_set, **overrides}

    @contextmanager
    def open(
        self, model: str, components: Sequence[str]
    ) -> Iterator[tuple[tieline.Client, tieline.Mixture]]:
        with self.client() as client:
            yield client, client.mixture(model, components, **self.of_mixture())


def numbers(option: str, text: str) -> dict[str, Any]:
    """NAME=VALUE, with commas between several. A list of terms or of groups is written in JSON."""
    found, rest = {}, text
    try:
        while True:
            name, _, rest = rest.partition("=")
            if (rest := rest.lstrip())[:1] in ("[", "{"):
                found[name.strip()], end = json.JSONDecoder().raw_decode(rest)
                tail, comma, rest = rest[end:].partition(",")
                if tail.strip():
                    raise ValueError(tail)
            else:
                value, comma, rest = rest.partition(",")
                found[name.strip()] = float(value)
            if not comma:
                return found
    except (ValueError, RecursionError):
        raise InvalidInputError(f"{option}: expected NAME=VALUE, not {text!r}") from None


DEFAULTS = MixtureOptions()


def read_state(**inputs: Values) -> dict[str, Any]:
    """Those that were given, in SI units: one number, or a list if there are several."""
    given = {name: texts for name, texts in inputs.items() if texts}
    return {name: with_units(name, t if len(t) > 1 else t[0]) for name, t in given.items()}


def assignments(option: str, texts: Iterable[str]) -> dict[str, str]:
    parts = [text.partition("=") for text in texts]
    for name, sign, value in parts:
        if not (name and sign):
            raise InvalidInputError(f"{option}: expected NAME=VALUE, not {name + sign + value!r}")
    return {name: value for name, _, value in parts}
