"""The patches that stand for a whole image, and the scale that they show."""

import math
from functools import lru_cache

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._native.denoise import PATCH

_MOST_PATCHES = 64
# Steps of the R2 sequence, any first few points of which cover a square evenly.
_STEPS = (0.7548776662466927, 0.5698402909980532)
_JPEG_BLOCK = 8  # All patches must lie alike on its grid.
_LEVELS = 255
# A value this many times the brightest patch is an outlier, and no guide to the scale.
_WILD = 1024
_SMALLEST, _LARGEST = 2.0**-1000, 2.0**1000


@lru_cache(maxsize=64)
def patch_places(rows: int, columns: int) -> tuple[tuple[slice, slice], ...]:
    """Choose squares all over an image. Any first few of them are spread over it too."""
    down, across = math.ceil(rows / PATCH), math.ceil(columns / PATCH)
    cells: dict[tuple[int, int], None] = {}
    step = 0
    while len(cells) < min(down * across, _MOST_PATCHES):
        row, column = ((0.5 + step * size) % 1 for size in _STEPS)
        cells[int(row * down), int(column * across)] = None
        step += 1
    return tuple((_span(row, rows), _span(column, columns)) for row, column in cells)


def _span(cell: int, length: int) -> slice:
    start = max(min(cell * PATCH, length - PATCH), 0) // _JPEG_BLOCK * _JPEG_BLOCK
    return slice(start, min(start + PATCH, length))


def find_scale(patches: Array, data_range: float | None) -> tuple[float, float]:
    """Return the values to treat as black and as white."""
    if patches.dtype == np.uint8:
        return 0.0, data_range or _LEVELS
    rows = np.moveaxis(patches[:, ::4], -1, 1).astype(np.float64)
    rows[~np.isfinite(rows)] = np.nan
    rows = rows.clip(-_LARGEST, _LARGEST)
    medians = _finite_medians(rows.reshape(-1, rows.shape[2] * rows.shape[3]))
    if not medians.size:
        return 0.0, data_range or 1.0

    lowest, highest = float(np.nanmin(rows)), float(np.nanmax(rows))
    largest = min(max(-lowest, highest), _WILD * float(np.abs(medians).max()) or math.inf)
    white = data_range or _usual_white(largest, patches.dtype.kind == "f")
    black = max(lowest, -white) if lowest < -white / 8 else 0.0
    return (black, white) if data_range else _zoom(rows, medians, black, white)


def _finite_medians(rows: Array) -> Array:
    counts = np.isfinite(rows).sum(axis=1)
    medians: Array = np.sort(rows, axis=1)[np.arange(len(rows)), counts // 2][counts > 0]
    return medians


def _usual_white(largest: float, is_float: bool) -> float:
    """Round up to 255, 1023, 4095 and so on, or for small floats to 1 or another power of 4."""
    if is_float and largest < 64:
        # Resampling and added grain overshoot white a little.
        return 4.0 ** math.ceil(math.log2(max(largest / 1.5, _SMALLEST) if largest else 1) / 2)
    bits = math.ceil(math.log2(largest / (1.5 if is_float else 1) + 1))
    return 2.0 ** max(bits, 8) - 1


def _zoom(rows: Array, medians: Array, black: float, white: float) -> tuple[float, float]:
    """Narrow the scale to a picture that fills little of it, such as a dim 16-bit exposure."""
    steps = np.abs(np.diff(rows)).ravel()
    steps = steps[steps > 0]
    if not steps.size:
        return black, white
    fine_step = float(np.partition(steps, steps.size // 10)[steps.size // 10])
    low, high = float(medians.min()), float(medians.max())
    span = max(_LEVELS * fine_step, 4 * (high - low), abs(high) * 2.0**-30, _SMALLEST)
    if span > (white - black) / 4:
        return black, white
    start = (low + high - span) / 2
    start = max(start, 0.0) if low >= 0 else start
    return start, start + span
