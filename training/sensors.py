"""From light to numbers: mosaics, noise, saturation, calibration and demosaicing."""

import numpy as np

from training import pictures
from training.tools import (
    Array,
    Random,
    between,
    blur,
    chance,
    convolve,
    grid,
    normal,
    pick,
    smooth_field,
)

BAYER = np.array([[0, 1], [1, 2]], np.uint8)
X_TRANS = np.array(
    [[*map(int, row)] for row in ("110112", "112110", "201021", "112110", "110112", "021201")],
    np.uint8,
)
TENT = np.outer([1, 2, 1], [1, 2, 1]) / 4
CROSS = np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) / 4


def choose_mosaic(rng: Random) -> Array:
    pattern = (BAYER, X_TRANS, BAYER.repeat(2, 0).repeat(2, 1))[pick(rng, {0: 7.5, 1: 2, 2: 0.5})]
    return np.roll(pattern, rng.integers(6, size=2).tolist(), (0, 1))


def through_mosaic(light: Array, mosaic: Array) -> Array:
    rows, columns = (axis.astype(int) for axis in grid(light.shape[:2]))
    colours = mosaic[rows % len(mosaic), columns % len(mosaic)]
    return np.take_along_axis(light, colours[..., None], 2)


def spill(light: Array, full_well: float) -> Array:
    """A CCD's charge runs along the column from a full pixel."""
    light = light.copy()
    for column in np.flatnonzero((light[..., 0] > full_well).any(axis=0)):
        line = light[:, column, 0]
        excess, top = np.maximum(line - full_well, 0).sum() / 2, line.argmax()
        for side in (line[top:], line[top::-1]):
            room = np.maximum(full_well - side, 0)
            side += np.clip(excess - (np.cumsum(room) - room), 0, room)
    return light


def expose(rng: Random, light: Array) -> tuple[Array, Array]:
    """Return a sound sensor's signal, and its sigma."""
    light = light.clip(0, 1e8).astype(np.float32)
    read = between(rng, 0.3, 15) * chance(rng, 0.8)
    noise = normal(rng, light.shape) * np.sqrt(light)
    faint = light < 30
    noise[faint] = rng.poisson(light[faint]) - light[faint]
    if chance(rng, 0.06):  # a multiplying register, or a scintillator's flashes
        noise = (light + noise).clip(0) ** 0.5 * normal(rng, light.shape) * 0.7 + noise
    noise += normal(rng, light.shape) * read
    sigma = np.sqrt(light + read**2 + 0.3)
    if chance(rng, 0.2):  # spread by a scintillator, a reconstruction or resampling
        width = between(rng, 0.4, 1.3)
        noise = blur(noise, width) * max(1, 3 * width)
    if chance(rng, 0.35):  # each pixel has an offset of its own, with long tails
        tails = normal(rng, light.shape) * np.exp(normal(rng, light.shape) * rng.uniform(0.2, 0.6))
        noise += (
            (np.abs(tails) if chance(rng, 0.4) else tails).clip(-9, 9)
            * sigma
            * rng.uniform(0.2, 0.6)
        )
    if chance(rng, 0.25):  # and so has each column
        noise += normal(rng, (1, light.shape[1], 1)) * sigma * between(rng, 0.1, 1.2)
    if chance(rng, 0.3):
        noise += light * normal(rng, light.shape) * between(rng, 0.001, 0.02)
    return light + noise, sigma


def digitise(rng: Random, pair: Array, sigma: float, full_well: float) -> Array:
    """Clip, round and perhaps calibrate a damaged frame and its clean twin."""
    floor = min(0, pair[1].min()) - sigma * rng.choice([0, between(rng, 1, 300)])
    pair = pair.clip(0 if chance(rng, 0.08) else floor, full_well)
    if chance(rng, 0.06):  # a logarithmic or gamma response
        pair = ((pair - pair.min()) / sigma + between(rng, 3, 100)) ** rng.uniform(0.35, 0.7)
        sigma = float(np.median(np.abs(np.diff(pair[1], axis=1)))) + 1e-6
    step = sigma * (between(rng, 0.1, 1) if chance(rng, 0.6) else between(rng, 1, 4))
    if chance(rng, 0.5):
        pair = np.rint(pair / step + rng.random()) * step
        if chance(rng, 0.15):  # eight bits
            pair = pair.clip(max=max(pair.min() + 255 * step, np.quantile(pair[1], 0.97)))
    return calibrate(rng, pair, step) if chance(rng, 0.2) else pair


