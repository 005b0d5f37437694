"""Frames of the scenes and defects that are most easily confused."""

import numpy as np

from training import damage, pictures, scenes, sensors
from training.frames import Frame, in_channels
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    blur,
    chance,
    grid,
    how_many,
    normal,
    pick,
    rough_field,
    scatter,
    smooth_field,
)


def beads(rng: Random, shape: Shape) -> Array:
    """Round spots that are much alike, on a bare or a cloudy ground."""
    base, count = between(rng, 5, 3000), how_many(rng, shape, 1, 30)
    places = scenes.anywhere(rng, shape, count)
    peaks = base**0.5 * between(rng, 4, 300) * between(rng, 1, between(rng, 1.01, 6), count)
    spots = np.zeros((*shape, 3), np.float32)
    spots[tuple(places.astype(int).clip(0, np.subtract(shape, 1)).T)] = peaks[:, None]
    sigma = between(rng, 0.7, 1.8)
    spots = (
        blur(spots, sigma) * 6 * sigma**2
        if chance(rng, 0.4)
        else scenes.points(rng, shape, places, peaks, 2.2 * sigma)
    )
    clouds = np.exp(rough_field(rng, shape, 2) * between(rng, 0.01, 0.3) * chance(rng, 0.5))
    return np.asarray(base * clouds[..., None] + spots)


def faint_puncta(rng: Random, shape: Shape) -> Array:
    base, count = between(rng, 100, 5000), how_many(rng, shape, 4, 50)
    peaks = base**0.5 * between(rng, 3, 40, count)
    spots = scenes.points(
        rng, shape, scenes.anywhere(rng, shape, count), peaks, between(rng, 1.6, 3)
    )
    return np.asarray(
        base * np.exp(rough_field(rng, shape, 1.5) * between(rng, 0.02, 0.3))[..., None] + spots
    )


def crowded_stars(rng: Random, shape: Shape) -> Array:
    sky, count = between(rng, 10, 1000), how_many(rng, shape, 30, 300)
    peaks = (between(rng, 3, 30) * rng.random(count) ** -rng.uniform(1, 1.8)).clip(max=3e4)
    places = scenes.anywhere(rng, shape, count)
    return np.asarray(
        sky + sky**0.5 * scenes.points(rng, shape, places, peaks, between(rng, 1.8, 3.5))
    )


def sharp_stars(rng: Random, shape: Shape) -> Array:
    sky, count = between(rng, 10, 3000), how_many(rng, shape, 2, 50)
    peaks = sky**0.5 * between(rng, 5, between(rng, 50, 3000), count)
    places = scenes.anywhere(rng, shape, count)
    return np.asarray(sky + scenes.points(rng, shape, places, peaks, between(rng, 0.75, 1.7)))


def slit_images(rng: Random, shape: Shape) -> Array:
    """Bright lamp lines with flat tops, nearly along the columns."""
    rows, columns = grid(shape)
    steps = np.arange(0, shape[1] + 8, 0.125)
    profile = scenes.through_slit(rng, steps, int(rng.integers(3, 12)))
    light = np.interp(columns + 4 + rows * rng.normal(0, between(rng, 1e-4, 0.02)), steps, profile)
    dust = 1 + blur(rng.normal(0, between(rng, 0.003, 0.05), (shape[0], 1)), between(rng, 0.4, 3))
    return scenes.tinted(rng, light * dust * between(rng, 10, 2000))


def narrow_lines(rng: Random, shape: Shape) -> Array:
    """About two pixels wide, and exactly along the columns or a diagonal."""
    rows, columns = grid(shape)
    slant = rng.choice([0, 0, 0, 1, rng.uniform(0, 1)])
    steps = np.arange(0, 2 * shape[1], 0.125)
    profile = scenes.lines_of(rng, steps, rng.integers(5, 25), between(rng, 1.7, 3))
    return scenes.tinted(
        rng,
        np.interp((columns + slant * rows) / np.hypot(1, slant), steps, profile)
        * between(rng, 10, 500),
    )


def grainy_rings(rng: Random, shape: Shape) -> Array:
    """On a detector that counts photons, where one grain may light a single pixel of its ring."""
    rows, columns = grid(shape)
    centre = rng.normal(shape[0] / 2, between(rng, 60, 600), 2)
    radius = np.hypot(rows - centre[0], columns - centre[1])
    light = 1 + smooth_field(rng, shape, 2)
    for ring in rng.uniform(radius.min(), radius.max(), rng.integers(1, 6)):
        band = np.exp(-0.5 * (((radius - ring) / between(rng, 0.3, 0.8)) ** 2).clip(max=60))
        grains = (rng.random(shape) ** -rng.uniform(0.4, 1.2)).clip(max=1000)
        light += blur(band * grains, rng.uniform(0.2, 0.42)) * between(rng, 0.5, 50)
    return scenes.tinted(rng, light * between(rng, 1, 1000))


