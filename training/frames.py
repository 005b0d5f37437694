"""Whole simulated frames: a scene, a sensor and damage, each drawn at random."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from training import damage, pictures, scenes, sensors
from training.tools import (
    Array,
    Random,
    Shape,
    between,
    blur,
    chance,
    convolve,
    how_many,
    normal,
    pick,
    resize,
    scatter,
)

# From this share of the pixels on, impulses are for the Bayesian model: in pictures, and in frames.
DENSE_IN_PICTURES, DENSE_IN_FRAMES = 0.003, 0.02


class Frame(NamedTuple):
    damaged: Array
    """Rows x columns x channels, as is `clean`."""
    clean: Array
    mosaic: Array | None
    """None if the survey is to find out."""
    density: float
    """Of its impulses, over that from which they are dense."""
    kind: str
    care: float = 1
    """How much more than usual it matters to leave its good values alone."""
    is_screened: bool = True


def simulate(rng: Random) -> Frame:
    side = pick(rng, {128: 6, 192: 1, 96: 0.5})
    make = pick(
        rng, {instrument_frame: 7, picture: 3, demosaiced_picture: 0.8, spectrum_frame: 1.3}
    )
    frame = make(rng, (side, side))
    pair = np.array([frame.damaged, frame.clean], np.float32)
    if chance(rng, 0.5):
        pair = pair.swapaxes(1, 2)
        frame = frame._replace(mosaic=None if frame.mosaic is None else frame.mosaic.T)
    return frame._replace(damaged=pair[0], clean=pair[1])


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
    if scene is scenes.depth_map and chance(rng, 0.6):  # flying pixels, between two surfaces
        edges = np.abs(light - blur(light, 0.7)) > 10 * typical
        flies = edges & (rng.random(light.shape) < between(rng, 0.01, 0.1))
        damaged += flies * normal(rng, light.shape) * np.ptp(light) * between(rng, 0.05, 0.4)
    if mosaic is None and chance(rng, 0.025):
        rate, top = (
            between(rng, 0.02, 0.6),
            np.quantile(clean, 0.999) * between(rng, 1, 8) + 30 * typical,
        )
        damaged, density = (
            damage.impulses(rng, damaged, rate, min(clean.min(), 0), top),
            rate / DENSE_IN_FRAMES * 2,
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
    return Frame(pair[0], pair[1], mosaic if is_named else None, density, scene.__name__)


def _with_defects(rng: Random, clean: Array, sigma: Array, has_bad_lines: bool) -> Array:
    damaged, (rows, columns) = clean.copy(), clean.shape[:2]
    for defect, chances in damage.DEFECTS.items():
        for sign, likelihood in zip((1, -1), chances, strict=True):
            if not chance(rng, likelihood) or (defect is damage.lines and not has_bad_lines):
                continue
            added = defect(rng, (rows, columns))
            added = (added.T if chance(rng, 0.5) else added)[..., None] * _in_channels(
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


def _in_channels(rng: Random, shape: tuple[int, ...]) -> Array:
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
    shape = (1, 304)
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
    return Frame(pair[0], pair[1], None, 0, "spectrum")


HARMS = {
    "none": 4.2,
    "blemishes": 3.6,
    "impulses": 1.5,
    "jpeg": 0.6,
    "corner": 0.2,
    "enlarged": 0.2,
}
Sources = Mapping[Callable[[Random, Shape], Array], float]


def picture(
    rng: Random,
    shape: Shape,
    sources: Sources = pictures.PICTURES,
    harms: Mapping[str, float] = HARMS,
) -> Frame:
    source = pick(rng, sources)
    clean = source(rng, shape)
    for edit, likelihood in (
        (pictures.sharpened, 0.15),
        (pictures.grainy, 0.12),
        (pictures.softened, 0.07),
    ):
        clean = edit(rng, clean) if chance(rng, likelihood) else clean
    if chance(rng, 0.08):  # underexposed, or clipped at both ends
        clean = clean * between(rng, 0.2, 0.7) if chance(rng, 0.5) else clean * 2.2 - 110
    if is_grey := chance(rng, 0.4):
        clean = clean @ np.array([[0.299], [0.587], [0.114]])
    if chance(rng, 0.15):
        clean = pictures.as_jpeg(clean, int(rng.integers(50, 97)), chance(rng, 0.7))
    clean = clean.clip(0, 255).round().astype(np.float32)

    damaged, rate = clean, 0.0
    harm = pick(rng, harms)
    if harm == "blemishes" or (harm == "impulses" and chance(rng, 0.15)):
        damaged = _with_blemishes(
            rng,
            clean,
            is_drawn=source in (pictures.drawing, pictures.annotated_photograph, pictures.line_art),
        )
    if harm in ("impulses", "jpeg", "corner"):
        rate = between(
            rng, *{"impulses": (3e-4, 0.9), "jpeg": (0.003, 0.3), "corner": (0.05, 0.5)}[harm]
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
    if harm == "enlarged":
        part = slice(int(shape[0] / between(rng, 1.2, 2.2)))
        clean = clean[part, part]
        damaged = damage.impulses(rng, clean, between(rng, 0.003, 0.08), 0, 255)
        damaged, clean = resize(damaged, shape), resize(clean, shape)
    if source in (pictures.scanned_page, pictures.drawing, pictures.regions) and chance(rng, 0.3):
        damaged = _with_specks(rng, damaged, is_scanned=source is pictures.scanned_page)
    if harm == "jpeg":
        settings = int(rng.integers(65, 98)), chance(rng, 0.6)
        damaged, clean = (pictures.as_jpeg(each, *settings) for each in (damaged, clean))
    pair = np.array([damaged, clean]).clip(0, 255).round()
    if chance(rng, 0.06):
        pair[:, : rng.integers(2, 40)] = rng.choice([0, 128, 255])
    # A large image may show the survey nothing of a noisy corner, so that one counts for neither.
    density = 1 if harm == "corner" else rate / DENSE_IN_PICTURES
    # Most pictures are clean, and in grey their glints are hardest to tell from defects.
    return Frame(pair[0], pair[1], None, density, source.__name__, 3 if is_grey else 1.2)


def _with_blemishes(rng: Random, clean: Array, is_drawn: bool) -> Array:
    shape, damaged = (clean.shape[0], clean.shape[1]), clean.copy()
    kinds = {"hot": 4, "dust": 2.5, "lines": 1.5, "spread": 1.5, "clusters": 0.6, "soft": 0.45}
    for kind in {pick(rng, kinds) for _ in range(rng.choice([1, 1, 2]))}:
        channels = _in_channels(rng, clean.shape)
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
        elif kind == "soft" and not is_drawn:
            damaged += damage.soft_specks(rng, shape)[..., None] * (shade - damaged)
    return damaged


def _with_specks(rng: Random, page: Array, is_scanned: bool) -> Array:
    """Of the page's own ink or paper. A scanner blurs them as it does the text."""
    shape = (page.shape[0], page.shape[1])
    cover = scatter(rng, shape, np.ones(how_many(rng, shape, 3, 40)))
    if not is_scanned:
        return np.where(cover[..., None] > 0, page.min((0, 1)) + page.max((0, 1)) - page, page)
    cover = blur(np.maximum(cover, damage.clusters(rng, shape) > 3), rng.uniform(0.3, 0.7))
    return np.asarray(page * (1 - rng.uniform(0.5, 0.9) * cover[..., None]))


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
    return Frame(pair[0].round(), pair[1].round(), None, 0, "demosaiced")
