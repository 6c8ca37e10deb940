"""The calls of EquilibriumRoutineService."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import InvalidInputError, NoSuchStateError, NotConvergedError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server.cape_open.errors import MaterialError, NoEquilibriumError, UnsupportedError
from tieline_server.cape_open.flashes import FRACTION, Flashes
from tieline_server.cape_open.identifiers import SINGLE_PHASE, formation
from tieline_server.cape_open.packages import EXCURSION, Open, Package, is_mass, required
from tieline_server.cape_open.phases import LABELS, VAPOR, phase_label
from tieline_server.cape_open.restricted import Phase, State

_MASS_FRACTION_TOLERANCE = 1e-9  # a larger miss means that the search has closed in on a jump
_MOLE_FRACTION_TOLERANCE = 1e-13  # enough for that, with molar masses 10,000 times apart
_INPUTS = {
    "temperature": "T",
    "pressure": "p",
    "enthalpy": "h",
    "entropy": "s",
    "enthalpyf": "h",
    "enthalpynf": "h",
    "entropyf": "s",
    "entropynf": "s",
    "volume": "v",
    "internalenergy": "u",
    "phasefraction": FRACTION,
}
_PAIRS = [
    {"T", "p"},
    {"p", "h"},
    {"p", "s"},
    {"T", "h"},
    {"T", "s"},
    {"T", "v"},
    {"u", "v"},
    {"T", FRACTION},
    {"p", FRACTION},
]
_BRANCHES = {"": "any", "unspecified": "any", "normal": "normal", "retrograde": "retrograde"}

_NO_FLUIDS = ("solid", "overall")  # labels that some simulators always list


class _Problem(NamedTuple):
    specs: dict[str, pb.EquilibriumSpec]  # by the keyword of the flash
    branch: str


class EquilibriumRoutineService:
    def __init__(self, open_: Open) -> None:
        self._open = open_

    def CheckEquilibriumSpec(
        self, request: pb.CheckEquilibriumSpecRequest
    ) -> pb.CheckEquilibriumSpecResponse:
        package = self._open(request.package)
        try:
            _read(package, request)
        except InvalidInputError:
            return pb.CheckEquilibriumSpecResponse(supported=False)
        return pb.CheckEquilibriumSpecResponse(supported=True)

    def CalcEquilibrium(self, request: pb.CalcEquilibriumRequest) -> pb.CalcEquilibriumResponse:
        package = self._open(request.package)
        return pb.CalcEquilibriumResponse(
            phases=_equilibrium(package, request), warnings=package.warnings
        )


def _equilibrium(package: Package, request: pb.CalcEquilibriumRequest) -> list[pb.PhaseState]:
    """The phases, in the order of their labels."""
    problem = _read(package, request)
    z = package.mole_fractions("fraction", request.fraction, request.fraction_basis)
    allowed = _allowed(request.phase_labels)
    try:
        with np.errstate(all="ignore"):
            state = _solve(package, problem, z, allowed)
    except NoSuchStateError as error:
        raise NoEquilibriumError(str(error)) from None
    if not state.is_stable:
        package.warn("a phase that is not allowed would lower the Gibbs energy")
    phases = sorted(state.phases, key=lambda phase: allowed.index(phase.label))
    if is_mass("fraction_basis", request.fraction_basis):
        phases = _by_mass(package, phases)
    return [
        pb.PhaseState(label=label, t=state.T, p=state.p, fraction=x.tolist(), phase_fraction=share)
        for label, share, x in phases
    ]


def _allowed(texts: Sequence[str]) -> list[str]:
    listed = {phase_label(text) for text in texts if text.lower() not in _NO_FLUIDS}
    if texts and not listed:
        raise MaterialError("phase_labels: expected at least one fluid phase")
    return [label for label in LABELS.values() if label in listed or not listed]


def _read(package: Package, request: Any) -> _Problem:
    """Looks at no value, so that Check depends on the configuration alone."""
    pair = request.specification1, request.specification2
    for spec in pair:
        if spec.property.lower() not in {*_INPUTS, *SINGLE_PHASE, "fraction"}:
            raise InvalidInputError(f"specification: {spec.property!r} is no property")
    specs = {_INPUTS.get(spec.property.lower(), ""): spec for spec in pair}
    if specs.keys() not in _PAIRS:
        raise UnsupportedError(f"no flash takes {pair[0].property!r} with {pair[1].property!r}")
    for name, spec in specs.items():
        labels = LABELS if name == FRACTION else ("", "overall")
        if spec.comp_id or spec.phase_label.lower() not in labels:
            whose = "a fluid phase" if name == FRACTION else "Overall"
            raise UnsupportedError(f"{spec.property} must be that of {whose}, with no compound")
        by_mass = is_mass("basis", spec.basis, spec.property if name == FRACTION else "")
        if by_mass and name not in ("T", "p") and not package.has_molar_masses:
            raise UnsupportedError("the mass basis needs the molar mass of every compound")
        if name in ("h", "s", "u") and not SINGLE_PHASE[spec.property.lower()].is_offered(package):
            raise UnsupportedError(f"{spec.property} needs data that some compound lacks")
    branch = _BRANCHES.get(request.solution_type.lower())
    if branch is None:
        raise InvalidInputError("solution_type: expected Unspecified, Normal or Retrograde")
    if branch == "retrograde" and FRACTION not in specs:
        raise InvalidInputError("solution_type: Retrograde needs a phaseFraction")
    return _Problem(specs, branch if FRACTION in specs else "any")


def _solve(package: Package, problem: _Problem, z: Array, allowed: Sequence[str]) -> State:
    given = {name: _molar(package, name, spec, z) for name, spec in problem.specs.items()}
    flashes = Flashes(package, z, allowed, problem.branch)
    if FRACTION not in given:
        return flashes.at(**given)
    spec, share = problem.specs[FRACTION], given.pop(FRACTION)
    label = phase_label(spec.phase_label)
    if label not in allowed:
        raise MaterialError(f"the phaseFraction is that of {label}, which phase_labels leaves out")
    share = min(max(share, 0.0), 1.0) if -EXCURSION <= share <= 1 + EXCURSION else share
    goal = share if label == VAPOR else 1 - share

    def flash(moles: float) -> State:
        return flashes.at(**given, vapor_fraction=moles)

    by_mass = is_mass("basis", spec.basis) and 0 < goal < 1
    state = flash(_vapor_moles(package, flash, goal) if by_mass else goal)
    if label != VAPOR and {phase.label for phase in state.phases} != {VAPOR, label}:
        raise NoSuchStateError(
            f"{label} is not the only liquid here; specify the phaseFraction of Vapor"
        )
    return state


def _molar(package: Package, name: str, spec: pb.EquilibriumSpec, z: Array) -> float:
    """A specification's value, with no part of formation. With no basis it is molar already."""
    value = required(spec, "value", f"the value of {spec.property}")
    if name in ("T", "p", FRACTION):
        return value
    if is_mass("basis", spec.basis):
        value *= float(z @ package.molar_masses)
    return value - float(z @ formation(package, SINGLE_PHASE[spec.property.lower()].base))


def _vapor_moles(package: Package, flash: Callable[[float], State], by_mass: float) -> float:
    """The vapour's share of the moles, at which it has this share of the mass."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    def excess(moles: float) -> float:
        if moles in (0, 1):
            return moles - by_mass
        phases = _by_mass(package, flash(moles).phases)
        return sum(phase.share for phase in phases if phase.label == VAPOR) - by_mass

    moles = brentq(excess, 0, 1, xtol=_MOLE_FRACTION_TOLERANCE, disp=False)
    if not abs(excess(moles)) < _MASS_FRACTION_TOLERANCE:
        raise NotConvergedError("no state was found with this phaseFraction by mass")
    return moles


def _by_mass(package: Package, phases: Sequence[Phase]) -> list[Phase]:
    masses = [phase.x * package.molar_masses for phase in phases]
    total = sum(phase.share * own.sum() for phase, own in zip(phases, masses, strict=True))
    return [
        Phase(phase.label, phase.share * own.sum() / total, own / own.sum())
        for phase, own in zip(phases, masses, strict=True)
    ]
