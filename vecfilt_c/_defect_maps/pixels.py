"""Deciding on single pixels and small clusters."""

import math
from functools import partial

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._defect_maps.evidence import CLIP, Evidence, Summary
from vecfilt_c._defect_maps.noise import SIGMAS_IN_A_MAD
from vecfilt_c._defect_maps.patches import (
    RADIUS,
    Places,
    dilate,
    median,
    narrow_down,
    patches,
    typical,
)

# Shares of a pixel's height. Around a spot that is 1.6 pixels wide, the shoulders have 0.34.
HIGHEST_SHOULDER = 0.18
_HIGHEST_RIM = np.array([0.18, 0.12, 0.04])  # Half of that spot's, if it fills 1, 2 or more pixels.
_NEAR_THE_PEAK = 0.8
_SAME_FEATURE = 0.4
_OTHER_CHANNELS = 0.15
_BEYOND_DEMOSAICING = 0.05

_CAUTION_BY_SHARE_OF_SOFT_PEAKS = (0.03, 0.3), (-0.7, 0.7)
_SKEW = 0.5
_MORE_THAN_ONE_FRAME = 1.15
_CLUSTER_RADIUS = 2
_FEWEST_HITS = 3
_FLICKER_VARIANCE = 2.0  # in units of the noise's
_LOWEST_HIT_RATE = 0.005  # for each pixel, over all frames


def _error_of_mean(evidence: Evidence, summary: Summary) -> Array:
    """Frames that disagree widen it. So does the pattern that every sensor's good pixels have."""
    scatter = SIGMAS_IN_A_MAD * typical(np.abs(summary.mean))
    pattern = max(scatter**2 - 1 / max(typical(summary.frames), 1), 0)
    # Frames of low weight are expected to disagree, and were already discounted for it.
    disagreement = summary.variance * np.sqrt(summary.frames / evidence.frames)
    error: Array = np.sqrt(np.maximum(disagreement, 1) / summary.frames + pattern)
    # A count of a few photons has a longer tail than a Gaussian.
    return error + _SKEW * evidence.coarseness / summary.frames


def find_offset(
    evidence: Evidence, summary: Summary, other_heights: list[Array], threshold: float
) -> Array:
    """Find the pixels that are too high or too low throughout, and sharper than a lens allows."""
    error = _error_of_mean(evidence, summary)
    # A mean cannot pass the clipping, however wide the error is.
    significant = np.abs(summary.mean) > np.minimum(threshold * error, 0.95 * CLIP)
    if evidence.frames > 1:  # Where only one of them has a clear view, it may show a cosmic ray.
        significant &= summary.frames > _MORE_THAN_ONE_FRAME

    peaks = narrow_down(significant.copy(), partial(_is_peak, summary.height))
    caution = _caution(summary, peaks)

    def is_defect(places: Places) -> Array:
        height, noise = summary.height[places], error[places]
        size = np.abs(height)
        heights = np.sign(height)[:, None, None] * patches(summary.height, places)
        feature = _feature(size, heights)
        # One that runs on to the edge of the patch is a line in the scene.
        is_small = feature.sum(axis=(1, 2)) == _within(feature, RADIUS - 1).sum(axis=(1, 2))
        is_sharp = summary.shoulder[places] < HIGHEST_SHOULDER * size
        is_sharp &= _ends_abruptly(size, feature, heights, caution * noise)
        if other_heights:
            others = np.max([np.abs(each[places]) for each in other_heights], axis=0)
            is_sharp |= _is_demosaiced(size, others, noise, heights)
        return np.asarray(is_small & is_sharp & (size > threshold * _with_texture(noise, heights)))

    return _with_clusters(narrow_down(peaks, is_defect), significant, summary)


def find_flickering(evidence: Evidence, summary: Summary, known: Array, threshold: float) -> Array:
    """Find the pixels that stand out alone more often than cosmic rays and sharp stars explain."""
    hits = np.where(known, 0, evidence.hits)
    usual = max(np.count_nonzero(hits == 1) / hits.size, _LOWEST_HIT_RATE)

    def is_defect(places: Places) -> Array:
        own, around = hits[places], patches(hits, places)
        adjacent = np.nansum(_within(around, 1), axis=(1, 2)) - own
        # The highest count nearby may be another defect.
        others = np.sort(np.nan_to_num(around).reshape(len(own), -1))[:, :-2]
        expected = np.maximum(others.mean(axis=1), usual)
        deviance = 2 * (own * np.log(own / expected) - own + expected)  # of a Poisson count
        is_rare = (own > expected) & (deviance > (0.9 * threshold) ** 2)
        return np.asarray(is_rare & (adjacent < own / 2))

    return narrow_down((hits >= _FEWEST_HITS) & (summary.variance > _FLICKER_VARIANCE), is_defect)


