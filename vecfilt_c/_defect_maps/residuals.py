"""One channel of one frame, as its distance from the background in units of the noise."""

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.regions import Shape
from vecfilt_c._defect_maps.background import find_background
from vecfilt_c._defect_maps.noise import NoiseCurve

_LARGEST = 1e6  # in sigmas. Its fourth power fits single precision.


class Residuals:
    """Each site of a mosaic's `period` has its own background and noise."""

    def __init__(self, plane: Array, period: Shape, step: float, thread_limit: int | None) -> None:
        self._shape, self._period = plane.shape, period
        self.is_mosaic = period != (1, 1)
        self._sites = []
        for row, column in np.ndindex(*map(min, period, plane.shape)):
            values = np.ascontiguousarray(plane[row :: period[0], column :: period[1]])
            background = find_background(values, thread_limit)
            noise = NoiseCurve(values, background, step)
            self._sites.append((row, column, values, background, noise))
        self.coarseness = max(site[-1].coarseness for site in self._sites)

    def rows(self, start: int, stop: int) -> tuple[Array, Array]:
        """Return the residuals, NaN where missing, and the range of the background nearby."""
        down, across = self._period
        residuals, ranges = np.empty((2, stop - start, self._shape[1]), np.float32)
        for row, column, values, background, noise in self._sites:
            first, last = -((row - start) // down), -((row - stop) // down)
            if first == last:
                continue
            place = np.s_[row + first * down - start :: down, column::across]
            scale = noise.inverse_sigma(background[first:last])
            np.multiply(values[first:last] - background[first:last], scale, out=residuals[place])
            np.multiply(_local_range(background, first, last), scale, out=ranges[place])
        np.clip(residuals, -_LARGEST, _LARGEST, out=residuals)
        return residuals, np.fmin(np.fmax(ranges, 0, out=ranges), _LARGEST, out=ranges)


def _local_range(plane: Array, start: int, stop: int) -> Array:
    """Of nine values, two apart: the median of a narrow ridge is flat for three pixels."""
    rows = plane.take(range(start - 2, stop + 2), axis=0, mode="clip")
    padded = np.concatenate([*[rows[:, :1]] * 2, rows, *[rows[:, -1:]] * 2], axis=1)
    extremes = []
    for pick in np.fmax, np.fmin:
        down = pick(pick(padded[:-4], padded[2:-2]), padded[4:])
        extremes.append(pick(pick(down[:, :-4], down[:, 2:-2]), down[:, 4:]))
    return np.asarray(np.subtract(*extremes))
