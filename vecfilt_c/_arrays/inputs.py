"""Telling apart the kinds of image that people pass, without importing their libraries."""

import os
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_BYTE = np.dtype(np.uint8)
_MODES_THAT_ARE_NOT_RGB = ("CMYK", "HSV", "LAB", "YCbCr")


def is_pillow(image: object) -> bool:
    return _is_instance(image, "PIL.Image", "Image")


def is_dask(image: object) -> bool:
    return _is_instance(image, "dask.array", "Array")


def is_masked(image: object) -> bool:
    return _is_instance(image, "numpy.ma", "MaskedArray")


def colour_space(image: Any) -> str | None:
    """The mode of a Pillow image, if that is neither RGB nor grey."""
    return image.mode if is_pillow(image) and image.mode in _MODES_THAT_ARE_NOT_RGB else None


def _is_instance(value: object, module: str, name: str) -> bool:
    # Nobody can hold an instance of a class that was never imported.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_array(image: Any, name: str = "image") -> Array:
    """View `image` as a plain array. Nothing is copied that NumPy can view."""
    if _holds_mask(image):
        raise TypeError(
            f"{name} is a masked array, and its mask would be lost; mark the missing values as NaN "
            f"with {name}.astype(float).filled(np.nan), or pass {name}.data to ignore the mask"
        )
    if isinstance(image, str | os.PathLike):
        raise TypeError(
            f"{name} must be an array, got the path {os.fspath(image)!r}; "
            "read the file with vecfilt_c.imread"
        )
    if hasattr(image, "__dlpack__") and not hasattr(image, "__array__"):
        return np.from_dlpack(image)
    try:
        array = np.asarray(image)
    except ValueError as error:
        raise ValueError(f"{name} cannot be read as one array: {error}") from error
    if array.dtype == object and array.ndim == 0:
        raise TypeError(f"{name} must be an array of numbers, got {type(image).__name__}")
    return array


def _holds_mask(image: object) -> bool:
    if isinstance(image, list | tuple):
        return any(_holds_mask(part) for part in image if not isinstance(part, int | float))
    return is_masked(image)


def as_bytes(array: Array) -> NDArray[np.uint8]:
    """View each sample as its bytes, along a new last axis: what the bindings take."""
    samples = array[..., None]
    return samples if samples.dtype is _BYTE else samples.view(_BYTE)