def find_stuck(evidence: Evidence, summary: Summary, threshold: float) -> Array:
    """Find the pixels that hold one ordinary value, while the noise changes all around them."""
    chance = max(evidence.share_of_repeats, 0.01) ** (evidence.frames - 1)
    if chance > math.exp(-(threshold**2) / 2) / 100:
        return np.zeros_like(evidence.never_changed)

    def is_alone(places: Places) -> Array:
        return np.asarray(np.nansum(patches(evidence.never_changed, places), axis=(1, 2)) <= 2)

    # A constant value that stands out may be the saturated core of a star.
    is_ordinary = (np.abs(summary.mean) < CLIP / 2) & (summary.shoulder < 1)
    return narrow_down(evidence.never_changed & is_ordinary, is_alone)


def _is_peak(height: Array, places: Places) -> Array:
    own = height[places]
    around = np.sign(own)[:, None, None] * patches(height, places, 1)
    return np.asarray(np.abs(own) >= _NEAR_THE_PEAK * np.nanmax(around, axis=(1, 2)))


def _caution(summary: Summary, peaks: Array) -> float:
    """By how many standard errors a defect must be sharper than the limit.

    A faint star that stands still can look like a defect. The more of the peaks have shoulders,
    the likelier that is. Without any, as in a dark frame, the defect has the benefit of the doubt.
    """
    soft = summary.is_soft()[peaks]
    return float(np.interp(soft.mean() if soft.size else 0, *_CAUTION_BY_SHARE_OF_SOFT_PEAKS))


def _with_clusters(found: Array, significant: Array, summary: Summary) -> Array:
    """Add the lesser pixels of each cluster, but not a star that a defect lies beside."""
    sharp = significant & ~summary.is_soft()
    for _ in range(_CLUSTER_RADIUS):
        found |= dilate(found) & sharp
    enclosed = found[:-2, 1:-1] & found[2:, 1:-1] & found[1:-1, :-2] & found[1:-1, 2:]
    found[1:-1, 1:-1] |= enclosed & significant[1:-1, 1:-1]
    return found


def _within(squares: Array, radius: int) -> Array:
    inner = slice(RADIUS - radius, RADIUS + radius + 1)
    return squares[:, inner, inner]


def _with_texture(noise: Array, heights: Array) -> Array:
    """Texture has longer tails than noise, so it counts three times."""
    scatter = SIGMAS_IN_A_MAD * median(np.abs(heights).reshape(len(heights), -1))
    return np.asarray(noise + 3 * np.maximum(scatter - 1.3 * noise, 0))


def _feature(size: Array, heights: Array) -> Array:
    """The pixels that are joined to the centre, and of like height."""
    high = heights > _SAME_FEATURE * size[:, None, None]
    feature = np.zeros_like(high)
    feature[:, RADIUS, RADIUS] = True
    for _ in range(RADIUS):
        feature = dilate(feature) & high
    return feature


def _ends_abruptly(size: Array, feature: Array, heights: Array, margin: Array) -> Array:
    padded = np.pad(feature, [(0, 0), (1, 1), (1, 1)])
    beside = padded[:, :-2, 1:-1] | padded[:, 2:, 1:-1] | padded[:, 1:-1, :-2] | padded[:, 1:-1, 2:]
    rim = median(np.where(beside & ~feature, heights, np.nan).reshape(len(size), -1))
    limit = size * _HIGHEST_RIM.take(feature.sum(axis=(1, 2)) - 1, mode="clip")

    # A star beyond the border has shoulders only along it.
    up, left, right, down = _within(heights, 1).reshape(-1, 9).T[1::2]
    products = np.where(
        np.isnan(up * down), left * right, np.where(np.isnan(left * right), up * down, 0)
    )
    is_cut_off = np.sqrt(np.fmax(products, 0)) + 2 * margin > HIGHEST_SHOULDER * size
    return np.asarray((rim + margin < limit) & ~(is_cut_off & (products > 0)))


def _is_demosaiced(size: Array, others: Array, noise: Array, heights: Array) -> Array:
    """Demosaicing spreads a hot pixel to its neighbours, but no further, and in one channel."""
    two_away = _within(heights, 2)[:, ::2, ::2].reshape(-1, 9)[:, 1::2]
    ends = median(two_away) + noise < _BEYOND_DEMOSAICING * size
    return np.asarray(ends & (others + 2 * noise < _OTHER_CHANNELS * size))
