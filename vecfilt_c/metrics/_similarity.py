"""The mean of SSIM's windows, a tile at a time."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vecfilt_c._arrays.inputs import Array

WINDOW = 11
_SIGMA = 1.5
_WEIGHTS = np.exp(-0.5 * ((np.arange(WINDOW) - WINDOW // 2) / _SIGMA) ** 2)
_WEIGHTS /= _WEIGHTS.sum()
_MEAN_FLOOR, _VARIANCE_FLOOR = 0.01**2, 0.03**2
# The windows along each side of a tile, so that its work stays in cache.
_TILE = 128


def mean_similarity(first: Array, second: Array, white: float) -> float:
    """Both are (..., rows, columns, channels)."""
    rows, columns = first.shape[-3:-1]
    if min(rows, columns) < WINDOW:
        raise ValueError(
            f"ssim needs at least {WINDOW} rows and columns, got {rows} and {columns}; "
            "check channel_axis, or use psnr for so small an image"
        )
    total, windows = sum_similarity(first, second, white)
    return total / windows


def sum_similarity(
    first: Array, second: Array, white: float, missing: Array | None = None
) -> tuple[float, int]:
    """The sum over the windows without a `missing` pixel, and how many they are."""
    total, windows = 0.0, 0
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        for tile in _tiles(first.shape):
            values = _similarity(*(each[tile].astype(float) / white for each in (first, second)))
            if missing is not None:
                values = values[_blur(missing[tile[:-1]].astype(float)) == 0]
            total += float(values.sum())
            windows += values.size
    return total, windows


def _tiles(shape: tuple[int, ...]) -> Iterator[tuple[int | slice, ...]]:
    """Overlapping parts of each channel, such that each window lies in exactly one."""
    spans = [
        [slice(start, start + _TILE + WINDOW - 1) for start in range(0, side - WINDOW + 1, _TILE)]
        for side in shape[-3:-1]
    ]
    return product(*map(range, shape[:-3]), *spans, range(shape[-1]))


def _similarity(x: Array, y: Array) -> Array:
    """Written in x + y and x - y, the formula needs four blurs in place of five."""
    both = np.stack([x + y, x - y])
    squared_means = _blur(both) ** 2
    variances = _blur(both**2) - squared_means
    return np.asarray(_ratio(squared_means, _MEAN_FLOOR) * _ratio(variances, _VARIANCE_FLOOR))


def _ratio(moments: Array, floor: float) -> Array:
    of_sum, of_difference = moments[0] + 2 * floor, moments[1]
    return np.asarray((of_sum - of_difference) / (of_sum + of_difference))


def _blur(planes: Array) -> Array:
    """The weighted mean of each whole window. Going down columns is quicker, so it transposes."""
    for _ in range(2):
        windows = sliding_window_view(np.ascontiguousarray(planes), WINDOW, axis=-2)
        planes = np.einsum("...k,k->...", windows, _WEIGHTS).swapaxes(-1, -2)
    return planes
