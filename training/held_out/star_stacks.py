"""Frames of a simulated sensor."""

import numpy as np
from numpy.typing import ArrayLike

from . import Array, Random

SIDE = 256
SIGMA = 10.0


def stars(shape: tuple[int, ...], rows: Array, columns: Array, peaks: Array, width: float) -> Array:
    """Gaussian stars. A width of 0 puts each into a single pixel."""
    if not width:
        image = np.zeros(shape)
        at = np.round([rows, columns]).astype(int)
        inside = ((at >= 0) & (at < np.array(shape)[:, None])).all(axis=0)
        np.add.at(image, tuple(at[:, inside]), peaks[inside])
        return image
    down, across = (
        np.exp2(-4 * ((np.arange(length) - centres[:, None]) / width) ** 2)
        for length, centres in zip(shape, (rows, columns), strict=True)
    )
    return (down.T * peaks) @ across


def night(
    rng: Random,
    frames: int = 9,
    width: float = 1.6,
    drift: tuple[float, float] = (1.7, 2.3),
    count: int = 200,
    sky: ArrayLike = 100,
    jitter: float = 0,
    side: int = SIDE,
) -> Array:
    """The light that falls in each frame: stars from 3 to 1000 sigmas, on a sky."""
    places = rng.uniform(-10, side + 10, (2, count))
    peaks = SIGMA * 10 ** rng.uniform(0.5, 3, count)
    shifts = (np.arange(frames)[:, None] - frames / 2) * drift + rng.normal(0, jitter, (frames, 2))
    fields = [stars((side, side), *(places + shift[:, None]), peaks, width) for shift in shifts]
    return np.array(fields) + np.reshape(sky, (-1, 1, 1))


def expose(rng: Random, light: Array) -> Array:
    """Photon noise, which is SIGMA on a sky of 100."""
    return rng.poisson(light).astype(np.float32)


def scattered(rng: Random, count: int = 150, shape: tuple[int, ...] = (SIDE, SIDE)) -> Array:
    flags = np.zeros(shape, bool)
    flags.flat[rng.choice(flags.size, count, replace=False)] = True
    return flags


def errors(found: Array, truth: Array) -> tuple[int, int]:
    """How many defects were missed, and how many good pixels were mapped."""
    return int((truth & ~found).sum()), int((found & ~truth).sum())
