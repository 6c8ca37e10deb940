"""Which pairs need a binary parameter that their set lacks, and the warning that says so.

The combining rules do well for molecules that are alike. They fail for a polar or associating
molecule with nearly anything, and for a light gas with a heavy component, unless both are alkanes.
The judgement is by the substance, since a cubic equation knows nothing of its polarity.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import tieline_db as db
import tieline_eos as eos
from tieline_eos.models.model import Model
from tieline_eos.models.parameters import Owner, Role
from tieline_proto.v1 import catalog_pb2 as pb
from tieline_server.mixtures import evidence
from tieline_server.mixtures.auto import CANDIDATES

_NONPOLAR_GASES = {"H2", "D2", "He", "Ne", "Ar", "Kr", "Xe", "N2", "O2", "F2", "CO"}
_HYDROCARBON = re.compile(r"C(\d*)H(\d*)")
_GAS_TC = 310.0  # K: a lighter component cannot be liquid at room temperature
_UNLIKE = 2.0  # a ratio of critical temperatures; nitrogen + ethane needs its k_ij at 2.4
_HEAVY = 0.1  # kg/mol, for a component whose critical temperature is not known
_MOST_NAMED = 4  # pairs in a warning


class _Nature(NamedTuple):
    is_polar: bool
    is_alkane: bool
    Tc: float  # K; NaN if nothing is known


def mark_doubtful(
    report: pb.DescribeMixtureResponse,
    catalog: db.Catalog,
    known: Sequence[db.Component],
    described: Sequence[eos.Component],
) -> None:
    """Fill `doubtful` and `fitted_in` of the report's pairs."""
    model = eos.MODELS[report.model]
    natures = {a.name: _nature(model, a, b) for a, b in zip(known, described, strict=True)}
    unknown = (
        row for row in report.binary if model.own(Owner.PAIR) and not (row.fitted or row.predicted)
    )
    doubtful = [
        row
        for row in unknown
        if not model.has_combining_rule or _matters(*(natures[name] for name in row.pair))
    ]
    by_pair = catalog.shipped_sets_by_pair(known) if doubtful else {}
    position = {name: i for i, name in enumerate(natures)}
    for row in doubtful:
        sets = by_pair.get((position[row.pair[0]], position[row.pair[1]]), [])
        sets.sort(key=lambda one: (one.model != report.model, one.model not in dict(CANDIDATES)))
        row.doubtful = True
        row.fitted_in.extend(f"set {one.name} of {one.model}" for one in sets)


def warning(report: pb.DescribeMixtureResponse) -> str | None:
    """One for all doubtful pairs. Those that another set has come first."""
    rows = sorted((row for row in report.binary if row.doubtful), key=lambda r: not r.fitted_in)
    if not rows:
        return None
    named = [
        f"{' + '.join(row.pair)} ({row.fitted_in[0] if row.fitted_in else 'no shipped set'} has it)"
        for row in rows[:_MOST_NAMED]
    ]
    rest = f" and {len(rows) - len(named)} more" if len(rows) > len(named) else ""
    return (
        f"unfitted pair{'s' * (len(rows) > 1)}, so results may be far from the real mixture: "
        f"set {report.parameter_set} of {report.model} has no binary parameter for "
        f"{', '.join(named)}{rest}. Give one as `binary`, or fit one to measurements"
    )


def _nature(model: type[Model], known: db.Component, described: eos.Component) -> _Nature:
    numbers, tabulated = described.parameters, known.constants.get("Tc_K")
    by_mass = math.inf if (described.molar_mass or 0) > _HEAVY else math.nan
    Tc = tabulated.value if tabulated else numbers.get("Tc_K") or by_mass
    if not known.formula:
        return _Nature(bool(model.having(Role.POLAR, numbers)), False, Tc)
    if atoms := _HYDROCARBON.fullmatch(known.formula):
        carbon, hydrogen = (int(count or 1) for count in atoms.groups())
        return _Nature(False, hydrogen == 2 * carbon + 2, Tc)
    return _Nature(known.formula not in _NONPOLAR_GASES, False, Tc)


def _matters(first: _Nature, second: _Nature) -> bool:
    if first.is_polar or second.is_polar:
        return True
    is_gas_in_liquid = any(
        light.Tc < _GAS_TC and heavy.Tc > _UNLIKE * light.Tc
        for light, heavy in ((first, second), (second, first))
    )
    return is_gas_in_liquid and not (first.is_alkane and second.is_alkane)


def as_if_fitted(report: pb.DescribeMixtureResponse) -> pb.DescribeMixtureResponse:
    """The report without that warning, for the job that fits the pair."""
    copy = pb.DescribeMixtureResponse()
    copy.CopyFrom(report)
    for message in filter(None, [warning(report), evidence.warning(report)]):
        copy.warnings.remove(message)
    for row in copy.binary:
        row.doubtful = False
        del row.fitted_in[:]
    return copy
