"""Damages 8-bit pictures in known ways, and makes clean ones that only look damaged.

Images are rows x columns x channels. A function that damages one takes a random generator, which
draws whatever the caller leaves open from a wide range.
"""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

from . import Array, Random

CROSS = np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) / 4
TENT = np.outer([1, 2, 1], [1, 2, 1]) / 4
KINDS_OF_SPECK = ("salt and pepper", "black and white", "random")


def to_bytes(levels: Array) -> Array:
    return np.clip(levels, 0, 255).round().astype(np.uint8)


def between(rng: Random, low: float, high: float, size: Any = None) -> Any:
    """Draw evenly on a logarithmic scale."""
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def as_grey(image: Array) -> Array:
    return np.array(Image.fromarray(image).convert("L"))[..., None]


def as_jpeg(image: Array, quality: int = 75, subsampled: bool = True) -> Array:
    file = io.BytesIO()
    picture = Image.fromarray(image[..., 0] if image.shape[2] == 1 else image)
    picture.save(file, "JPEG", quality=int(quality), subsampling=2 if subsampled else 0)
    return np.array(Image.open(file)).reshape(image.shape)


def with_grain(image: Array, rng: Random, sigma: float) -> Array:
    return to_bytes(image + rng.normal(0, sigma, image.shape))


def _sites(shape: tuple[int, ...]) -> Array:
    """Where an RGGB mosaic samples each channel."""
    rows, columns = np.indices(shape)
    return (rows % 2 + columns % 2)[..., None] == np.arange(3)


def bilinear(mosaic: Array) -> Array:
    sites = _sites(mosaic.shape)
    planes = [
        ndimage.convolve(mosaic * sites[..., c], kernel, mode="mirror")
        for c, kernel in enumerate((TENT, CROSS, TENT))
    ]
    return np.stack(planes, axis=2)


def malvar(mosaic: Array) -> Array:
    """Bilinear, corrected by the curvature of the sampled channel (Malvar, He and Cutler, 2004)."""
    axial, across = np.zeros((2, 5, 5))
    axial[2, ::2] = axial[::2, 2] = -1
    axial[2, 2] = 4
    across[1::2, 1::2] = across[2, ::4] = -1
    across[::4, 2], across[2, 2] = 0.5, 5
    axial, across, down = (
        ndimage.convolve(mosaic, kernel / 8, mode="mirror") for kernel in (axial, across, across.T)
    )
    red, green, blue = np.moveaxis(_sites(mosaic.shape), 2, 0)
    in_red_row = red.any(axis=1, keepdims=True)
    corrections = [
        green * np.where(in_red_row, across, down) + 1.5 * blue * axial,
        ~green * axial,
        green * np.where(in_red_row, down, across) + 1.5 * red * axial,
    ]
    return bilinear(mosaic) + np.stack(corrections, axis=2)


def along_edges(mosaic: Array) -> Array:
    """Green along the smoother axis, then red and blue by their difference from it."""
    sites, guesses, changes = _sites(mosaic.shape), [], []
    for axis in (0, 1):
        mean, slope, curve = (
            ndimage.convolve1d(mosaic, kernel, axis, mode="mirror")
            for kernel in ([0.5, 0, 0.5], [1, 0, -1], [-1, 0, 2, 0, -1])
        )
        guesses.append(mean + curve / 4)
        changes.append(np.abs(slope) + np.abs(curve))
    green = np.where(sites[..., 1], mosaic, np.where(changes[0] < changes[1], *guesses))
    return green[..., None] + bilinear(mosaic - green)


def demosaiced(
    image: Array,
    rng: Random,
    *,
    method: Callable[[Array], Array] | None = None,
    gamma: float | None = None,
    exposure: float | None = None,
    share: float | None = None,
) -> tuple[Array, ...]:
    """Photograph the image with a Bayer sensor: return it without hot and dead pixels, and with."""
    method = method or rng.choice([bilinear, bilinear, malvar, along_edges])
    gamma = gamma or rng.choice([1, 2.2])
    exposure = exposure or rng.choice([1, between(rng, 0.1, 1)])
    light = ((exposure * image / 255) ** gamma * _sites(image.shape[:2])).sum(axis=2)
    noise = between(rng, 0.002, 0.02) * np.sqrt(light + 0.01)
    mosaic = np.clip(light + noise * rng.normal(size=light.shape), 0, 1)
    is_hit = rng.random(light.shape) < (share or between(rng, 2e-5, 3e-3))
    hot = (mosaic ** (1 / gamma) + between(rng, 0.08, 1.2, light.shape)).clip(0, 1) ** gamma
    broken = np.where(is_hit, hot * (rng.random(light.shape) > 0.15), mosaic)
    return tuple(to_bytes(255 * method(x).clip(0) ** (1 / gamma)) for x in (mosaic, broken))


