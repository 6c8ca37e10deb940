"""Alkanes in the mean field: MacDowell, Vega and López-Rodríguez, J. Chem. Phys. 111 (1999)."""

import numpy as np
from sheet import paper, trace

SMILES = {"pentane": "C" * 5, "hexane": "C" * 6, "heptane": "C" * 7, "octane": "C" * 8}
SMILES |= {
    "decane": "C" * 10,
    "dodecane": "C" * 12,
    "tetradecane": "C" * 14,
    "hexadecane": "C" * 16,
}
SMILES |= {"2-methylpentane": "CC(C)CCC", "3-methylpentane": "CCC(C)CC", "cyclohexane": "C1CCCCC1"}
SMILES |= {"2,2-dimethylbutane": "CC(C)(C)CC", "2,3-dimethylbutane": "CC(C)C(C)C"}
ISOMERS = ["3-methylpentane", "2,3-dimethylbutane", "2-methylpentane", "2,2-dimethylbutane"]

# The cross constants a12 of the paper's Table I, in K Å³.
TABLE_I = {
    ("hexane", "heptane"): 607183,
    ("hexane", "octane"): 670060,
    ("hexane", "decane"): 792894,
    ("hexane", "dodecane"): 909179,
    ("hexane", "tetradecane"): 1024816,
    ("hexane", "hexadecane"): 1132489,
    ("2,2-dimethylbutane", "hexane"): 520012,
    ("2,3-dimethylbutane", "hexane"): 525653,
    ("2-methylpentane", "hexane"): 534174,
    ("3-methylpentane", "hexane"): 532188,
    ("pentane", "cyclohexane"): 449615,
    ("cyclohexane", "2,2-dimethylbutane"): 486493,
    ("cyclohexane", "2,3-dimethylbutane"): 491935,
    ("cyclohexane", "3-methylpentane"): 498827,
    ("cyclohexane", "hexane"): 510966,
}

with paper("macdowell1999", "Alkanes, after MacDowell et al. (1999)", rows=3) as (tl, sheet):

    def family(figure, reference, pairs, parameter_set="tabulated"):
        """Critical lines, reduced by the critical point of one component."""
        scale = tl.mixture("alkane-mf", reference, parameter_set=parameter_set).critical_point()
        jobs = {
            " + ".join(pair): tl.mixture("alkane-mf", pair, parameter_set=parameter_set).submit(
                "critical_line"
            )
            for pair in pairs
        }
        lines = {
            label: trace(job, "T", "p") / [[scale.T], [scale.p]] for label, job in jobs.items()
        }
        sheet.lines(
            f"Fig. {figure}: critical, reduced by {reference}", "$T / T_c$", "$p / p_c$", lines
        )

    def around(first, others):
        return first, [(first, other) for other in others]

    family(1, *around("propane", ["butane", "pentane", "hexane", "octane"]))
    family(2, *around("heptane", ["ethane", "propane", "butane", "hexane"]))
    family(3, *around("propane", ["hexane", *ISOMERS]))
    branched = [("2,2-dimethylbutane", f"2,2-dimethyl{end}") for end in ("pentane", "heptane")]
    branched += [("2-methylpentane", f"2-methyl{end}") for end in ("hexane", "octane")]
    family(4, "2,2-dimethylbutane", branched)
    heavier = around("hexane", ["heptane", "octane", "decane", "tetradecane"])
    family("5, top", *heavier)
    family("5, bottom", *heavier, "tc-scaled")

    lines = {}
    for solute in ("decane", "dodecane", "tetradecane"):
        mix = tl.mixture("alkane-mf", ["hexane", solute], parameter_set="tc-scaled")
        T = mix.critical_point(x=[1, 0]).T * (1 - np.linspace(0.003, 0.25, 60) ** 2)
        lines[solute] = (
            T,
            mix.submit("table", calculation="partition", T=T).result().curves[0]["ln_K"],
        )
    sheet.lines("Fig. 8: solutes in hexane", "T", "ln $K$", lines)

    jobs = tl.submit_many(
        {
            "kind": "alkane_from_smiles",
            "smiles": SMILES[a],
            "partner": SMILES[b],
            "samples": 100_000,
        }
        for a, b in TABLE_I
    )
    found = [job.result().values for job in jobs]
    printed = np.array([*TABLE_I.values()])
    ours, errors = (np.array([one[name] for one in found]) for name in ("a_12", "a_12_error"))
    ax = sheet.panel("Table I: ours against the paper's", "$a_{12}$ / (10⁶ K Å³)", "deviation / %")
    ax.errorbar(printed / 1e6, 100 * (ours / printed - 1), 100 * errors / printed, fmt="o", ms=3)
    for pair, theirs, one in zip(TABLE_I, printed, ours, strict=True):
        print(f"{' + '.join(pair):34} {one:9.0f} {theirs:9} {100 * (one / theirs - 1):+.2f} %")
