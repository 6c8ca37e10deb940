"""One edit of components and of a set, within its transaction."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sqlalchemy as sa

import tieline_db as db
import tieline_eos as eos
from tieline_db import sets
from tieline_db.editing import Components
from tieline_eos.models.model import Model
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_server.mixtures.resolve import find_model
from tieline_server.parameters.entries import MAX_NAME, UNSOURCED, check_row, read_component

_SET_NAME = re.compile(r"\w[\w.+-]{0,63}")
_UNUSABLE = (InvalidInputError, eos.EosError, db.UnknownNameError, db.RefusedEditError)
_FAULTS_SHOWN = 3


class Edit:
    """Gathers the faults of all entries, and then refuses the edit or leaves those out."""

    def __init__(self, connection: sa.Connection, request: pb.EditParametersRequest) -> None:
        self._connection, self._request = connection, request
        self._components = Components(connection)
        self._faults: list[str] = []

    def run(self) -> pb.EditParametersResponse:
        request, response = self._request, pb.EditParametersResponse()
        for component in request.components:
            with self._or_fault(component.name[:MAX_NAME]):
                self._components.put(read_component(component))
        if request.model or request.name or request.rows or request.remove:
            response = self._edit_set(find_model(request.model))
        for name in request.delete_components:
            self._components.remove(name)
        if self._faults and not request.skip_unusable:
            raise self._refusal()
        response.new_components = self._components.added
        response.notes.extend([*self._components.notes, *(f"left out {f}" for f in self._faults)])
        return response

    @contextmanager
    def _or_fault(self, place: str) -> Iterator[None]:
        try:
            yield
        except _UNUSABLE as error:
            self._faults.append(f"{place}: {error}" if place else str(error))

    def _refusal(self) -> InvalidInputError:
        shown = self._faults[:_FAULTS_SHOWN]
        if more := len(self._faults) - len(shown):
            shown.append(f"and {more} more")
        has_others = max(len(self._request.rows), len(self._request.components)) > 1
        hint = "; --skip-unusable imports the rest" if has_others else ""
        return InvalidInputError(f"{'; '.join(shown)}. Nothing was changed{hint}")

    def _edit_set(self, model: type[Model]) -> pb.EditParametersResponse:
        request, connection = self._request, self._connection
        within, base = self._open_set(model)
        old = sets.rows(connection, within)
        start = sets.rows(connection, base) if base else old
        kept = self._without_removed(within, {} if request.replace else start)
        given = self._given(model, kept)
        new, revision = kept | given, within.revision
        if new != old or not revision:
            revision = sets.revise(connection, within, new, self._components.by_id, request.note)
        return pb.EditParametersResponse(
            revision=revision,
            added=len(new.keys() - old),
            removed=len(old.keys() - new),
            changed=sum(old[ids] != new[ids] for ids in old.keys() & new),
            unchanged=sum(old.get(ids) == row for ids, row in given.items()),
        )

    def _open_set(self, model: type[Model]) -> tuple[sets.Summary, sets.Summary | None]:
        """The set, created if need be; and the one that a new set starts as a copy of, if any."""
        request, connection = self._request, self._connection
        if within := sets.look_up(connection, model.id, request.name):
            if request.must_be_new:
                raise InvalidInputError(f"{model.id} has a set {within.name} already")
            sets.check_writable(within)
            return within, None
        if not _SET_NAME.fullmatch(request.name):
            raise InvalidInputError(
                "a set needs a name of up to 64 letters, digits and the signs _ . + -"
            )
        if request.remove and not request.base:
            raise sets.unknown(connection, model.id, request.name)
        base = sets.find(connection, model.id, request.base) if request.base else None
        return sets.create(connection, model.id, request.name), base

    def _without_removed(self, within: sets.Summary, rows: sets.Rows) -> sets.Rows:
        """A component takes its pairs along."""
        for removed in self._request.remove:
            ids = self._ids(removed.components)
            if ids not in rows:
                label = " + ".join(removed.components)
                raise InvalidInputError(f"{within.name} has no row for {label}")
            rows = {members: row for members, row in rows.items() if not {*ids} <= {*members}}
        return rows

    def _given(self, model: type[Model], stored: sets.Rows) -> sets.Rows:
        given: sets.Rows = {}
        places: dict[tuple[int, ...], str] = {}
        for row in self._request.rows:
            with self._or_fault(row.place):
                ids = self._ids(row.components)
                label = " + ".join(self._components.by_id[id_].name for id_ in ids)
                new = db.Row(dict(row.parameters), dict(row.notes), row.source or UNSOURCED)
                if self._request.merge and ids in stored:
                    new = _merged(stored[ids], new, row.source)
                check_row(model, label, new, is_pair=len(ids) == 2)
                if given.setdefault(ids, new).numbers != new.numbers:
                    raise InvalidInputError(f"{label} has other values in {places[ids]}")
                places.setdefault(ids, row.place or "an earlier row")
        return given

    def _ids(self, names: Sequence[str]) -> tuple[int, ...]:
        ids = sorted({self._components.find(name).id for name in names})
        if not len(ids) == len(names) in (1, 2):
            raise InvalidInputError(f"a row is of one component or two unlike, not {list(names)}")
        return tuple(ids)


def _merged(old: db.Row, new: db.Row, source: str) -> db.Row:
    changed = sorted(name for name, value in new.numbers.items() if old.numbers.get(name) != value)
    if not changed:
        return old._replace(notes=old.notes | new.notes, source=source or old.source)
    if old.numbers.keys() - new.numbers.keys():
        new = new._replace(source=f"{', '.join(changed)}: {new.source}; the rest: {old.source}")
    return new._replace(numbers=old.numbers | new.numbers)
