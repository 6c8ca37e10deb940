"""The phases of a package, which are the same for all."""

from tieline_proto.errors import InvalidInputError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server.cape_open.packages import Open

VAPOR = "Vapor"
LIQUIDS = ("Liquid", "Liquid2", "Liquid3")
LABELS = {label.lower(): label for label in (VAPOR, *LIQUIDS)}

_DESCRIPTIONS = {
    VAPOR: "The vapour, or a supercritical fluid as thin as one",
    "Liquid": "The only liquid, or the lightest",
    "Liquid2": "A second liquid, denser than the first",
    "Liquid3": "A third liquid, denser than the second",
}
_UNDEFINED = ("keycompoundid", "excludedcompoundid", "typeofsolid")


def phase_label(text: str) -> str:
    if text.lower() not in LABELS:
        raise InvalidInputError(f"unknown phase {text!r}; there are {', '.join(LABELS.values())}")
    return LABELS[text.lower()]


def aggregation(label: str) -> str:
    return "Vapor" if label == VAPOR else "Liquid"


def root_of(label: str) -> str:
    """The `phase` of a calculation of properties."""
    return aggregation(label).lower()


class PhasesService:
    def __init__(self, open_: Open) -> None:
        self._open = open_

    def GetNumPhases(self, request: pb.GetNumPhasesRequest) -> pb.GetNumPhasesResponse:
        self._open(request.package)
        return pb.GetNumPhasesResponse(count=len(LABELS))

    def GetPhaseList(self, request: pb.GetPhaseListRequest) -> pb.GetPhaseListResponse:
        self._open(request.package)
        return pb.GetPhaseListResponse(
            phase_labels=LABELS.values(),
            state_of_aggregation=map(aggregation, LABELS.values()),
            key_compound_id=[""] * len(LABELS),
        )

    def GetPhaseInfo(self, request: pb.GetPhaseInfoRequest) -> pb.GetPhaseInfoResponse:
        self._open(request.package)
        label = phase_label(request.phase_label)
        attributes = dict.fromkeys(_UNDEFINED, "") | {
            "stateofaggregation": aggregation(label),
            # A lone liquid is always the first, however dense, so that one has no description.
            "densitydescription": "Heavy" if label in LIQUIDS[1:] else "",
            "userdescription": _DESCRIPTIONS[label],
        }
        if request.phase_attribute.lower() not in attributes:
            raise InvalidInputError(f"unknown phase attribute {request.phase_attribute!r}")
        return pb.GetPhaseInfoResponse(value=attributes[request.phase_attribute.lower()])
