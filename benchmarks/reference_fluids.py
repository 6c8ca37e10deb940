"""Every fluid of `multifluid` against CoolProp: `python -m benchmarks.reference_fluids [FLUID...]`.

The critical point; saturation from the triple point to 1e-6 below it; and 200 states, each flashed
again at its (p, h). Mostly CoolProp is asked for properties at tieline's T and density, since its
vapour pressures lose their digits far below a pascal.
"""

import sys
import warnings
from collections.abc import Iterator

import numpy as np
from CoolProp import CoolProp

import tieline

FLUIDS = sorted(
    name
    for name in CoolProp.FluidsList()
    if CoolProp.get_fluid_param_string(name, "pure") == "true"
)
TOLERANCE = 1e-7
NEAR_CRITICAL = 1e-4  # within this of Tc, and at it, a density is fixed only to about this
COLD = 0.3  # further below Tc, its vapour of propylene glycol is not that of its own equation
STATES, SEED = 200, 0


def _differences(label: str, ours: object, theirs: object, limit: object = TOLERANCE) -> list[str]:
    excess = np.nan_to_num(abs(np.divide(ours, theirs) - 1), nan=np.inf).ravel()
    bad = np.flatnonzero(excess > limit)
    return [f"{label} is off by {excess[bad].max():.2g} in rows {bad[:5]}"] if bad.size else []


def _asked(peer: object, inputs: int, first: object, second: object, *names: str) -> np.ndarray:
    rows = []
    for pair in np.broadcast(first, second):
        try:
            peer.update(inputs, *pair)
            rows.append([getattr(peer, name)() for name in names])
        except ValueError:
            rows.append([np.nan] * len(names))
    return np.array(rows).T


def _saturation(mix: tieline.Mixture, peer: object) -> Iterator[str]:
    critical, Tc = mix.critical_point(), peer.T_critical()
    yield from _differences("Tc", critical.T, Tc)
    [pc] = _asked(peer, CoolProp.DmolarT_INPUTS, peer.rhomolar_critical(), Tc, "p")
    yield from _differences("pc", critical.p, pc)
    yield from _differences("rho_c", critical.rho, peer.rhomolar_critical(), NEAR_CRITICAL)
    below = np.append(np.linspace(1 - peer.Ttriple() / Tc, 0.02, 30), np.geomspace(1e-2, 1e-6, 9))
    T = Tc * (1 - below)
    found, limit = mix.saturation(T=T), np.where(below < NEAR_CRITICAL, NEAR_CRITICAL, TOLERANCE)
    liquid, vapor = (_asked(peer, CoolProp.QT_INPUTS, Q, T, "rhomolar")[0] for Q in (0, 1))
    yield from _differences("rho_liquid", found.rho_liquid, liquid, limit)
    yield from _differences(
        "rho_vapor", found.rho_vapor, vapor, np.where(below < COLD, limit, np.inf)
    )
    peer.specify_phase(CoolProp.iphase_gas)
    [g_liquid] = _asked(peer, CoolProp.DmolarT_INPUTS, found.rho_liquid, T, "gibbsmolar")
    p, g = _asked(peer, CoolProp.DmolarT_INPUTS, found.rho_vapor, T, "p", "gibbsmolar")
    peer.unspecify_phase()
    yield from _differences("the vapour pressure", found.p, p)
    yield from _differences("the fugacity", np.exp((g - g_liquid) / (peer.gas_constant() * T)), 1)


def _branches(mix: tieline.Mixture, peer: object) -> Iterator[str]:
    """No root lies between the outermost spinodals, where an equation has its false ones."""
    Tc, pc, rho_c = peer.T_critical(), peer.p_critical(), peer.rhomolar_critical()
    rho = rho_c * np.concatenate([np.geomspace(1e-9, 0.01, 400), np.linspace(0.011, 2.5, 5000)])
    p = pc * np.concatenate([np.geomspace(1e-6, 10, 100), np.linspace(0.3, 1.1, 400)])
    for below in np.geomspace(1 - peer.Ttriple() / Tc, 1e-4, 40):
        T = Tc * (1 - below)
        if (falling := rho[mix.properties("dp_drho", T=T, rho=rho).dp_drho < 0]).size:
            for phase in "liquid", "vapor", "stable":
                found = mix.properties("rho", T=T, p=p, phase=phase).rho
                if (false := (found > falling[0]) & (found < falling[-1])).any():
                    yield f"a false {phase} root at {T:.7g} K and {p[false][0]:.7g} Pa"


def _states(mix: tieline.Mixture, peer: object) -> Iterator[str]:
    random, Tc, pc = np.random.default_rng(SEED), peer.T_critical(), peer.p_critical()
    T = random.uniform(peer.Ttriple(), min(peer.Tmax(), 3 * Tc), STATES)
    p = np.exp(random.uniform(np.log(1e-3 * pc), np.log(min(peer.pmax(), 20 * pc)), STATES))
    ours = mix.properties(["rho", "h", "s", "cp", "speed_of_sound"], T=T, p=p)
    yield from _differences("the round trip's T", mix.flash(p=p, h=ours.h).T, T)

    boiling, liquid = _asked(peer, CoolProp.QT_INPUTS, 0, T, "p", "rhomolar")
    [vapor] = _asked(peer, CoolProp.QT_INPUTS, 1, T, "rhomolar")
    if (wrong := np.where(p > boiling, ours.rho < liquid, ours.rho > vapor)).any():
        yield f"rows {np.flatnonzero(wrong)[:5]} are in the wrong phase"
    peer.specify_phase(CoolProp.iphase_gas)
    names = "p", "hmolar", "smolar", "cpmolar", "speed_sound"
    own_p, h, s, cp, speed = _asked(peer, CoolProp.DmolarT_INPUTS, ours.rho, T, *names)
    stiffness = ours.rho * speed**2 * peer.molar_mass()
    yield from _differences("the density", 1 + (own_p - p) / stiffness, 1)
    yield from _differences("cp", ours.cp, cp)
    yield from _differences("the speed of sound", ours.speed_of_sound, speed)
    for name, theirs in ("h", h), ("s", s):  # the reference states differ
        offset = ours[name] - theirs
        yield from _differences(name, 1 + (offset - np.median(offset)) / np.ptp(theirs), 1)


def faults(client: tieline.Client, fluid: str) -> list[str]:
    peer = CoolProp.AbstractState("HEOS", fluid)
    mix = client.mixture("multifluid", [CoolProp.get_fluid_param_string(fluid, "CAS")])
    found = []
    for check in _saturation, _branches, _states:
        try:
            found += check(mix, peer)
        except tieline.Error as error:
            found.append(str(error))
    return found


def main() -> int:
    warnings.simplefilter("ignore", tieline.AccuracyWarning)
    with tieline.local() as client:
        found = {fluid: faults(client, fluid) for fluid in sys.argv[1:] or FLUIDS}
    for fluid in filter(found.get, found):
        print(f"{fluid}: {'; '.join(found[fluid])}")
    print(f"{sum(not one for one in found.values())} of {len(found)} fluids agree throughout")
    return any(found.values())


if __name__ == "__main__":
    sys.exit(main())
