"""The median of 5x5 pixels, which sees past two bad columns or a cluster of 3x3."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._filters.basic import vmf

_SIDE = 5
_WINDOWS_AT_ONCE = 1 << 16


def find_background(plane: Array, thread_limit: int | None) -> Array:
    """It is NaN where the plane is."""
    is_missing = ~np.isfinite(plane)
    whole = np.where(is_missing, plane.dtype.type(0), plane) if is_missing.any() else plane
    # Without a mirror image, a bad column on the border would be its own background.
    background: Array = vmf(whole, size=_SIDE, mode="mirror", threads=thread_limit)
    if whole is not plane:
        _mend_beside_holes(background, plane, is_missing)
    return background


def _mend_beside_holes(background: Array, plane: Array, is_missing: Array) -> None:
    """A missing pixel takes its opposite out with it, so that a slope stays true."""
    is_near = np.pad(is_missing, _SIDE // 2)
    for axis in (0, 1):
        is_near = np.logical_or.reduce(
            np.moveaxis(sliding_window_view(is_near, _SIDE, axis), -1, 0)
        )
    rows, columns = np.nonzero(is_near & ~is_missing)
    windows = sliding_window_view(np.pad(plane, _SIDE // 2, "reflect"), (_SIDE, _SIDE))
    middle = _SIDE**2 // 2
    # One of a pair goes to either end, which leaves the middle to the others.
    ends = np.where(np.arange(_SIDE**2) < middle, -np.inf, np.inf).astype(plane.dtype)
    for start in range(0, len(rows), _WINDOWS_AT_ONCE):
        places = rows[start:][:_WINDOWS_AT_ONCE], columns[start:][:_WINDOWS_AT_ONCE]
        values = windows[places].reshape(-1, _SIDE**2)
        is_whole = np.isfinite(values)
        background[places] = np.sort(np.where(is_whole & is_whole[:, ::-1], values, ends))[
            :, middle
        ]
    background[is_missing] = np.nan
