"""Reading the `cfa` argument.

A mosaic is a small uint8 array of colours, numbered from 0, that repeats from the first pixel.
"""

import math

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._native.denoise import MOSAIC_SIDE

NO_MOSAIC = np.zeros((1, 1), np.uint8)
BAYER_NAMES = ("RGGB", "BGGR", "GRBG", "GBRG")
_REMEDY = (
    f"use 'auto', None, one of {', '.join(BAYER_NAMES)}, or a 2-D array of colour indices "
    "such as [[0, 1], [1, 2]]"
)


def check_cfa(cfa: object) -> Array | None:
    """Return the mosaic that the user named: NO_MOSAIC for None, and None for "auto"."""
    if cfa is None:
        return NO_MOSAIC
    if isinstance(cfa, str):
        return None if cfa == "auto" else _from_letters(cfa)
    try:
        colours = np.asarray(cfa)
    except ValueError:
        raise ValueError(f"cfa has rows of differing lengths; {_REMEDY}") from None
    if colours.dtype.kind not in "iu":
        got = f"dtype {colours.dtype}" if colours.ndim else repr(cfa)
        raise TypeError(f"cfa must be a name or hold integers, got {got}; {_REMEDY}")
    if colours.ndim != 2 or not colours.size:
        raise ValueError(f"cfa must have rows and columns, got shape {colours.shape}; {_REMEDY}")
    if colours.min() < 0:
        raise ValueError(f"cfa must not be negative, got {colours.min()}; {_REMEDY}")
    return _one_period(colours)


def _from_letters(name: str) -> Array:
    """Larger patterns, such as X-Trans, are spelled out row by row as FITS headers have them."""
    letters = name.upper().replace(" ", "")
    side = math.isqrt(len(letters))
    is_spelled_out = side in (4, 6, 8) and side**2 == len(letters) and set(letters) == set("RGB")
    if letters not in BAYER_NAMES and not is_spelled_out:
        raise ValueError(f"cfa {name!r} is no known pattern; {_REMEDY}")
    return _one_period(np.array(["RGB".index(letter) for letter in letters]).reshape(side, side))


def _one_period(colours: Array) -> Array:
    for _ in range(2):
        periods = range(1, min(len(colours), MOSAIC_SIDE) + 1)
        period = next((n for n in periods if np.array_equal(colours[n:], colours[:-n])), None)
        if period is None:
            raise ValueError(
                f"cfa must repeat within {MOSAIC_SIDE} pixels, but this one of {len(colours)} "
                "does not; pass one period of the pattern, such as rawpy's raw_pattern"
            )
        colours = colours[:period].T
    return np.unique(colours, return_inverse=True)[1].reshape(colours.shape).astype(np.uint8)


def name_of(mosaic: Array) -> str:
    if mosaic.shape == (6, 6) and sorted(np.bincount(mosaic.ravel())) == [8, 8, 20]:
        return "an X-Trans mosaic"
    return "a Bayer mosaic" if mosaic.shape == (2, 2) else "a mosaic"
