"""How far an image is from its clean reference."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

_TO_XYZ = np.array(
    [[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169], [0.019334, 0.119193, 0.950227]]
) / np.array([[0.95047], [1.0], [1.08883]])


def _full_scale(image: Any, data_range: float | None) -> float:
    dtype = np.asarray(image).dtype
    return data_range or (1.0 if dtype.kind == "f" else np.iinfo(dtype).max)


def _lab(image: Any, scale: float) -> NDArray[np.float64]:
    rgb = np.asarray(image, float) / scale
    xyz = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92) @ _TO_XYZ.T
    x, y, z = np.moveaxis(np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def mae(reference: Any, image: Any) -> float:
    """Mean absolute error over all pixels and channels."""
    return float(np.abs(np.subtract(reference, image, dtype=float)).mean())


def mse(reference: Any, image: Any) -> float:
    """Mean squared error over all pixels and channels."""
    return float(np.square(np.subtract(reference, image, dtype=float)).mean())


def psnr(reference: Any, image: Any, *, data_range: float | None = None) -> float:
    """Peak signal-to-noise ratio in decibels."""
    error = mse(reference, image)
    return 10 * math.log10(_full_scale(reference, data_range) ** 2 / error) if error else math.inf


def ncd(reference: Any, image: Any, *, data_range: float | None = None) -> float:
    """Normalised colour difference in CIELAB."""
    scale = _full_scale(reference, data_range)
    clean, other = _lab(reference, scale), _lab(image, scale)
    return float(np.linalg.norm(clean - other, axis=0).sum() / np.linalg.norm(clean, axis=0).sum())
