"""Simulated sensor frames: a scene, optics, a mosaic, photon and read noise, and then defects."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import ndimage

from . import Array, Random

SCENES = ("stars", "spots", "radiograph", "spectrum", "chart")
DEFECTS = ("hot", "dead", "cluster", "gamma", "track", "dust", "line")
BAYER = np.array([[0, 1], [1, 2]])
X_TRANS = np.array(
    [
        [1, 1, 0, 1, 1, 2],
        [1, 1, 2, 1, 1, 0],
        [2, 0, 1, 0, 2, 1],
        [1, 1, 2, 1, 1, 0],
        [1, 1, 0, 1, 1, 2],
        [0, 2, 1, 2, 0, 1],
    ]
)


@dataclass(frozen=True)
class Frame:
    clean: Array
    damaged: Array
    sigma: Array  # of noise and texture together
    sources: Array  # labels from 1 of the cores of stars and spots
    flux: Array  # of the sources alone
    white: float
    cfa: Array | None


@dataclass(frozen=True)
class Score:
    """Shares: of clear defects repaired, of good values changed, and of sources altered by 5%."""

    fixed: float
    changed: float
    hurt: float


def log_uniform(rng: Random, low: float, high: float, size: Any = None) -> Any:
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def profile(squared_distance: Array, width: float, wings: float = np.inf) -> Array:
    """Gaussian, or Moffat with finite `wings`. `width` is the full width at half maximum."""
    reach = 4 * squared_distance / width**2
    return 2.0**-reach if np.isinf(wings) else (1 + (2 ** (1 / wings) - 1) * reach) ** -wings


def smooth_field(rng: Random, shape: tuple[int, ...], scale: float) -> Array:
    field = ndimage.gaussian_filter(rng.normal(size=shape), scale)
    return (field - field.min()) / np.ptp(field)


def point_sources(
    rng: Random, shape: tuple[int, ...], count: int, width: float, brightest: float
) -> tuple[Array, Array]:
    """Return their light in units of the sky's noise, and their labels. Some cross the border."""
    rows, columns = np.indices(shape)
    light, labels = np.zeros(shape), np.zeros(shape, int)
    wings = rng.choice([2.5, 4, np.inf])
    for label in range(1, count + 1):
        row, column = rng.uniform(-1, shape)
        peak = 4 * (brightest / 4) ** (rng.random() ** 2)
        near = np.s_[
            max(int(row) - 20, 0) : int(row) + 21, max(int(column) - 20, 0) : int(column) + 21
        ]
        unit = profile((rows[near] - row) ** 2 + (columns[near] - column) ** 2, width, wings)
        light[near] += peak * unit
        labels[near][(unit > 0.2) & (peak > 8)] = label
    return light, labels


