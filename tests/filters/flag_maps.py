"""The weights of fastamf and fapgf over a whole image, in NumPy and straight from the definitions.

As in near_ties.py, the first axis holds the value, and the least and most that rounding could give.
"""

import numpy as np
from filter_cases import windows_of


def _flat_windows(case, array, outside=0):
    """Pixels first, then their windows' pixels, then channels."""
    windows = windows_of(array, case.size, case.mode, outside)
    return windows.reshape(*array.shape[:-1], -1, array.shape[-1])


def _gaps_to_neighbours(case):
    image = case.image.astype(np.float64)
    windows = _flat_windows(case, image)
    neighbours = np.delete(windows, windows.shape[-2] // 2, axis=-2)
    return np.abs(neighbours - image[..., None, :]) / case.level


def _passes(values, threshold, slack):
    limit = threshold * (1 + 1e-13)
    return np.stack([values <= limit, values + slack <= limit, values - slack <= limit])


def _low_costs(case, error, threshold=60, nearest=2):
    distances = np.sort(_gaps_to_neighbours(case).max(axis=-1))
    costs = distances[..., :nearest].sum(axis=-1)
    lowest = _flat_windows(case, costs[..., None], np.inf).min(axis=(-2, -1))
    return _passes(costs - lowest, threshold, error * costs).astype(int)


def _peer_counts(case, error, threshold=44, peers=2, gamma=None):
    distances = np.hypot.reduce(_gaps_to_neighbours(case), axis=-1)
    counts = _passes(distances, threshold, error * distances).sum(axis=-1)
    return np.where(counts >= peers, counts, 0)


def count_windows(case, error):
    """For each pixel, its window's counts, of which the weights are a power. 0 is a flag."""
    with np.errstate(all="ignore"):
        find = _low_costs if case.name == "fastamf" else _peer_counts
        maps = find(case, error, **case.parameters)
    return _flat_windows(case, np.moveaxis(maps, 0, -1))
