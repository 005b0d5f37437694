"""What the NumPy versions of denoise's detectors share: the library's constants, and windows."""

import re
from pathlib import Path

import numpy as np

HEADER = Path(__file__).parents[2] / "csrc/denoise/constants.h"


def read_constants():
    """Return the header's plain numbers by name."""
    pairs = re.findall(r"\b([A-Z_]+) = (-?[\d.]+(?:e-?\d+)?)f?\b", HEADER.read_text())
    return {name: float(value) for name, value in pairs}


def pad(tile, reach, **how):
    return np.pad(tile, [(reach, reach)] * 2 + [(0, 0)] * (tile.ndim - 2), **how)


def shifter(padded, reach):
    """Return a function that gives each pixel's neighbour so far down and to the right."""
    rows, columns = np.subtract(padded.shape[:2], 2 * reach)
    return lambda down, right: padded[reach + down :, reach + right :][:rows, :columns]


def windows(padded, rows, columns, reach):
    steps = np.arange(2 * reach + 1)
    return padded[rows[:, None, None] + steps[:, None], columns[:, None, None] + steps]


def squared_distances(reach):
    return ((np.indices((2 * reach + 1,) * 2) - reach) ** 2).sum(axis=0)


def spot_likeness(image):
    """From 0 to 1: whether each pixel has the shoulders that a lens gives, in every direction."""
    c, image = read_constants(), image.astype(float)
    near = shifter(pad(image, 2, constant_values=np.nan), 2)
    shares, is_pit = [], False
    for y, x in [(0, 1), (1, 0), (1, 1), (1, -1)]:
        sides, beyond = (np.array([near(k * y, k * x), near(-k * y, -k * x)]) for k in (1, 2))
        sides = np.where(np.isnan(sides), image, sides)
        background = np.nanmin([image, *beyond], axis=0) - c["SHOULDER_SLACK"]
        share = np.sqrt((sides - background).clip(0).prod(axis=0)) / (image - background)
        is_pit |= (share * c["LOWEST_IN_A_SPOT"] > 1).any(axis=2)
        share *= np.where((sides >= 255).any(axis=0), np.sqrt(c["HIDDEN_BY_CLIPPING"]), 1)
        shares.append(share.min(axis=2) ** (1 / (y * y + x * x)))
    limits = c["LOW_SHOULDERS"], c["FULL_SHOULDERS"]
    return np.interp(np.min(shares, axis=0), limits, (0, 1)) * ~is_pit
