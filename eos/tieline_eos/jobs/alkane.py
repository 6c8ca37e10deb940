"""The job `alkane_from_smiles`: the parameters of `alkane-mf` for any alkane that it covers."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from tieline_eos import quantities as q
from tieline_eos.alkanes import estimate
from tieline_eos.alkanes.estimate import REPLICAS, Request
from tieline_eos.alkanes.skeleton import read_smiles
from tieline_eos.errors import EosError
from tieline_eos.jobs.contract import Arguments, JobKind, Output
from tieline_eos.models.alkane_mf import COLDEST, HOTTEST

_TEXTS = ("smiles", "partner", "name")
_RANGES = {
    "T": (COLDEST, HOTTEST),
    "Tc": (COLDEST, HOTTEST),
    "samples": (10_000, 100_000_000),
    "seed": (0, 2**53),
}
_WHOLE = ("samples", "seed")
_PIECE = 250_000  # samples: from a quarter of a second to two seconds

_ESTIMATES = [
    q.Quantity("a", "K Å3", "The van der Waals constant of the molecule."),
    q.Quantity("a_12", "K Å3", "That between the molecule and its partner."),
    q.Quantity("a_22", "K Å3", "That of the partner."),
    q.Quantity("a_mf1", "K Å3", "The constant a for a uniform distribution of sites."),
    q.Quantity("a_12_mf1", "K Å3", "The constant a_12 for a uniform distribution of sites."),
    q.Quantity("volume", "Å3", "The volume of the hard molecule."),
]
_OUTPUTS = [
    q.T,
    *_ESTIMATES,
    *(one.meaning("Its standard error.", f"{one.name}_error") for one in _ESTIMATES),
    _ESTIMATES[-1].meaning("The largest standard error of its cubic in T.", "volume_fit_error"),
]


def _check(name: str, value: Any) -> None:
    if name in _TEXTS:
        is_good, demand = isinstance(value, str) and bool(value.strip()), "text"
    elif name in _RANGES:
        low, high = _RANGES[name]
        is_good = type(value) in (int, float) and low <= value <= high
        if name in _WHOLE:
            is_good, demand = is_good and value % 1 == 0, f"a whole number from {low:,} to {high:,}"
        else:
            demand = f"one number from {low:g} to {high:g} K"
    else:
        known = ", ".join([*_TEXTS, *_RANGES])
        raise EosError(f"alkane_from_smiles takes {known}, not {reprlib.repr(name)}")
    if not is_good:
        raise EosError(f"{name} must be {demand}, not {reprlib.repr(value)}")


def _read(arguments: Arguments) -> Request:
    if "smiles" not in arguments:
        raise EosError("smiles is required, such as 'CCC(C)C'")
    readers: dict[str, Any] = {"T": float, "partner": read_smiles, "samples": int, "seed": int}
    given = {name: read(arguments[name]) for name, read in readers.items() if name in arguments}
    return Request(read_smiles(arguments["smiles"]), **given)


def _plan(_: None, arguments: Arguments) -> list[Arguments]:
    for name, value in arguments.items():
        _check(name, value)
    step = int(np.clip(REPLICAS * _PIECE // _read(arguments).samples, 1, REPLICAS // 2))
    return [
        {**arguments, "first": float(first), "last": float(min(first + step, REPLICAS))}
        for first in range(0, REPLICAS, step)
    ]


def _run(_: None, arguments: Arguments) -> Output:
    request = _read(arguments)
    replicas = estimate.replicate(request, range(int(arguments["first"]), int(arguments["last"])))
    return Output(values={"conformers": estimate.count_conformers(request), **replicas})


def _join(_: None, arguments: Arguments, outputs: Sequence[Output]) -> Output:
    request, first = _read(arguments), outputs[0].values
    replicas = {
        name: np.concatenate([output.values[name] for output in outputs])
        for name in first.keys() - {"conformers"}
    }
    name = arguments.get("name", arguments["smiles"]).strip()
    values = {
        **estimate.constants(request, replicas),
        "T": request.T,
        "conformers": int(first["conformers"]),
        "component": {"component": name}
        | estimate.parameters(request, replicas, arguments.get("Tc")),
    }
    molecules = filter(None, (request.molecule, request.partner))
    return Output(values=values, warnings=sorted({w for one in molecules for w in one.warnings}))


ALKANE_FROM_SMILES = JobKind(
    "The parameters of alkane-mf from a SMILES string, by Monte Carlo.",
    _plan,
    _run,
    _join,
    takes_mixture=False,
    inputs=[q.T, q.Tc],
    outputs=lambda values: _OUTPUTS,
)
