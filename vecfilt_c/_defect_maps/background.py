"""The median of 5x5 pixels, which sees past two bad columns or a cluster of 3x3."""

import itertools

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._denoise.mosaic import NO_MOSAIC
from vecfilt_c._filters.basic import vmf
from vecfilt_c._native.denoise import TILE, find_medians

_RADIUS = 2
_STEP = TILE - 2 * _RADIUS
_TILES_FOR_A_THREAD = 8


def find_background(plane: Array, thread_limit: int | None) -> Array:
    """It is NaN where the plane is."""
    # Without a mirror image, a bad column on the border would be its own background.
    if np.isfinite(plane).all():
        return vmf(plane, size=2 * _RADIUS + 1, mode="mirror", threads=thread_limit)
    # The detector's slower median drops a missing pixel with its opposite, so a slope stays true.
    padded = np.pad(plane, _RADIUS, "reflect")
    background, backend = np.empty_like(plane), choose_backend("auto")

    def fill_tile(corner: tuple[int, ...], _poll: Poll) -> None:
        top, left = corner
        tile = padded[None, top : top + TILE, left : left + TILE]
        medians = np.empty(tile.shape, np.float32)
        find_medians(as_bytes(tile[..., None]), NO_MOSAIC, backend, medians)
        inner = medians[0, _RADIUS:-_RADIUS, _RADIUS:-_RADIUS]
        background[top : top + _STEP, left : left + _STEP] = inner

    corners = list(itertools.product(*(range(0, length, _STEP) for length in plane.shape)))
    run_all(fill_tile, corners, count_threads(thread_limit, len(corners) // _TILES_FOR_A_THREAD))
    return background
