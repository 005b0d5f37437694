"""What patches of one channel show of a sensor's noise and optics, and of the scene."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._denoise import constants
from vecfilt_c._denoise.mosaic import colours_of
from vecfilt_c._native.denoise import find_medians

_BLOCK_SIDE, _SPECTRUM_BLOCK = 7, 16
_KNOT_EDGES = (0.02, 0.06, 0.15, 0.3, 0.5, 0.7, 0.85, 0.94, 0.98)
_BLOCKS_FOR_A_KNOT = 8
# A 3x3 square in row order, so that the first four lie opposite the last four.
_DOWN, _ACROSS = np.indices((3, 3)).reshape(2, 9, 1)


class Peaks(NamedTuple):
    """Counts of the high peaks."""

    total: int
    lone: int
    tiny: int
    """Sharper than `stars`, but round, and with some light on every side."""
    stars: tuple[float, ...]
    """The shoulders of those that are round and soft."""


_NO_PEAKS = Peaks(0, 0, 0, ())


@dataclass(frozen=True)
class Survey:
    """Levels and sigmas are in `unit`, counted from `offset`."""

    offset: float
    unit: float
    levels: tuple[float, ...] = (0.0,)
    sigmas: tuple[float, ...] = (1.0,)
    """The noise at each of the `levels`."""
    typical_sigma: float = 1.0
    noisy_share: float = 0.0
    """Of the pixels, those that differ from their median at all."""
    far_share: float = 0.0
    """Likewise, those more than 6 sigmas from it."""
    largest: float = 0.0
    """The largest size of a value, counted from zero."""
    unevenness: float = 1.0
    correlation: float = 0.0
    """Between the residuals of neighbours."""
    peaks: Peaks = _NO_PEAKS
    has_dark_detail: bool = False
    bright_strokes: float = 0.0
    dark_strokes: float = 0.0
    ruled: float = 0.0
    """Shares of the pixels: on thin sharp strokes, and on whole lines in the rarer direction."""
    has_dense_part: bool = False
    """Whether impulses hit so much of some patch that its medians fail."""


def survey(patches: Array, mosaic: Array, backend: str) -> Survey:
    """Measure patches of one channel, each of which starts where the mosaic does."""
    values, offset, unit = _normalised(patches)
    medians = np.empty(values.shape, np.float32)
    find_medians(as_bytes(values[..., None]), mosaic, backend, medians)
    colours = colours_of(mosaic, values.shape[1:])
    inner = tuple(slice(2, -2) if length > 10 else slice(None) for length in colours.shape)
    values, medians, colours = values[:, *inner], medians[:, *inner], colours[inner]
    residuals = values - medians

    blocks = _blocks(colours.tobytes(), colours.shape)
    by_block = (x.reshape(len(x), -1)[:, blocks] for x in (medians, residuals))
    level, scatter, noisy_share = _measure_blocks(*map(np.concatenate, by_block))
    if not level.size:
        return Survey(offset, unit, noisy_share=noisy_share)
    levels, sigmas = _fit_noise(level, scatter, offset / unit)
    block_noise = np.interp(level, levels, sigmas)
    lower, upper = np.quantile(scatter / block_noise, [0.25, 0.75])
    scores = np.nan_to_num(residuals / np.interp(medians, levels, sigmas).astype(np.float32))
    is_far = np.abs(scores) > 6
    bright, dark = _measure_strokes(scores), _measure_strokes(-scores)
    return Survey(
        offset,
        unit,
        levels,
        sigmas,
        typical_sigma=float(np.median(block_noise)),
        noisy_share=noisy_share,
        far_share=np.count_nonzero(is_far) / is_far.size,
        largest=float(np.nanmax(np.abs(values + np.float64(offset / unit)))),
        unevenness=float(upper / lower),
        correlation=_correlation(scores.clip(-3, 3)),
        peaks=_count_peaks(values, medians, scores),
        bright_strokes=bright[0],
        dark_strokes=dark[0],
        ruled=max(bright[1], dark[1]),
        has_dense_part=_has_dense_part(is_far),
        has_dark_detail=bool(20 * np.count_nonzero(scores < -6) > np.count_nonzero(scores > 6)),
    )


def _normalised(patches: Array) -> tuple[Array, float, float]:
    """Bring data on any scale to where float32 resolves its noise. The unit is a power of 2."""
    with np.errstate(invalid="ignore", over="ignore"):
        values = patches.astype(np.float64)
        if patches.dtype.kind == "f":
            values = np.where(np.isfinite(values), values.clip(-1e300, 1e300), np.nan)
        some = values.reshape(len(values), -1)[:, : 4 * max(values.shape[1:])]
        steps = np.abs(np.diff(some))
        steps, some = np.sort(steps[steps > 0]), some[~np.isnan(some)]
        unit = 2.0 ** max(math.frexp(steps[len(steps) // 4])[1] - 1, -1000) if steps.size else 1.0
        # Markers for gaps are large, and must not become the offset.
        by_size = np.argsort(np.abs(some), kind="stable")
        offset = float(some[by_size[len(some) // 8]]) if some.size else 0.0
        return ((values - offset) / unit).clip(-1e14, 1e14).astype(np.float32), offset, unit


@lru_cache(maxsize=16)
def _blocks(colours: bytes, shape: tuple[int, int]) -> Array:
    """Sort a patch's pixels into rows of flat indices: close together, and of one colour."""
    rows, columns = np.indices(shape).reshape(2, -1) // _BLOCK_SIDE
    order = np.lexsort((np.where(rows % 2, -columns, columns), rows))
    sites = np.frombuffer(colours, np.uint8)[order]
    by_colour = [order[sites == colour] for colour in np.unique(sites)]
    size = min(_SPECTRUM_BLOCK if 1 in shape else _BLOCK_SIDE**2, *map(len, by_colour))
    return np.concatenate([x[: len(x) // size * size].reshape(-1, size) for x in by_colour])


def _measure_blocks(medians: Array, residuals: Array) -> tuple[Array, Array, float]:
    """Return the level and scatter of each block that has noise, and the share of noisy pixels.

    Residuals of 0 are left out: on a steep slope a pixel is its own median. For coarsely rounded
    data, that also keeps the scatter from falling below one step.
    """
    size = medians.shape[1]
    sizes = np.sort(np.abs(residuals))
    present, zeros = np.count_nonzero(sizes >= 0, axis=1), np.count_nonzero(sizes == 0, axis=1)
    noisy_share = 1 - int(zeros.sum()) / max(int(present.sum()), 1)
    is_flat = zeros == present
    # Padding or saturation may fill most of a frame whose other pixels are all noisy.
    elsewhere = 1 - int(zeros[~is_flat].sum()) / max(int(present[~is_flat].sum()), 1)
    noisy_share = elsewhere if elsewhere > 0.8 and not is_flat.all() else noisy_share
    has_noise = present - zeros >= max(size / 10, 4)
    sizes, present, zeros = sizes[has_noise], present[has_noise], zeros[has_noise]
    each = np.arange(len(sizes))
    is_ordinary = sizes <= 4.5 * sizes[each, (zeros + present - 1) // 2][:, None]
    squares = np.where(is_ordinary, sizes, 0).astype(np.float64) ** 2
    scatter = np.sqrt(squares.sum(axis=1) / (np.count_nonzero(is_ordinary, axis=1) - zeros))
    return np.sort(medians[has_noise])[each, present // 2], scatter, noisy_share


def _fit_noise(
    level: Array, scatter: Array, offset: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    order = np.argsort(level, kind="stable")
    edges = [0]
    for edge in (round(share * len(order)) for share in _KNOT_EDGES):
        if min(edge - edges[-1], len(order) - edge) >= _BLOCKS_FOR_A_KNOT:
            edges.append(edge)
    knots: dict[float, float] = {}
    for first, part in zip(edges, np.split(order, edges[1:]), strict=True):
        quiet = np.sort(scatter[part])[int(constants.QUIET_BLOCKS * len(part))]
        at, sigma = float(level[part[len(part) // 2]]), float(quiet) * constants.QUIET_CORRECTION
        if knots and first >= len(order) // 2:
            # Stars fill the brightest blocks. Noise grows at most as if a sigma were one photon.
            below, least = next(reversed(knots.items()))
            sigma = min(sigma, math.sqrt(least * (least + at - below)))
        knots[at] = max(sigma, knots.get(at, 1e-20))
    # Where the scene is brighter than any block, the noise grows as that of photons does.
    top, sigma = next(reversed(knots.items()))
    light = min(max(top + offset, sigma, abs(top) / 1024), 1e12)
    knots |= {top + (times - 1) * light: sigma * math.sqrt(times) for times in (9, 256)}
    return tuple(knots), tuple(knots.values())


def _correlation(scores: Array) -> float:
    """Stars and edges only add to it, so it is read from the quieter patches."""
    scores = scores[:32].astype(np.float64)
    across, down = scores[:, :, 1:] * scores[:, :, :-1], scores[:, 1:] * scores[:, :-1]
    power = (scores**2).sum(axis=(1, 2))
    products = np.maximum(across.sum(axis=(1, 2)), down.sum(axis=(1, 2)))
    each = np.sort(products[power > 0] / power[power > 0])
    return float(each[len(each) // 4]) if each.size else 0.0


def _measure_strokes(scores: Array) -> tuple[float, float]:
    """Return the shares of pixels on strokes and on a grid. Whole lines may be bad columns."""
    patch, row, column = np.nonzero(scores[:, 1:-1, 1:-1] > 6)
    if not patch.size:
        return 0.0, 0.0
    near = scores[patch, row + _DOWN, column + _ACROSS]
    continues = (np.minimum(near[:4], near[:4:-1]) > 0.4 * near[4]).any(axis=0)
    is_thin = (np.maximum(near[:4], near[:4:-1])[[1, 3]] < 0.4 * near[4]).any(axis=0)
    is_line = [(scores > 3).mean(axis=axis) > 0.7 for axis in (2, 1)]
    in_row, in_column = is_line[0][patch, row + 1], is_line[1][patch, column + 1]
    shares = (continues & is_thin & x for x in (~(in_row | in_column), in_row, in_column))
    strokes, *lines = (np.count_nonzero(x) / scores[:, 1:-1, 1:-1].size for x in shares)
    return float(strokes), float(min(lines))


def _has_dense_part(is_far: Array) -> bool:
    """Impulses strike neighbours independently, where stars and edges take them together."""
    share = is_far.mean(axis=(1, 2))
    is_far, share = is_far[share > constants.DENSE_PATCH], share[share > constants.DENSE_PATCH]
    across, down = is_far[:, :, 1:] & is_far[:, :, :-1], is_far[:, 1:] & is_far[:, :-1]
    together = np.maximum(across.sum(axis=(1, 2)), down.sum(axis=(1, 2))) / math.prod(
        is_far.shape[1:]
    )
    return bool((together < 1.2 * share**2).any())


def _count_peaks(values: Array, medians: Array, scores: Array) -> Peaks:
    patch, row, column = np.nonzero(scores[:, 1:-1, 1:-1] > constants.TELLING_PEAK)
    heights = values[patch, row + _DOWN, column + _ACROSS] - medians[patch, row + 1, column + 1]
    heights = heights[:, (heights <= heights[4]).all(axis=0)]
    heights = np.maximum(heights, 0) / heights[4]
    falling, upright, rising, flat = np.sqrt(heights[:4] * heights[:4:-1])
    least = np.minimum(upright, flat)
    is_round = (np.maximum(upright, flat) < 1.6 * least) & (np.abs(falling - rising) < 0.15)
    is_star = is_round & (least > constants.STAR_SHOULDER)
    is_lone = np.maximum(upright, flat) < constants.STAR_SHOULDER
    is_compact = (np.maximum(falling, rising) < least) & (np.maximum(upright, flat) < 2.5 * least)
    is_tiny = (
        is_compact & (least > constants.TINY_STAR_SHOULDER) & (least <= constants.STAR_SHOULDER)
    )
    return Peaks(len(least), int(is_lone.sum()), int(is_tiny.sum()), tuple(least[is_star].tolist()))
