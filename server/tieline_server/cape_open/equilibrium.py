"""The calls of EquilibriumRoutineService."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tieline_eos.kernel.jit import Array
from tieline_proto.errors import InvalidInputError, NoSuchStateError, NotConvergedError
from tieline_proto.v1 import cape_open_pb2 as pb
from tieline_server.cape_open.errors import NoEquilibriumError, UnsupportedError
from tieline_server.cape_open.packages import Open, Package, is_mass, required
from tieline_server.cape_open.phases import LABELS, LIQUIDS, VAPOR, phase_label

FRACTION = "vapor_fraction"

_MASS_FRACTION_TOLERANCE = 1e-9  # a larger miss means that the search has closed in on a jump
_MOLE_FRACTION_TOLERANCE = 1e-13  # enough for that, with molar masses 10,000 times apart
_INPUTS = {
    "temperature": "T",
    "pressure": "p",
    "enthalpy": "h",
    "entropy": "s",
    "volume": "v",
    "internalenergy": "u",
    "phasefraction": FRACTION,
}
_PAIRS = [
    {"T", "p"},
    {"p", "h"},
    {"p", "s"},
    {"T", "v"},
    {"u", "v"},
    {"T", FRACTION},
    {"p", FRACTION},
]
_BRANCHES = {"": "any", "unspecified": "any", "normal": "normal", "retrograde": "retrograde"}

Flash = Mapping[str, Any]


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
    listed = {phase_label(text) for text in request.phase_labels}
    allowed = [label for label in LABELS.values() if label in listed or not listed]
    try:
        with np.errstate(all="ignore"):
            flash = _solve(package, problem, z, len(allowed))
    except NoSuchStateError as error:
        raise NoEquilibriumError(str(error)) from None
    if not flash["stable"]:
        package.warn("a phase that is not allowed would lower the Gibbs energy")
    is_told = len(allowed) == 1 and problem.specs.keys() == {"T", "p"}
    labels = allowed if is_told else _labels(flash, allowed)
    shares, x = flash["fraction"], flash["x"]
    if is_mass("fraction_basis", request.fraction_basis):
        shares, x = _by_mass(package, flash)
    phases = [
        pb.PhaseState(label=label, t=flash["T"], p=flash["p"], fraction=one, phase_fraction=share)
        for label, one, share in zip(labels, x.tolist(), shares, strict=True)
    ]
    return sorted(phases, key=lambda phase: allowed.index(phase.label))


def _read(package: Package, request: Any) -> _Problem:
    """Looks at no value, so that Check depends on the configuration alone."""
    pair = request.specification1, request.specification2
    specs = {_INPUTS.get(spec.property.lower(), ""): spec for spec in pair}
    if specs.keys() not in _PAIRS:
        raise UnsupportedError(f"no flash takes {pair[0].property!r} with {pair[1].property!r}")
    for name, spec in specs.items():
        labels = (VAPOR.lower(), LIQUIDS[0].lower()) if name == FRACTION else ("", "overall")
        if spec.comp_id or spec.phase_label.lower() not in labels:
            whose = "Vapor or Liquid" if name == FRACTION else "Overall"
            raise UnsupportedError(f"{spec.property} must be that of {whose}, with no compound")
        if is_mass("basis", spec.basis) and name not in ("T", "p") and not package.has_molar_masses:
            raise UnsupportedError("the mass basis needs the molar mass of every compound")
        if name in ("h", "s", "u") and not package.mixture.has_ideal_gas:
            raise UnsupportedError(f"{spec.property} needs the heat capacity of every compound")
    branch = _BRANCHES.get(request.solution_type.lower())
    if branch is None or (branch != "any" and FRACTION not in specs):
        raise InvalidInputError(
            "solution_type: expected Unspecified, or with a phaseFraction Normal or Retrograde"
        )
    return _Problem(specs, branch)


def _solve(package: Package, problem: _Problem, z: Array, most_phases: int) -> Flash:
    given, by_mass = {}, set()
    for name, spec in problem.specs.items():
        given[name] = required(spec, "value", f"the value of {spec.property}")
        if name not in ("T", "p") and is_mass("basis", spec.basis, spec.property):
            by_mass.add(name)
    for name in by_mass - {FRACTION}:
        given[name] *= float(z @ package.molar_masses)

    def flash(**change: float) -> Flash:
        options = {"branch": problem.branch, "max_phases": most_phases}
        found = package.calculate("flash", options, z=z, **given | change)
        per_phase = ("fraction", "x", "is_vapor")
        return found | {name: found[name][: found["n_phases"]] for name in per_phase}

    if FRACTION not in given:
        return flash()
    of_liquid = problem.specs[FRACTION].phase_label.lower() != VAPOR.lower()
    goal = 1 - given[FRACTION] if of_liquid else given[FRACTION]
    moles = _vapor_moles(package, flash, goal) if by_mass and 0 < goal < 1 else goal
    found = flash(vapor_fraction=moles)
    if of_liquid and found["n_phases"] > 2:
        raise NoSuchStateError("there are two liquids here; specify the phaseFraction of Vapor")
    return found


def _vapor_moles(package: Package, flash: Callable[..., Flash], by_mass: float) -> float:
    """The vapour's share of the moles, at which it has this share of the mass."""
    from scipy.optimize import brentq  # slow to import, and seldom needed

    def excess(moles: float) -> float:
        if moles in (0, 1):
            return moles - by_mass
        found = flash(vapor_fraction=moles)
        return float(_by_mass(package, found)[0] @ found["is_vapor"]) - by_mass

    moles = brentq(excess, 0, 1, xtol=_MOLE_FRACTION_TOLERANCE, disp=False)
    if not abs(excess(moles)) < _MASS_FRACTION_TOLERANCE:
        raise NotConvergedError("no state was found with this phaseFraction by mass")
    return moles


def _by_mass(package: Package, flash: Flash) -> tuple[Array, Array]:
    """The phases' shares, and their compositions."""
    masses = flash["x"] * package.molar_masses
    means = masses.sum(axis=1)
    return flash["fraction"] * means / (flash["fraction"] @ means), masses / means[:, None]


def _labels(flash: Flash, allowed: Sequence[str]) -> list[str]:
    vapor, count = next(iter(np.flatnonzero(flash["is_vapor"])), None), flash["n_phases"]
    liquids = [label for label in allowed if label != VAPOR]
    needed = count - (vapor is not None)
    if needed > len(liquids) or (vapor is not None and VAPOR not in allowed):
        raise NoEquilibriumError(
            f"the feed forms {'no' if vapor is None else 'a'} vapour and {needed} liquid(s), "
            f"but phase_labels allows only {', '.join(allowed)}"
        )
    labels = liquids[:needed]
    if vapor is not None:
        labels.insert(vapor, VAPOR)
    return labels
