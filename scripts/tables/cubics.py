"""The sets `standard` of the cubic models: the constants of every component that has them."""

from scripts.tables.files import DATA, Cells, read, via, write

NEEDED = ("Tc_K", "pc_Pa", "omega")


def cubic_row(cells: Cells) -> Cells:
    route = f", {via('chemicals')}"
    cited = [cells[f"{name}_source"] for name in NEEDED]
    source = "; ".join(dict.fromkeys(one.removesuffix(route) for one in cited))
    row = {name: cells[name] for name in ("component", "cas", *NEEDED)}
    row["status"] = "estimated" * ("Tc_K" in cells.get("estimated", "").split())
    return row | {"source": source + route * any(one.endswith(route) for one in cited)}


def main() -> None:
    rows = [cubic_row(one) for one in read(DATA / "components.csv") if one.keys() >= set(NEEDED)]
    for model in ("pr", "srk"):
        write(f"{model}.standard.csv", rows)
