"""The calls of PropertyRoutineService."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import InvalidInputError, NoSuchStateError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server import limits
from tieline_server.cape_open import identifiers as ids
from tieline_server.cape_open.errors import UnsupportedError
from tieline_server.cape_open.identifiers import SINGLE_PHASE, TWO_PHASE, Identifier
from tieline_server.cape_open.packages import Open, Package, is_mass, required
from tieline_server.cape_open.phases import LABELS, phase_label, root_of

_SAME_STATE = 1e-9  # relative: a simulator's conversions of units may round T and p

# In the order of the bits of the flags.
_LN_PHI = {
    "ln_phi": "ln_phi",
    "ln_phi_dt": "dln_phi_dT",
    "ln_phi_dp": "dln_phi_dp",
    "ln_phi_dn": "dln_phi_dn",
}
_OF_LN_PHI = dict(zip(("", *ids.SUFFIXES), (*_LN_PHI.values(), "dln_phi_dn"), strict=True))


class PropertyRoutineService:
    def __init__(self, open_: Open) -> None:
        self._open = open_

    def CalcAndGetLnPhi(self, request: pb.CalcAndGetLnPhiRequest) -> pb.CalcAndGetLnPhiResponse:
        package, label = self._open(request.package), phase_label(request.phase_label)
        if not 0 <= request.flags < 1 << len(_LN_PHI):
            raise InvalidInputError(f"flags: expected a sum of 1, 2, 4 and 8, not {request.flags}")
        x = package.mole_fractions("mole_numbers", request.mole_numbers)
        fields = [field for bit, field in enumerate(_LN_PHI) if request.flags >> bit & 1]
        found = _on_root(package, [_LN_PHI[field] for field in fields], label, request, x)
        arrays = {field: found[_LN_PHI[field]].T.ravel().tolist() for field in fields}
        return pb.CalcAndGetLnPhiResponse(**arrays, warnings=package.warnings)

    def CalcSinglePhaseProp(
        self, request: pb.CalcSinglePhasePropRequest
    ) -> pb.CalcSinglePhasePropResponse:
        package = self._open(request.package)
        results = _results(request.props, _of_one_phase(package, request))
        return pb.CalcSinglePhasePropResponse(results=results, warnings=package.warnings)

    def CalcTwoPhaseProp(self, request: pb.CalcTwoPhasePropRequest) -> pb.CalcTwoPhasePropResponse:
        package = self._open(request.package)
        results = _results(request.props, _of_two_phases(package, request))
        return pb.CalcTwoPhasePropResponse(results=results, warnings=package.warnings)

    def CheckSinglePhasePropSpec(
        self, request: pb.CheckSinglePhasePropSpecRequest
    ) -> pb.CheckSinglePhasePropSpecResponse:
        package, known = self._open(request.package), SINGLE_PHASE.get(_asked(request))
        is_offered = known is not None and known.is_offered(package)
        return pb.CheckSinglePhasePropSpecResponse(
            supported=is_offered and request.phase_label.lower() in LABELS
        )

    def CheckTwoPhasePropSpec(
        self, request: pb.CheckTwoPhasePropSpecRequest
    ) -> pb.CheckTwoPhasePropSpecResponse:
        package, known = self._open(request.package), TWO_PHASE.get(_asked(request))
        if len(request.phase_labels) != 2:
            raise InvalidInputError("phase_labels: expected two")
        is_offered = known is not None and known.is_offered(package)
        return pb.CheckTwoPhasePropSpecResponse(
            supported=is_offered and _is_pair(request.phase_labels)
        )

    def GetSinglePhasePropList(
        self, request: pb.GetSinglePhasePropListRequest
    ) -> pb.GetSinglePhasePropListResponse:
        package = self._open(request.package)
        offered = [str(one) for one in SINGLE_PHASE.values() if one.is_offered(package)]
        return pb.GetSinglePhasePropListResponse(props=offered)

    def GetTwoPhasePropList(
        self, request: pb.GetTwoPhasePropListRequest
    ) -> pb.GetTwoPhasePropListResponse:
        package = self._open(request.package)
        offered = [str(one) for one in TWO_PHASE.values() if one.is_offered(package)]
        return pb.GetTwoPhasePropListResponse(props=offered)


def _of_one_phase(package: Package, request: pb.CalcSinglePhasePropRequest) -> list[Array]:
    wanted, label = _look_up(request.props, SINGLE_PHASE), phase_label(request.phase.label)
    x = package.mole_fractions("fraction", request.phase.fraction, request.fraction_basis)
    needed_by = next((str(one) for one in wanted if one.needs_basis), "")
    by_mass = is_mass("basis", request.basis, needed_by) and needed_by
    masses = package.molar_masses if by_mass else None
    names = [name for one in wanted for name in one.plain.natives()]
    _check_present(package, wanted, x)
    found = _on_root(package, names, label, request.phase, x)
    with np.errstate(all="ignore"):
        return [
            ids.molecular_weight(one.suffix, x, package.molar_masses)
            if one.base == ids.WEIGHT
            else one.plain.value(one.with_formation(package, found, x), x, masses)
            for one in wanted
        ]


def _check_present(package: Package, wanted: Sequence[Identifier], x: Array) -> None:
    if not x.all() and any(one.base == "logFugacity" and not one.suffix for one in wanted):
        absent = package.mixture.components[int(x.argmin())].name
        raise NoSuchStateError(f"logFugacity has no value for {absent}, which is absent")


def _of_two_phases(package: Package, request: pb.CalcTwoPhasePropRequest) -> list[Array]:
    wanted = _look_up(request.props, TWO_PHASE)
    labels = [phase_label(phase.label) for phase in request.phases]
    if not _is_pair(labels):
        raise InvalidInputError("phases: expected two, with different labels")
    names, found = ["ln_phi", *(_OF_LN_PHI[one.suffix] for one in wanted)], []
    for label, phase in zip(labels, request.phases, strict=True):
        x = package.mole_fractions("fraction", phase.fraction, request.fraction_basis)
        found.append(_on_root(package, names, label, phase, x) | {"x": x})
    first, second = ([phase.t, phase.p] for phase in request.phases)
    if not np.allclose(first, second, rtol=_SAME_STATE, atol=0):
        raise InvalidInputError("phases: both must have the same T and p")
    with np.errstate(all="ignore"):
        return [
            _tension(package, first, found) if one.base == ids.TENSION else _k_value(one, *found)
            for one in wanted
        ]


def _tension(
    package: Package, state: Sequence[float], phases: Sequence[Mapping[str, Array]]
) -> Array:
    (T, p), (x, y) = state, (phase["x"] for phase in phases)
    found = package.calculate("interfacial_tension", {}, T=T, p=p, x=x, y=y)
    return np.array([found["interfacial_tension"]])


def _look_up(props: Sequence[str], known: Mapping[str, Identifier]) -> list[Identifier]:
    if not props:
        raise InvalidInputError("props: name at least one property")
    limits.check_count("props", len(props), limits.IDENTIFIERS)
    for text in props:
        if text.lower() not in known:
            raise UnsupportedError(f"props: {text!r} is not among the package's properties")
    return [known[text.lower()] for text in props]


def _asked(request: Any) -> str:
    if not request.property:
        raise InvalidInputError("property: expected an identifier")
    return str(request.property.lower())


def _is_pair(labels: Sequence[str]) -> bool:
    return len(labels) == len(LABELS.keys() & {label.lower() for label in labels}) == 2


def _on_root(
    package: Package, names: Sequence[str], label: str, state: Any, x: Array
) -> dict[str, Any]:
    inputs = {"T": required(state, "t", "T"), "p": required(state, "p", "p"), "x": x}
    return package.on_root(label, root_of(label), names, **inputs) if names else {}


def _k_value(wanted: Identifier, first: Mapping[str, Array], second: Mapping[str, Array]) -> Array:
    """K is the second phase's fugacity coefficient over the first's."""
    ln_K, name = second["ln_phi"] - first["ln_phi"], _OF_LN_PHI[wanted.suffix]
    if not wanted.suffix:
        return np.exp(ln_K) if wanted.base == "kvalue" else ln_K
    if wanted.suffix in (ids.BY_T, ids.BY_P):
        change = second[name] - first[name]
    else:
        change = np.stack([-first[name].T, second[name].T])
    return (change * np.exp(ln_K) if wanted.base == "kvalue" else change).ravel()


def _results(props: Sequence[str], values: Sequence[Array]) -> list[pb.PropertyValues]:
    results = []
    for text, array in zip(props, values, strict=True):
        if not np.isfinite(array).all():
            raise NoSuchStateError(f"{text} has no finite value at this state")
        results.append(pb.PropertyValues(property=text, values=array.tolist()))
    return results
