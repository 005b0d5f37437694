"""Between the values that FITS stores and those they stand for: BSCALE, BZERO and BLANK."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import missing

KEYWORDS = ("BSCALE", "BZERO", "BLANK")
_VALUES_IN_A_SLAB = 1 << 18


class Scaling(NamedTuple):
    """How real values were stored as integers."""

    scale: float
    zero: float
    blank: Any
    dtype: np.dtype[Any]


def from_stored(stored: NDArray[Any], cards: dict[str, Any]) -> tuple[Any, Any, Scaling | None]:
    """The values, the marker of those that are missing, and the scaling if they became floats.

    `stored` may be overwritten.
    """
    scale, zero = cards.get("BSCALE") or 1, cards.get("BZERO") or 0
    if stored.dtype.kind == "f":
        return (stored if (scale, zero) == (1, 0) else stored * scale + zero), None, None
    blank = cards.get("BLANK")
    blank = missing.marker_as(blank, stored.dtype) if isinstance(blank, int | float) else None
    if (scale, zero) == (1, 0):
        return stored, blank, None
    if (scale, zero) == (1, _sign_offset(stored.dtype)):
        return _flip_sign(stored, in_place=True), None if blank is None else _flip_sign(blank), None

    scaling = Scaling(scale, zero, blank, stored.dtype)
    # Single precision is what astropy gives for up to 16 bits, but it may merge stored values.
    dtypes: list[Any] = [np.float64] if stored.itemsize > 2 else [np.float32, np.float64]
    for dtype in dtypes:
        values = stored.astype(dtype)
        values *= dtype(scale)
        values += dtype(zero)
        if blank is not None:
            values[stored == blank] = np.nan
        pairs = zip(slabs([values]), slabs([stored]), strict=True)
        if fits(slabs([values]), scaling) and all(
            np.array_equal(_as_integers(new, scaling), old) for new, old in pairs
        ):
            return values, None, scaling
    return values, None, None


def to_stored(values: Any, marker: Any, scaling: Scaling | None) -> tuple[Any, dict[str, Any]]:
    """The values to store, and the cards that restore them. They must fit `scaling`."""
    if values.dtype.kind == "f":
        if marker is not None:
            values = np.where(values == marker, np.nan, values)
        if scaling:
            stored = _as_integers(values, scaling)
            return stored, {"BSCALE": scaling.scale, "BZERO": scaling.zero, "BLANK": scaling.blank}
        return values.astype(np.promote_types(values.dtype, np.float32), copy=False), {}
    # FITS has unsigned bytes, and signed integers of every other width.
    if (values.dtype.kind == "u") == (values.itemsize == 1):
        return values, {"BLANK": marker}
    stored, blank = _flip_sign(values), None if marker is None else _flip_sign(marker)
    return stored, {"BSCALE": 1, "BZERO": _sign_offset(stored.dtype), "BLANK": blank}


def _sign_offset(stored: np.dtype[Any]) -> int:
    return -128 if stored.itemsize == 1 else 1 << 8 * stored.itemsize - 1


def _flip_sign(values: Any, *, in_place: bool = False) -> Any:
    """Shift by half the range, from signed to unsigned or back."""
    size, other = values.itemsize, "u" if values.dtype.kind == "i" else "i"
    top_bit = np.dtype(f"u{size}").type(1 << 8 * size - 1)
    unsigned = values.view(f"u{size}")
    flipped = np.bitwise_xor(unsigned, top_bit, out=unsigned if in_place else None)
    return flipped.view(f"{other}{size}")


def slabs(arrays: Iterable[NDArray[Any]]) -> Iterator[NDArray[Any]]:
    """Their values in order, in pieces that are cheap to copy."""
    for array in arrays:
        step = _VALUES_IN_A_SLAB * len(array) // array.size
        if step:
            yield from (array[start : start + step] for start in range(0, len(array), step))
        else:
            yield from slabs(array)


def fits(pieces: Iterable[NDArray[Any]], scaling: Scaling) -> bool:
    """Not if values are out of range, or are mostly no longer the file's own."""
    limits, count, off_the_steps = np.iinfo(scaling.dtype), 0, 0
    for piece in pieces:
        known = piece[~np.isnan(piece)]
        if known.size < piece.size and scaling.blank is None:
            return False
        exact = (known.astype(np.float64) - scaling.zero) / scaling.scale
        steps = np.rint(exact)
        if known.size and not (limits.min <= steps.min() and steps.max() < limits.max + 1):
            return False
        rounding = 4 * np.spacing(np.abs(known) + abs(scaling.zero)) / abs(scaling.scale)
        off_the_steps += int(np.count_nonzero(np.abs(exact - steps) > rounding))
        count += known.size
    return 2 * off_the_steps <= count


def _as_integers(values: NDArray[Any], scaling: Scaling) -> NDArray[Any]:
    steps = np.rint((values.astype(np.float64) - scaling.zero) / scaling.scale)
    is_nan = np.isnan(steps)
    stored = np.where(is_nan, 0, steps).astype(scaling.dtype)
    return stored if scaling.blank is None else missing.mark(stored, is_nan, scaling.blank)
