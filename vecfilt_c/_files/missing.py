"""Missing values, which a file marks with one value: GeoTIFF's nodata, or FITS's BLANK."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def marker_as(value: Any, dtype: np.dtype[Any]) -> Any:
    """The marker as a value of `dtype`, or None if no sample can equal it."""
    if value is None or np.ndim(value):
        return value
    if dtype.kind != "f":
        fits = np.iinfo(dtype).min <= value <= np.iinfo(dtype).max and value == int(value)
        return dtype.type(int(value)) if fits else None
    largest, size = float(np.finfo(dtype).max), abs(float(value))
    # The largest float is a common marker, and is often written with too few digits.
    if abs(size / largest - 1) < 1e-5:
        return dtype.type(largest if value > 0 else -largest)
    return None if largest < size < np.inf else dtype.type(value)


def find(values: NDArray[Any], marker: Any) -> NDArray[np.bool_]:
    """Where the marker stands. One from a palette is a whole colour, and must match as one."""
    found: NDArray[np.bool_] = values == marker
    if np.ndim(marker):
        found[...] = found.all(axis=-1, keepdims=True)
    return found


def mark(values: NDArray[Any], missing: Any, marker: Any) -> NDArray[Any]:
    """Put the marker where values are missing, and move any other that equals it by one step."""
    if values.dtype.kind == "f":
        beside = np.nextafter(marker, values.dtype.type(0 if marker else 1))
    else:
        beside = marker ^ values.dtype.type(1)
    return np.where(missing, marker, np.where(find(values, marker), beside, values))


def choose_marker(array: "np.ma.MaskedArray[Any, Any]") -> Any:
    """NaN for floats. For integers, a value that the data do not use, the fill value if it can."""
    if array.dtype.kind == "f":
        return array.dtype.type(np.nan)
    limits, used = np.iinfo(array.dtype), np.unique(array.compressed())
    extremes = (limits.min, limits.max) if limits.min else (limits.max, 0)
    # NumPy's default fill value says nothing, and wraps around in small types.
    default = np.array(np.ma.default_fill_value(array.dtype)).astype(array.dtype)
    wanted = np.array(array.fill_value).astype(array.dtype)
    candidates = [wanted] * bool(wanted != default) + [*extremes]
    candidates += list(used[:-1][used[:-1] + 1 < used[1:]][:1] + 1)
    for candidate in map(array.dtype.type, candidates):
        if candidate not in used:
            return candidate
    raise ValueError(
        f"image uses every {array.dtype} value, so none can mark the masked ones; "
        "convert it to a wider type with astype"
    )
