"""The commands that fit models to measurements, and score them."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

import tieline
from tieline import InvalidInputError
from tieline.cli import jobs
from tieline.cli.options import DEFAULTS, MixtureOptions, in_si
from tieline.cli.output import print_json, print_table, print_warnings
from tieline.measured import Measured
from tieline.transport import Record

_SCORES = ("mean", "median", "bias", "largest")
_HEADINGS = ["quantity", "points", "failed", *(f"{name}, %" for name in _SCORES)]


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
    T: Annotated[str | None, Parameter(name="-T")] = None
    p: Annotated[str | None, Parameter(name="-p")] = None
    points: Literal["critical", "saturation", "states"] | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def read(self, mixture: tieline.Mixture, path: Path) -> Measured:
        options = {name: value for name, value in vars(self).items() if name != "unit"}
        return mixture.read_measured(path, units=jobs.assignments("unit", self.unit), **options)


AS_STATED = Reading()


def fit(
    kind: Literal["pure", "binary", "critical", "crossover"],
    model: str,
    /,
    *components: str,
    data: Path | None = None,
    Tc: Annotated[str | None, Parameter(name="--Tc")] = None,
    pc: str | None = None,
    parameters: tuple[str, ...] = (),
    like: str | None = None,
    objective: str | None = None,
    loss: str | None = None,
    save: str | None = None,
    output: jobs.Output = (),
    reading: Reading = AS_STATED,
    options: MixtureOptions = DEFAULTS,
) -> None:
    """Fit parameters to measurements.

    Example: `tieline fit binary pc-saft CO2 propane --data vle.csv --save mine -o fit.png`

    Args:
        kind: "critical" rescales a component to its critical point.
        model: See `tieline models`.
        components: Names, synonyms or CAS numbers.
        data: A CSV, TSV, xlsx or ThermoML file.
        Tc: For "critical", in place of data. By default, the database's.
        pc: Likewise.
        parameters: Those to fit, in place of the usual ones.
        like: Start from the parameters of this other component.
        objective: "blas-vega" for a pure fluid, or "flash" for tie lines.
        loss: "squares", or "robust" against outliers.
        save: Keep the result in this parameter set, which starts as a copy of the one in use.
        output: Files for the plot, and for the points as CSV or JSON.
    """
    with options.client() as client:
        keywords = options.of_mixture()
        if like is not None:
            keywords["pure"] = _starting_like(client, model, like, components, keywords)
        mixture = client.mixture(model, components, **keywords)
        measured: Any = {}
        if data is not None:
            measured = reading.read(mixture, data)
            _tell_passed_over(measured)
        elif kind == "critical":
            measured = _critical_point(client, mixture, Tc, pc)
        else:
            raise InvalidInputError("data: name a file of measurements with --data")
        choices: Record = {"parameters": parameters or None, "objective": objective, "loss": loss}
        result = mixture.submit(f"fit_{kind}", data=measured, **choices).result()
        if options.json:
            print_json(result.values | {"id": result.id, "errors": _failures(result, measured)})
        else:
            _print_fit(result, measured)
        print_warnings(result.warnings)
        for path in output:
            writers = {".csv": result.to_csv, ".json": result.to_json}
            writers.get(Path(path).suffix.lower(), result.plot)(path)
        if save is not None:
            revision = client.parameters.save_fit(result, save)["revision"]
            print(f"saved as revision {revision} of set {save}", file=sys.stderr)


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
        _tell_passed_over(measured)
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
        rows = (
            [one["model"], one["parameter_set"], *row]
            for one in scores
            for row in _score_rows(one["deviations"])
        )
        print_table(["model", "set", *_HEADINGS], rows)


def _rank(score: Record) -> float:
    """The mean deviation of all values, in which one that has no answer counts as 100 %."""
    return sum(
        (one["mean"] or 0) * (one["points"] - one["failed"]) + one["failed"]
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
        return {"Tc": in_si("Tc", [Tc], "K"), "pc": in_si("pc", [pc], "Pa")}
    constants = client.components(mixture.components[:1])[0]["constants"]
    if Tc or pc or not {"Tc_K", "pc_Pa"} <= constants.keys():
        raise InvalidInputError("give the critical point with both --Tc and --pc")
    T, p = constants["Tc_K"], constants["pc_Pa"]
    return {"Tc": T["value"], "pc": p["value"], "source": T["source"]}


def _tell_passed_over(measured: Measured) -> None:
    if measured.passed_over:
        print(f"note: not read: {'; '.join(measured.passed_over)}", file=sys.stderr)


def _failures(result: tieline.JobResult, measured: Any) -> dict[str, str]:
    places = measured.places if isinstance(measured, Measured) else ["the critical point"]
    return {places[row]: str(error) for row, error in sorted(result.errors.items())}


def _score_rows(deviations: Record) -> list[list[Any]]:
    return [
        [quantity, one["points"], one["failed"]]
        + [None if one[name] is None else f"{100 * one[name]:.2f}" for name in _SCORES]
        for quantity, one in deviations.items()
    ]


def _print_fit(result: tieline.JobResult, measured: Any) -> None:
    values = result.values
    errors = {name: error and f"{error:.2g}" for name, error in values["standard_errors"].items()}
    print_table(
        ["parameter", "fitted", "standard error", "initial"],
        ([n, value, errors[n], values["initial"][n]] for n, value in values["parameters"].items()),
    )
    print()
    print_table(_HEADINGS, _score_rows(values["deviations"]))
    print_warnings(f"{place}: {why}" for place, why in _failures(result, measured).items())
