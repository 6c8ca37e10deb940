"""Lists and dictionaries that print as tables, and the columns of each."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, TypeVar

from tieline.choices import Record
from tieline.display.blocks import MOST_ROWS, Block, Shown, cell, counted, grid_of, joined

Item = TypeVar("Item")
Row = Callable[[Any], Mapping[str, Any]]  # an item's cells, by their headings


class Listing(Shown, list[Item]):
    """A list that prints as a table."""

    def __init__(self, items: Iterable[Item], noun: str, row: Row, most: int = MOST_ROWS) -> None:
        super().__init__(items)
        self._noun, self._row, self._most = noun, row, most

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        if not self:
            yield f"no {self._noun}"
            return
        yield grid_of(self, self._row, self._most if is_brief else None)
        if is_brief and len(self) > self._most:
            yield f"{len(self):,} {self._noun}"


class MixtureParameters(Shown, dict[str, Any]):
    """The fields of DescribeMixtureResponse."""

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        most = MOST_ROWS if is_brief else None
        if not self["pure"]:
            yield "no mixture"
            return
        yield _heading(self)
        for rows in filter(None, (self["pure"], self["binary"], *_by_kind(self["groups"]))):
            yield _parameter_grid(rows, most)
        yield from (f"warning: {message}" for message in self["warnings"] if is_brief)


class Choice(Shown, dict[str, Any]):
    """The same fields, of which only the model and the evidence for its pairs are shown."""

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        yield f"{joined([row['component'] for row in self['pure']])}: {_heading(self)}"
        if self["binary"]:
            yield grid_of(self["binary"], _evidence_row, MOST_ROWS if is_brief else None)
        yield from (f"warning: {message}" for message in self["warnings"])


def _heading(mixture: Record) -> str:
    why = f", chosen because {mixture['reason']}" if mixture["reason"] else ""
    return f"{mixture['model']} with the set {mixture['parameter_set']}{why}"


def _evidence_row(row: Record) -> Record:
    return {"pair": " + ".join(row["pair"]), "evidence": _evidence(row)}


def _evidence(row: Record) -> str:
    basis = "fitted" if row["fitted"] else "predicted" if row["predicted"] else "unknown"
    if row.get("deviation") is None:
        return basis
    error = f"{100 * row['deviation']:.3g} %"
    if not row["n_points"]:
        return f"{basis}; typically {error} off for {row['pair_class']}"
    span = " to ".join(
        dict.fromkeys(f"{row[end]:g}" for end in ("min_temperature", "max_temperature"))
    )
    return f"{basis}; {error} off {counted(row['n_points'], 'point')} at {span} K"


class SetContents(Shown, dict[str, Any]):
    """The fields of GetParameterSetResponse."""

    def _blocks(self, is_brief: bool) -> Iterator[Block]:
        most = MOST_ROWS if is_brief else None
        yield "{model} set {name}, revision {revision}".format_map(self["set"])
        yield from (_parameter_grid(rows, most) for rows in _by_kind(self["rows"]))
        if self["revisions"]:
            yield grid_of(self["revisions"], _revision_row, most)


class Fields:
    """The row that has these fields of a record."""

    def __init__(self, *names: str) -> None:
        self._names = names

    def __call__(self, record: Record) -> Record:
        return {name: record[name] for name in self._names}


def package_row(package: Record) -> Record:
    mixture = Fields("model", "parameter_set", "components")(package["mixture"])
    return {"name": package["name"], **mixture, "description": package["description"]}


def job_row(job: Any) -> Record:
    info = job.info
    return {
        "id": info["id"],
        "job": job_summary(info),
        "state": job_state(info),
        "pieces": f"{info['pieces_done']}/{info['pieces']}",
        "submitted": _local_time(info["submitted"]),
        "labels": info["labels"],
    }


def job_summary(info: Record) -> str:
    numbers = {name: one for name, one in info["arguments"].items() if type(one) is float}
    words = [info["kind"], info["model"], joined(info["components"]), cell(numbers)]
    return " ".join(filter(None, words))


def job_state(info: Record) -> str:
    """With the reason, if it has failed or cannot start."""
    reason = info["error"]["message"] if info["state"] == "failed" else info["obstacle"]
    return f"{info['state']}: {reason}" if reason else info["state"]


def _by_kind(rows: list[Record]) -> Iterable[list[Record]]:
    """Those of components, of their pairs, of groups, and of their pairs."""
    kinds: dict[tuple[int, int], list[Record]] = {}
    for row in rows:
        kinds.setdefault((len(row["groups"]), len(row.get("components", ()))), []).append(row)
    return [kinds[key] for key in sorted(kinds)]


def _parameter_grid(rows: list[Record], most: int | None) -> Block:
    """A column for each parameter that any of the rows has."""
    names = sorted({name for row in rows for name in row["parameters"]})
    has_evidence = any(row.get("deviation") is not None for row in rows)

    def cells(row: Record) -> Record:
        members = row.get("components") or row.get("pair") or row.get("groups")
        members = members or [row["component"]]
        single = "group" if row.get("groups") else "component"
        return {
            single if len(members) == 1 else "pair": " + ".join(members),
            **{name: row["parameters"].get(name) for name in names},
            **({"evidence": _evidence(row)} if has_evidence else {}),
            "source": row["source"] or ("" if row.get("fitted", True) else "no fitted value"),
        }

    return grid_of(rows, cells, most)


def _revision_row(one: Record) -> Record:
    return {"revision": one["number"], "time": _local_time(one["time"]), "note": one["note"]}


def _local_time(text: str) -> str:
    return f"{datetime.fromisoformat(text).astimezone():%Y-%m-%d %H:%M:%S}"