def with_spread_pixels(image: Array, rng: Random, share: float | None = None) -> Array:
    """Add the crosses or squares of bilinear demosaicing to a picture that is sharper than that."""
    is_hit = rng.random(image.shape) < (share or between(rng, 1e-5, 5e-4))
    heights = is_hit * between(rng, 25, 250, image.shape)
    kernel = CROSS if rng.random() < 0.4 else TENT
    return to_bytes(image + ndimage.convolve(heights, kernel[..., None], mode="constant"))


def with_dust(image: Array, rng: Random, share: float | None = None) -> Array:
    """Scatter round and square specks, 2 to 4 pixels across, black or white or nearly so."""
    dusty = image.copy()
    rows, columns = image.shape[:2]
    greyest, grain = rng.choice([0, 0, 15, 40]), rng.choice([0, 0, 1, 3])
    for _ in range(1 + int(rows * columns * (share or between(rng, 1e-5, 2e-3)))):
        side = rng.integers(2, 5)
        offsets = np.indices((side, side)) - (side - 1) / 2
        shape = np.hypot(*offsets) <= rng.choice([side / 2 - 0.2, side])
        top, left = rng.integers([rows - side + 1, columns - side + 1])
        shade = abs(rng.choice([0, 255]) - rng.uniform(0, greyest))
        speck = shade + rng.normal(0, grain, (shape.sum(), 1))
        dusty[top : top + side, left : left + side][shape] = to_bytes(speck)
    return dusty


def with_bad_lines(image: Array, rng: Random, count: int | None = None) -> Array:
    """Make some columns or rows stuck, offset or too sensitive, whole or in part."""
    damaged = image.astype(float)
    view = damaged if rng.random() < 0.5 else damaged.swapaxes(0, 1)
    length, across, channels = view.shape
    for _ in range(count or rng.integers(1, 5)):
        start = rng.integers(length - 48) * (rng.random() < 0.4)
        stop = length if rng.random() < 0.7 else rng.integers(start + 48, length + 1)
        first, width = rng.integers(6, across - 7), rng.choice([1, 1, 1, 2])
        hit = slice(None) if rng.random() < 0.7 else rng.integers(channels)
        line = view[start:stop, first : first + width, hit]
        sign = rng.choice([-1, 1])
        faults = [
            rng.choice([0, 255, rng.integers(256)]),
            line + sign * between(rng, 12, 100),
            line * (1 + sign * rng.uniform(0.2, 0.6)),
        ]
        line[...] = faults[rng.choice([0, 0, 1, 2])]
    return to_bytes(damaged)


def with_specks(image: Array, rng: Random, share: float, kind: str) -> Array:
    """Hit a share of the values with "salt and pepper" or "random" levels, or of the pixels with
    "black and white"."""
    shape = (*image.shape[:2], 1) if kind == "black and white" else image.shape
    levels = rng.integers(256, size=shape) if kind == "random" else rng.choice([0, 255], shape)
    return to_bytes(np.where(rng.random(shape) < share, levels, image))


def stars(
    rng: Random,
    shape: tuple[int, ...] = (256, 256),
    *,
    width: float | None = None,
    colours: str | None = None,
    grain: float | None = None,
    count: int | None = None,
    brightest: float = 1500,
) -> tuple[Array, Array]:
    """Return a field of Gaussian spots, some saturated or on the border, and their centres.

    `width` is at half height. `colours` is "grey", "tinted", or "pure" for one channel each.
    """
    width = width or between(rng, 2, 4)
    colours = colours or rng.choice(["grey", "tinted", "tinted", "pure"])
    centres = rng.uniform(0, np.subtract(shape, 1), (count or int(between(rng, 10, 300)), 2))
    tints = {
        "grey": np.ones((len(centres), 1)),
        "tinted": between(rng, 0.5, 2, (len(centres), 1)) ** [-1, 0, 1] * 0.7,
        "pure": np.eye(3)[rng.integers(3, size=len(centres))],
    }[colours]
    down, across = (
        0.5 ** ((2 * (np.arange(length) - centres[:, axis, None]) / width) ** 2)
        for axis, length in enumerate(shape)
    )
    peaks = between(rng, 20, brightest, (len(centres), 1)) * tints
    light = rng.uniform(2, 50) + np.stack([down.T * peak @ across for peak in peaks.T], axis=2)
    sigma = between(rng, 0.3, 4) if grain is None else grain
    return with_grain(light, rng, sigma * np.sqrt(1 + light / 50)), centres
