"""Whole simulated pictures: a source, its editing and damage, each drawn at random."""

import numpy as np

from training import damage, pictures, sensors
from training.frames import Frame, in_channels
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    chance,
    convolve,
    how_many,
    normal,
    pick,
    scatter,
)

# From this share of the pixels on, impulses are for the Bayesian model.
DENSE = 0.003
HARMS = {
    "none": 3.4,
    "blemishes": 4.4,
    "impulses": 1.8,
    "jpeg": 0.7,
    "corner": 0.2,
}
# Among drawn lines and dots, a straight line or a blot is more likely meant.
_DRAWN = (
    pictures.drawing,
    pictures.annotated_photograph,
    pictures.line_art,
    pictures.scatter_plot,
    pictures.dithered,
)


def picture(rng: Random, shape: Shape) -> Frame:
    source = pick(rng, pictures.PICTURES)
    clean = source(rng, shape)
    for edit, likelihood in (
        (pictures.sharpened, 0.15),
        (pictures.grainy, 0.12),
        (pictures.softened, 0.07),
    ):
        clean = edit(rng, clean) if chance(rng, likelihood) else clean
    if chance(rng, 0.08):  # underexposed, or clipped at both ends
        clean = clean * between(rng, 0.2, 0.7) if chance(rng, 0.5) else clean * 2.2 - 110
    if chance(rng, 0.4):
        clean = clean @ np.array([[0.299], [0.587], [0.114]])
    if chance(rng, 0.15):
        clean = pictures.as_jpeg(clean, int(rng.integers(50, 97)), chance(rng, 0.7))
    clean = clean.clip(0, 255).round().astype(np.float32)

    damaged, rate = clean, 0.0
    harm = pick(rng, HARMS)
    if harm == "blemishes" or (harm == "impulses" and chance(rng, 0.15)):
        damaged = _with_blemishes(rng, clean, source in _DRAWN)
    if harm in ("impulses", "jpeg", "corner"):
        rate = between(
            rng, *{"impulses": (2e-4, 0.9), "jpeg": (0.003, 0.3), "corner": (0.05, 0.5)}[harm]
        )
        noisy = damage.impulses(rng, damaged, rate, 0, 255)
        if harm == "impulses" and rate > 0.03 and chance(rng, 0.1):
            noisy = clean + (noisy != damaged).any(2, keepdims=True) * rng.uniform(
                30, 120, (*shape, 1)
            )
        if harm == "corner":
            side = rng.integers(24, 56)
            noisy[side:], noisy[:, side:] = clean[side:], clean[:, side:]
        damaged = noisy
        rate = (np.abs(noisy - clean) > 20).any(2).mean() * 1.2
    if source is pictures.drawing and chance(rng, 0.2):  # of the page's own ink or paper
        is_hit = scatter(rng, shape, np.ones(how_many(rng, shape, 3, 40)))[..., None] > 0
        damaged = np.where(is_hit, clean.min((0, 1)) + clean.max((0, 1)) - damaged, damaged)
    if harm == "jpeg" or (harm == "blemishes" and chance(rng, 0.15)):
        settings = int(rng.integers(65, 98)), chance(rng, 0.6)
        damaged, clean = (pictures.as_jpeg(each, *settings) for each in (damaged, clean))
    pair = np.array([damaged, clean]).clip(0, 255).round()
    if chance(rng, 0.06):
        pair[:, : rng.integers(2, 40)] = rng.choice([0, 128, 255])
    return as_frame(pair[0], pair[1], rate / DENSE)


def as_frame(damaged: Array, clean: Array, density: float = 0, care: float = 0.7) -> Frame:
    # Most pictures are clean, and in grey their glints are hardest to tell from defects.
    channels = clean.shape[2]
    care *= 2.4 if channels == 1 else 1
    return Frame(damaged, clean, None, density, care, visible=24, haste=0.015 * channels)


