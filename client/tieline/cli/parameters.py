"""The commands on users' own components and parameter sets."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import App, Parameter

from tieline import InvalidInputError
from tieline.choices import Record
from tieline.cli.options import DEFAULTS, SET_FLAGS, Common, Model, numbers
from tieline.cli.output import print_json, show

app = App(name="parameters", help="List, edit, import and export components and parameter sets.")

Name = Annotated[str, Parameter(name=SET_FLAGS, help="The name of the set.")]
MaybeName = Annotated[str | None, Parameter(name=SET_FLAGS, help="The name of the set.")]


@app.command(name="list")
def list_sets(*, model: str | None = None, options: Common = DEFAULTS) -> None:
    """List the sets.

    Args:
        model: Only this model's.
    """
    with options.client() as client:
        show(client.parameters.sets(model), options.json)


@app.command(name="show")
def show_set(
    *, model: Model, name: MaybeName = None, revision: int | None = None, options: Common = DEFAULTS
) -> None:
    """Print a set's rows and its history.

    Args:
        revision: By default, the latest.
    """
    with options.client() as client:
        show(client.parameters.get(model, name, revision=revision), options.json)


@app.command
def copy(base: str, /, *, model: Model, name: Name, options: Common = DEFAULTS) -> None:
    """Start a set of your own from another.

    Args:
        base: The set to copy.
    """
    with options.client() as client:
        _report(client.parameters.copy(model, base, name), options)


@app.command
def edit(
    *,
    model: Model,
    name: Name,
    pure: tuple[tuple[str, str], ...] = (),
    binary: tuple[tuple[str, str, str], ...] = (),
    group: tuple[tuple[str, str], ...] = (),
    group_pair: tuple[tuple[str, str, str], ...] = (),
    source: str = "",
    base: str | None = None,
    dry_run: bool = False,
    options: Common = DEFAULTS,
) -> None:
    """Add or change values. A set or a component that is new is created.

    Args:
        pure: As in `--pure mine m=2,sigma_angstrom=3.6,epsilon_k_K=210`.
        binary: As in `--binary methane mine k_ij=0.01`.
        group: For a group-contribution model: a group, and its values.
        group_pair: Likewise two main groups, and their values.
        source: Where the values come from.
        base: A set of which a new one starts as a copy.
        dry_run: Report what would change, and change nothing.
    """
    if not (pure or binary or group or group_pair):
        raise InvalidInputError("give values with --pure or --binary")
    cited = {"source": source}
    with options.client() as client:
        report = client.parameters.edit(
            model,
            name,
            pure=[{"component": one, **numbers("pure", text), **cited} for one, text in pure],
            binary=[{"pair": pair, **numbers("binary", text), **cited} for *pair, text in binary],
            groups=[
                *({"group": one, **numbers("group", text), **cited} for one, text in group),
                *(
                    {"pair": two, **numbers("group-pair", text), **cited}
                    for *two, text in group_pair
                ),
            ],
            base=base,
            note=source,
            dry_run=dry_run,
        )
    _report(report, options, dry_run)


@app.command
def remove(*components: str, model: Model, name: Name, options: Common = DEFAULTS) -> None:
    """Take a component or a pair out of a set.

    Args:
        components: One, or the two of a pair.
    """
    with options.client() as client:
        _report(client.parameters.remove(model, name, *components), options)


@app.command
def delete(*, model: Model, name: Name, options: Common = DEFAULTS) -> None:
    """Delete a set of your own, with its history."""
    with options.client() as client:
        client.parameters.delete(model, name)


@app.command
def edit_component(
    name: str,
    /,
    *constants: str,
    cas: str | None = None,
    formula: str | None = None,
    synonyms: tuple[str, ...] = (),
    source: str = "",
    options: Common = DEFAULTS,
) -> None:
    """Add a component, or change one of your own.

    Args:
        name: Its name.
        constants: NAME=VALUE, for molar_mass_g_mol, Tc_K, pc_Pa, omega and Tb_K.
        cas: Its CAS number.
        formula: Such as C4H10.
        synonyms: Further names, which a shipped component can have too.
        source: Where the constants come from.
    """
    values: Record = numbers("constants", ",".join(constants)) if constants else {}
    values |= {"cas": cas, "formula": formula, "synonyms": synonyms, "source": source}
    with options.client() as client:
        _report(client.parameters.edit_component(name, **values), options)


@app.command
def delete_component(name: str, /, *, options: Common = DEFAULTS) -> None:
    """Delete a component of your own, which no set may have."""
    with options.client() as client:
        client.parameters.delete_component(name)


@app.command(name="import")
def import_files(
    file: Path,
    /,
    *files: Path,
    model: str | None = None,
    name: MaybeName = None,
    base: str | None = None,
    replace: bool = False,
    skip_unusable: bool = False,
    dry_run: bool = False,
    options: Common = DEFAULTS,
) -> None:
    """Read our CSV, feos JSON or Clapeyron.jl CSV: all of it or nothing.

    Args:
        file: Parameters, or components.
        files: More of them, such as the pairs.
        model: See `tieline models`. A file of components needs none.
        base: A set of which a new one starts as a copy.
        replace: Take out the rows that the files lack.
        skip_unusable: Leave out and list what cannot be used, rather than refuse all.
        dry_run: Report what would change, and change nothing.
    """
    choices = {"replace": replace, "skip_unusable": skip_unusable, "dry_run": dry_run}
    with options.client() as client:
        report = client.parameters.import_files([file, *files], model, name, base=base, **choices)
    _report(report, options, dry_run)


@app.command
def export(
    file: Path | None = None,
    /,
    *,
    model: str | None = None,
    name: MaybeName = None,
    revision: int | None = None,
    options: Common = DEFAULTS,
) -> None:
    """Write a set as CSV. With no model, write your own components.

    Args:
        file: By default, the standard output.
        model: See `tieline models`.
        revision: By default, the latest.
    """
    if model is None and (name or revision):
        raise InvalidInputError("name the set's model with --model")
    with options.client() as client:
        if model is None:
            text = client.parameters.export_components(file)
        else:
            text = client.parameters.export(model, name, file, revision=revision)
    if file is None:
        print(text, end="")


def _report(report: Record, options: Common, dry_run: bool = False) -> None:
    if options.json:
        print_json(report)
        return
    for note in report["notes"]:
        print(f"note: {note}", file=sys.stderr)
    words = f"{report['new_components']} new components"
    if report["revision"]:
        rows = ", ".join(f"{report[n]} {n}" for n in ("added", "changed", "unchanged", "removed"))
        words = f"revision {report['revision']}; rows: {rows}; {words}"
    print("dry run, nothing was changed: " * dry_run + words)
