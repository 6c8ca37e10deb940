"""Whether a split is the stable state, judged from one-phase properties alone, in NumPy.

Stability is tested by brute force: the tangent-plane distance at hundreds of compositions, each at
its stable root, and then plain substitution from the lowest of them and from random ones.
"""

import numpy as np

import tieline

FUGACITY_TOLERANCE = 1e-7
DISTANCE_TOLERANCE = 1e-8
DENSITY_TOLERANCE = 1e-5  # beside a critical point, p hardly fixes the density
PHASE_REFUSED = "one of its phases is refused as a feed"
SAMPLES, STARTS, SUBSTITUTIONS = 400, 16, 25


def faults(
    mix: tieline.Mixture,
    T: np.ndarray,
    p: np.ndarray,
    z: np.ndarray,
    fraction: np.ndarray,
    x: np.ndarray,
    rho: np.ndarray,
) -> np.ndarray:
    """For each state, what is wrong with its phases, which are padded with NaN; or ""."""
    exists = np.isfinite(fraction)
    x, rho = np.where(exists[..., None], x, x[:, :1]), np.where(exists, rho, rho[:, :1])
    fraction = np.nan_to_num(fraction)
    own = mix.properties(["mu_res", "p", "dp_drho"], T=T[:, None], rho=rho, x=x)
    RT = gas_constant(mix) * T[:, None, None]
    ln_f = _log(x) + own["mu_res"] / RT + np.log(rho[..., None] * RT / p[:, None, None])
    present = z > 0
    c = rho[..., None] * x
    unlike = np.abs(c[:, :, None] - c[:, None]) > 1e-5 * (c[:, :, None] + c[:, None])
    twins = (
        ~unlike.any(axis=3)
        & exists[:, None]
        & exists[..., None]
        & ~np.eye(len(fraction[0]), dtype=bool)
    )
    stable_root = mix.properties("ln_phi", T=T[:, None], p=p[:, None], x=x)["ln_phi"]
    plane = np.take_along_axis(ln_f, x.argmax(axis=1)[:, None], axis=1)[:, 0]
    again, alone = (ask(T=T[:, None], p=p[:, None], z=x) for ask in (mix.flash, mix.stability))
    tests = {
        "material balance": np.abs(np.einsum("rk,rki->ri", fraction, x) - z) <= 1e-9 * z,
        "negative amount": fraction >= 0,
        "equal phases": ~twins,
        "pressure": np.abs(own["p"] - p[:, None])
        <= 1e-9 * (p[:, None] + rho * np.abs(own["dp_drho"])),
        "fugacities": (np.ptp(ln_f, axis=1) < FUGACITY_TOLERANCE)
        | ~present
        | (x.min(axis=1) < 1e-130),
        "density root": np.abs((x * (_log(x) + stable_root - ln_f)).sum(axis=2))
        < FUGACITY_TOLERANCE,
        "unstable": least_distance(mix, T, p, present, x, plane) > -DISTANCE_TOLERANCE,
        "unstable against a frozen component": ~(frozen_distance(mix, T, p, plane) < 0) | ~present,
        "a phase is not `stable`": alone.stable | ~alone.ok,
        "a phase does not flash to itself": ~again.ok
        | (again.n_phases == 1) & (np.abs(again.rho[..., 0] / rho - 1) < DENSITY_TOLERANCE),
        PHASE_REFUSED: alone.ok & again.ok,
    }
    found = np.full(len(T), "", object)
    for name, passed in reversed(tests.items()):
        found[~passed.reshape(len(T), -1).all(axis=1)] = name
    return found


def gas_constant(mix: tieline.Mixture) -> float:
    """A set may have its own."""
    state = mix.properties(["p", "Z"], T=400.0, rho=1.0, x=np.ones(len(mix.components)))
    return state.p / (400.0 * state.Z)


def _log(x: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(x, 1e-300))


def frozen_distance(
    mix: tieline.Mixture, T: np.ndarray, p: np.ndarray, ln_f: np.ndarray
) -> np.ndarray:
    """An upper bound on the distance of each pure liquid that has no root; NaN for the others.

    It is the distance at a fixed density, that of the liquid at half its critical temperature.
    """
    pure = np.eye(ln_f.shape[1])
    rho = mix.saturation(T=0.5 * mix.critical_point(x=pure).T, x=pure).rho_liquid
    RT = gas_constant(mix) * T[:, None]
    a_res = mix.properties("a_res", T=T[:, None], rho=rho, x=pure).a_res
    Z = p[:, None] / (rho * RT)
    has_root = mix.properties("rho", T=T[:, None], p=p[:, None], x=pure, phase="liquid").ok
    return np.where(has_root, np.nan, a_res + Z - 1 - np.log(Z) - ln_f + DISTANCE_TOLERANCE)


def least_distance(
    mix: tieline.Mixture,
    T: np.ndarray,
    p: np.ndarray,
    present: np.ndarray,
    x: np.ndarray,
    ln_f: np.ndarray,
) -> np.ndarray:
    """The lowest tangent-plane distance found, for the fugacities over pressure exp(ln_f)."""
    random, (states, phases, n) = np.random.default_rng(0), x.shape
    ln_f, present = ln_f[:, None], present[:, None]

    def distances(amounts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        w = amounts * present / (amounts * present).sum(axis=2, keepdims=True)
        ln_phi = mix.properties("ln_phi", T=T[:, None], p=p[:, None], x=w)["ln_phi"]
        distance = np.nan_to_num((w * (_log(w) + ln_phi - ln_f)).sum(axis=2), nan=np.inf)
        ln_next = np.nan_to_num(ln_f - ln_phi)
        return distance, np.exp(ln_next - ln_next.max(axis=2, keepdims=True)) + 1e-300

    # Half are spread over the whole simplex, and half lie around and between the phases.
    half = SAMPLES // 2
    spread = random.gamma(10 ** random.uniform(-1.5, 0.5, (half, 1)), size=(half, n)) + 1e-30
    weights = random.dirichlet(np.full(phases, 0.3), half)
    scatter = 10 ** random.uniform(-2.5, 0.5, (half, 1)) * random.normal(size=(half, n))
    around = np.exp(weights @ _log(x) + scatter)
    distance, following = distances(
        np.concatenate([np.tile(spread, (states, 1, 1)), around + 1e-300], axis=1)
    )
    least = distance.min(axis=1)
    lowest = np.argsort(distance[:, :half], axis=1)[:, : STARTS // 4]
    anywhere = np.tile(random.choice(SAMPLES, STARTS - STARTS // 4, replace=False), (states, 1))
    amounts = np.take_along_axis(following, np.hstack([lowest, anywhere])[..., None], axis=1)
    for _ in range(SUBSTITUTIONS):
        distance, amounts = distances(amounts)
        least = np.minimum(least, distance.min(axis=1))
    return least
