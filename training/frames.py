"""Whole simulated frames of instruments: a scene, a sensor and damage, each drawn at random."""

from typing import NamedTuple

import numpy as np

from training import damage, scenes, sensors
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    chance,
    normal,
    pick,
)

# From this share of the pixels on, impulses are for the Bayesian model.
DENSE = 0.01


class Frame(NamedTuple):
    damaged: Array
    """Rows x columns x channels, as is `clean`."""
    clean: Array
    mosaic: Array | None = None
    """None if the survey is to find out."""
    density: float = 0
    """Of its impulses, over that from which they are dense."""
    care: float = 1
    """How much more than usual it matters to leave its good values alone."""
    visible: float = np.inf
    """The error that shows even in texture."""
    haste: float = 0.006
    """What it costs to judge a good value, against missing a defect."""
    urgency: float = 1
    """How much more than usual it matters to repair each of its defects."""
    is_surveyed: bool = True
    """False if it stands for the one damaged tile of a large image, which the patches miss."""


def instrument_frame(rng: Random, shape: Shape) -> Frame:
    scene = pick(rng, scenes.SCENES)
    light = scene(rng, shape)
    likelihood = {
        scenes.stars: 0,
        scenes.texture: 0.5,
        scenes.empty_field: 0.25,
        scenes.radiograph: 0.03,
    }
    has_puncta = chance(rng, likelihood.get(scene, 0.1))
    light = scenes.with_puncta(rng, light) if has_puncta else light
    mosaics = {
        scenes.landscape: 0.65,
        scenes.chart: 0.5,
        scenes.stars: 0.27,
        scenes.empty_field: 0.2,
    }
    mosaic = sensors.choose_mosaic(rng) if chance(rng, mosaics.get(scene, 0.05)) else None
    if mosaic is not None:
        light = sensors.through_mosaic(light, mosaic)
    elif not chance(rng, 0.5 if scene is scenes.speckle else 0.09):
        light = light[..., :1]
    elif chance(rng, 0.1):
        light = light[..., :2]
    full_well = np.inf
    if chance(rng, 0.35):
        full_well = np.quantile(light, 1 - between(rng, 1e-5, 0.01)) * rng.uniform(1, 1.5)
        full_well = max(
            full_well, np.median(light) + between(rng, 20, 300) * np.sqrt(np.median(light) + 20)
        )
        if scene is scenes.stars and light.shape[2] == 1 and chance(rng, 0.5):
            light = sensors.spill(light, 1.05 * full_well)
    clean, sigma = sensors.expose(rng, light)
    typical = float(np.median(sigma))
    if chance(rng, 0.5):  # defects are as bright wherever they lie, and must stand out from texture
        step = 1 if mosaic is None else len(mosaic)
        sigma = (
            max(typical, np.median(np.abs(clean[step:] - clean[:-step])) * rng.uniform(0, 1.5))
            + 0 * sigma
        )

    damaged, density = clean.copy(), 0.0
    has_overlay = mosaic is None and chance(rng, 0.65 if scene is scenes.speckle else 0.05)
    # Among drawn lines, as in a series of spectra, a straight line is more likely meant.
    has_bad_lines = scene is not scenes.series_of_spectra and not has_overlay
    if not chance(rng, 0.12):
        damaged = _with_defects(rng, clean, sigma, has_bad_lines)
    if scene in (scenes.radiograph, scenes.empty_field) and not has_puncta and chance(rng, 0.4):
        damaged += np.median(sigma) * damage.gamma_spots(rng, shape)[..., None]
    if mosaic is None and chance(rng, 0.025):
        rate, top = (
            between(rng, 0.02, 0.6),
            np.quantile(clean, 0.999) * between(rng, 1, 8) + 30 * typical,
        )
        damaged, density = (
            damage.impulses(rng, damaged, rate, min(clean.min(), 0), top),
            rate / DENSE,
        )
    pair = sensors.digitise(rng, np.array([damaged, clean]), typical, full_well)
    if has_overlay:
        drawn = sensors.with_overlay(rng, pair[1])
        pair = np.array(
            [drawn + (pair[0] - pair[1]) * ((drawn == pair[1]) | chance(rng, 0.6)), drawn]
        )
        pair = pair.clip(drawn.min(), drawn.max()) if chance(rng, 0.6) else pair
    if chance(rng, 0.14):
        pair = sensors.with_gap(rng, pair)
    is_named = mosaic is not None and (len(mosaic) == 4 or chance(rng, 0.5))
    return Frame(pair[0], pair[1], mosaic if is_named else None, density)


