"""Telling apart the kinds of image that people pass, without importing their libraries."""

import os
import sys
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_BYTE = np.dtype(np.uint8)
_FEW_CHANNELS = 8
_MODES_THAT_ARE_NOT_RGB = ("CMYK", "HSV", "LAB", "YCbCr")


def is_pillow(image: object) -> bool:
    return _is_instance(image, "PIL.Image", "Image")


def is_dask(image: object) -> bool:
    return _is_instance(image, "dask.array", "Array")


def is_masked(image: object) -> bool:
    return _is_instance(image, "numpy.ma", "MaskedArray")


def is_nddata(image: object) -> bool:
    return _is_instance(image, "astropy.nddata", "NDData")


def is_astropy_masked(image: object) -> bool:
    return _is_instance(image, "astropy.utils.masked", "Masked")


def is_quantity(image: object) -> bool:
    return _is_instance(image, "astropy.units", "Quantity")


def colour_space(image: Any) -> str | None:
    """The mode of a Pillow image, if that is neither RGB nor grey."""
    return image.mode if is_pillow(image) and image.mode in _MODES_THAT_ARE_NOT_RGB else None


def _is_instance(value: object, module: str, name: str) -> bool:
    # Nobody can hold an instance of a class that was never imported.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_array(image: Any, name: str = "image") -> Array:
    """View `image` as a plain array. Nothing is copied that NumPy can view."""
    array = image if _holds_mask(image) else as_any_array(image, name)
    if _holds_mask(array):
        raise TypeError(
            f"{name} is or holds a masked array, and the mask would be lost; mark the missing "
            f"values as NaN with {name}.astype(float).filled(np.nan), join a list of images with "
            "np.ma.stack, or pass the values alone"
        )
    return np.asarray(array)


def as_any_array(image: Any, name: str = "image") -> Array:
    """Keeps a subclass: a variable of a netCDF file, for one, reads as a masked array."""
    if isinstance(image, str | os.PathLike):
        raise TypeError(
            f"{name} must be an array, got the path {os.fspath(image)!r}; "
            "read the file with vecfilt_c.imread"
        )
    if hasattr(image, "__dlpack__") and not hasattr(image, "__array__"):
        return np.from_dlpack(image)
    try:
        array: Array = np.asanyarray(image)
    except ValueError as error:
        raise ValueError(f"{name} cannot be read as one array: {error}") from error
    if array.dtype == object and array.ndim == 0:
        raise TypeError(f"{name} must be an array of numbers, got {type(image).__name__}")
    return array


def _holds_mask(image: object) -> bool:
    if isinstance(image, list | tuple):
        return any(_holds_mask(part) for part in image if not isinstance(part, int | float))
    if is_astropy_masked(image) or is_nddata(image):
        return bool(np.any(image.mask))  # type: ignore[attr-defined]
    return is_masked(image)


def unmasked_values(array: Any) -> Array:
    return array.compressed() if is_masked(array) else array  # type: ignore[no-any-return]


def in_any_channel(flags: Array) -> Array:
    """The same as `flags.any(axis=-1)`, which is ten times slower on a few channels."""
    if not 0 < flags.shape[-1] <= _FEW_CHANNELS:
        return np.asarray(flags.any(axis=-1))
    return reduce(np.logical_or, np.moveaxis(flags, -1, 0)[1:], flags[..., 0])


def as_bytes(array: Array) -> NDArray[np.uint8]:
    """View each sample as its bytes, along a new last axis: what the bindings take."""
    samples = array[..., None]
    return samples if samples.dtype is _BYTE else samples.view(_BYTE)
