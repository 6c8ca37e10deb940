"""`Client.parameters`: list, edit, import and export."""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from tieline.checks import check, entries, like_example, several
from tieline.choices import Record
from tieline.display.listings import Fields, Listing, SetContents
from tieline.io.files import FilePath, as_path, first_character, read_bytes, read_text, saved
from tieline.io.tables import Table, read_table
from tieline.jobs.result import JobResult
from tieline.parameters import clapeyron, feos, fluid_files, own_csv
from tieline.parameters.contents import BINARY_EXAMPLE, GROUP_EXAMPLE, PURE_EXAMPLE, Contents
from tieline.transport.base import Transport, build, pages, record, rows_record
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import catalog_pb2
from tieline_proto.v1 import parameters_pb2 as pb

Entries = Iterable[Mapping[str, Any]]

_IDENTITY = ("cas", "formula", "synonyms")
_FAULTS_SHOWN = 3


class Parameters:
    """The sets and components of the database.

    Each edit is all or nothing, and returns its `revision`, its counts of rows `added`, `changed`,
    `unchanged` and `removed`, the number of `new_components`, and `notes`.
    """

    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def sets(self, model: str | None = None) -> list[Record]:
        """The sets of a model, or of all models, with their sizes."""
        request = build(pb.ListParameterSetsRequest, model=model)
        found = record(self._transport.ask("ListParameterSets", request))["sets"]
        row = Fields("model", "name", "shipped", "revision", "n_components", "n_pairs")
        return Listing(found, "sets", row)

    def get(
        self, model: str, parameter_set: str | None = None, *, revision: int | None = None
    ) -> Record:
        """A `set` with its `rows` and its `revisions`, as it is or as it was."""
        return SetContents(rows_record(self._get(model, parameter_set, revision)))

    def copy(self, model: str, base: str, parameter_set: str) -> Record:
        """Start a set of your own from another, which may be shipped."""
        return self._edit(
            model=model, name=parameter_set, base=base, must_be_new=True, note=f"copy of {base}"
        )

    def edit(
        self,
        model: str,
        parameter_set: str,
        *,
        pure: Entries = (),
        binary: Entries = (),
        groups: Entries = (),
        base: str | None = None,
        note: str = "",
        dry_run: bool = False,
    ) -> Record:
        """Add or change rows, written as for `Client.mixture`, each with an optional "source".

        A set that doesn't exist is created, as a copy of `base` if that is given. So is a
        component, for which an entry may have "cas", "formula" and "synonyms". An entry of
        `groups` has a "group" and perhaps its "main_group", or a "pair" of main groups.
        """
        contents = _contents(pure, binary, groups)
        options = {"base": base, "note": note, "dry_run": dry_run, "merge": True}
        return self._edit(model=model, name=parameter_set, **contents.fields(), **options)

    def remove(self, model: str, parameter_set: str, *components: str) -> Record:
        """Take out the row of a pair, or that of one component with all its pairs."""
        several("components", components, str, "one name or two")
        row = build(pb.ParameterRow, components=components)
        return self._edit(
            model=model, name=parameter_set, remove=[row], note=f"removed {' + '.join(components)}"
        )

    def remove_group(self, model: str, parameter_set: str, *groups: str) -> Record:
        """Take out the row of one group, or that of a pair of main groups."""
        row = build(pb.ParameterRow, groups=several("groups", groups, str, "one name or two"))
        return self._edit(
            model=model, name=parameter_set, remove=[row], note=f"removed {' + '.join(groups)}"
        )

    def delete(self, model: str, parameter_set: str) -> None:
        """Remove a set with its history. Its components stay."""
        request = build(pb.DeleteParameterSetRequest, model=model, name=parameter_set)
        self._transport.ask("DeleteParameterSet", request)

    def edit_component(
        self,
        /,
        name: str,
        *,
        cas: str | None = None,
        formula: str | None = None,
        synonyms: Iterable[str] = (),
        heat_capacity: Mapping[str, Any] | None = None,
        source: str = "",
        **constants: float,
    ) -> Record:
        """Add a component, or change one of your own. A shipped one can gain synonyms.

        `constants` are molar_mass_g_mol, Tc_K, pc_Pa, omega and Tb_K. `heat_capacity` has the
        `form`, `coefficients`, `min_temperature` and `max_temperature` of the ideal gas's.
        """
        check("heat_capacity", heat_capacity, Mapping | None, "a dictionary")
        component = build(
            catalog_pb2.Component,
            name=name,
            cas=cas,
            formula=formula,
            synonyms=several("synonyms", synonyms, str, "names"),
            constants={key: {"value": value, "source": source} for key, value in constants.items()},
            heat_capacity=heat_capacity and {"source": source, **heat_capacity},
        )
        return self._edit(components=[component])

    def delete_component(self, name: str) -> Record:
        """Delete one of your own, which no set may have."""
        return self._edit(delete_components=[name])

    def import_files(
        self,
        paths: FilePath | Iterable[FilePath],
        model: str | None = None,
        parameter_set: str | None = None,
        *,
        base: str | None = None,
        replace: bool = False,
        skip_unusable: bool = False,
        dry_run: bool = False,
    ) -> Record:
        """Read our CSV, feos JSON or Clapeyron.jl CSV into a set, which is created if need be.

        Args:
            paths: One file or several.
            model: Not needed for a file of components alone.
            parameter_set: The name of the set.
            base: A set of which a new one starts as a copy.
            replace: Whether the set loses the rows that the files lack.
            skip_unusable: Leave out and list what cannot be used, rather than refuse all.
            dry_run: Report what would change, and change nothing.
        """
        files = [as_path(one) for one in several("paths", paths, str | PathLike, "files")]
        check("model", model, str | None, "a name")
        model = (model or "").strip().lower()
        contents = _read(files, model, self._names_of_parameters(model) if model else [])
        clapeyron.supply_reducing_temperatures(contents, self._components)
        if contents.faults and not skip_unusable:
            more = len(contents.faults) - _FAULTS_SHOWN
            shown = "; ".join(contents.faults[:_FAULTS_SHOWN]) + f"; and {more} more" * (more > 0)
            raise InvalidInputError(
                f"{shown}. Nothing was changed; --skip-unusable imports the rest"
            )
        if not (contents.rows or contents.components):
            contents.notes.append("the files hold no rows, so nothing was changed")
        if not contents.rows:
            model = parameter_set = None
        elif not (model and parameter_set):
            raise InvalidInputError("name the model and the set, with --model and --set")
        options = {"replace": replace, "skip_unusable": skip_unusable, "dry_run": dry_run}
        note = f"import of {', '.join(file.name for file in files)}"
        report = self._edit(
            model=model, name=parameter_set, base=base, note=note, **contents.fields(), **options
        )
        left_out = [f"left out {fault}" for fault in contents.faults]
        return report | {"notes": [*dict.fromkeys(contents.notes), *left_out, *report["notes"]]}

    def export(
        self,
        model: str,
        parameter_set: str | None = None,
        path: FilePath | None = None,
        *,
        revision: int | None = None,
    ) -> str:
        """A set as one CSV file, which `import_files` reads back unchanged."""
        rows = self._get(model, parameter_set, revision).rows
        return saved(own_csv.write_rows(rows, {c.name: c.cas for c in self._components()}), path)

    def export_components(self, path: FilePath | None = None) -> str:
        """Your own components, likewise."""
        return saved(own_csv.write_components(c for c in self._components() if not c.shipped), path)

    def save_fit(self, result: JobResult, parameter_set: str) -> Record:
        """Keep a fit in a set, which starts as a copy of the one that the fit started from.

        A pair is saved with the parameters of its two components, for which alone it holds.
        """
        check("result", result, JobResult, "the result of a fit")
        values = result.values
        if not values.keys() >= {"parameters", "pure", "binary"}:
            raise InvalidInputError(f"expected the result of a fit, not of {result.kind}")
        if any("segments" in entry for entry in values["pure"]):
            raise InvalidInputError("a set cannot hold a heteronuclear chain; keep result.values")
        source = _provenance(result)
        used = [row["source"] for row in result.parameters["pure"]]
        if not values["binary"]:
            used = [f"{source}; starting values: {used[0]}"]
        contents = _contents(
            (entry | {"source": one} for entry, one in zip(values["pure"], used, strict=True)),
            (entry | {"source": source} for entry in values["binary"]),
        )
        base, note = result.parameter_set, f"job {result.id}"
        return self._edit(
            model=result.model, name=parameter_set, base=base, note=note, **contents.fields()
        )

    def __repr__(self) -> str:
        return "<Parameters: see sets() and get(model)>"

    def _get(self, model: str, parameter_set: str | None, revision: int | None) -> Any:
        request = build(
            pb.GetParameterSetRequest, model=model, name=parameter_set, revision=revision
        )
        whole, *later = pages(self._transport, "GetParameterSet", request)
        whole.rows.extend(row for page in later for row in page.rows)
        whole.ClearField("next_page_token")
        return whole

    def _names_of_parameters(self, model: str) -> list[str]:
        self.sets(model)  # refuses an unknown one
        models = self._transport.ask("ListModels", catalog_pb2.ListModelsRequest()).models
        [found] = (one for one in models if one.id == model)
        return [one.name for one in found.parameters]

    def _components(self) -> Any:
        responses = pages(self._transport, "ListComponents", catalog_pb2.ListComponentsRequest())
        return [one for page in responses for one in page.components]

    def _edit(self, **fields: Any) -> Record:
        request = build(pb.EditParametersRequest, **fields)
        return record(self._transport.ask("EditParameters", request))


