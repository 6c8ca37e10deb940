"""The terms of multiparameter equations, in the reduced density δ and inverse temperature τ.

The general term is

    n δ^d exp(-c δ^l - η (δ - ε)²) τ^t exp(-ω τ^m - β (τ - γ)²),

and one with b has 1/(β (τ - γ)² + b) in place of the last part (Gao et al. 2023). A mixture has
hundreds of terms but few distinct factors, so each of those is worked out once. The terms are
summed by their power of δ and their decay with δ, which is all that a density search then repeats.
"""

from collections.abc import Mapping
from functools import partial
from itertools import product

import numpy as np

from tieline_eos.kernel.derivatives import curve
from tieline_eos.kernel.graph import (
    ONE,
    Node,
    axes_over,
    exp,
    if_less,
    known_exp,
    log,
    maximum,
    table,
    total,
)
from tieline_eos.kernel.indexing import collect, take
from tieline_eos.kernel.jit import Array
from tieline_eos.models.parameters import Number, TermList

_OF_TAU, _OF_DECAY = ("t", "beta", "gamma", "omega", "m", "b"), ("c", "l", "eta", "epsilon")
COLUMNS = (
    Number("n"),
    *(
        Number(name, default=0, at_least=0 if name in ("d", "l") else -np.inf)
        for name in ("d", *_OF_DECAY, *_OF_TAU)
    ),
)

# What the sums run over. An owner is a component or a pair, and a shape a power with a decay.
DOMAINS = ("term", "owner", "of_tau", "shape", "decay")
_AXES = {domain: axes_over(domain)[0] for domain in DOMAINS}

# Below this δ the sum is its Taylor series, which is exact there and at zero, where ln δ is not.
_THIN = 1e-30
_BITS = 4  # of the powers of δ that are worked out by squaring
_OFF_CRITICAL = 1e-40  # added to (δ - 1)², and its 1.5th power to Δ, so that logarithms exist


def _column(name: str) -> Node:
    """Such as "decay.c"."""
    return table(name, _AXES[name.partition(".")[0]])


def energy(x: Node, delta: Node, tau: Node, is_general: bool) -> Node:
    """The sum of all terms. `is_general` is the answer of `has_rare_parts`."""

    def of_tau(ln_tau: Node) -> Node:
        t, beta, gamma, omega, m, b = (_column(f"of_tau.{name}") for name in _OF_TAU)
        bell = beta * (exp(ln_tau) - gamma) ** 2
        if is_general:
            inverted = _column("of_tau.is_inverted")
            bell = (1 - inverted) * bell - inverted / (inverted * bell + b + (1 - inverted))
            bell += omega * exp(m * ln_tau)
        return exp(t * ln_tau - bell)

    first, second = (take(x, _column(f"owner.{end}")) for end in ("first", "second"))
    is_pair = _column("owner.is_pair")
    owned = take(first * (is_pair * second + (1 - is_pair)), _column("term.owner"))
    terms = _column("term.n") * owned * take(curve(of_tau, log(tau)), _column("term.of_tau"))
    amounts = collect(terms, _column("term.shape"), _AXES["shape"])

    def power(name: str, ln_delta: Node) -> Node:
        exponent, value = _column(name) * ln_delta, ONE
        for bit in range(_BITS):
            is_set = _column(f"{name}.{bit}")
            value *= is_set * thick ** (2**bit) + (1 - is_set)
        return exp(exponent) if is_general else known_exp(exponent, value)

    def decay(ln_delta: Node) -> Node:
        bell = curve(
            lambda off: _column("decay.eta") * (off - _column("decay.epsilon")) ** 2,
            known_exp(ln_delta, thick),
        )
        return -_column("decay.c") * power("decay.l", ln_delta) - bell

    thick = maximum(delta, _THIN)
    shapes = amounts * curve(partial(power, "shape.d"), log(thick))
    dense = total(
        collect(shapes, _column("shape.decay"), _AXES["decay"])
        * curve(lambda ln: exp(decay(ln)), log(thick))
    )
    linear, quadratic = (total(amounts * _column(f"shape.{n}")) for n in ("linear", "quadratic"))
    return if_less(delta, _THIN, delta * (linear + delta * quadratic), dense)