def mottled_radiograph(rng: Random, shape: Shape) -> Array:
    mottle = rough_field(rng, shape, between(rng, 0.8, 3)) * between(rng, 0.003, 0.08)
    return np.asarray(scenes.radiograph(rng, shape) * np.exp(mottle[..., None]))


def plateaus(rng: Random, shape: Shape) -> Array:
    """Evenly lit areas beside far brighter ones, as behind a mask."""
    levels = between(rng, 5, 5e4, 3)[pictures.classes(rng, shape, 3)]
    return scenes.tinted(rng, blur(levels, between(rng, 0.1, 1.5)))


def strays_or_warm_pixels(rng: Random, shape: Shape) -> Frame:
    """On a blank frame. Stray counts all have one height after calibration, and warm pixels not."""
    size = (*shape, rng.choice([1, 1, 1, 3]))
    is_hit = rng.random(size) < between(rng, 3e-4, 0.05)
    heights = is_hit * rng.uniform(rng.uniform(0, 6), between(rng, 9, 40), size)
    if chance(rng, 0.55):
        clean = normal(rng, size) + between(rng, 0.1, 3) * smooth_field(rng, shape, 2)[..., None]
        return Frame(*(np.array([clean + heights, clean]) * between(rng, 2, 30) + 1000), care=0.5)
    clean = np.rint(normal(rng, size) * between(rng, 0.13, 0.45) + rng.normal(0, 0.1))
    clean = rng.poisson(between(rng, 0.003, 0.2), size) if chance(rng, 0.3) else clean
    damaged = clean + np.rint(heights * (heights > 4) * (rng.random(size) < 0.2)) * chance(rng, 0.4)
    pair = np.array([damaged, clean]) + between(rng, 1, 1000)
    return Frame(*(sensors.calibrate(rng, pair, 0.5) if chance(rng, 0.8) else pair))


def even_hot_pixels(rng: Random, shape: Shape) -> Frame:
    """All of one height on a blank frame, as stray counts are, but higher or fewer."""
    clean = sensors.expose(rng, scenes.empty_field(rng, shape)[..., :1] + between(rng, 10, 3000))[0]
    is_hit = scatter(rng, shape, np.ones(how_many(rng, shape, 1, 25)))[..., None]
    height = np.diff(clean, axis=0).std() * between(rng, 20, 3000) * rng.choice([1, 1, 1, -1])
    pair = np.array([clean + is_hit * height, clean])
    return Frame(*(pair.round() if chance(rng, 0.7) else pair), urgency=3)


def screen_capture(rng: Random, shape: Shape) -> Frame:
    """Of an instrument, which draws text and marks on and beside its picture."""
    scene = pick(rng, {scenes.speckle: 2, scenes.radiograph: 1, scenes.texture: 1})
    light = scene(rng, shape)[..., :1].repeat(rng.choice([1, 3, 3]), 2)
    clean = sensors.with_overlay(rng, light * between(rng, 60, 250) / light.max())
    clean[:, : rng.integers(shape[1]) * chance(rng, 0.6)] = 0
    ink = np.maximum(pictures.symbols(rng, shape), pictures.lettering(rng, shape, rng.integers(3)))
    clean = (clean + ink[..., None] * (rng.uniform(150, 350) - clean)).clip(0, 255).round()
    damaged = clean.copy()
    for defect, likelihood in _SHARP.items():
        added = defect(rng, shape)[..., None] * in_channels(rng, clean.shape)
        damaged += chance(rng, likelihood) * added * between(rng, 1, 6)
    return Frame(damaged.clip(0, 255).round(), clean, care=1.5)


def stuck_lattice(rng: Random, shape: Shape) -> Frame:
    """Blind pixels in a pattern, which are many, and still no impulses."""
    scene = pick(rng, {scenes.radiograph: 2, scenes.texture: 1, scenes.landscape: 1})
    clean, sigma = sensors.expose(rng, scene(rng, shape)[..., :1])
    lone = damage.lone_pixels(rng, shape)[..., None] * sigma * rng.integers(-1, 2)
    level = rng.choice([0, clean.min() - np.ptp(clean) * between(rng, 0.1, 20), 2 * clean.max()])
    return Frame(np.where(damage.lattice(rng, shape)[..., None] > 0, level, clean + lone), clean)


def large_gamma_spots(rng: Random, shape: Shape) -> Array:
    """A shower, with the few hits that it takes to light up a scintillator's whole thickness."""
    flashes = scatter(rng, shape, between(rng, 100, 8000, rng.integers(1, 6)))
    return damage.gamma_spots(rng, shape) + blur(flashes, rng.uniform(0.6, 1.1))


def dark(rng: Random, shape: Shape) -> Array:
    return np.full((*shape, 3), between(rng, 0.01, 30))


