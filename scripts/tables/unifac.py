"""The published tables of PSRK and of modified UNIFAC (Dortmund), and each molecule's groups."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from thermo import unifac
from thermo.group_contribution.group_contribution_base import smarts_fragment_priority

from scripts.tables.files import Cells, via


class Tables(NamedTuple):
    subgroups: dict[int, Any]
    pairs: dict[int, dict[int, Any]]
    source: str

    def name(self, number: int) -> str:
        """With the main group's, if two have the same."""
        one = self.subgroups[number]
        is_shared = Counter(other.group for other in self.subgroups.values())[one.group] > 1
        return f"{one.group} ({one.main_group})" if is_shared else one.group

    def groups(self, smiles: str) -> dict[str, int]:
        counts, _, _, is_whole, _ = smarts_fragment_priority([*self.subgroups.values()], smi=smiles)
        has_area = is_whole and any(self.subgroups[number].Q for number in counts)
        return {self.name(number): count for number, count in counts.items()} if has_area else {}

    def rows(self) -> Iterator[Cells]:
        source = {"source": f"{self.source}, {via('thermo')}"}
        main = {one.main_group_id: one.main_group for one in self.subgroups.values()}
        for number, one in self.subgroups.items():
            numbers = {"R_k": one.R, "Q_k": one.Q}
            yield (
                {"group": self.name(number), "main_group": main[one.main_group_id]}
                | numbers
                | source
            )
        for first, partners in sorted(self.pairs.items()):
            for second in sorted(partners):
                if (
                    first < second
                    and {first, second} <= main.keys()
                    and first in self.pairs.get(second, ())
                ):
                    row = {"group": main[first], "partner_group": main[second]}
                    for order, (a, b, c) in (
                        ("ij", partners[second]),
                        ("ji", self.pairs[second][first]),
                    ):
                        row |= {
                            f"a_{order}_K": a,
                            f"b_{order}": b or "",
                            f"c_{order}_per_K": c or "",
                        }
                    yield row | source


PSRK = Tables(unifac.PSRKSG, unifac.PSRKIP, "Horstmann et al., Fluid Phase Equilib. 227 (2005) 157")
DORTMUND = Tables(
    unifac.DOUFSG,
    unifac.DOUFIP2016,
    "Constantinescu and Gmehling, J. Chem. Eng. Data 61 (2016) 2738",
)
