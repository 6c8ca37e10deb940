"""The constants of nature."""

from tieline_eos import constants
from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2 as pb

CONSTANTS = {
    "avogadroConstant": constants.AVOGADRO,
    "boltzmannConstant": constants.BOLTZMANN,
    "molarGasConstant": constants.R,
    "idealGasStateReferencePressure": constants.P_REFERENCE,
    "speedOfLightInVacuum": 299_792_458.0,
    "standardAccelerationOfGravity": 9.80665,
}


class UniversalConstantService:
    def GetUniversalConstantList(
        self, request: pb.GetUniversalConstantListRequest
    ) -> pb.GetUniversalConstantListResponse:
        return pb.GetUniversalConstantListResponse(constant_ids=CONSTANTS)

    def GetUniversalConstant(
        self, request: pb.GetUniversalConstantRequest
    ) -> pb.GetUniversalConstantResponse:
        for name, value in CONSTANTS.items():
            if name.lower() == request.constant_id.lower():
                return pb.GetUniversalConstantResponse(value=value)
        raise InvalidInputError(f"unknown constant {request.constant_id!r}")