def has_rare_parts(tables: Mapping[str, Array]) -> bool:
    """Whether any term has ω or b, or a power of δ that is not a small whole number."""
    powers = np.concatenate([tables["shape.d"], tables["decay.l"]])
    return bool(
        tables["of_tau.omega"].any()
        or tables["of_tau.b"].any()
        or (powers % 2**_BITS // 1 != powers).any()
    )


def tables(
    parameters: Mapping[str, Array], own: TermList, shared: TermList, weights: Array
) -> dict[str, Array]:
    """From the terms of components and of pairs. `weights` multiplies each pair's."""

    def joined(column: str) -> Array:
        return np.concatenate([parameters[f"{one.name}.{column}"] for one in (own, shared)])

    def distinct(domain: str, **columns: Array) -> Array:
        """Adds the domain's tables, and returns the place in it of each row."""
        rows, places = np.unique(np.column_stack([*columns.values()]), axis=0, return_inverse=True)
        found.update({f"{domain}.{name}": rows[:, k].copy() for k, name in enumerate(columns)})
        return places.ravel().astype(float)

    found: dict[str, Array] = {}
    first, second = (
        np.hstack([parameters[name] for name in names]).argmax(axis=0)
        for names in (
            (own.domain.name, shared.domain.name),
            (own.domain.name, f"{shared.name}.second"),
        )
    )
    of = {one.name: joined(one.name) for one in COLUMNS}
    of["epsilon"], of["gamma"] = of["epsilon"] * (of["eta"] != 0), of["gamma"] * (of["beta"] != 0)
    decay = distinct("decay", **{name: of[name] for name in _OF_DECAY})
    shape = distinct("shape", decay=decay, d=of["d"], **_series(of))
    for name, bit in product(("shape.d", "decay.l"), range(_BITS)):
        found[f"{name}.{bit}"] = found[name] // 2**bit % 2
    return found | {
        "term.n": of["n"] * np.where(first == second, 1, weights[first, second]),
        "term.owner": distinct(
            "owner", first=first, second=second, is_pair=1.0 * (first != second)
        ),
        "term.of_tau": distinct("of_tau", **{n: of[n] for n in _OF_TAU}, is_inverted=of["b"] != 0),
        "term.shape": shape,
    }


def _series(of: Mapping[str, Array]) -> dict[str, Array]:
    """The coefficients of δ and δ² in each term's function of δ, for whole d and l."""
    first = 2 * of["eta"] * of["epsilon"] - of["c"] * (of["l"] == 1)
    second = first**2 / 2 - of["eta"] - of["c"] * (of["l"] == 2)
    at_zero = np.exp(-of["eta"] * of["epsilon"] ** 2 - of["c"] * (of["l"] == 0))
    d = [of["d"] == power for power in range(3)]
    return {
        "linear": at_zero * (d[1] + d[0] * first),
        "quadratic": at_zero * (d[2] + d[1] * first + d[0] * second),
    }


def nonanalytic(terms: TermList, delta: Node, tau: Node) -> Node:
    """Each term n Δ^b δ ψ of Span and Wagner (1996), which shapes the critical region."""

    def term(delta: Node, tau: Node) -> Node:
        square = (delta - 1) ** 2 + _OFF_CRITICAL
        theta = (1 - tau) + terms["A"] * exp(log(square) / (2 * terms["beta"]))
        distance = theta**2 + terms["B"] * exp(terms["a"] * log(square)) + _OFF_CRITICAL**1.5
        decay = terms["C"] * square + terms["D"] * (tau - 1) ** 2
        return terms["n"] * delta * exp(terms["b"] * log(distance) - decay)

    return curve(term, delta, tau)
