"""The declarations of calculations and of models' parameters, as messages."""

from google.protobuf.json_format import ParseDict

from tieline_eos.catalog.declaration import Calculation
from tieline_eos.models.parameters import Declaration, PairNumber, TermList
from tieline_eos.quantities import Quantity
from tieline_proto.arguments import plain
from tieline_proto.v1 import catalog_pb2 as pb


def quantity_info(quantity: Quantity) -> pb.QuantityInfo:
    return pb.QuantityInfo(**quantity._asdict())


def calculation_info(calculation: Calculation) -> pb.CalculationInfo:
    info = pb.CalculationInfo(
        name=calculation.name,
        summary="\n\n".join(" ".join(part.split()) for part in calculation.summary.split("\n\n")),
        scope=calculation.scope,
        roles=calculation.roles,
        inputs=map(quantity_info, calculation.inputs),
        outputs=map(quantity_info, calculation.outputs),
    )
    for name, description, default, choices in calculation.options:
        option = info.options.add(name=name, description=description, choices=choices)
        option.required = name in calculation.required
        ParseDict(plain(default), option.default_value)
    return info


def parameter_info(declared: Declaration) -> pb.ParameterInfo:
    return pb.ParameterInfo(
        name=declared.name,
        owner=declared.owner,
        shape=declared.shape,
        required=declared.is_required,
        default_value=declared.default,
        columns=[one.name for one in declared.columns] if isinstance(declared, TermList) else [],
        ordered=isinstance(declared, PairNumber) and declared.reverse is not None,
    )
