"""Random draws and small filters that the scenes, sensors and damage share."""

from collections.abc import Mapping
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator
Shape = tuple[int, int]
_Choice = TypeVar("_Choice")

cv2.setNumThreads(1)


def between(rng: Random, low: float, high: float, size: Any = None) -> Any:
    """Draw evenly on a logarithmic scale."""
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def chance(rng: Random, probability: float) -> bool:
    return bool(rng.random() < probability)


def pick(rng: Random, shares: Mapping[_Choice, float]) -> _Choice:
    limits = np.cumsum([*shares.values()])
    return [*shares][int(np.searchsorted(limits, rng.random() * limits[-1]))]


def normal(rng: Random, shape: tuple[int, ...]) -> Array:
    return rng.standard_normal(shape, np.float32)


def blur(image: Array, sigma: float, down: float | None = None) -> Array:
    values = np.ascontiguousarray(image, np.float32)
    return cv2.GaussianBlur(values, (0, 0), sigma, sigmaY=down or sigma).reshape(image.shape)


def convolve(image: Array, kernel: Any) -> Array:
    values = np.ascontiguousarray(image, np.float32)
    return cv2.filter2D(values, -1, np.asarray(kernel, np.float32)).reshape(image.shape)


def resize(image: Array, shape: Shape, method: int = cv2.INTER_CUBIC) -> Array:
    resized = cv2.resize(np.ascontiguousarray(image, np.float32), shape[::-1], interpolation=method)
    return resized.reshape(*shape, *image.shape[2:])


def smooth_field(rng: Random, shape: Shape, cells: Any) -> Array:
    """From about 0 to 1, with so many hills along each side."""
    return resize(rng.random((int(cells), int(cells)), np.float32), shape).clip(0)


def rough_field(rng: Random, shape: Shape, finest: float) -> Array:
    """Detail at all scales from `finest` pixels up, with a deviation of 1."""
    slope = rng.uniform(0, 1)
    field = blur(normal(rng, shape), finest) * finest * 3
    for scale in (3, 7, 16):
        coarse = normal(rng, (shape[0] // scale + 2, shape[1] // scale + 2))
        field += resize(coarse, shape) * scale**slope * rng.random()
    return np.asarray((field - field.mean()) / field.std())


def grid(shape: Shape) -> tuple[Array, Array]:
    """Rows and columns, which broadcast."""
    return np.arange(shape[0], dtype=np.float32)[:, None], np.arange(shape[1], dtype=np.float32)


def scatter(rng: Random, shape: Shape, heights: Array) -> Array:
    """Put each height on a random pixel."""
    plane = np.zeros(shape, np.float32)
    plane.flat[rng.integers(plane.size, size=len(heights))] = heights
    return plane


def how_many(rng: Random, shape: Shape, low: float, high: float) -> int:
    """At least one, and between so many for each 10,000 pixels."""
    return 1 + int(between(rng, low, high) * shape[0] * shape[1] / 1e4)
