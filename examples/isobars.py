"""Carbon dioxide on a grid of temperatures and pressures, in one call and with no server."""

import numpy as np

import tieline

T = np.arange(280.0, 361.0, 20.0)
p = np.array([50e5, 100e5, 200e5])

with tieline.local() as tl:
    grid = tl.mixture("pc-saft", ["CO2"]).properties(["rho", "cp"], T=T[:, None], p=p)

print("T / K" + "".join(f"{pressure / 1e5:16.0f} bar" for pressure in p))
for temperature, densities, heat_capacities in zip(T, grid.rho, grid.cp, strict=True):
    cells = (f"{rho:12.1f}{cp:8.1f}" for rho, cp in zip(densities, heat_capacities, strict=True))
    print(f"{temperature:5.0f}" + "".join(cells))
print("Each pair is the density in mol/m3 and cp in J/(mol K).")
