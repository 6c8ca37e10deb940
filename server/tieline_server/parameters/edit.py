"""One edit of components and of a set, within its transaction."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

import tieline_db as db
import tieline_eos as eos
from tieline_db import rows, sets
from tieline_db.editing import Components
from tieline_db.shipped import NAMESAKE
from tieline_eos.models.model import Model
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_server.mixtures.resolve import find_model
from tieline_server.parameters.entries import MAX_NAME, read_component
from tieline_server.parameters.row_changes import RowChanges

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
        self._components.load(_names(request))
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
        if base and not request.replace:
            rows.copy(connection, base.id, within.id)
        changes = RowChanges(connection, model, within, self._components, request)
        for removed in request.remove:
            changes.remove(removed)
        for row in request.rows:
            with self._or_fault(row.place):
                changes.put(row)
        return changes.save()

    def _open_set(self, model: type[Model]) -> tuple[sets.Summary, sets.Summary | None]:
        """The set, created if need be; and the one that a new set starts as a copy of, if any."""
        request, connection = self._request, self._connection
        within = sets.look_up(connection, model.id, request.name)
        if within and not request.remove and sets.give_way(connection, within):
            shipped = NAMESAKE.format(within.name)
            self._components.notes.append(f"the shipped set {within.name} is now {shipped}")
        elif within:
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


def _names(request: pb.EditParametersRequest) -> Iterator[str]:
    """Of all components that an edit mentions."""
    for one in request.components:
        yield from filter(str.isprintable, (one.name, one.cas, *one.synonyms))
    for row in (*request.rows, *request.remove):
        yield from filter(str.isprintable, row.components)
