"""Colour filter arrays: reading the `cfa` argument, and recognising one in an image.

A mosaic is a small uint8 array of colours, numbered from 0, that repeats from the first pixel.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._denoise import constants
from vecfilt_c._native.denoise import MOSAIC_SIDE

NO_MOSAIC = np.zeros((1, 1), np.uint8)
BAYER_NAMES = ("RGGB", "BGGR", "GRBG", "GBRG")
_X_TRANS = "GGRGGB GGBGGR BRGRBG GGBGGR GGRGGB RBGBRG"
_CELL = 6  # holds a whole number of periods of both Bayer and X-Trans
_REMEDY = (
    f"use 'auto', None, one of {', '.join(BAYER_NAMES)}, or a 2-D array of colour indices "
    "such as [[0, 1], [1, 2]]"
)

Corner = tuple[int, int]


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


def seen_from(mosaic: Array, corner: Corner) -> Array:
    """The mosaic of the part of an image that starts at `corner`."""
    return np.roll(mosaic, (-corner[0], -corner[1]), (0, 1)) if mosaic.size > 1 else mosaic


def colours_of(mosaic: Array, shape: tuple[int, ...]) -> Array:
    rows, columns = (np.arange(n) % period for n, period in zip(shape, mosaic.shape, strict=True))
    colours: Array = mosaic[rows[:, None], columns]
    return colours


def in_phase(patches: Array, corners: Sequence[Corner], period: tuple[int, ...]) -> Array:
    """Crop patches of one size, so that each starts where the pattern does."""
    skips = -np.array(corners) % period
    rows, columns = np.subtract(patches.shape[1:3], skips.max(axis=0))
    if not skips.any():
        return patches
    starts = (patch[top:, left:] for patch, (top, left) in zip(patches, skips, strict=True))
    return np.stack([patch[:rows, :columns] for patch in starts])


def name_of(mosaic: Array) -> str:
    if mosaic.shape == (6, 6) and sorted(np.bincount(mosaic.ravel())) == [8, 8, 20]:
        return "an X-Trans mosaic"
    return "a Bayer mosaic" if mosaic.shape == (2, 2) else "a mosaic"


def recognise(patches: Array, corners: Sequence[Corner]) -> Array:
    """Find a Bayer or X-Trans pattern in grey patches, whose first pixels lie at `corners`.

    A patch shows a pattern if that explains a good part of its fine detail, and if pixels a period
    apart differ less than adjacent ones, which tells it from a ruled grid.
    """
    patches = in_phase(patches[:32], corners[:32], (_CELL, _CELL)).astype(np.float64)
    if min(patches.shape[1:]) < 3 * _CELL - 1:
        return NO_MOSAIC
    patches = _without_holes(patches)
    if not len(patches):
        return NO_MOSAIC
    patches = patches / (np.abs(patches).max(axis=(1, 2), keepdims=True) + 1e-300)
    sites, variance = _site_means(_fine_detail(patches))
    has_detail = variance > 1e-24
    if not has_detail.any():
        return NO_MOSAIC
    patches, sites, variance = patches[has_detail], sites[has_detail], variance[has_detail]

    mosaics, members = _known_mosaics()
    counts = members.sum(axis=2)
    sums = (sites[:, None, None] * members).sum(axis=3)
    explained = (sums**2 / np.maximum(counts, 1)).sum(axis=2) / _CELL**2 / variance[:, None]
    best = int(explained.sum(axis=0).argmax())
    is_closer = _mean_step(patches, len(mosaics[best])) < 0.98 * _mean_step(patches, 1)
    shows_it = (explained[:, best] > constants.MOSAIC_VARIANCE) & is_closer
    if shows_it.mean() < constants.MOSAIC_PATCHES:
        return NO_MOSAIC
    return mosaics[best] if best else _join_greens(sums[shows_it, 0])


def _without_holes(patches: Array) -> Array:
    """Fill each hole from a cell away, which has its colour. Drop the patches that keep any."""
    for shift in itertools.product((-_CELL, _CELL), repeat=2):
        is_known = np.isfinite(patches)
        if is_known.all():
            return patches
        whole = tuple(slice(length // _CELL * _CELL) for length in patches.shape[1:])
        patches = np.where(is_known, patches, np.nan)[:, *whole]
        patches = np.where(is_known[:, *whole], patches, np.roll(patches, shift, (1, 2)))
    complete: Array = patches[np.isfinite(patches).all(axis=(1, 2))]
    return complete


def _fine_detail(patches: Array) -> Array:
    """Each pixel less the mean of a whole cell around it, with outliers cut back.

    It starts at the first pixel whose cell is complete, which is 3 into the pattern.
    """
    sums = np.pad(patches, [(0, 0), (1, 0), (1, 0)]).cumsum(axis=1).cumsum(axis=2)
    sums = sums[:, _CELL:] - sums[:, :-_CELL]
    sums = sums[:, :, _CELL:] - sums[:, :, :-_CELL]
    rows, columns = (length // _CELL * _CELL for length in sums.shape[1:])
    detail = patches[:, 3 : 3 + rows, 3 : 3 + columns] - sums[:, :rows, :columns] / _CELL**2
    limit = 3 * np.median(np.abs(detail), axis=(1, 2), keepdims=True)
    clipped: Array = detail.clip(-limit, limit)
    clipped -= clipped.mean(axis=(1, 2), keepdims=True)
    return clipped


def _site_means(detail: Array) -> tuple[Array, Array]:
    count, rows, columns = detail.shape
    means = detail.reshape(count, rows // _CELL, _CELL, columns // _CELL, _CELL).mean(axis=(1, 3))
    return np.roll(means, 3, (1, 2)).reshape(count, -1), (detail**2).mean(axis=(1, 2))


def _mean_step(patches: Array, distance: int) -> Array:
    across = np.abs(patches[:, :, distance:] - patches[:, :, :-distance]).reshape(len(patches), -1)
    down = np.abs(patches[:, distance:] - patches[:, :-distance]).reshape(len(patches), -1)
    steps = np.sort(np.concatenate([across, down], axis=1))
    means: Array = steps[:, : steps.shape[1] * 9 // 10].mean(axis=1)
    return means


@cache
def _known_mosaics() -> tuple[list[Array], Array]:
    """Any 2x2 pattern, and each way that X-Trans can lie. Also the sites of their colours."""
    x_trans = _from_letters(_X_TRANS)
    mosaics = [np.arange(4, dtype=np.uint8).reshape(2, 2)]
    mosaics += [seen_from(x_trans, (row, column)) for row in range(3) for column in range(3)]
    cells = np.array([colours_of(mosaic, (_CELL, _CELL)).ravel() for mosaic in mosaics])
    return mosaics, cells[:, None] == np.arange(4)[:, None]


def _join_greens(sites: Array) -> Array:
    """Two sites on a diagonal are one colour if they agree far better than the other two."""
    falling, rising = (np.abs(sites[:, a] - sites[:, b]).sum() for a, b in ((0, 3), (1, 2)))
    if rising < falling / 8:
        return np.array([[0, 1], [1, 2]], np.uint8)
    return np.array([[1, 0], [2, 1]] if falling < rising / 8 else [[0, 1], [2, 3]], np.uint8)