def _with_blemishes(rng: Random, clean: Array, is_drawn: bool) -> Array:
    shape, damaged = (clean.shape[0], clean.shape[1]), clean.copy()
    kinds = {"hot": 5, "dust": 3, "lines": 3, "spread": 1.7, "clusters": 0.4}
    for kind in {pick(rng, kinds) for _ in range(rng.choice([1, 1, 2]))}:
        channels = in_channels(rng, clean.shape) if chance(rng, 0.75) else np.ones(1)
        shade = abs(
            rng.choice([0, 255, 255], (*shape, 1) if kind == "hot" else 1)
            - rng.choice([0, 0, rng.uniform(0, 45)])
        )
        if kind == "hot":
            is_hit = (
                scatter(rng, shape, np.ones(how_many(rng, shape, 0.3, 12)))[..., None] * channels
                > 0
            )
            added = clean + between(rng, 25, 200, (*shape, 1))
            damaged = np.where(is_hit, added if chance(rng, 0.4) else shade, damaged)
        elif kind == "spread" and clean.shape[2] == 3:
            hits = np.dstack(
                [
                    scatter(rng, shape, between(rng, 25, 250, how_many(rng, shape, 0.2, 4)))
                    for _ in range(3)
                ]
            )
            damaged += convolve(hits, sensors.CROSS if chance(rng, 0.4) else sensors.TENT)
        elif kind == "clusters":
            added = pick(rng, {damage.clusters: 1, damage.tracks: 0.4 * (not is_drawn)})(rng, shape)
            damaged += added[..., None] * channels * 3
        elif kind == "dust" and not is_drawn:
            for colour in {shade[0], 255 - shade[0] if chance(rng, 0.5) else shade[0]}:
                speck = colour + normal(rng, (*shape, 1)) * rng.choice([0, 0, 1, 3])
                damaged = np.where(damage.blobs(rng, shape)[..., None] > 0, speck, damaged)
        elif kind == "lines" and not is_drawn:
            sign, is_hit = (
                rng.choice([-1, 1]),
                damage.lines(rng, shape)[..., None] * (channels if chance(rng, 0.4) else 1) > 0,
            )
            faults = [
                shade,
                rng.integers(256),
                clean + sign * between(rng, 12, 100),
                clean * (1 + sign * rng.uniform(0.2, 0.6)),
            ]
            damaged = np.where(is_hit, faults[rng.integers(4)], damaged)
    return damaged


def demosaiced_picture(rng: Random, shape: Shape) -> Frame:
    """Hot and dead pixels of a camera's mosaic, spread over its channels by the development."""
    gamma, exposure = rng.choice([1, 2.2]), rng.choice([1, between(rng, 0.1, 1)])
    source = pick(rng, {pictures.photograph: 9, pictures.night_sky: 1})(rng, shape).clip(0, 255)
    light = sensors.through_mosaic((exposure * source / 255) ** gamma, sensors.BAYER)[..., 0]
    raw = (light + between(rng, 5e-4, 0.02) * np.sqrt(light + 0.01) * normal(rng, shape)).clip(0, 1)
    added = scatter(rng, shape, between(rng, 0.05, 1.2, how_many(rng, shape, 0.3, 30))) * chance(
        rng, 0.8
    )
    if chance(rng, 0.3) and added.any():
        added += damage.clusters(rng, shape) / 100
    hot = (raw ** (1 / gamma) + added).clip(0, 1) ** gamma * (
        (added == 0) | (rng.random(shape) > 0.1)
    )
    method = rng.choice([0, 0, rng.uniform(0.4, 1), 1]), chance(rng, 0.3)
    pair = [255 * sensors.demosaic(each, *method).clip(0, 1) ** (1 / gamma) for each in (hot, raw)]
    if chance(rng, 0.2):
        quality = int(rng.integers(80, 98))
        pair = [pictures.as_jpeg(each, quality, True) for each in pair]
    return as_frame(pair[0].round(), pair[1].round(), care=1.3)
