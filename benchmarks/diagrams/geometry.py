"""Where a quantity changes on a grid, and whether those places lie on some lines."""

from collections.abc import Callable, Sequence

import numpy as np

Level = Callable[[np.ndarray], np.ndarray]  # from rows of coordinates; NaN where it has no value

BISECTIONS = 16
SAG = 0.15  # of a chord's length: how far its curve may lie from it
SLACK = 3e-4  # in the coordinates, which span about 1 to 10


def grid(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)


def changes(level: Level, nodes: np.ndarray) -> np.ndarray:
    """A place where the level changes, between each two neighbours whose levels differ."""
    levels = level(nodes.reshape(-1, 2)).reshape(nodes.shape[:2])
    low, high, own = [], [], []
    for axis in 0, 1:
        at, of = np.moveaxis(nodes, axis, 0), np.moveaxis(levels, axis, 0)
        differs = np.abs(np.diff(of, axis=0)) > 0
        low, high = [*low, *at[:-1][differs]], [*high, *at[1:][differs]]
        own = [*own, *of[:-1][differs]]
    low, high, own = np.reshape(low, (-1, 2)), np.reshape(high, (-1, 2)), np.array(own)
    for _ in range(BISECTIONS):
        found = level(middle := (low + high) / 2)
        is_same, is_known = (found == own)[:, None], np.isfinite(found)
        low, high = np.where(is_same, middle, low), np.where(is_same, high, middle)
        low, high, own = low[is_known], high[is_known], own[is_known]
    return (low + high) / 2


def on_lines(points: np.ndarray, lines: Sequence[np.ndarray], sag: float = SAG) -> np.ndarray:
    """Whether each point lies on the curve through the rows of some line."""
    is_on = np.zeros(len(points), bool)
    for line in (line for line in lines if len(line) > 1):
        chords, offsets = np.diff(line, axis=0), points[:, None] - line[:-1]
        lengths = np.linalg.norm(chords, axis=1)
        shares = ((offsets * chords).sum(axis=2) / (lengths**2 + 1e-300)).clip(0, 1)
        distances = np.linalg.norm(offsets - shares[..., None] * chords, axis=2)
        is_on |= (distances <= sag * lengths + SLACK * sag / SAG).any(axis=1)
    return is_on
