"""What instruments look at. A scene is light in photons, as rows x columns x 3 colours."""

import numpy as np
from scipy.special import erf

from training import pictures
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
    normal,
    rough_field,
    smooth_field,
)


def tinted(rng: Random, plane: Array) -> Array:
    return plane[..., None] * rng.uniform(0.35, 1, 3).astype(np.float32)


def points(rng: Random, shape: Shape, places: Array, peaks: Array, width: float) -> Array:
    """Point sources through one lens, with its wings, coma, speckles and spikes."""
    sigma = width / 2.355 * between(rng, 1, 1 + between(rng, 0.02, 0.5), (len(peaks), 1))
    stretch = between(rng, 1, 1.15 if chance(rng, 0.75) else 2)
    # Each part has a height, a place, and sigmas down and across as multiples of the core's.
    parts = [(1.0, 0.0, 0.0, stretch, 1.0)]
    if chance(rng, 0.75):
        wing, coma = rng.uniform(1.6, 3), rng.normal(0, 0.2 * width * chance(rng, 0.5), 2)
        parts.append((between(rng, 0.01, 0.3), coma[0], coma[1], wing, wing))
        parts.append((between(rng, 2e-4, 0.015), 0, 0, 3 * wing, 3 * wing))
    if chance(rng, 0.25):
        radius = width * rng.uniform(1.3, 2.5) * rng.choice([1, 1, 1, 2], 7)
        for y, x in (radius * [f(rng.uniform(0, 1, 7) + np.arange(7)) for f in (np.sin, np.cos)]).T:
            parts.append((between(rng, 0.003, 0.05), y, x, 1, 1))
    if chance(rng, 0.15):
        spike, length = between(rng, 3e-4, 0.01), rng.uniform(5, 20)
        parts += [(spike, 0, 0, length, 1), (spike, 0, 0, 1, length)]
    integrates = chance(rng, 0.75)

    def profile(axis: int, shift: float, factor: float) -> Array:
        edges = np.arange(shape[axis] + 1, dtype=np.float32) - 0.5
        distance = ((edges - places[:, axis, None] - shift) / (sigma * factor * 1.414)).astype("f4")
        if integrates and factor < 1.6:
            return np.asarray(np.diff(erf(distance)) * (sigma * factor * 1.253).astype("f4"))
        return np.asarray(np.exp(-((distance[:, 1:] + distance[:, :-1]) ** 2 / 4).clip(max=30)))

    colours = peaks[:, None] * between(rng, 1, rng.uniform(1.1, 3), (len(peaks), 3)) ** -1
    light = np.zeros((3, *shape), np.float32)
    for number, (height, y, x, tall, broad) in enumerate(parts):
        down = profile(0, y, tall).T[None] * (height * colours.T[:, None]).astype(np.float32)
        light += down @ profile(1, x, broad)
        if number == 0 and chance(rng, 0.15):  # trailed or astigmatic along a diagonal
            smear = np.diag([rng.uniform(0, 0.6), 1, rng.uniform(0, 0.6)])
            light = np.stack([convolve(plane, smear / smear.sum()) for plane in light])
    return np.moveaxis(light, 0, -1)


def anywhere(rng: Random, shape: Shape, count: int) -> Array:
    return rng.uniform(-2, np.add(shape, 1), (count, 2))


def stars(rng: Random, shape: Shape) -> Array:
    sky, count = between(rng, 0.2, 5000), how_many(rng, shape, 0.5, 200)
    peaks = 3 * rng.random(count) ** -rng.uniform(0.7, 2.2)
    if chance(rng, 0.3):
        peaks = between(rng, 10, between(rng, 30, 3000), count) * between(rng, 1, 20)
    width = between(rng, 0.7, 1.5) if chance(rng, 0.25) else between(rng, 1.4, 5)
    light = points(rng, shape, anywhere(rng, shape, count), peaks.clip(max=1e5), width)
    if chance(rng, 0.3):  # galaxies
        few = how_many(rng, shape, 0.3, 6)
        light += points(rng, shape, anywhere(rng, shape, few), between(rng, 3, 300, few), 3 * width)
    glow = 1 + between(rng, 0.01, 4) * smooth_field(rng, shape, rng.integers(2, 12)) ** 3
    return np.asarray(tinted(rng, sky * glow) + light * np.sqrt(sky + 9))


