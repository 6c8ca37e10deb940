"""Options that several commands share, and values with units."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.units import quantity

SET_FLAGS = ("--parameter-set", "--set")

ParameterSet = Annotated[str | None, Parameter(name=SET_FLAGS)]


@Parameter(name="*", group="Common options")
@dataclass(frozen=True, kw_only=True)
class Common:
    """Where the answer comes from, and how it is printed.

    Attributes:
        server: Ask the server at HOST:PORT. Without it, calculate in this process.
        database: Without a server, the database to use: a URL or a SQLite file.
        json: Print JSON, for scripts.
    """

    server: Annotated[str | None, Parameter(env_var="TIELINE_SERVER")] = None
    database: Annotated[str | None, Parameter(env_var="TIELINE_DATABASE")] = None
    json: bool = False

    def client(self) -> tieline.Client:
        return tieline.connect(self.server) if self.server else tieline.local(self.database)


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
        self, model: str, components: list[str]
    ) -> Iterator[tuple[tieline.Client, tieline.Mixture]]:
        with self.client() as client:
            yield client, client.mixture(model, components, **self.of_mixture())


def numbers(option: str, text: str) -> dict[str, float]:
    assignments = [assignment.partition("=") for assignment in text.split(",")]
    try:
        return {name.strip(): float(value) for name, _, value in assignments}
    except ValueError:
        raise InvalidInputError(f"{option}: expected NAME=VALUE, not {text!r}") from None


DEFAULTS = MixtureOptions()


def in_si(name: str, texts: list[str] | None, unit: str) -> float | list[float] | None:
    """The values of an option in `unit`: one number, or a list if there are several."""
    if not texts:
        return None
    values = [quantity(name, text, unit) for text in texts]
    return values if len(values) > 1 else values[0]
