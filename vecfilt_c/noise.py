"""Seeded impulse noise."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_IMPULSES = np.r_[0:11, 245:256]


def _prepare(image: Any, level: float) -> tuple[NDArray[Any], NDArray[Any], float]:
    if not 0 <= level <= 1:
        raise ValueError(f"level must be between 0 and 1, got {level}; use 0.1 for 10%")
    noisy = np.array(image, order="C")
    pixels = noisy.reshape(-1, noisy.shape[-1] if noisy.ndim > 2 else 1)
    return noisy, pixels, 1.0 if noisy.dtype.kind == "f" else np.iinfo(noisy.dtype).max


def _write(pixels: Any, hit: Any, levels: Any, scale: float, rng: np.random.Generator) -> None:
    values = rng.choice(levels, np.count_nonzero(hit)) * scale / 255
    pixels[hit] = values if pixels.dtype.kind == "f" else np.floor(values + 0.5)


def uncorrelated(image: Any, level: float, *, rng: Any = None) -> NDArray[Any]:
    """Hit each channel of each pixel with probability `level`."""
    noisy, pixels, scale = _prepare(image, level)
    rng = np.random.default_rng(rng)
    _write(pixels, rng.random(pixels.shape) < level, _IMPULSES, scale, rng)
    return noisy


def salt_and_pepper(image: Any, level: float, *, rng: Any = None) -> NDArray[Any]:
    """As `uncorrelated`, with the two extreme values only."""
    noisy, pixels, scale = _prepare(image, level)
    rng = np.random.default_rng(rng)
    _write(pixels, rng.random(pixels.shape) < level, np.array([0, 255]), scale, rng)
    return noisy


def correlated(image: Any, level: float, *, rng: Any = None) -> NDArray[Any]:
    """Hit each pixel with probability `level`, in one channel or in all."""
    noisy, pixels, scale = _prepare(image, level)
    rng = np.random.default_rng(rng)
    count, channels = pixels.shape
    which = rng.integers(4 * channels, size=(count, 1)) - channels
    hit = (rng.random((count, 1)) < level) & ((which < 0) | (which // 3 == np.arange(channels)))
    _write(pixels, hit, _IMPULSES, scale, rng)
    return noisy


def random_valued(image: Any, level: float, *, rng: Any = None) -> NDArray[Any]:
    """Give each pixel, with probability `level`, a random value in every channel."""
    noisy, pixels, scale = _prepare(image, level)
    rng = np.random.default_rng(rng)
    hit = np.broadcast_to(rng.random((len(pixels), 1)) < level, pixels.shape)
    _write(pixels, hit, np.arange(256), scale, rng)
    return noisy
