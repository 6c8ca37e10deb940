"""The model `auto`: the candidate whose stored deviations promise the least error.

A candidate's expected error is that of its pure fluids plus the root mean square over the pairs.
"""

import math

from tieline_db.evidence import PURE_FLUIDS, typical
from tieline_proto.v1 import catalog_pb2 as pb

ID = "auto"
PREDICTED = "predicted"  # as the name of its set: choose as if no pair had been measured

CANDIDATES = (  # each with the set to which `+fitted` adds our pairs
    ("multifluid", "reference"),
    ("tc-pr", "standard"),
    ("tc-pr-unifac", "standard"),
    ("psrk", "standard"),
    ("pcp-saft", "esper2023"),
    ("cpa", "standard"),
)
WIDEST = "tc-pr"  # it has every shipped substance, so its refusal is the one to give
_UNKNOWN = 0.5  # the error of a pair of whose class too little is known
# What published reference equations may lose in phase equilibria, for their far better densities
# and heat capacities.
_ALLOWANCE = 0.03

Report = pb.DescribeMixtureResponse


def expected_error(report: Report) -> float:
    pure = typical(report.model, PURE_FLUIDS, "published")
    squares = [_of_pair(report.model, row) ** 2 for row in report.binary]
    return (pure.deviation if pure else _UNKNOWN) + math.sqrt(sum(squares) / (len(squares) or 1))


def _of_pair(model: str, row: pb.BinaryParameters) -> float:
    """A fit to few points is little better than the model is without it."""
    if not row.n_points:
        return row.deviation if row.HasField("deviation") else _UNKNOWN
    bases = ("predicted", "default") if _is_ours(row) else ("published",)
    priors = [one.deviation for basis in bases if (one := typical(model, row.pair_class, basis))]
    return row.deviation + min([*priors, _UNKNOWN]) / (2 * math.sqrt(row.n_points))


def _is_ours(row: pb.BinaryParameters) -> bool:
    return row.source.startswith("Ours")


def _is_reference(report: Report) -> bool:
    is_covered = all(row.fitted and not _is_ours(row) for row in report.binary)
    return report.model == CANDIDATES[0][0] and is_covered


def ranking(report: Report) -> float:
    """The lowest is chosen."""
    return expected_error(report) - _ALLOWANCE * _is_reference(report)


def reason(best: Report, others: list[Report]) -> str:
    def named(report: Report) -> str:
        return f"{report.model} {expected_error(report):.1%}"

    why = (
        "reference equations cover it" if _is_reference(best) else "it has the least expected error"
    )
    if not others:
        return "it is the only model with all these components"
    return f"{why}; expected: {', '.join(map(named, [best, *others]))}"
