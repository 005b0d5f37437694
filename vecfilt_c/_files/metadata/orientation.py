"""Turning pixels between the way they are stored and the way they are shown."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..picture import Frame

# For each EXIF orientation: whether to transpose, and then the steps down and across.
_MOVES = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}
# The others undo themselves.
_INVERSES = {6: 8, 8: 6}


def as_shown(frame: Frame) -> Frame:
    return _turn(frame, frame.metadata.orientation)


def as_stored(frame: Frame) -> Frame:
    orientation = frame.metadata.orientation
    return _turn(frame, _INVERSES.get(orientation, orientation))


def _turn(frame: Frame, orientation: int) -> Frame:
    if orientation == 1:
        return frame
    transpose, down, across = _MOVES[orientation]

    def turned(array: NDArray[Any]) -> NDArray[Any]:
        return np.ascontiguousarray(
            (array.swapaxes(0, 1) if transpose else array)[::down, ::across]
        )

    alpha = None if frame.alpha is None else turned(frame.alpha)
    pattern = frame.mosaic
    if pattern is not None:
        # A patch whose far corner has the same place in the pattern as the frame's.
        sides = zip(frame.size, pattern.shape, strict=True)
        patch = np.pad(pattern, [(0, side % period) for side, period in sides], "wrap")
        rows, columns = turned(pattern).shape
        pattern = turned(patch)[:rows, :columns]
    return replace(frame, colour=turned(frame.colour), alpha=alpha, mosaic=pattern)
