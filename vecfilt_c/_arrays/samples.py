"""The dtypes and values that the C library can take."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, is_masked, unmasked_values
from vecfilt_c._native.filters import DTYPES

MAX_EXACT_INTEGER = 2**53
_SAMPLES_IN_A_PIECE = 1 << 18

_REFUSALS = {
    "b": "true and false have no distance; convert it with {}.astype(np.uint8) * 255",
    "c": "complex numbers have no order; stack {0}.real and {0}.imag as two channels",
    "O": "Python objects are not plain numbers; convert it with {}.astype(float)",
    "f": "nothing here is computed beyond double precision; convert it with {}.astype(float)",
}


def check_dtype(dtype: np.dtype[Any], name: str = "image") -> str:
    """Return the bindings' name for a dtype of either byte order."""
    code = f"{dtype.kind}{dtype.itemsize}"
    if code not in DTYPES:
        reason = _REFUSALS.get(dtype.kind, "only integers and floats can be filtered; convert it")
        raise TypeError(f"{name} has dtype {dtype}, and {reason.format(name)}")
    return code


def check_values(image: Array, nan_policy: str) -> None:
    """Refuse what cannot be filtered, before anything is written."""
    if nan_policy == "raise" and is_masked(image) and np.ma.getmask(image).any():
        raise ValueError(
            "image has masked values, and nan_policy is 'raise'; "
            "use 'keep' to leave them as they are, or 'fill' to repair them"
        )
    if image.dtype.kind != "f":
        if image.itemsize == 8:
            _check_integers_are_exact(image)
    elif nan_policy == "raise" and not all(np.isfinite(piece).all() for piece in _pieces(image)):
        raise ValueError(
            "image has a NaN or an infinity, and nan_policy is 'raise'; "
            "use 'keep' to leave such pixels as they are, or 'fill' to repair them"
        )


def _check_integers_are_exact(image: Array) -> None:
    for piece in _pieces(image):
        extreme = max(int(piece.min()), int(piece.max()), key=abs)
        if abs(extreme) > MAX_EXACT_INTEGER:
            raise ValueError(
                f"image holds {extreme}, and the limit for 64-bit integers is ±2**53; "
                "subtract an offset, or accept rounding with image.astype(float)"
            )


def _pieces(array: Array) -> Iterator[Array]:
    """Cut an array into views so small that a scan needs no memory and can be interrupted."""
    if array.size > _SAMPLES_IN_A_PIECE:
        axis = max(range(array.ndim), key=lambda i: (array.shape[i] > 1, abs(array.strides[i])))
        for half in np.array_split(array, 2, axis):
            yield from _pieces(half)
    elif (values := unmasked_values(array)).size:
        yield values
