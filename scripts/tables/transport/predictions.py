"""Predict a liquid's properties from its structure, its boiling point and its volume.

For each of five fractions of the boiling point, a Gaussian process learns the reduced property
from the fluids that have data. The stated error is that of leaving each fluid out in turn.
"""

from functools import cache

import numpy as np
from rdkit import Chem, RDLogger
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from scripts.tables.files import Cells
from scripts.tables.increments import counts
from scripts.tables.transport.fits import of_liquid
from scripts.tables.transport.sources import NODES, WARMEST, Known
from tieline_eos.models.transport_parameters import Correlation
from tieline_eos.transport.corresponding_states import unit
from tieline_eos.transport.liquids import Liquid

RDLogger.DisableLog("rdApp.*")

_SHAPES = ("[CH2;!R]", "[CX4H1]", "[R;!a;r5,r3,r4]", "[R2]", "[#6][OX2][#6]", "[OH]c", "[NX3H0]")
_HYDROXYL, _STRETCH = "[OX2H]", 1.05  # by this ratio of T a fluid's data may be extrapolated
_OUTLIER = 4.0  # standard deviations from what the other fluids predict


@cache
def _structure(smiles: str) -> np.ndarray:
    molecule = Chem.MolFromSmiles(smiles)
    *shapes, hydroxyls = (
        len(molecule.GetSubstructMatches(Chem.MolFromSmarts(one))) for one in (*_SHAPES, _HYDROXYL)
    )
    groups = np.append(counts(smiles)[1:], shapes) / molecule.GetNumHeavyAtoms()
    return np.concatenate([2 * groups, np.sqrt(groups), [0.5 * min(hydroxyls, 3)]])


def _features(one: Known) -> np.ndarray:
    sizes = np.log([one.Tb / 400, 1e4 * one.volumes[2], one.molar_mass / one.volumes[2] / 900])
    return np.concatenate([_structure(one.smiles), 2 * sizes])


def _scale(one: Known, of: Correlation) -> float:
    return unit(of, one.molar_mass, one.Tb, one.volumes[2])


def _learn(rows: np.ndarray, targets: np.ndarray) -> tuple[GaussianProcessRegressor, np.ndarray]:
    """The process, and each fluid's error when it is left out."""
    kernel = 0.1 * kernels.DotProduct(1.0, "fixed") + 1.0 * kernels.Matern(3.0, nu=1.5)
    first = GaussianProcessRegressor(kernel + kernels.WhiteKernel(0.05), normalize_y=True)
    first.fit(rows, targets)
    precision = np.diag(np.linalg.inv(first.kernel_(rows)))
    is_usual = abs(first.alpha_) < _OUTLIER * np.sqrt(precision)
    process = GaussianProcessRegressor(first.kernel_, optimizer=None, normalize_y=True)
    return process.fit(rows[is_usual], targets[is_usual]), first.alpha_ / precision * targets.std()


def predicted(known: list[Known], of: Correlation, fitted: dict[str, Cells]) -> dict[str, Cells]:
    """The rows of all organic substances, by CAS number."""
    organic = [k for k in known if k.smiles and counts(k.smiles) is not None and k.volumes[2] > 0]
    values, errors = np.empty((len(organic), len(NODES))), {}
    for node, fraction in enumerate(NODES):
        taught, targets = [], []
        for one in (one for one in organic if one.cas in fitted):
            liquid, T = Liquid(of, fitted[one.cas], one.Tc, 0.0), fraction * one.Tb
            if liquid.span[0] / _STRETCH < T < min(liquid.span[1] * _STRETCH, 0.95 * one.Tc):
                taught.append(one)
                targets.append(np.log(liquid(T) / _scale(one, of)))
        process, missed = _learn(np.array([_features(k) for k in taught]), np.array(targets))
        values[:, node] = np.exp(process.predict([_features(one) for one in organic]))
        for one, error in zip(taught, missed, strict=True):
            errors.setdefault(one.family, []).append(abs(error))
    typical = {family: max(np.median(each), 0.01) for family, each in errors.items()}
    print(of.name, f"{len(fitted)} fitted; left out:", {k: f"{v:.1%}" for k, v in typical.items()})
    found = {}
    for one, reduced in zip(organic, values, strict=True):
        is_liquid = NODES * one.Tb < WARMEST * one.Tc
        T, own = NODES[is_liquid] * one.Tb, reduced[is_liquid] * _scale(one, of)
        if len(T) > 2 and (row := of_liquid(of, T, own, one.Tc, terms=2)):
            row[f"{of.name}_error"] = round(typical.get(one.family, max(typical.values())), 2)
            found[one.cas] = row | {f"{of.name}_source": "Ours, predicted from its structure"}
    return found
