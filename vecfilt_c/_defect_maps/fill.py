"""A value such as 1e20 or -9999 that stands where a frame has no data."""

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.scale import sample_grid
from vecfilt_c._defect_maps.frames import Frame

_LEAST_SHARE = 0.01  # A rarer value may be that of stuck pixels, and hides no others.
_FAR = 1000  # in spans of all other values
_FEWEST_LEVELS = 8  # among those, for their span to mean anything


def without_fill(frame: Frame) -> Frame:
    """Mask a common value that lies far beyond all others. Their noise would vanish beside it."""
    if frame.values.dtype.itemsize <= 2:
        return frame
    grid = sample_grid(frame.values.shape)
    sample = frame.values[grid] if frame.mask is None else frame.values[grid][~frame.mask[grid]]
    levels, counts = np.unique(sample[np.isfinite(sample)], return_counts=True)
    mask = frame.mask
    for fill in _fills(levels, counts >= _LEAST_SHARE * counts.sum()):
        mask = frame.values == fill if mask is None else mask | (frame.values == fill)
    return frame._replace(mask=mask)


def _fills(levels: Array, is_common: Array) -> Array:
    if len(levels) < _FEWEST_LEVELS + 2:
        return levels[:0]
    ends, low, high = levels[[0, -1]], float(levels[1]), float(levels[-2])
    gaps = np.array([low - float(ends[0]), float(ends[1]) - high])
    return np.asarray(ends[is_common[[0, -1]] & (gaps > _FAR * (high - low))])
