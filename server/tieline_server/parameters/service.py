"""The calls of ParameterService, from request message to response message."""

import sys

import sqlalchemy as sa

from tieline_db import revisions, sets
from tieline_db.connection import transaction
from tieline_db.editing import editing
from tieline_db.rows import Entry
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_proto.values import write_values
from tieline_server.mixtures.resolve import find_model
from tieline_server.pages import read_token, write_token
from tieline_server.parameters.edit import Edit
from tieline_server.parameters.entries import check_request
from tieline_server.parameters.row_changes import as_listed


class ParameterService:
    def __init__(self, database: sa.Engine) -> None:
        self._database = database

    def ListParameterSets(
        self, request: pb.ListParameterSetsRequest
    ) -> pb.ListParameterSetsResponse:
        model = request.model and find_model(request.model).id
        with transaction(self._database) as connection:
            found = sets.summaries(connection, model)
        return pb.ListParameterSetsResponse(sets=map(_summary, found))

    def GetParameterSet(self, request: pb.GetParameterSetRequest) -> pb.GetParameterSetResponse:
        model = find_model(request.model)
        revision, start = read_token(request.page_token, 2)
        stop = start + (request.page_size or sys.maxsize)
        with transaction(self._database) as connection:
            within = sets.find(connection, model.id, request.name or model.default_set)
            revision = revision or request.revision
            within, entries = sets.page(connection, within, revision, start, stop)
            history = revisions.listed(connection, within.id)
        response = pb.GetParameterSetResponse(set=_summary(within))
        if stop < within.size:
            response.next_page_token = write_token(within.revision, stop)
        for entry in entries:
            _write_row(as_listed(model, entry), response.rows.add())
        for one in history:
            edit = response.revisions.add(number=one.number, note=one.note)
            edit.time.FromMilliseconds(round(1000 * one.time))
        return response

    def EditParameters(self, request: pb.EditParametersRequest) -> pb.EditParametersResponse:
        check_request(request)
        with editing(self._database, request.dry_run) as connection:
            return Edit(connection, request).run()

    def DeleteParameterSet(
        self, request: pb.DeleteParameterSetRequest
    ) -> pb.DeleteParameterSetResponse:
        model = find_model(request.model)
        with editing(self._database) as connection:
            sets.delete(connection, sets.find(connection, model.id, request.name))
        return pb.DeleteParameterSetResponse()


def _write_row(entry: Entry, into: pb.ParameterRow) -> None:
    (into.groups if entry.is_of_groups else into.components).extend(entry.names)
    write_values(entry.row.numbers, into)
    into.notes.update(entry.row.notes)
    into.source = entry.row.source


def _summary(one: sets.Summary) -> pb.ParameterSet:
    copied = {name: getattr(one, name) for name in ("model", "name", "shipped", "revision")}
    return pb.ParameterSet(
        **copied, n_components=one.components, n_pairs=one.pairs, n_group_rows=one.group_rows
    )
