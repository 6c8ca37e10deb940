"""Options that several commands share, and values with units."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.io.units import with_units

SET_FLAGS = ("--parameter-set", "--set")


def _state(*flags: str, unit: str) -> Parameter:
    return Parameter(name=flags, help=f"In {unit}, or with a unit; a list, or FIRST:LAST:COUNT.")


def _amounts(*flags: str) -> Parameter:
    return Parameter(name=flags, help="Mole fractions or amounts. A pure fluid needs none.")


Values = list[str] | None
Temperature = Annotated[Values, _state("-T", "--temperature", unit="K")]
Pressure = Annotated[Values, _state("-p", "--pressure", unit="Pa")]
Density = Annotated[Values, _state("--rho", "--density", unit="mol/m3")]
Enthalpy = Annotated[Values, _state("-h", "--enthalpy", unit="J/mol")]
Entropy = Annotated[Values, _state("-s", "--entropy", unit="J/(mol K)")]
Volume = Annotated[Values, _state("-v", "--volume", unit="m3/mol")]
Energy = Annotated[Values, _state("-u", "--internal-energy", unit="J/mol")]
Composition = Annotated[list[float] | None, _amounts("-x", "--composition")]
Vapor = Annotated[list[float] | None, _amounts("-y", "--composition")]
Feed = Annotated[list[float] | None, _amounts("-z", "--feed")]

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
        server: Ask the server at HOST:PORT. Without it, calculate in this process.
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


def numbers(option: str, text: str) -> dict[str, float]:
    parts = [assignment.partition("=") for assignment in text.split(",")]
    try:
        return {name.strip(): float(value) for name, _, value in parts}
    except ValueError:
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
