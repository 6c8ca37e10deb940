"""Options that several commands share, and values with units."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)")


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

    parameter_set: str | None = None
    binary: tuple[tuple[str, str, str], ...] = ()
    pure: tuple[tuple[str, str], ...] = ()
    segment: tuple[tuple[str, str], ...] = ()

    @contextmanager
    def open(
        self, model: str, components: list[str]
    ) -> Iterator[tuple[tieline.Client, tieline.Mixture]]:
        pairs: dict[tuple[str, ...], dict[str, Any]] = {}
        for *pair, text in self.binary:
            pairs.setdefault(tuple(pair), {"pair": pair}).update(_numbers("binary", text))
        pure: dict[str, dict[str, Any]] = {
            name: {"component": name, "segments": []} for name, _ in self.pure + self.segment
        }
        for name, text in self.pure:
            pure[name].update(_numbers("pure", text))
        for name, text in self.segment:
            pure[name]["segments"].append(_numbers("segment", text))
        with self.client() as client:
            yield (
                client,
                client.mixture(
                    model,
                    components,
                    parameter_set=self.parameter_set,
                    binary=pairs.values(),
                    pure=pure.values(),
                ),
            )


def _numbers(option: str, text: str) -> dict[str, float]:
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
    values = [_convert(name, text, unit) for text in texts]
    return values if len(values) > 1 else values[0]


def _convert(name: str, text: str, unit: str) -> float:
    try:
        return float(text)
    except ValueError:
        match = _NUMBER_AND_UNIT.fullmatch(text)
    if match is None:
        raise InvalidInputError(
            f"{name}: expected a number, or a number and its unit in quotes, not {text!r}"
        )
    number, given = match.groups()
    given = {"C": "degC", "F": "degF", "bara": "bar", "psia": "psi"}.get(given, given)
    source, target = (re.sub(r"(?<=[A-Za-z])(?=[23]\b)", "^", one) for one in (given, unit))  # m3
    try:
        return float(_units().Quantity(float(number), source).m_as(target))
    except Exception:  # pint's parser raises errors of many unrelated types
        raise InvalidInputError(f"{name}: cannot convert {text!r} to {unit}") from None


@cache
def _units() -> Any:
    import pint  # slow to load, so only for a value that has a unit

    return pint.UnitRegistry()
