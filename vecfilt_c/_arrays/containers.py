"""Arrays with a mask, a unit or a header: NumPy's masked arrays, and astropy's kinds.

Astropy is imported here only for an image that is already one of its own.
"""

import copy
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import (
    Array,
    as_array,
    is_astropy_masked,
    is_masked,
    is_nddata,
    is_quantity,
)


def is_container(image: object) -> bool:
    return is_masked(image) or is_nddata(image) or is_astropy_masked(image) or is_quantity(image)


def unpack(image: Any) -> tuple[Array, Array | None]:
    """Return views of the values, and of which are masked. The mask may be all false."""
    if is_nddata(image):
        inner, mask = image.data, image.mask
    elif is_astropy_masked(image):
        inner, mask = image.unmasked, image.mask
    elif is_masked(image):
        inner, mask = image.data, image.mask
    else:
        return as_array(image), None
    values, inner_mask = unpack(inner)
    if mask is None:
        return values, inner_mask
    flags = np.asarray(mask).astype(bool, copy=False)
    try:
        flags = np.broadcast_to(flags, values.shape)
    except ValueError:
        raise ValueError(
            f"image has shape {values.shape}, but its mask has {flags.shape}; make them agree"
        ) from None
    return values, flags if inner_mask is None else flags | inner_mask


def with_nan_for_masked(values: Array, mask: Array, dtype: Any) -> Array:
    floats = values.astype(dtype, order="C")
    np.copyto(floats, np.nan, where=mask)
    return floats


def pack_like(image: Any, values: Array, mask: Array | None) -> Any:
    """Return a new container like `image` around `values`. Without `mask`, its own is copied."""
    if is_nddata(image):
        inner = pack_like(image.data, values, mask)
        # Unlike a constructor, a copy keeps whatever a subclass has added.
        result = copy.deepcopy(image, {id(image.data): inner})
        if result.data is not inner:
            raise TypeError(f"cannot make a {type(image).__name__} with new data; pass image.data")
        if mask is not None and image.mask is not None:
            result.mask = image.mask * mask  # Integer flags keep their bits.
        return result
    if is_astropy_masked(image):
        from astropy.utils.masked import Masked

        inner = pack_like(image.unmasked, values, mask)
        return Masked(inner, mask=image.mask.copy() if mask is None else mask)
    if not is_container(image):
        return values
    result = image.__array_wrap__(values)
    if is_masked(image) and image.mask is not np.ma.nomask:
        # Setting the attribute would copy it a value at a time, as slowly as a filter runs.
        return np.ma.MaskedArray(result, image.mask.copy() if mask is None else mask)
    return result


def check_out(out: Any, image: Any) -> Array:
    """Return the values of `out`, a container that is to take the result for `image`."""
    if type(out) is not type(image):
        raise TypeError(
            f"out must be a {type(image).__name__} like the image, or a plain array, "
            f"got {type(out).__name__}"
        )
    if (unit := getattr(image, "unit", None)) != getattr(out, "unit", None):
        raise ValueError(f"out must have the image's unit {unit}, got {out.unit}")
    return unpack(out)[0]


def set_mask(out: Any, mask: Array | None) -> None:
    """Give `out` the mask of the result that was written into it."""
    old = unpack(out)[1]
    if mask is None:
        if old is None or not old.any():
            return
        mask = np.zeros(old.shape, bool)
    if is_masked(out):
        if out.mask is np.ma.nomask:
            out.mask = False
        np.copyto(out.mask, mask)
    elif old is None or not np.array_equal(old, mask):
        out.mask = mask
