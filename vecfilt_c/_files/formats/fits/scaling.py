"""Between the values that FITS stores and those they stand for: BSCALE, BZERO and BLANK."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import missing

KEYWORDS = ("BSCALE", "BZERO", "BLANK")


class Scaling(NamedTuple):
    """How real values were stored as integers."""

    scale: float
    zero: float
    blank: Any
    dtype: np.dtype[Any]


def from_stored(stored: NDArray[Any], cards: dict[str, Any]) -> tuple[Any, Any, Scaling | None]:
    """The values, the marker of those that are missing, and the scaling if they became floats."""
    scale, zero = cards.get("BSCALE") or 1, cards.get("BZERO") or 0
    if stored.dtype.kind == "f":
        return (stored if (scale, zero) == (1, 0) else stored * scale + zero), None, None
    blank = cards.get("BLANK")
    blank = missing.marker_as(blank, stored.dtype) if isinstance(blank, int | float) else None
    if (scale, zero) == (1, 0):
        return stored, blank, None
    if (scale, zero) == (1, _sign_offset(stored.dtype)):
        return _flip_sign(stored), None if blank is None else _flip_sign(blank), None

    scaling = Scaling(scale, zero, blank, stored.dtype)
    # Single precision is what astropy gives for up to 16 bits, but it may merge stored values.
    dtypes: list[Any] = [np.float64] if stored.itemsize > 2 else [np.float32, np.float64]
    for dtype in dtypes:
        values = stored.astype(dtype) * dtype(scale) + dtype(zero)
        if blank is not None:
            values[stored == blank] = np.nan
        if np.array_equal(_as_integers(values, scaling), stored):
            return values, None, scaling
    return values, None, None


def to_stored(values: Any, marker: Any, scaling: Scaling | None) -> tuple[Any, dict[str, Any]]:
    """The values to store, and the cards that restore them."""
    if values.dtype.kind == "f":
        if marker is not None:
            values = np.where(values == marker, np.nan, values)
        if scaling and (stored := _as_integers(values, scaling)) is not None:
            return stored, {"BSCALE": scaling.scale, "BZERO": scaling.zero, "BLANK": scaling.blank}
        return values.astype(np.promote_types(values.dtype, np.float32), copy=False), {}
    # FITS has unsigned bytes, and signed integers of every other width.
    if (values.dtype.kind == "u") == (values.itemsize == 1):
        return values, {"BLANK": marker}
    stored, blank = _flip_sign(values), None if marker is None else _flip_sign(marker)
    return stored, {"BSCALE": 1, "BZERO": _sign_offset(stored.dtype), "BLANK": blank}


def _sign_offset(stored: np.dtype[Any]) -> int:
    return -128 if stored.itemsize == 1 else 1 << 8 * stored.itemsize - 1


def _flip_sign(values: Any) -> Any:
    """Shift by half the range, from signed to unsigned or back."""
    size, other = values.itemsize, "u" if values.dtype.kind == "i" else "i"
    top_bit = np.dtype(f"u{size}").type(1 << 8 * size - 1)
    return (values.view(f"u{size}") ^ top_bit).view(f"{other}{size}")


def _as_integers(values: NDArray[Any], scaling: Scaling) -> Any:
    """None for values that are out of range, or that are mostly no longer the file's own."""
    exact = (values.astype(np.float64) - scaling.zero) / scaling.scale
    steps, is_nan, limits = np.rint(exact), np.isnan(exact), np.iinfo(scaling.dtype)
    known = steps[~is_nan]
    if known.size and not (limits.min <= known.min() and known.max() < limits.max + 1):
        return None
    error = np.abs(exact[~is_nan] - known)
    rounding = 4 * np.spacing(np.abs(values[~is_nan]) + abs(scaling.zero)) / abs(scaling.scale)
    if 2 * np.count_nonzero(error > rounding) > known.size:
        return None
    stored = np.where(is_nan, 0, steps).astype(scaling.dtype)
    if scaling.blank is None:
        return None if is_nan.any() else stored
    return missing.mark(stored, is_nan, scaling.blank)