def calibrate(rng: Random, pair: Array, step: float) -> Array:
    """With a dark frame and a flat field."""
    frame = pair.shape[1:]
    pair = (
        pair
        - pair[1].min() * chance(rng, 0.5)
        - normal(rng, frame) * step * between(rng, 0.005, 0.3)
    )
    vignetting = (
        1 + rng.uniform(0, 0.5) * chance(rng, 0.7) * smooth_field(rng, frame[:2], 3)[..., None]
    )
    return np.asarray(pair * vignetting * (1 + normal(rng, frame) * between(rng, 3e-4, 0.01)))


def with_overlay(rng: Random, frame: Array) -> Array:
    """Text and frames that an instrument draws, and areas of false colour."""
    shape, channels = frame.shape[:2], frame.shape[2]
    low, high = np.quantile(frame, [0.001, 0.999])
    if chance(rng, 0.5):
        frame = np.where(grid(shape)[0][..., None] < rng.integers(shape[0] // 2 + 1), low, frame)
    if channels == 3 and chance(rng, 0.5):
        area = blur(normal(rng, shape), between(rng, 1, 4))
        hue = rng.choice([0.05, 0.7, 1], 3) * (0.4 + smooth_field(rng, shape, 30)[..., None])
        frame = np.where(
            area[..., None] > area.std() * rng.uniform(0.5, 2), low + hue * (high - low), frame
        )
    ink = pictures.lettering(rng, shape, rng.integers(1, 9))[..., None]
    for _ in range(rng.integers(3)):  # a large frame, of which this may be a part
        top, left = rng.integers(-60, shape)
        inside = np.zeros(shape, bool)
        inside[
            max(top, 0) : top + rng.integers(70, 300), max(left, 0) : left + rng.integers(70, 300)
        ] = True
        ink[inside & (convolve(inside, np.ones((3, 3))) < 8.5)] = 1
    shade = low + (high - low) * rng.uniform(0.8, 2) * (
        1 if chance(rng, 0.6) else rng.choice([0.1, 1], channels)
    )
    return np.asarray(frame + ink * (shade - frame))


def with_gap(rng: Random, pair: Array) -> Array:
    """A blank margin, a gap between modules, or missing values."""
    rows, columns = grid(pair.shape[1:3])
    angle = rng.choice([0, 0, rng.uniform(0, 1.5)])
    across = columns * np.cos(angle) + rows * np.sin(angle) - rng.uniform(0, columns.size)
    gap = (across > 0) & (across < rng.choice([rng.uniform(7, 24), 999]))
    if chance(rng, 0.15):
        gap = np.hypot(rows - rng.uniform(0, 99), columns - 64) > rng.uniform(50, 120)
    low, high = np.nanmin(pair), np.nanmax(pair)
    blank = rng.choice([low, low, low - (high - low) * rng.random(), high, high * 1e4, np.nan])
    if np.isnan(blank):
        gap = gap & chance(rng, 0.5) | (rng.random(gap.shape) < between(rng, 1e-4, 0.05))
    pair[:, gap] = blank
    return pair


def demosaic(mosaic: Array, correction: float, follows_edges: bool) -> Array:
    """Of RGGB. A correction of 0 is bilinear, and 1 follows the differences of colour."""
    rows, columns = grid(mosaic.shape)
    sites = [rows % 2 + columns % 2 == colour for colour in range(3)]
    line, bend = np.array([[0.5, 0, 0.5]]), np.array([[-0.25, 0, 0.5, 0, -0.25]])
    across, down = (
        convolve(mosaic, a) + correction * convolve(mosaic, b)
        for a, b in ((line, bend), (line.T, bend.T))
    )
    green = (across + down) / 2
    if follows_edges:
        slope = np.array([[1, 0, -1]])
        changes = [
            abs(convolve(mosaic, a)) + 4 * abs(convolve(mosaic, b))
            for a, b in ((slope, bend), (slope.T, bend.T))
        ]
        green = np.where(changes[0] < changes[1], across, down)
    green = np.where(sites[1], mosaic, green)
    red, blue = (
        correction * green + convolve((mosaic - correction * green) * sites[c], TENT)
        for c in (0, 2)
    )
    return np.dstack([red, green, blue])
