"""Soft-SAFT: Blas and Vega, Ind. Eng. Chem. Res. 37 (1998) 660."""

from sheet import paper

with paper("blas1998", "Soft-SAFT, after Blas and Vega (1998)", rows=4) as (tl, sheet):

    def mixture(*names, **options):
        return tl.mixture("soft-saft", names, **options)

    for figure, names in (
        (2, ["methane", "propane", "octane"]),
        (6, ["ethylene", "propylene", "1-pentene"]),
        (8, ["methanol", "1-propanol", "1-octanol"]),
    ):
        jobs = {name: mixture(name).submit("coexistence") for name in names}
        sheet.diagrams(f"Fig. {figure}: coexistence", "rho", "T", jobs)

    for figure, pair, temperatures in (
        (10, ["methane", "ethane"], [172.04, 158.15, 144.26]),
        (12, ["ethane", "propane"], [283.0, 255.33]),
        (14, ["ethane", "butane"], [338.65]),
    ):
        jobs = {f"{T} K": mixture(*pair).submit("pxy", T=T) for T in temperatures}
        sheet.diagrams(f"Fig. {figure}: {' + '.join(pair)}", "x", "p", jobs)

    for figure, pair in ((16, ["ethane", "heptane"]), (18, ["butane", "heptane"])):
        neutral = mixture(*pair, binary=[{"pair": pair, "xi": 1, "eta": 1}])
        fitted, predicted = (
            {f"{p} MPa": mix.submit("txy", p=p * 1e6) for p in (1.379, 0.689)}
            for mix in (mixture(*pair), neutral)
        )
        title = f"Fig. {figure}: {' + '.join(pair)}; dashed, ξ = η = 1"
        sheet.diagrams(title, "x", "T", fitted, predicted)

    light, heavy = mixture("methane", "ethane", "propane"), mixture("ethane", "butane", "heptane")
    for figure, mix, T, p in (
        (20, light, 199.82, 2.758),
        (22, light, 172.04, 0.221),
        (26, heavy, 394.26, 4.826),
        (27, heavy, 477.59, 5.516),
    ):
        sheet.triangle(f"Fig. {figure}: {T} K, {p} MPa", mix.submit("ternary", T=T, p=p * 1e6))