def rings(rng: Random, shape: Shape) -> Array:
    """Powder diffraction: smooth, grainy, or broken into the spots of single grains."""
    rows, columns = grid(shape)
    centre = rng.normal(shape[0] / 2, between(rng, 20, 600), 2)
    radius = np.hypot(rows - centre[0], columns - centre[1])
    width = between(rng, 0.3, 0.9) if chance(rng, 0.65) else between(rng, 1, 4)
    steps = np.arange(radius.min(), radius.max() + 1, 0.1)
    radii = rng.uniform(steps[0], steps[-1], (rng.integers(1, 10), 1))
    bands = between(rng, 0.5, 300, radii.shape) * np.exp(-0.5 * ((steps - radii) / width) ** 2)
    bands += (
        rng.uniform(0, 0.05)
        * bands.max(1, keepdims=True)
        / (1 + ((steps - radii) / width / 2) ** 2)
    )
    light = bands.sum(0)[((radius - steps[0]) * 10).astype(int)]
    grain = blur(normal(rng, shape), between(rng, 0.25, 1.5))
    light = light * np.exp(grain / grain.std() * between(rng, 0.03, 1.2))
    light = tinted(rng, light + 1 + smooth_field(rng, shape, 3))
    if chance(rng, 0.7):
        nearness = (np.abs(radius[..., None] - radii.ravel()) < 0.7 * width + 0.2).any(-1)
        places = rng.permutation(np.argwhere(nearness))[: how_many(rng, shape, 1, 100)]
        peaks = between(rng, 1, 100) * rng.random(len(places)) ** -rng.uniform(0.6, 1.5)
        places = places + rng.uniform(-0.5, 0.5, places.shape)
        light += points(rng, shape, places, peaks.clip(max=3e4), width * rng.uniform(1.7, 3))
    return np.asarray(light * between(rng, 0.3, 1000))


def lines_of(rng: Random, steps: Array, count: int, width: float) -> Array:
    """Emission lines at `steps`, Gaussian, flat-topped or Lorentzian, on a continuum of 1."""
    centres = rng.uniform(steps[0], steps[-1], (count, 1))
    widths = width * between(rng, 1, rng.choice([1.15, 1.15, 3]), centres.shape)
    distance = np.abs(2 * (steps - centres) / widths)
    wings = rng.choice([0, between(rng, 0.002, 0.1), 1])
    # Optics blur even the sides of a flat top, so a narrow line has none.
    flatness = min(rng.choice([2, 2, 2, 3, 6]), max(width * 0.7, 2))
    core = 0.5 ** (distance**flatness).clip(max=60)
    shapes = (1 - wings) * core + wings / (1 + distance**2)
    heights = between(rng, 0.1, between(rng, 3, 5000), centres.shape)
    if chance(rng, 0.15):  # absorption
        return np.asarray(np.exp(-(heights.clip(max=3) * shapes).sum(0)))
    return np.asarray(1 + (heights * shapes).sum(0))


def through_slit(rng: Random, steps: Array, count: int) -> Array:
    """Lines with flat tops and steep sides, as images of a slit, and some far brighter."""
    slit = np.ones((1, int(between(rng, 2.8, 9) / (steps[1] - steps[0]))))
    lines = lines_of(rng, steps, count, between(rng, 0.8, 2.2))
    return convolve(lines[None] ** rng.uniform(1, 1.7), slit / slit.size)[0]


def slit_spectrum(rng: Random, shape: Shape) -> Array:
    """Lamp or sky lines across a slit, with traces or echelle orders along it."""
    rows, columns = grid(shape)
    steps = np.arange(0, shape[1] + 64, 0.125)
    profile = lines_of(rng, steps, int(between(rng, 1, 30)), between(rng, 1.4, 7))
    tilt, bend = rng.normal(0, between(rng, 0.001, 0.1)), rng.normal(0, 2e-4)
    light = np.interp(columns + 32 + tilt * rows + bend * rows**2, steps, profile)
    across = rows - rng.normal(0, between(rng, 0.003, 0.15)) * columns
    if chance(rng, 0.4):
        period, width = between(rng, 5, 50), between(rng, 0.7, 4)
        offset = (across + rng.uniform(0, 50)) % period - period / 2
        order = np.exp(-0.5 * (np.abs(offset / width) ** rng.choice([2, 2, 6])).clip(max=60))
        light = light ** rng.choice([0.2, 1]) * order * between(rng, 1, 300) + 0.3
    for _ in range(rng.integers(3)):
        distance = (across - rng.uniform(0, shape[0])) / rng.uniform(0.7, 3)
        light = light + between(rng, 1, 100) * np.exp(-0.5 * (distance**2).clip(max=60))
    return tinted(rng, light * between(rng, 0.5, 1000))


def series_of_spectra(rng: Random, shape: Shape) -> Array:
    """One to a row, as in a Raman map. A row that is unlike the rest is data."""
    steps, light = np.arange(shape[1], dtype=float), np.zeros(shape)
    for _ in range(rng.integers(1, 4)):
        amounts = blur(normal(rng, (shape[0], 1)), between(rng, 0.2, 6))
        amounts = np.exp(amounts / amounts.std() * between(rng, 0.05, 1.2))
        amounts *= np.where(rng.random(amounts.shape) < 0.02, between(rng, 0.3, 5), 1)
        spectrum = lines_of(rng, steps, rng.integers(1, 8), between(rng, 2, 14)) ** 0.6
        light += amounts * spectrum * (0.3 + smooth_field(rng, shape, 3)[0])
    return tinted(rng, (light + rng.uniform(0, 3)) * between(rng, 5, 2000))


