"""The full scale of an image, and the check that floats fit the default one."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, unmasked_values
from vecfilt_c._arrays.keywords import check_finite
from vecfilt_c._native.filters import FULL_SCALES

_SAMPLE_SIZE = 1024
_TINY = 1e-5  # Below one step of 16 bits, so that no dark photograph is refused.
_LARGE = 4.0
_FEW_OUTLIERS = 12


def full_scale(dtype: np.dtype[Any], data_range: object, *, needed_by: str | None) -> float:
    """Return the value of 255 levels. `needed_by` names the caller if its result depends on it."""
    if data_range is not None:
        value = check_finite("data_range", data_range)
        if value <= 0:
            raise ValueError(f"data_range must be above 0, got {data_range}; pass white's value")
        return value
    if white := FULL_SCALES.get(f"{dtype.kind}{dtype.itemsize}"):
        return white
    if needed_by:
        raise ValueError(
            f"{needed_by} needs data_range for an image of dtype {dtype.name}; "
            "pass white's value, such as data_range=255 or data_range=65535"
        )
    return 255.0


def scale_of(image: Array, data_range: object, *, needed_by: str) -> float:
    """Return white's value, and refuse to guess it where the default is plainly wrong."""
    white = full_scale(image.dtype, data_range, needed_by=needed_by)
    if data_range is None and image.dtype.kind == "f":
        check_unit_scale(image[sample_grid(image.shape)], needed_by)
    return white


@lru_cache(maxsize=256)
def sample_grid(shape: tuple[int, ...]) -> tuple[slice, ...]:
    """Return slices that take about a thousand values, evenly from an array of this shape."""
    steps = [1] * len(shape)
    wanted = float(_SAMPLE_SIZE)
    shortest_first = sorted(range(len(shape)), key=shape.__getitem__)
    for done, axis in enumerate(shortest_first):
        length = max(shape[axis], 1)
        steps[axis] = math.ceil(length / wanted ** (1 / (len(shape) - done)))
        wanted = max(wanted / math.ceil(length / steps[axis]), 1)
    return tuple(slice((step - 1) // 2, n, step) for step, n in zip(steps, shape, strict=True))


def check_unit_scale(sample: Array, needed_by: str) -> None:
    """Refuse floats whose full scale is plainly not 1, given the values on their `sample_grid`.

    Zeros and missing values say nothing about scale, and a minority of large ones may be noise.
    """
    sizes = np.abs(unmasked_values(sample)).ravel()
    sizes.sort()
    zero, tiny, fitting, finite = sizes.searchsorted(_bounds(sizes.dtype), "right").tolist()
    large = finite - fitting
    # Fewer values than this may be stray ones in a black image.
    enough = min(max(finite / 20, _FEW_OUTLIERS), finite / 2)
    if large > enough and large > (finite - zero) / 3:
        typical = sizes[(fitting + finite) // 2]
    elif tiny - zero > enough and tiny - zero > 0.95 * (fitting - zero):
        typical = sizes[(zero + tiny) // 2]
    else:
        return
    raise ValueError(
        f"{needed_by} takes floats to run from 0 to 1, but the image has values around "
        f"{typical:.3g}; pass white's value as data_range, or data_range=1 if that is right"
    )


@lru_cache
def _bounds(dtype: np.dtype[Any]) -> Array:
    return np.array([0, _TINY, _LARGE, np.finfo(dtype).max], dtype)
