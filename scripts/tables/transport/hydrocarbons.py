"""Fit and print the numbers of `transport/corresponding_states.py`."""

import numpy as np
from scipy.optimize import least_squares

from scripts.tables.files import Cells
from scripts.tables.transport.sources import Known
from tieline_eos.constants import R
from tieline_eos.models.transport_parameters import Correlation
from tieline_eos.transport import corresponding_states as method
from tieline_eos.transport.liquids import Liquid, basis


def report(known: list[Known], of: Correlation, fitted: dict[str, Cells]) -> None:
    rows, targets = [], []
    for one in (one for one in known if one.family == "hydrocarbon" and one.cas in fitted):
        liquid = Liquid(of, fitted[one.cas], one.Tc, 0.0)
        T = np.linspace(*np.clip(liquid.span, *np.multiply(method.SPAN, one.Tc)), 8)
        terms = np.column_stack([T**0, basis(of, T, method.T_REDUCED * one.Tc, one.Tc)[:, :2]])
        rows.append(np.kron(terms, method.features(one.omega)))
        scale = method.unit(of, one.molar_mass, one.Tc, R * one.Tc / one.pc)
        targets.append(np.log(liquid(T) / scale))
    matrix, wanted = np.vstack(rows), np.concatenate(targets)
    start = np.linalg.lstsq(matrix, wanted, rcond=None)[0]
    found = least_squares(lambda u: matrix @ u - wanted, start, loss="soft_l1", f_scale=0.05)
    print(of.name, found.x.reshape(3, -1).round(3).tolist(), np.median(abs(found.fun)).round(2))