def _provenance(result: JobResult) -> str:
    values = result.values
    scores = ", ".join(
        f"{quantity.replace('_', ' ')} {100 * one['mean']:.2g} %"
        for quantity, one in values["deviations"].items()
        if one["mean"] is not None
    )
    return (
        f"{', '.join(values['parameters'])} fitted with tieline {result.version} (job {result.id}) "
        f"to {values['n_points'] - len(values['failed'])} of {values['n_points']} points of "
        f"{values['source'] or 'unnamed data'}; mean deviations: {scores}"
    )


def _contents(pure: Entries, binary: Entries, groups: Entries = ()) -> Contents:
    contents = Contents()
    for entry in entries("pure", pure, PURE_EXAMPLE):
        with like_example("pure", PURE_EXAMPLE, entry):
            rest = dict(entry)
            name, source = rest.pop("component"), rest.pop("source", "")
            contents.define(name, **{key: rest.pop(key) for key in _IDENTITY if key in rest})
            contents.add("", [name], rest, source)
    for entry in entries("binary", binary, BINARY_EXAMPLE):
        with like_example("binary", BINARY_EXAMPLE, entry):
            rest = dict(entry)
            pair, source = rest.pop("pair"), rest.pop("source", "")
            contents.add("", pair, rest, source)
    for entry in entries("groups", groups, GROUP_EXAMPLE):
        with like_example("groups", GROUP_EXAMPLE, entry):
            rest = dict(entry)
            names = rest.pop("pair") if "pair" in rest else [rest.pop("group")]
            source = rest.pop("source", "")
            notes = {"main_group": rest.pop("main_group")} if "main_group" in rest else {}
            contents.add("", (), rest, source, notes, names)
    return contents


def _read(files: list[Path], model: str, known: list[str]) -> Contents:
    contents = Contents()
    of_clapeyron: list[Table] = []
    documents: dict[Path, Any] = {}
    for file in files:
        if file.suffix.lower() == ".json" or first_character(read_bytes(file)) in (b"[", b"{"):
            documents[file] = _json(file)
        elif clapeyron.is_theirs(table := read_table(file, may_be_empty=True)):
            of_clapeyron.append(table)
        else:
            own_csv.read(table, contents, known)
            for beside in map(file.with_suffix, (".binary.csv", ".groups.csv")):
                if beside.exists() and beside not in files:
                    own_csv.read(read_table(beside), contents, known)
                    contents.notes.append(f"read {beside.name} too")
    if model in fluid_files.MODELS:
        fluid_files.read(documents, of_clapeyron, contents)
    else:
        feos.read(documents, model, contents)
        clapeyron.read(of_clapeyron, model, contents)
    return contents


def _json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InvalidInputError(f"{path} is not valid JSON: {error}") from None
