"""What is kept of the frames: a few running sums for each pixel of one channel."""

from typing import NamedTuple

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._defect_maps.residuals import Residuals

# All of these are in sigmas of one frame's noise.
CLIP = 8.0  # No frame counts for more, so that one cosmic ray cannot pass for a warm pixel.
_HIT = 4.5
_QUIET_MEAN_SQUARE = 1.6  # of the neighbours. Noise alone rarely passes it.
_QUIET_RANGE = 1.1  # of the background nearby, likewise
_DETAIL_WEIGHT = 4.0  # The variance that detail in the neighbours adds, for each unit of theirs.
_SHOULDER_OF_A_STEP = 0.25  # A step in the background counts as a shoulder of this share of it.

_CLEAR_SHOULDER = 0.25  # as a share of the pixel's height

_PIXELS_IN_A_STRIP = 1 << 15  # The temporary arrays stay in cache.
_STRIPS_FOR_A_THREAD = 8


class Summary(NamedTuple):
    """Means over the frames, in sigmas of one frame. They are NaN where no frame had a value."""

    mean: Array
    """Of the residuals, clipped."""
    variance: Array
    height: Array
    """The mean residual, without the clipping where that matters."""
    shoulder: Array
    """How high the pixel's neighbours stand on both sides, on the axis where that is less."""
    frames: Array
    """How many frames of equal weight would give as good a mean."""

    def is_soft(self) -> Array:
        """Where there are clear shoulders, as of anything seen through a lens."""
        return np.asarray(self.shoulder > _CLEAR_SHOULDER * np.abs(self.height))


class Evidence:
    """A frame counts for less at a pixel where it shows detail, such as a passing star."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._sums = np.zeros((6, *shape), np.float32)
        self._previous = np.full(shape, np.nan, np.float32)
        self._repeats = 0
        self.frames = 0
        self.coarseness = 0.0
        """One step of the values, in sigmas."""
        self.hits = np.zeros(shape, np.uint32)
        """In how many frames each pixel stood out alone."""
        self.never_changed = np.ones(shape, bool)

    @property
    def share_of_repeats(self) -> float:
        """How often a pixel has the value that it had in the frame before."""
        return self._repeats / max((self.frames - 1) * self.hits.size, 1)

    def add(self, plane: Array, residuals: Residuals, thread_limit: int | None) -> None:
        """`plane` is kept, and must not change."""
        rows, columns = plane.shape
        height = max(_PIXELS_IN_A_STRIP // columns, 12)

        def add_strip(start: int, _poll: Poll) -> None:
            with np.errstate(invalid="ignore", over="ignore"):
                self._add_rows(residuals, start, min(start + height, rows))

        starts = range(0, rows, height)
        run_all(add_strip, starts, count_threads(thread_limit, len(starts) // _STRIPS_FOR_A_THREAD))
        if self.frames:
            repeats = plane == self._previous
            self.never_changed &= repeats
            self._repeats += int(np.count_nonzero(repeats))
        self._previous = plane
        self.frames += 1
        self.coarseness += (residuals.coarseness - self.coarseness) / self.frames

    def _add_rows(self, residuals: Residuals, start: int, stop: int) -> None:
        first, last = max(start - 1, 0), min(stop + 1, len(self.hits))
        values, ranges = residuals.rows(first, last)
        ranges = ranges[start - first : stop - first]
        around = np.zeros((stop - start + 2, values.shape[1] + 2), np.float32)
        around[first + 1 - start : last + 1 - start, 1:-1] = values

        shoulder = np.maximum(_shoulder(around, residuals.is_mosaic), _SHOULDER_OF_A_STEP * ranges)

        missing = np.isnan(around)
        around[missing] = 0
        centre, squares = around[1:-1, 1:-1], around * around
        # The largest neighbour is left out, as it may be a defect too.
        mean_square = (_of_neighbours(np.add, squares) - _of_neighbours(np.maximum, squares)) / 7
        detail = np.maximum(mean_square - _QUIET_MEAN_SQUARE, 0)
        detail += np.square(np.maximum(ranges - _QUIET_RANGE, 0))
        weight = 1 / (1 + _DETAIL_WEIGHT * detail)
        weight[missing[1:-1, 1:-1]] = 0

        clipped = centre.clip(-CLIP, CLIP)
        terms = weight, clipped, clipped * clipped, centre, shoulder
        sums = self._sums[:, start:stop]
        sums[0] += weight
        for total, term in zip(sums[1:], terms, strict=True):
            total += weight * term
        self.hits[start:stop] += weight * squares[1:-1, 1:-1] > _HIT**2

    def finish(self) -> Summary:
        """Turn the sums into means, in place. No frame can be added after this."""
        weight, frames, mean, variance, height, shoulder = self._sums
        with np.errstate(invalid="ignore", divide="ignore"):
            self._sums[1:] /= weight
            np.divide(weight, frames, out=frames)
        variance -= np.square(mean, out=weight)
        np.copyto(height, mean, where=np.abs(mean, out=weight) < CLIP / 2)
        return Summary(mean, variance, height, shoulder, frames)


def _shoulder(padded: Array, is_mosaic: bool) -> Array:
    """The geometric mean of two opposite neighbours. Where one is missing, another pair decides.

    At every pixel of a Gaussian spot, this is the same share of the pixel itself.
    """
    products = np.fmin(padded[:-2, 1:-1] * padded[2:, 1:-1], padded[1:-1, :-2] * padded[1:-1, 2:])
    if is_mosaic:  # A green star may show only on the diagonals.
        falling, rising = padded[:-2, :-2] * padded[2:, 2:], padded[:-2, 2:] * padded[2:, :-2]
        products = np.fmax(products, np.fmin(falling, rising))
    return np.asarray(np.sqrt(np.fmax(products, 0)))


def _of_neighbours(combine: np.ufunc, padded: Array) -> Array:
    outer_rows = combine(padded[:-2], padded[2:])
    all_rows = combine(outer_rows, padded[1:-1])
    return np.asarray(combine(combine(all_rows[:, :-2], all_rows[:, 2:]), outer_rows[:, 1:-1]))
