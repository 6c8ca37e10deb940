"""How far to trust each pair of a mixture: its own measured deviation, or that of its class."""

from collections.abc import Mapping, Sequence

import tieline_db as db
from tieline_db.evidence import pair_class, typical
from tieline_db.shipped import REMARKS
from tieline_eos.mixture import FittedRange
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server.mixtures.components import family
from tieline_server.mixtures.pairs import Pairs

POOR = 0.15  # a deviation that earns a warning
_MOST_NAMED = 4  # pairs in a warning

Remarks = Mapping[tuple[int, int], Mapping[str, float]]


def without_remarks(rows: Pairs) -> tuple[Pairs, Remarks]:
    """The pairs' parameters, and apart from those the figures on the data behind them."""
    plain, remarks = {}, {}
    for pair, row in rows.items():
        plain[pair] = row._replace(
            numbers={n: v for n, v in row.numbers.items() if n not in REMARKS}
        )
        remarks[pair] = {name: value for name, value in row.numbers.items() if name in REMARKS}
    return plain, remarks


def fitted_ranges(remarks: Remarks) -> list[FittedRange]:
    return [
        FittedRange(*pair, one["T_min_K"], one["T_max_K"])
        for pair, one in remarks.items()
        if one.keys() >= {"T_min_K", "T_max_K"}
    ]


def add_to(
    report: pb.DescribeMixtureResponse, known: Sequence[db.Component], remarks: Remarks
) -> None:
    position = {one.name: i for i, one in enumerate(known)}
    for row in report.binary:
        i, j = (position[name] for name in row.pair)
        row.pair_class = pair_class(*(family(known[k]) for k in (i, j)))
        basis = "published" if row.fitted else "predicted" if row.predicted else "default"
        if "deviation" in (own := remarks.get((i, j), {})):
            row.deviation, row.n_points = (
                own["deviation"],
                int(min(max(own.get("n_points", 1), 1), 1e9)),
            )
            row.min_temperature, row.max_temperature = own.get("T_min_K", 0), own.get("T_max_K", 0)
        elif found := typical(report.model, row.pair_class, basis):
            row.deviation = found.deviation


def warning(report: pb.DescribeMixtureResponse) -> str | None:
    """One for all pairs that are fitted or predicted, but badly."""
    poor = [r for r in report.binary if (r.n_points or r.predicted) and r.deviation > POOR]
    if not poor:
        return None
    poor.sort(key=lambda row: -row.deviation)
    named = [
        f"{' + '.join(r.pair)} ({'measured' if r.n_points else 'typically'} {r.deviation:.0%})"
        for r in poor[:_MOST_NAMED]
    ]
    rest = f" and {len(poor) - len(named)} more" if len(poor) > len(named) else ""
    return f"{report.model} is far from the measurements of {', '.join(named)}{rest}"
