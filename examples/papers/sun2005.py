"""SAFT-VRX: Sun, Zhao, Kiselev and McCabe, J. Phys. Chem. B (2005)."""

import numpy as np
from sheet import paper, table

with paper("sun2005", "SAFT-VRX, after Sun et al. (2005)", rows=3) as (tl, sheet):

    def mixture(*names):
        return tl.mixture("saft-vrx", names)

    def critical_lines(figure, first, others):
        jobs = {f"+ {other}": mixture(first, other).submit("critical_line") for other in others}
        second = others[0] if len(others) == 1 else "alkanes"
        sheet.diagrams(f"Fig. {figure}: critical, {first} + {second}", "T", "p", jobs)

    def isopleths(figure, pair, fractions, T_min):
        mix = mixture(*pair)
        jobs = {
            f"$x_2$ = {x}": mix.submit("envelope", z=[1 - x, x], T_min=T_min) for x in fractions
        }
        sheet.diagrams(f"Fig. {figure}: {' + '.join(pair)}", "rho", "T", jobs)

    critical_lines(1, "propane", ["butane"])
    critical_lines(6, "hexane", ["heptane", "octane", "decane", "tridecane", "tetradecane"])
    critical_lines(8, "carbon dioxide", ["ethane", "propane", "butane", "pentane"])
    isopleths(3, ["propane", "butane"], [0.8532, 0.4789, 0.0742], 320.0)
    isopleths(7, ["butane", "octane"], [0.8177, 0.3291, 0.0539], 380.0)

    mix = mixture("carbon dioxide", "butane")
    jobs = {f"{T} K": mix.submit("pxy", T=T) for T in (311.09, 344.43, 394.6)}
    sheet.diagrams("Fig. 9: carbon dioxide + butane", "x", "rho", jobs)

    mix = mixture("carbon dioxide", "ethane")
    jobs = {f"{T} K": mix.submit("pxy", T=T) for T in (293.15, 283.15, 263.15, 243.15, 223.15)}
    sheet.diagrams("Fig. 10: carbon dioxide + ethane", "x", "p", jobs)

    rho = np.linspace(100, 15000, 120)
    lines = {
        f"{T} K": (rho, table(mix, ["p"], T=T, rho=rho, x=[0.508, 0.492])["p"])
        for T in (350.0, 320.0, 300.0)
    }
    sheet.lines("Fig. 11b: the same, $x_1$ = 0.508", "rho", "p", lines)

    def excess_volume(x, p):
        """Of the whole feed, which may be two phases."""
        v = mix.submit("table", T=291.6, p=p, z=np.column_stack([x, 1 - x])).result().curves[0]["v"]
        return v - x * v[-1] - (1 - x) * v[0]

    x = np.linspace(0, 1, 101)
    lines = {f"{p} MPa": (x, 1e6 * excess_volume(x, p * 1e6)) for p in (6.2, 5.85, 5.4, 4.88, 4.0)}
    sheet.lines("Fig. 14: the same at 291.6 K", "$x_1$", "$v^E$ / (cm³/mol)", lines)
