"""The calls of CatalogService, from request message to response message."""

from collections.abc import Callable
from typing import Any

import tieline_db as db
import tieline_eos as eos
from tieline_eos.catalog.registry import CALCULATIONS
from tieline_eos.kernel.progress import is_compiling
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server import limits
from tieline_server.declarations import calculation_info, parameter_info
from tieline_server.mixtures.resolve import Resolved, find_set
from tieline_server.pages import read_token, write_token


class CatalogService:
    def __init__(self, catalog: db.Catalog, resolve: Callable[[bytes], Resolved]) -> None:
        self._catalog = catalog
        self._resolve = resolve

    def GetServerStatus(self, request: pb.GetServerStatusRequest) -> pb.GetServerStatusResponse:
        return pb.GetServerStatusResponse(compiling=is_compiling())

    def ListModels(self, request: pb.ListModelsRequest) -> pb.ListModelsResponse:
        sets = self._catalog.parameter_sets()
        return pb.ListModelsResponse(
            models=[
                pb.Model(
                    id=model.id,
                    title=model.title,
                    limits=model.limits,
                    default_set=model.default_set,
                    parameter_sets=[one.name for one in sets if one.model == model.id],
                    pure_parameters=_usual(model, Owner.COMPONENT),
                    binary_parameters=_usual(model, Owner.PAIR),
                    parameters=[
                        parameter_info(one)
                        for row in model.declared.values()
                        for one in row.values()
                    ],
                )
                for model in eos.MODELS.values()
            ]
        )

    def ListProperties(self, request: pb.ListPropertiesRequest) -> pb.ListPropertiesResponse:
        fields = pb.Property.DESCRIPTOR.fields_by_name
        return pb.ListPropertiesResponse(
            properties=[
                pb.Property(**{field: getattr(one, field) for field in fields})
                for one in eos.PROPERTIES.values()
            ]
        )

    def ListCalculations(self, request: pb.ListCalculationsRequest) -> pb.ListCalculationsResponse:
        return pb.ListCalculationsResponse(
            calculations=map(calculation_info, CALCULATIONS.values())
        )

    def ListComponents(self, request: pb.ListComponentsRequest) -> pb.ListComponentsResponse:
        limits.check_names("names", request.names, limits.NAMES)
        within = None
        if request.model:
            within = find_set(self._catalog, request.model, request.parameter_set)
        elif request.parameter_set:
            raise InvalidInputError("parameter_set: name its model too")
        if request.names:
            components = self._catalog.find(request.names)
            if within is not None:
                self._catalog.pure(within, components)  # refuses one that the set lacks
            return pb.ListComponentsResponse(components=map(_component, components))
        [after], size = read_token(request.page_token, 1), request.page_size or None
        components = self._catalog.components(within, after, size and size + 1)
        page = components[:size]
        token = write_token(page[-1].id) if len(components) > len(page) else ""
        return pb.ListComponentsResponse(components=map(_component, page), next_page_token=token)

    def DescribeMixture(self, request: pb.DescribeMixtureRequest) -> pb.DescribeMixtureResponse:
        return self._resolve(request.mixture.SerializeToString(deterministic=True)).report


def _usual(model: type[Model], owner: Owner) -> list[str]:
    return [one.name for one in model.own(owner) if not one.optional]


def _component(component: db.Component) -> pb.Component:
    cp: Any = component.heat_capacity
    return pb.Component(
        name=component.name,
        cas=component.cas,
        formula=component.formula,
        shipped=component.shipped,
        smiles=component.smiles,
        inchi=component.inchi,
        synonyms=component.synonyms,
        constants={name: pb.Constant(**one._asdict()) for name, one in component.constants.items()},
        heat_capacity=cp and cp._asdict(),
    )
