"""The calls of ParameterService, from request message to response message."""

import sqlalchemy as sa

from tieline_db import sets
from tieline_db.connection import transaction
from tieline_db.editing import editing
from tieline_proto.v1 import parameters_pb2 as pb
from tieline_server.mixtures.resolve import find_model
from tieline_server.parameters.edit import Edit
from tieline_server.parameters.entries import check_request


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
        with transaction(self._database) as connection:
            within = sets.find(connection, model.id, request.name or model.default_set)
            within, rows = sets.at_revision(connection, within, request.revision)
            history = sets.revisions(connection, within)
        response = pb.GetParameterSetResponse(set=_summary(within))
        for names, (numbers, notes, source) in rows:
            response.rows.add(components=names, parameters=numbers, notes=notes, source=source)
        for one in history:
            entry = response.revisions.add(number=one.number, note=one.note)
            entry.time.FromMilliseconds(round(1000 * one.time))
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


def _summary(one: sets.Summary) -> pb.ParameterSet:
    copied = {name: getattr(one, name) for name in ("model", "name", "shipped", "revision")}
    return pb.ParameterSet(**copied, n_components=one.components, n_pairs=one.pairs)
