"""The steps that the models are made of. Each changes an array with channels last, in place."""

# Evaluating the annotations would import numpy.random with the package.
from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.inputs import Array

if TYPE_CHECKING:
    from numpy.random import Generator

_GRAIN_LEVELS = 100


def grain(pixels: Array, level: float, rng: Generator, white: float) -> None:
    """Add Gaussian noise. It takes no value beyond black or white, or further than it was."""
    clean = pixels.astype(np.float64)
    noisy = clean + rng.normal(0, _GRAIN_LEVELS * level / 255 * white, pixels.shape)
    if pixels.dtype.kind != "f":
        noisy = noisy.round()
    pixels[...] = noisy.clip(np.minimum(clean, 0), np.maximum(clean, white))


@dataclass(frozen=True)
class Impulses:
    """Where impulses fall, and the 8-bit levels that they are drawn from. None allows any value."""

    choose_hits: Callable[[Generator, tuple[int, ...], float], NDArray[np.bool_]]
    values: Sequence[int] | None

    def __call__(self, pixels: Array, level: float, rng: Generator, white: float) -> None:
        hits = self.choose_hits(rng, pixels.shape, level)
        pixels[hits] = _draw(rng, int(np.count_nonzero(hits)), self.values, white, pixels.dtype)


def _single_values(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    return rng.random(shape) < level


def _whole_pixels(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    return np.repeat(rng.random((*shape[:-1], 1)) < level, shape[-1], axis=-1)


def _one_channel_or_all(rng: Generator, shape: tuple[int, ...], level: float) -> NDArray[np.bool_]:
    channels = shape[-1]
    # The quarter of these draws that is negative means every channel.
    draws = rng.integers(-channels, 3 * channels, size=shape[:-1])
    pixels = rng.random(shape[:-1]) < level
    chosen = draws[pixels][:, None] // 3
    hits = np.zeros(shape, bool)
    hits[pixels] = (chosen < 0) | (chosen == np.arange(channels))
    return hits


def _draw(
    rng: Generator, count: int, impulses: Sequence[int] | None, white: float, dtype: np.dtype[Any]
) -> Array:
    is_float = dtype.kind == "f"
    if impulses is None:
        return (
            rng.uniform(0, white, count) if is_float else rng.integers(int(white) + 1, size=count)
        )
    values = np.array(impulses) / 255 * white
    return rng.choice(values if is_float else np.floor(values + 0.5), count)


_PAPER_VALUES = (*range(0, 11), *range(245, 256))

UNCORRELATED = Impulses(_single_values, _PAPER_VALUES)
CORRELATED = Impulses(_one_channel_or_all, _PAPER_VALUES)
RANDOM_VALUED = Impulses(_whole_pixels, None)
SALT_AND_PEPPER = Impulses(_single_values, (0, 255))