def _with_defects(rng: Random, clean: Array, sigma: Array, has_bad_lines: bool) -> Array:
    damaged, (rows, columns) = clean.copy(), clean.shape[:2]
    for defect, chances in damage.DEFECTS.items():
        for sign, likelihood in zip((1, -1), chances, strict=True):
            if not chance(rng, likelihood) or (defect is damage.lines and not has_bad_lines):
                continue
            added = defect(rng, (rows, columns))
            added = (added.T if chance(rng, 0.5) else added)[..., None] * in_channels(
                rng, clean.shape
            )
            is_whole = defect in (damage.lines, damage.lattice, damage.blobs)
            if (is_whole or (sign < 0 and defect is damage.lone_pixels)) and chance(rng, 0.5):
                is_hit = added > (0 if is_whole else added.max() / 8)
                damaged = np.where(
                    is_hit, _wrong_reading(rng, clean, float(np.median(sigma)), sign), damaged
                )
            else:
                damaged += sign * added * sigma
    return damaged


def _wrong_reading(rng: Random, clean: Array, sigma: float, sign: int) -> Array:
    """Of pixels that are stuck beyond the scene or within its range, or have the wrong gain."""
    way = pick(rng, {"beyond": 5, "within": 2.5, "gain": 2.5})
    if way == "gain":
        return np.asarray(clean * (1 + sign * rng.uniform(0.1, 0.9)))
    low, high = np.quantile(clean, [0.002, 0.998])
    if way == "within":
        return np.asarray(
            rng.uniform(low, high) + normal(rng, clean.shape) * sigma * rng.integers(2)
        )
    if sign > 0:
        return np.asarray(high + sigma * between(rng, 5, 300))
    return np.asarray(min(0, low) - sigma * rng.choice([0, between(rng, 1, 100)]))


def in_channels(rng: Random, shape: tuple[int, ...]) -> Array:
    """Which channels a kind of defect strikes: all, one, or one for each area."""
    channels, way = shape[2], rng.integers(3)
    if channels == 1 or way == 0:
        return np.ones(channels, np.float32)
    areas = rng.integers(
        channels, size=(1, 1) if way == 1 else (shape[0] // 16 + 1, shape[1] // 16 + 1)
    )
    chosen = areas.repeat(shape[0] if way == 1 else 16, 0).repeat(shape[1] if way == 1 else 16, 1)
    return np.asarray(chosen[: shape[0], : shape[1], None] == np.arange(channels))


def spectrum_frame(rng: Random, _shape: Shape) -> Frame:
    shape = (1, 768)  # only its start is judged, but all of it is surveyed
    clean, sigma = sensors.expose(rng, scenes.spectrum(rng, shape)[..., :1])
    typical, damaged = float(np.median(sigma)), clean.copy()
    for sign, likelihood in ((1, 0.8), (-1, 0.2)):
        damaged += sign * chance(rng, likelihood) * damage.spikes(rng, shape)[..., None] * sigma
    full_well = (
        np.inf
        if chance(rng, 0.9)
        else max(clean.max() * rng.uniform(0.3, 1), np.median(clean) + 30 * typical)
    )
    pair = sensors.digitise(rng, np.array([damaged, clean]), typical, full_well)
    return Frame(pair[0], pair[1])