_SHARP = {damage.lone_pixels: 0.6, damage.clusters: 0.4, damage.tracks: 0.4}
# Each scene has its share, and the chance of each defect in it.
DRILLS = {
    beads: (1.5, {damage.lone_pixels: 0.4, damage.clusters: 0.2, damage.tracks: 0.2}),
    faint_puncta: (1.5, _SHARP),
    sharp_stars: (1.3, {defect: odds * 0.5 for defect, odds in _SHARP.items()}),
    crowded_stars: (1.8, _SHARP | {damage.hits: 0.6, damage.tracks: 0.6, damage.gamma_spots: 0.1}),
    slit_images: (1.3, _SHARP),
    narrow_lines: (1.3, {damage.lines: 0.6, damage.lone_pixels: 0.3}),
    scenes.radiograph: (1.6, {large_gamma_spots: 0.9, damage.lone_pixels: 0.5, damage.lines: 0.2}),
    mottled_radiograph: (
        1.8,
        {large_gamma_spots: 0.85, damage.lone_pixels: 0.5, damage.lines: 0.3},
    ),
    plateaus: (0.6, _SHARP | {damage.lone_pixels: 0.8}),
    grainy_rings: (1.6, _SHARP),
    dark: (1.3, {damage.hits: 0.55, damage.tracks: 0.3, damage.lone_pixels: 0.2}),
}


def swamped(rng: Random, shape: Shape) -> Frame:
    """Impulses in nearly all of a picture, or in half of a part of a frame."""
    if chance(rng, 0.5):
        clean = pictures.photograph(rng, shape)[..., : rng.choice([1, 3])].round()
        is_hit = rng.random(clean.shape) < rng.uniform(0.4, 0.9)
        damaged = np.where(is_hit, 255 * rng.random(clean.shape).round(rng.choice([0, 2])), clean)
    else:
        clean = sensors.expose(rng, scenes.empty_field(rng, shape)[..., :1])[0]
        damaged, corner = clean.copy(), (slice(rng.integers(32, 90)),) * 2
        top = clean.max() + np.ptp(clean) * between(rng, 3, 30)
        damaged[corner] = damage.impulses(
            rng, clean[corner], rng.uniform(0.25, 0.6), min(clean.min(), 0), top
        )
    return Frame(damaged, clean, density=100)


def drill(rng: Random, shape: Shape) -> Frame:
    scene = pick(rng, {scene: share for scene, (share, _) in DRILLS.items()})
    light = scene(rng, shape)
    mosaic = (
        sensors.choose_mosaic(rng) if scene in (beads, faint_puncta) and chance(rng, 0.3) else None
    )
    light = (
        light[..., :1]
        if mosaic is None
        else sensors.through_mosaic(light * rng.uniform(0.4, 1, 3), mosaic)
    )
    clean, sigma = sensors.expose(rng, light)
    typical, damaged = float(np.median(sigma)), clean.copy()
    for defect, likelihood in DRILLS[scene][1].items():
        if chance(rng, likelihood):
            damaged += defect(rng, shape)[..., None] * (sigma if chance(rng, 0.3) else typical)
    full_well = np.inf
    if chance(
        rng, 0.6 if scene is slit_images else 0.25
    ):  # also only just, so that the noise decides
        top = np.quantile(light, 0.995) * rng.choice(
            [between(rng, 0.1, 1), rng.uniform(0.93, 1.01)]
        )
        full_well = max(top, np.median(light) + 100 * typical)
    pair = sensors.digitise(rng, np.array([damaged, clean]), typical, full_well)
    return Frame(pair[0], pair[1], mosaic, care=2 if scene in (grainy_rings, narrow_lines) else 1)


def coarse_counts(rng: Random, shape: Shape) -> Frame:
    """Sparse photons, or noise under one count, where a count or two more is no defect."""
    scene = pick(rng, {dark: 6, scenes.stars: 2, scenes.texture: 1, scenes.rings: 1, beads: 0.5})
    light = scene(rng, shape)[..., : rng.choice([1, 1, 3])].clip(0)
    light = (light / (np.median(light) + 1e-6)).clip(max=1e6)
    if chance(rng, 0.5):
        clean = rng.poisson(light * between(rng, 5e-4, 2)).astype(np.float32)
        if chance(rng, 0.12):  # a pixel that only tells whether a photon came
            return Frame(clean.clip(max=1), clean.clip(max=1))
    else:
        level = (
            light * between(rng, 0.02, 2) + smooth_field(rng, shape, 2)[..., None] * rng.random()
        )
        clean = level + normal(rng, light.shape) * np.hypot(between(rng, 0.1, 0.8), level**0.5 / 4)
        clean += rng.random()
    damaged = clean.copy()
    for defect, likelihood in {
        damage.lone_pixels: 0.35,
        damage.hits: 0.45,
        damage.tracks: 0.2,
    }.items():
        if chance(rng, likelihood):
            damaged += defect(rng, shape)[..., None] * between(rng, 0.4, 1.2)
    pair = np.rint([damaged, clean]) + rng.choice([0, between(rng, 10, 2000)])
    return Frame(*(sensors.calibrate(rng, pair, 1) if chance(rng, 0.4) else pair))
