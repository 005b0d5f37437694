"""Deciding on columns, whole or in part. Rows are the columns of the transposed planes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.regions import Shape
from vecfilt_c._defect_maps.evidence import CLIP, Summary
from vecfilt_c._defect_maps.noise import SIGMAS_IN_A_MAD
from vecfilt_c._defect_maps.patches import median, typical
from vecfilt_c._defect_maps.pixels import HIGHEST_SHOULDER

_SEGMENT = 16  # rows
_FEWEST_SEGMENTS = 3
_ERROR_OF_A_MEDIAN = 1.2 / _SEGMENT**0.5
_FAINT = 2.0  # in sigmas of one frame
_FAINTEST = 0.5
_FAINTEST_AT_A_BORDER = 2.0
_SHOULDER_OF_A_RIDGE = 0.04  # as a share of its height. The background takes most of it.
_NEARBY = 4  # columns
_STILL_DETAIL = 0.001  # as a share of the pixels
_SHORTEST_IN_A_STILL_SCENE = 0.5  # as a share of the frame


def find_lines(summary: Summary, period: Shape, threshold: float) -> Array:
    """Find bad columns and rows. In a scene that stands still, a short one may be a wire."""
    height, shoulder = summary.height, summary.shoulder
    frames = max(typical(summary.frames), 1)
    is_still = np.mean(summary.is_soft() & (np.abs(summary.mean) > CLIP / 2)) > _STILL_DETAIL
    columns = _find_columns(height, shoulder, frames, period[1], threshold)
    rows = _find_columns(height.T, shoulder.T, frames, period[0], threshold)
    for found in (columns, rows) if is_still else ():
        found &= found.mean(axis=0) > _SHORTEST_IN_A_STILL_SCENE
    return np.asarray(columns | rows.T)


def _find_columns(
    height: Array, shoulder: Array, frames: float, period: int, threshold: float
) -> Array:
    """Find runs of segments that are too high or too low, and have no shoulders."""
    found = np.zeros(height.shape, bool)
    count = len(height) // _SEGMENT
    if count < _FEWEST_SEGMENTS:
        return found
    edges = np.linspace(0, len(height), count + 1).astype(int)
    parts = [slice(*edges[i : i + 2]) for i in range(count)]
    levels = np.array([median(height[part], 0) for part in parts])
    shoulders = np.array([np.fmax(shoulder[part], 0).mean(axis=0) for part in parts])
    # On many sensors, every column has a small offset.
    error = max(SIGMAS_IN_A_MAD * typical(np.abs(levels)), _ERROR_OF_A_MEDIAN / frames**0.5)
    is_pattern = error > 1.5 * _ERROR_OF_A_MEDIAN / frames**0.5
    # Good pixels differ more where it is bright.
    spreads = [median(np.abs(height[part] - levels[i]), 0) for i, part in enumerate(parts)]
    errors = np.maximum(SIGMAS_IN_A_MAD * _ERROR_OF_A_MEDIAN * np.array(spreads), error)

    for sign in 1, -1:
        level = sign * levels
        sharp = _is_sharp(level, shoulders, error)
        # Near a border, the background lags behind a slope.
        for side in np.s_[:, : 2 * period], np.s_[:, -2 * period :]:
            sharp[side] &= level[side] > _FAINTEST_AT_A_BORDER + 5 * shoulders[side]
        # Independent segments add up their evidence, and those of a pattern do not.
        strong = sharp & (
            level > np.maximum((1 if is_pattern else 0.65) * threshold * errors, _FAINTEST)
        )
        seeds = np.logical_and.reduce(
            [strong[i : count - _FEWEST_SEGMENTS + 1 + i] for i in range(_FEWEST_SEGMENTS)]
        )
        for column in np.flatnonzero(seeds.any(axis=0)):
            starts = np.flatnonzero(seeds[:, column])
            half = float(np.median(level[starts, column])) / 2
            found[:, column] |= _extent(sign * height[:, column], half, edges[starts + 1])
    return found


def _is_sharp(level: Array, shoulders: Array, error: float) -> Array:
    padded = np.pad(level, [(0, 0), (_NEARBY, _NEARBY)], "reflect")
    nearby = sliding_window_view(padded, 2 * _NEARBY + 1, axis=1)
    left, right = nearby[..., _NEARBY - 1], nearby[..., _NEARBY + 1]
    is_peak = level > 0.5 * np.maximum(left, right)
    # An edge or a bad column pulls the median, and leaves faint lines of the other sign beside it.
    is_echo = (level < _FAINT) & (nearby.min(axis=-1) < -0.6 * level - error)
    has_shoulders = np.minimum(left, right) > HIGHEST_SHOULDER * level + error
    has_shoulders |= shoulders > _SHOULDER_OF_A_RIDGE * level + 2 * error
    return np.asarray(is_peak & ~is_echo & ~has_shoulders)


def _extent(column: Array, half: float, seeds: Array) -> Array:
    """From each seed row, go as far up and down as the column is mostly above `half` its level."""
    votes = np.nan_to_num(column / half - 1).clip(-2, 2)
    totals = np.concatenate([[0], np.cumsum(votes)])
    found = np.zeros(len(column), bool)
    for seed in seeds:
        if not found[seed]:
            start, stop = totals[: seed + 1].argmin(), seed + totals[seed:].argmax()
            found[start:stop] = True
    # A column that ends a few noisy pixels short of the border runs on to it.
    for end in found[: _SEGMENT // 2], found[::-1][: _SEGMENT // 2]:
        end[:] |= end[-1]
    return found
