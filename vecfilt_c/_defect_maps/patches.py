"""The surroundings of a few pixels."""

from collections.abc import Callable

import numpy as np

from vecfilt_c._arrays.inputs import Array

RADIUS = 3
Places = tuple[Array, Array]

_PLACES_AT_ONCE = 1 << 13


def patches(plane: Array, places: Places, radius: int = RADIUS) -> Array:
    """Return the square around each place, as floats that are NaN beyond the border."""
    offsets = np.arange(-radius, radius + 1)
    rows, columns = places[0][:, None, None] + offsets[:, None], places[1][:, None, None] + offsets
    inner_rows, inner_columns = rows.clip(0, len(plane) - 1), columns.clip(0, plane.shape[1] - 1)
    values = plane[inner_rows, inner_columns].astype(np.float32, copy=False)
    return np.where((rows == inner_rows) & (columns == inner_columns), values, np.nan)


def narrow_down(flags: Array, test: Callable[[Places], Array]) -> Array:
    """Clear the flags at the places that fail a test, which is given a bounded number at once."""
    found = np.flatnonzero(flags)
    for start in range(0, len(found), _PLACES_AT_ONCE):
        places = np.divmod(found[start : start + _PLACES_AT_ONCE], flags.shape[1])
        flags[places] = test(places)
    return flags


def dilate(flags: Array) -> Array:
    """Add the eight neighbours of each flag, on the last two axes."""
    down = flags.copy()
    down[..., 1:, :] |= flags[..., :-1, :]
    down[..., :-1, :] |= flags[..., 1:, :]
    around = down.copy()
    around[..., 1:] |= down[..., :-1]
    around[..., :-1] |= down[..., 1:]
    return around


def median(values: Array, axis: int = -1) -> Array:
    """The median of the values that are not NaN, or 0 without any."""
    ordered = np.sort(values, axis)
    counts = np.count_nonzero(~np.isnan(values), axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, i // 2, axis) for i in (counts - 1, counts))
    return np.asarray(np.nan_to_num((low + high).squeeze(axis) / 2))


def typical(plane: Array) -> float:
    """The median of a plane, from a grid of its values. The stride fits no mosaic's period."""
    stride = 1 + 6 * int(np.sqrt(plane.size) // 1000)
    return float(median(plane[::stride, ::stride].ravel()))
