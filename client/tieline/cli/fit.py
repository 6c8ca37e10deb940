"""The commands that fit models to measurements, and score them."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.choices import Record
from tieline.cli import waiting
from tieline.cli.options import DEFAULTS, Component, MixtureOptions, Model, Output, assignments
from tieline.cli.output import print_blocks, print_json, print_warnings
from tieline.display.blocks import Grid
from tieline.display.job_values import SCORE_HEADINGS, fit_grids, score_rows
from tieline.io.files import read_bytes
from tieline.io.units import quantity


@Parameter(name="*", group="Reading the data")
@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a file of measurements may leave in doubt.

    Attributes:
        unit: Of a column that states none, as in `--unit P=bar T=K`.
        T: The one temperature of a file that has no column for it.
        p: Likewise the pressure.
        points: "critical" if T and p are critical points; "saturation" if rho is the saturated
            liquid's.
        sheet: Of a workbook that has several.
        encoding: Such as cp1251, if it is neither Unicode nor Windows-1252.
        decimal: The decimal mark, "." or ",".
    """

    unit: tuple[str, ...] = ()
    T: Annotated[str | None, Parameter(name=["-T", "--temperature"])] = None
    p: Annotated[str | None, Parameter(name=["-p", "--pressure"])] = None
    points: Literal["critical", "saturation", "states"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def read(self, mixture: tieline.Mixture, path: Path) -> tieline.Measured:
        options = {name: value for name, value in vars(self).items() if name != "unit"}
        measured = mixture.read_measured(path, units=assignments("unit", self.unit), **options)
        if measured.passed_over:
            print(f"note: not read: {'; '.join(measured.passed_over)}", file=sys.stderr)
        return measured


AS_STATED = Reading()


def fit(
    kind: Literal["pure", "binary", "critical", "crossover", "transport"],
    model: Model,
    /,
    *components: Component,
    data: Path | None = None,
    Tc: Annotated[str | None, Parameter(name="--Tc")] = None,
    pc: str | None = None,
    parameters: tuple[str, ...] = (),
    like: str | None = None,
    objective: str | None = None,
    loss: str | None = None,
    save: str | None = None,
    output: Output = (),
    reading: Reading = AS_STATED,
    options: MixtureOptions = DEFAULTS,
) -> None:
    """Fit parameters to measurements.

    Example: `tieline fit binary pc-saft CO2 propane --data vle.csv --save mine -o fit.png`

    Args:
        kind: "critical" rescales a component to its critical point. "transport" fits a
            liquid's viscosity, thermal conductivity and surface tension.
        data: A CSV, TSV, xlsx or ThermoML file.
        Tc: For "critical", in place of data. By default, the database's.
        pc: Likewise.
        parameters: Those to fit, in place of the usual ones. For a binary, "auto" fits as
            many as the data support.
        like: Start from the parameters of this other component.
        objective: "blas-vega" for a pure fluid, "flash" for tie lines, or "fugacity" for speed.
        loss: "squares", or "robust" against outliers.
        save: Keep the result in this parameter set, which starts as a copy of the one in use.
        output: Files for the plot, and for the points as CSV or JSON.
    """
    waiting.check_output(output)
    with options.client() as client:
        keywords = options.of_mixture()
        if like is not None:
            keywords["pure"] = _starting_like(client, model, like, components, keywords)
        mixture = client.mixture(model, components, **keywords)
        measured: Any = {}
        if data is not None:
            measured = reading.read(mixture, data)
        elif kind == "critical":
            measured = _critical_point(client, mixture, Tc, pc)
        else:
            raise InvalidInputError("data: name a file of measurements with --data")
        choices: Record = {"parameters": parameters or None, "objective": objective, "loss": loss}
        result = mixture.submit(f"fit_{kind}", data=measured, **choices).result()
        if options.json:
            print_json(result.values | {"id": result.id, "errors": _failures(result, measured)})
        else:
            print_blocks(fit_grids(result.values))
            print_warnings(f"{place}: {why}" for place, why in _failures(result, measured).items())
        print_warnings(result.warnings)
        if save is not None:
            revision = client.parameters.save_fit(result, save)["revision"]
            print(f"saved as revision {revision} of set {save}", file=sys.stderr)
    for path in output:
        waiting.save(result, Path(path))


def compare(
    data: Path,
    /,
    *components: str,
    models: tuple[str, ...] = (),
    objective: str | None = None,
    reading: Reading = AS_STATED,
    options: MixtureOptions = DEFAULTS,
) -> None:
    """Score models against measurements, from the best to the worst.

    Example: `tieline compare vle.csv CO2 propane --models pr pc-saft:gross2001+fitted`

    Args:
        data: A CSV, TSV, xlsx or ThermoML file.
        components: Names, synonyms or CAS numbers, in the order of the file's x1, x2 and so on.
        models: Each as MODEL or MODEL:SET. By default, every set that has these components.
        objective: "flash" compares both ends of each tie line.
    """
    read_bytes(data)  # refuses a wrong path before every model is compiled
    with options.client() as client:
        every = [f"{one['id']}:{name}" for one in client.models() for name in one["parameter_sets"]]
        mixtures, refusals = [], []
        for model, _, name in (one.partition(":") for one in models or every):
            keywords: Record = options.of_mixture() | ({"parameter_set": name} if name else {})
            try:
                mixtures.append(client.mixture(model, components, **keywords))
            except InvalidInputError as error:
                refusals.append(error)
        if refusals and (models or not mixtures):
            raise refusals[0]
        measured = reading.read(mixtures[0], data)
        request = {"kind": "compare", "data": measured, "objective": objective}
        queued = client.submit_many(request | {"mixture": mixture} for mixture in mixtures)
        scores = [
            {"model": one.model, "parameter_set": one.parameter_set, **job.result().values}
            for one, job in zip(mixtures, queued, strict=True)
        ]
    scores.sort(key=_rank)
    if options.json:
        print_json(scores)
    else:
        rows = [
            [one["model"], one["parameter_set"], *row]
            for one in scores
            for row in score_rows(one["deviations"])
        ]
        print_blocks([Grid(["model", "parameter_set", *SCORE_HEADINGS], rows)])


def _rank(score: Record) -> float:
    """The mean deviation of all values, in which one that has no answer counts as 100 %."""
    return sum(
        (one["mean"] or 0) * (one["n_points"] - one["n_failed"]) + one["n_failed"]
        for one in score["deviations"].values()
    )


def _starting_like(
    client: tieline.Client, model: str, like: str, names: tuple[str, ...], keywords: Record
) -> list[Record]:
    if len(names) != 1:
        raise InvalidInputError("like: is for a fit of one component")
    other = client.mixture(model, [like], parameter_set=keywords["parameter_set"])
    given = keywords["pure"][0] if keywords["pure"] else {}
    return [{"component": names[0], **other.parameters["pure"][0]["parameters"], **given}]


def _critical_point(
    client: tieline.Client, mixture: tieline.Mixture, Tc: str | None, pc: str | None
) -> Record:
    if Tc and pc:
        return {"Tc": quantity("Tc", Tc, "K"), "pc": quantity("pc", pc, "Pa")}
    constants = client.components(mixture.components[:1])[0]["constants"]
    if Tc or pc or not {"Tc_K", "pc_Pa"} <= constants.keys():
        raise InvalidInputError("give the critical point with both --Tc and --pc")
    T, p = constants["Tc_K"], constants["pc_Pa"]
    return {"Tc": T["value"], "pc": p["value"], "source": T["source"]}


def _failures(result: tieline.JobResult, measured: Any) -> dict[str, str]:
    places = measured.places if isinstance(measured, tieline.Measured) else ["the critical point"]
    return {places[row]: str(error) for row, error in sorted(result.errors.items())}
