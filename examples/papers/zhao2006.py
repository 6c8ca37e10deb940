"""SAFT-VR with a quadrupole: Zhao, Morgado, Gil-Villegas and McCabe, J. Phys. Chem. B (2006)."""

from sheet import paper

TITLE = "Nitrogen + alkanes with SAFT-VR-Q, after Zhao et al. (2006). Dashed: no quadrupole"

with paper("zhao2006", TITLE, rows=3) as (tl, sheet):

    def both(names, parameter_set, kind, cases):
        """The jobs with the quadrupole, and those without."""
        mixtures = [
            tl.mixture(m, names, parameter_set=parameter_set) for m in ("saft-vr-q", "saft-vr")
        ]
        return [
            {label: mix.submit(kind, **case) for label, case in cases.items()} for mix in mixtures
        ]

    def slices(figure, alkane, parameter_set, temperatures):
        cases = {f"{T} K": {"T": T, "p_max": 100e6} for T in temperatures}
        jobs = both([alkane, "nitrogen"], parameter_set, "pxy", cases)
        sheet.diagrams(f"Fig. {figure}: {alkane} + nitrogen", "x", "p", *jobs)

    jobs = both(["nitrogen"], "zhao2006", "coexistence", {"": {"T_min": 63.0}})
    sheet.diagrams("Fig. 1: nitrogen", "rho", "T", *jobs)
    slices(3, "methane", "zhao2006", [95.0, 113.7])
    slices(4, "butane", "zhao2006", [250.0])
    slices(5, "pentane", "zhao2006", [277.43, 310.7])
    slices(8, "ethane", "zhao2006-rescaled", [200.0, 220.0, 240.0, 260.0, 280.0])
    slices(9, "methane", "zhao2006-rescaled", [113.0, 127.59, 138.44, 149.82, 160.93, 172.04])
    for figure, alkane, top in ((7, "ethane", 40), (10, "pentane", 200), (11, "decane", 200)):
        case = {"": {"T_min": 100.0, "p_max": top * 1e6}}
        jobs = both([alkane, "nitrogen"], "zhao2006-rescaled", "global_diagram", case)
        sheet.diagrams(f"Fig. {figure}: {alkane} + nitrogen", "T", "p", *jobs, ylim=(0, top))
