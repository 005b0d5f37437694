"""Scoring a repair of the real sensor frames in the test data, whose truth is model-labelled."""

from typing import NamedTuple

import numpy as np


class Score(NamedTuple):
    """NaN where a figure does not apply to a frame."""

    fixed: float  # % of defects left with a fifth of their error, or under 3 sigmas
    changed: float  # % of good values
    error: float  # RMS, relative to the input's
    hurt: float  # % of stars whose peak or flux moved by over 5%


def load(path):
    with np.load(path) as arrays:
        return dict(arrays)


def share_hurt(frame, result):
    stars = frame["protect"].ravel()
    peaks = np.full((2, stars.max() + 1), -np.inf)
    for peak, image in zip(peaks, (result, frame["clean"]), strict=True):
        np.maximum.at(peak, stars, image.ravel())
    flux_change = np.bincount(stars, (result - frame["clean"]).ravel())[1:]
    peak_change = peaks[0, 1:] - peaks[1, 1:]
    return np.mean(
        (abs(peak_change) > frame["peak"] / 20) | (abs(flux_change) > frame["flux"] / 20)
    )


def score(frame, result):
    result, is_defect, counts = result.astype(float), frame["defect"], ~frame["ignore"]
    had, has = (abs(image - frame["clean"]) for image in (frame["input"].astype(float), result))
    fixed = error = np.nan
    if is_defect.any():
        fixed = np.mean(((5 * has <= had) | (has <= 3 * frame["sigma"]))[is_defect])
        error = np.sqrt((has[counts] ** 2).sum() / (had[counts] ** 2).sum())
    changed = np.mean((result != frame["input"])[counts & ~is_defect])
    hurt = share_hurt(frame, result) if "protect" in frame else np.nan
    return Score(100 * fixed, 100 * changed, error, 100 * hurt)
