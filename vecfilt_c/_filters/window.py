"""Checks of the window's size, and of what it sees beyond the border."""

from typing import Any

import numpy as np

from vecfilt_c._arrays.keywords import check_choice, check_finite, is_integer
from vecfilt_c._arrays.regions import Window
from vecfilt_c._arrays.samples import MAX_EXACT_INTEGER
from vecfilt_c._native import filters as native

_MODE_SYNONYMS = {
    "edge": "nearest",
    "replicate": "nearest",
    "symmetric": "reflect",
    "grid-mirror": "reflect",
    "periodic": "wrap",
    "grid-wrap": "wrap",
    "grid-constant": "constant",
}


def check_size(size: Any) -> Window:
    """Turn a side, (rows, columns) or (frames, rows, columns) into the last of these."""
    sides = size.tolist() if isinstance(size, np.ndarray) else size
    if not isinstance(sides, tuple | list):
        sides = (sides, sides)
    if not all(map(is_integer, sides)):
        raise TypeError(f"size must be an odd integer or a tuple of them, got {size!r}; try 3")
    if len(sides) not in (2, 3):
        raise ValueError(
            f"size must be one side, (rows, columns) or (frames, rows, columns), got {size!r}; "
            "leave out the channel and batch axes"
        )
    for side in sides:
        if not 1 <= side <= native.MAX_SIDE:
            raise ValueError(f"size must have sides from 1 to {native.MAX_SIDE}, got {size}")
        if side % 2 == 0:
            raise ValueError(f"size must be odd, got {size}; use {side - 1} or {side + 1}")
    frames, rows, columns = map(int, (1, *sides)[-3:])
    if frames * rows * columns > native.MAX_WINDOW:
        raise ValueError(
            f"size {size} has {frames * rows * columns} pixels, and the limit is "
            f"{native.MAX_WINDOW}; use a smaller window"
        )
    return frames, rows, columns


def check_mode(mode: object) -> str:
    if isinstance(mode, str) and mode in _MODE_SYNONYMS:
        raise ValueError(f"mode {mode!r} has another name here; use {_MODE_SYNONYMS[mode]!r}")
    return check_choice("mode", mode, native.MODES)


def check_cval(cval: object, mode: str, dtype: np.dtype[Any]) -> float:
    """Return the border's value as the image's dtype holds it."""
    value = check_finite("cval", cval)
    if mode != "constant":
        return 0.0
    if dtype.kind == "f":
        largest = float(np.finfo(dtype).max)
        if abs(value) > largest:
            raise ValueError(f"cval must be within ±{largest:g} for {dtype.name}, got {cval}")
        return float(dtype.type(value))
    low = max(np.iinfo(dtype).min, -MAX_EXACT_INTEGER)
    high = min(np.iinfo(dtype).max, MAX_EXACT_INTEGER)
    if not (value.is_integer() and value == cval and low <= value <= high):
        raise ValueError(
            f"cval must be a whole number from {low} to {high} for {dtype.name}, got {cval}"
        )
    return value
