"""PC-PSAFT and tPC-PSAFT: Karakatsani and Economou, J. Phys. Chem. B 110 (2006) 9252.

Nitrogen and water are our refits, since the printed parameters don't give the paper's results.
"""

import numpy as np
from sheet import paper, table

TITLE = "tPC-PSAFT, after Karakatsani and Economou (2006). Dashed: PC-PSAFT"
FLUIDS = {"nitrogen": 64, "oxygen": 65, "ethylene": 125, "carbon dioxide": 217, "water": 278}
TERMS = ["hard_chain", "dispersion", "association", "polar", "induced"]
R = 8.314462618

with paper("karakatsani2006", TITLE, rows=3) as (tl, sheet):

    def both(calculate, cases):
        return [
            {
                label: calculate(tl.mixture(model, name), case)
                for label, (name, case) in cases.items()
            }
            for model in ("tpc-psaft", "pc-psaft")
        ]

    def along_T(name, unit, **state):
        def calculate(mix, case):
            return case["T"], table(mix, [name], **case, **state)[name] / unit

        return calculate

    cases = {name: (name, float(T)) for name, T in FLUIDS.items()}
    jobs = both(lambda mix, T: mix.submit("coexistence", T_min=T), cases)
    sheet.diagrams("Fig. 2: vapour pressure", "T", "p", *jobs, yscale="log")
    sheet.diagrams("Fig. 3: saturated densities", "rho", "T", *jobs)

    water = tl.mixture("pc-psaft", "water")
    liquid = {"T": [460.0], "rho": water.saturation(T=460.0).rho_liquid}
    parts = table(
        water, [f"{whole}_{term}" for whole in ("p", "mu_res") for term in TERMS], **liquid
    )
    for whole, label, unit in (("p", "$p$ / MPa", 1e6), ("mu_res", "$μ / RT$", R * 460)):
        ax = sheet.panel("Fig. 6: terms of liquid water at 460 K, PC-PSAFT", None, label)
        ax.bar(TERMS, [parts[f"{whole}_{term}"].item() / unit for term in TERMS])
        ax.tick_params(axis="x", labelsize=7)

    for name, low, high in (("water", 350, 1200), ("nitrogen", 80, 700)):
        lines = both(along_T("B", 1e-6, rho=0.0), {name: (name, {"T": np.linspace(low, high, 80)})})
        sheet.lines(f"Fig. 7: {name}", "T", "$B$ / (cm³/mol)", *lines)

    ranges = {"carbon dioxide": (295, 700), "nitrogen": (135, 700)}
    cases = {name: (name, {"T": np.linspace(*ends, 120)}) for name, ends in ranges.items()}
    lines = both(along_T("cv", 1, p=5e6), cases)
    sheet.lines("Fig. 8: at 5 MPa", "T", "$c_v$ / (J/(mol K))", *lines)

    T = np.linspace(100, 700, 120)
    cases = {f"{p} MPa": ("nitrogen", {"T": T, "p": p * 1e6}) for p in (20, 30)}
    lines = both(along_T("joule_thomson", 1e-6), cases)
    sheet.lines("Fig. 9: nitrogen", "T", r"$μ_\mathrm{JT}$ / (K/MPa)", *lines)

    jobs = both(lambda mix, _: mix.submit("inversion"), {"": ("carbon dioxide", None)})
    sheet.diagrams("Fig. 10: inversion of carbon dioxide", "p", "T", *jobs)