def spectrum(rng: Random, shape: Shape) -> Array:
    """Of one axis."""
    steps, count = np.arange(shape[1], dtype=float), int(between(rng, 2, 45))
    if chance(rng, 0.35):
        light = through_slit(rng, np.arange(0, shape[1], 0.25), count)[::4]
    else:
        light = lines_of(rng, steps, count, between(rng, 1.7, 7 if chance(rng, 0.75) else 30))
    light = light + between(rng, 0.01, 5) * smooth_field(rng, (2, shape[1]), rng.integers(2, 12))[0]
    return tinted(rng, light[None] * between(rng, 1, 3000))


def radiograph(rng: Random, shape: Shape) -> Array:
    depth = rng.random() * smooth_field(rng, shape, 3)
    for _ in range(rng.integers(1, 4)):
        field = smooth_field(rng, shape, rng.integers(2, 9)) - rng.uniform(0.3, 0.9)
        body = field > 0 if chance(rng, 0.5) else np.sqrt(field.clip(0)) * 2
        depth = depth + rng.uniform(0, 2) * blur(body, between(rng, 0.6, 6))
    if chance(rng, 0.25):  # wires, vessels or the traces of a sinogram
        depth = depth + rng.uniform(-1, 2) * blur(
            pictures.strokes(rng, shape), between(rng, 0.8, 4)
        )
    return tinted(rng, np.exp(-depth) * between(rng, 0.03, 5e4))


def texture(rng: Random, shape: Shape) -> Array:
    """Cells, terrain and clouds: a skewed random field."""
    field = rough_field(rng, shape, between(rng, 0.55, 2))
    light = tinted(rng, np.exp(field * between(rng, 0.02, 1.1)))
    if chance(rng, 0.2):  # channels with little in common, such as stains or a vector field
        light[..., 1] = np.exp(rough_field(rng, shape, 1.5) * 0.5)
    if chance(rng, 0.2):  # filaments
        light += tinted(rng, blur(pictures.strokes(rng, shape), between(rng, 0.7, 1.5))) * between(
            rng, 1, 30
        )
    return np.asarray(light * between(rng, 0.2, 1e4))


def speckle(rng: Random, shape: Shape) -> Array:
    """Of ultrasound, radar or a laser."""
    size, aspect = between(rng, 0.6, 1.6), between(rng, 1, 3)
    power = sum(blur(normal(rng, shape), size * aspect, size) ** 2 for _ in range(2))
    echo = np.exp(rough_field(rng, shape, 3) * rng.uniform(0.2, 1.2))
    light = np.asarray(echo * power / np.mean(power)) ** rng.choice([0.3, 0.5, 1])
    return np.repeat(light[..., None], 3, 2) * between(rng, 100, 1e5)


def empty_field(rng: Random, shape: Shape) -> Array:
    """A dark, a flat or a bare sky."""
    slope = between(rng, 0.001, 1) * smooth_field(rng, shape, rng.integers(2, 5))
    return tinted(rng, (1 + slope) * between(rng, 0.01, 2e4))


def chart(rng: Random, shape: Shape) -> Array:
    ink = pictures.lettering(rng, shape, rng.integers(2, 14))
    if chance(rng, 0.3):  # a zone plate or a ruling, up to the finest that the pixels resolve
        rows, columns = grid(shape)
        radius = np.hypot(
            rows - rng.uniform(0, 99), (columns - rng.uniform(0, 99)) * rng.integers(2)
        )
        waves = np.sin(radius ** rng.uniform(1, 1.2) * between(rng, 0.3, 1.5)) > 0
        ink = np.where(smooth_field(rng, shape, 3) > 0.6, waves, ink)
    ink = blur(ink, rng.uniform(0.45, 1.3))
    shade = between(rng, 0.02, 0.5) + (ink if chance(rng, 0.4) else 1 - ink)
    return tinted(rng, shade * between(rng, 50, 5e4))


def landscape(rng: Random, shape: Shape) -> Array:
    """A photograph's scene, as a camera's sensor or a satellite's sees it."""
    scene = (pictures.photograph(rng, shape) / 255) ** rng.uniform(1, 2.4)
    scene = blur(scene, rng.uniform(0.3, 1)) if chance(rng, 0.5) else scene
    return np.asarray((scene + 0.002) * rng.uniform(0.4, 1, 3) * between(rng, 20, 2e5))


def with_puncta(rng: Random, light: Array) -> Array:
    """Fluorescent spots, glints and Bragg spots on any other scene."""
    shape = (light.shape[0], light.shape[1])
    count, base = how_many(rng, shape, 0.5, 60), float(np.median(light)) + 3
    peaks = between(rng, 1, between(rng, 3, 100), count) * between(
        rng, 2 * base**0.5, 2 * base + 20
    )
    places = anywhere(rng, shape, count)
    if chance(rng, 0.2):  # beads or a test target: all alike, and perhaps on the pixels' centres
        peaks, places = peaks[:1].repeat(count), places.round() if chance(rng, 0.6) else places
    return light + points(rng, shape, places, peaks, between(rng, 1.3, 4))


SCENES = {
    stars: 7.5,
    rings: 3.2,
    slit_spectrum: 2.6,
    series_of_spectra: 0.8,
    radiograph: 3.3,
    texture: 2.6,
    speckle: 0.9,
    empty_field: 1.6,
    chart: 1,
    landscape: 2.5,
}