def make_scene(
    rng: Random,
    scene: str,
    shape: tuple[int, ...],
    sky: float,
    noise: float,
    width: float,
    stars: int | None,
) -> tuple[Array, Array]:
    """Return electrons for each pixel, and the labels of sources."""
    rows, columns = np.indices(shape)
    labels = np.zeros(shape, int)
    if scene in ("stars", "spots"):
        count = stars or int(rows.size * log_uniform(rng, 2e-4, 4e-3)) + 1
        light, labels = point_sources(rng, shape, count, width, log_uniform(rng, 100, 3e4))
        glow = smooth_field(rng, shape, 25) * (0.2 if scene == "stars" else 8)
        return sky * (1 + glow**2) + noise * light, labels
    if scene == "spectrum":
        along = columns + rng.choice([0, 0.03, 0.2]) * rows
        light = sum(
            log_uniform(rng, 2, 300) * profile((along - centre) ** 2, width)
            for centre in rng.uniform(0, shape[1], shape[1] // 16)
        )
        return sky + noise * light, labels
    depth = np.zeros(shape)
    for _ in range(6):
        row, column, radius = *rng.uniform(0, shape), rng.uniform(8, 50)
        turn = rng.uniform(0, np.pi) * rng.integers(2)
        u = ((rows - row) * np.cos(turn) + (columns - column) * np.sin(turn)) / radius
        v = ((columns - column) * np.cos(turn) - (rows - row) * np.sin(turn)) / radius
        ball = np.sqrt(np.clip(1 - u**2 - v**2, 0, 1))
        depth += rng.uniform(0.2, 1.5) * (
            np.maximum(abs(u), abs(v)) < 1 if scene == "chart" else ball
        )
    return ndimage.gaussian_filter(20 * sky * np.exp(-depth), width / 2.355), labels


def bleed(electrons: Array, full_well: float) -> None:
    """Spill the charge above a full well along each column, as a CCD does."""
    for column in np.flatnonzero((electrons > full_well).any(axis=0)):
        line = electrons[:, column]
        spill = np.maximum(line - full_well, 0).sum() / 2
        for side in (line[line.argmax() :], line[line.argmax() :: -1]):
            side[np.cumsum(np.maximum(full_well - side, 0)) <= spill] = full_well


def clean_frame(
    seed: int,
    scene: str,
    *,
    cfa: Array | None = None,
    shape: tuple[int, ...] = (160, 192),
    width: float | None = None,
    stars: int | None = None,
) -> Frame:
    rng = np.random.default_rng(seed)
    sky, read_noise = log_uniform(rng, 3, 3000), log_uniform(rng, 1, 12)
    noise = np.hypot(np.sqrt(sky), read_noise)
    electrons, sources = make_scene(
        rng, scene, shape, sky, noise, width or log_uniform(rng, 2, 5), stars
    )
    light = electrons - sky
    if cfa is not None:
        colours = cfa[np.ix_(np.arange(shape[0]) % len(cfa), np.arange(shape[1]) % len(cfa))]
        tint = np.stack([0.8 + 0.4 * smooth_field(rng, shape, 30) for _ in range(3)])
        response = np.array([rng.uniform(0.4, 0.7), 1, rng.uniform(0.4, 0.9)])[:, None, None]
        electrons = electrons * np.choose(colours, response * tint)
    full_well = max(log_uniform(rng, 2e4, 2e5), 30 * sky)
    if scene == "stars" and cfa is None and rng.random() < 0.5:
        bleed(electrons, 1.1 * full_well)
    gain, bias = min(log_uniform(rng, 0.3, 4), 6e4 / full_well), rng.uniform(100, 2000)
    mean = np.minimum(electrons, 2 * full_well)
    photon_noise = rng.poisson(mean) - mean
    if cfa is None and rng.random() < 0.25:  # a scintillator spreads each photon
        photon_noise = 2.2 * ndimage.gaussian_filter(photon_noise, 0.65)
    pattern = noise * rng.uniform(0, 0.7)  # each pixel's own offset, which has long tails
    signal = (
        mean + photon_noise + rng.normal(0, read_noise, shape) + pattern * rng.standard_t(5, shape)
    )
    clean = np.rint(bias + gain * np.minimum(signal, full_well))
    texture = ndimage.uniform_filter((electrons - ndimage.median_filter(electrons, 3)) ** 2, 5)
    if cfa is not None:
        plain = electrons / np.choose(colours, response * tint)
        texture = ndimage.uniform_filter((plain - ndimage.median_filter(plain, 5)) ** 2, 7)
    sigma = np.sqrt(
        gain**2 * (electrons + read_noise**2 + 5 / 3 * pattern**2 + texture.clip(0)) + 1
    )
    flux = gain * np.minimum(light, full_well)
    clean = clean.astype(np.uint16)
    return Frame(clean, clean, sigma, sources, flux, bias + gain * full_well, cfa)


def stamp(rng: Random, kind: str, shape: tuple[int, ...]) -> Array:
    """Return one defect's height at each pixel, from 0 to 1."""
    rows, columns = np.indices(shape)
    row, column = (rng.integers(length) for length in shape)
    rows, columns = rows - row, columns - column
    if kind in ("hot", "dead"):
        return (rows == 0) & (columns == 0)
    if kind == "cluster":
        is_near = (np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < 2)
        return is_near * rng.uniform(0.4, 1, shape) * (rng.random(shape) < 0.8)
    if kind == "gamma":
        distances = (rows - rng.uniform(-0.5, 0.5)) ** 2 + (columns - rng.uniform(-0.5, 0.5)) ** 2
        spot = profile(distances, rng.uniform(0.5, 1.3))
        return spot / spot.max()
    if kind == "dust":
        side = rng.integers(2, 5)
        u, v = rows - (side - 1) / 2, columns - (side - 1) / 2
        return (np.hypot(u, v) if rng.integers(2) else np.maximum(abs(u), abs(v))) < side / 2
    if kind == "track":
        turn, length = rng.uniform(0, np.pi), rng.uniform(2, 18)
        along = rows * np.cos(turn) + columns * np.sin(turn)
        across = columns * np.cos(turn) - rows * np.sin(turn)
        distances = across**2 + np.maximum(abs(along) - length, 0) ** 2
        return profile(distances, rng.uniform(0.7, 1.3)) * rng.uniform(0.6, 1, shape)
    along, across = (rows, columns) if rng.random() < 0.7 else (columns, rows)
    return (across == 0) & ((along >= 0) | (rng.random() < 0.5))


def damage(frame: Frame, seed: int, kinds: Iterable[str], count: int = 20) -> Frame:
    """Add `count` defects of each kind, or fewer of the long ones. None lies on a source."""
    rng = np.random.default_rng([seed, 1])
    image = frame.clean.astype(float)
    is_source = ndimage.binary_dilation(frame.sources > 0)
    for kind in kinds:
        for _ in range({"line": 2, "track": count // 4}.get(kind, count)):
            height = stamp(rng, kind, image.shape) * 1.0
            if kind != "line" and (is_source & (height > 0.01)).any():
                continue
            size = np.median(frame.sigma[height >= height.max() / 2]) * log_uniform(rng, 10, 400)
            is_dark = kind == "dead" or (kind in ("dust", "line") and rng.random() < 0.5)
            image += height * ~is_source * (-size if is_dark else size)
    return replace(frame, damaged=np.rint(image.clip(0, frame.white)).astype(np.uint16))


def score(frame: Frame, result: Array) -> Score:
    clean = frame.clean.astype(float)
    before, after = abs(frame.damaged - clean), abs(result - clean)
    is_clear = before >= 8 * frame.sigma
    is_fixed = after <= np.maximum(before / 5, 3 * frame.sigma)
    labels = frame.sources, np.unique(frame.sources)[1:]
    flux = ndimage.sum_labels(frame.flux, *labels)
    return Score(
        fixed=is_fixed[is_clear].mean() if is_clear.any() else 1.0,
        changed=(result != clean)[before == 0].mean(),
        hurt=(ndimage.sum_labels(after * (before == 0), *labels) > 0.05 * flux).sum()
        / max(len(flux), 1),
    )
