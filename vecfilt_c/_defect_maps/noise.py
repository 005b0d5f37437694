"""How the noise of one frame grows with its brightness."""

import math

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.scale import sample_grid

SIGMAS_IN_A_MAD = 1.4826

_SAMPLE_SIZE = 1 << 15
_SMALLEST_BIN = 300
# The tails get bins of their own, as a bright area may be small.
_BIN_EDGES = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])
_CLIPPED_SHARE = 0.02
_OUTLIER = 3.5  # in sigmas
# Sigmas for each unit of brightness: that of photon noise at one photon. More is detail.
_STEEPEST_SLOPE = 0.5
_TABLE_SIZE = 4096


class NoiseCurve:
    """Measured on the residuals of a plane from its `background`."""

    def __init__(self, plane: Array, background: Array, step: float) -> None:
        """`step` is the least difference that the values can show, as far as that is known."""
        levels, residuals = _sample(plane, background)
        # Data can be coarser than its dtype, such as counts times a gain.
        sizes = np.abs(residuals[residuals != 0])
        if len(sizes) > len(residuals) / 4:
            step = max(step, float(sizes.min()))
        floor = max(0.6 * step, 1e-6 * float(np.median(np.abs(levels))), 1e-30)

        order = np.argsort(levels)
        cuts = [0]
        ordered = levels[order]
        for cut in ordered.searchsorted(ordered[(_BIN_EDGES * len(order)).astype(int)]):
            if min(cut - cuts[-1], len(order) - cut) >= _SMALLEST_BIN:
                cuts.append(cut)
        bins = np.split(order, cuts[1:])
        knots = np.array([levels[each[len(each) // 2]] for each in bins])
        values = levels + residuals
        at_limit = (values == values.min()) | (values == values.max())
        sigmas = np.array(
            [_sigma(residuals[b], at_limit[b].mean() > _CLIPPED_SHARE, floor) for b in bins]
        )
        sigmas = (sigmas + _STEEPEST_SLOPE * np.abs(knots[:, None] - knots)).min(axis=1)

        self.coarseness = step / float(np.median(sigmas))
        """One step of the values, in sigmas."""
        self._lowest, span = np.float32(knots[0]), knots[-1] - knots[0]
        self._entries_per_level = np.float32((_TABLE_SIZE - 1) / span if span > floor else 0)
        table_levels = np.linspace(knots[0], knots[-1], _TABLE_SIZE)
        variances = np.interp(table_levels, knots, sigmas**2) if span > floor else sigmas.max() ** 2
        self._inverses = np.broadcast_to(variances**-0.5, _TABLE_SIZE).astype(np.float32)

    def inverse_sigma(self, background: Array) -> Array:
        entries = (background - self._lowest) * self._entries_per_level
        # Unlike clip, these turn a NaN into an index too.
        np.fmin(np.fmax(entries, 0, out=entries), _TABLE_SIZE - 1, out=entries)
        return self._inverses.take(entries.astype(np.intp), mode="clip")


def find_step(values: Array) -> float:
    """The rounding of integers, even if they are now floats, run from 0 to 1, or are shifted."""
    sample = values[sample_grid(values.shape)].astype(np.float64)
    sample = sample[np.abs(sample) < 2**53]
    if values.dtype.kind == "f" and not (np.abs(sample) > 1).any():
        return 1 / 255 if np.allclose(sample * 255, np.round(sample * 255), 1e-6, 0) else 0.0
    if not np.array_equal(sample, sample.round()):
        return 0.0
    if np.count_nonzero(np.diff(sample)) <= len(sample) / 50:  # These may all be defects.
        return 1.0
    bits = int(np.bitwise_or.reduce(sample.astype(np.int64)))
    return float(bits & -bits)


def _sample(plane: Array, background: Array) -> tuple[Array, Array]:
    """Return the levels and residuals of pixels on a grid. There is at least one."""
    stride = math.ceil(math.sqrt(plane.size / _SAMPLE_SIZE))
    rows, columns = np.ix_(*(np.arange(0, length, stride) for length in plane.shape))
    levels = background[rows, columns].astype(np.float64)
    residuals = plane[rows, columns] - levels
    usable = np.isfinite(residuals)
    # Padding and saturated areas have no noise, and must not hide that of the rest.
    varies = (plane[rows - 1, columns] != levels) | (plane[rows, columns - 1] != levels)
    if np.count_nonzero(usable & varies) >= _SMALLEST_BIN:
        usable &= varies
    return (levels[usable], residuals[usable]) if usable.any() else (np.zeros(1), np.zeros(1))


def _sigma(residuals: Array, is_clipped: bool, floor: float) -> float:
    """Stars widen one side of the residuals, and clipping, as of a dark frame at 0, narrows one."""
    zeros = np.zeros(0 if is_clipped else np.count_nonzero(residuals == 0) // 2)
    sides = [np.concatenate([side[side > 0], zeros]) for side in (residuals, -residuals)]
    sigmas = [_sigma_of_sizes(side, floor) for side in sides if len(side) > len(residuals) / 8]
    return (max if is_clipped else min)(sigmas, default=floor)


def _sigma_of_sizes(sizes: Array, floor: float) -> float:
    sigma = max(SIGMAS_IN_A_MAD * float(np.median(sizes)), floor)
    for _ in range(2):
        sigma = max(math.sqrt(np.square(sizes[sizes <= _OUTLIER * sigma]).mean()), floor)
    return sigma
