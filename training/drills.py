"""Frames for the last stage of training: the scenes and defects that are most easily confused."""

import numpy as np

from training import damage, frames, pictures, scenes, sensors
from training.frames import Frame
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    blur,
    chance,
    convolve,
    grid,
    how_many,
    pick,
    rough_field,
    scatter,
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
    lines = scenes.lines_of(rng, steps, rng.integers(3, 12), between(rng, 0.6, 2))
    slit = np.ones((1, int(8 * between(rng, 2.5, 8))))
    profile = convolve(lines[None], slit / slit.size)[0]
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
    narrow_lines: (0.7, {damage.lines: 0.6, damage.lone_pixels: 0.3}),
    scenes.radiograph: (1.6, {large_gamma_spots: 0.9, damage.lone_pixels: 0.5, damage.lines: 0.2}),
    dark: (1.3, {damage.hits: 0.55, damage.tracks: 0.3, damage.lone_pixels: 0.2}),
}


_PICTURES = {
    pictures.glossy: 3,
    pictures.photograph: 3.5,
    pictures.line_art: 1.5,
    pictures.drawing: 1.7,
    pictures.night_sky: 0.3,
}
_HARMS = {"none": 3, "blemishes": 3.5, "impulses": 2.7, "jpeg": 1}


def drill(rng: Random) -> Frame:
    shape, form = (
        (128, 128),
        pick(rng, {"frame": 3.6, "picture": 3.8, "spectrum": 2.4, "swamped": 0.2}),
    )
    if form == "picture":
        return frames.picture(rng, shape, _PICTURES, _HARMS)
    if form == "spectrum":
        # The library screens no spectrum, so the judge must know all their candidates.
        return frames.spectrum_frame(rng, shape)._replace(is_screened=False)
    return _swamped(rng, shape) if form == "swamped" else _frame(rng, shape)


def _swamped(rng: Random, shape: Shape) -> Frame:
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
    return Frame(damaged.astype(np.float32), clean.astype(np.float32), None, 100, "swamped")


def _frame(rng: Random, shape: Shape) -> Frame:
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
    pair = sensors.digitise(rng, np.array([damaged, clean]), typical, full_well).astype(np.float32)
    return Frame(pair[0], pair[1], mosaic, 0, scene.__name__)
