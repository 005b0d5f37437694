"""Checks of single parameters against the C library's ranges, with errors in Python's terms."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from vecfilt_c._arrays.regions import Window
from vecfilt_c._native.filters import sums_to_zero


class Range(NamedTuple):
    """A `vf_range` of csrc/api/rules.h."""

    low: float
    high: float
    is_whole: bool

    def describe(self, window: Window) -> str:
        span = f"from {self.low:g} to {self.high:g}"
        if self.is_whole:
            return f"a whole number {span} in a {window_text(window)} window"
        if self.high == math.inf:
            return f"a number of at least {self.low:g}, or infinity"
        if self.high < sys.float_info.max:
            return f"a number {span}"
        return "a finite number" + {0: " of at least 0", math.ulp(0): " above 0"}.get(self.low, "")


Check = Callable[[str, Any, Window, Sequence[Range]], Any]
"""Takes the parameter's name, the caller's value, the window, and the range of each item. Returns
the value in the form that the bindings take."""


def suggestion(word: str, known: Iterable[str], likeness: float) -> str:
    """Return a question that names the closest of the known words, or nothing."""
    from difflib import get_close_matches

    matches = get_close_matches(word.lower(), list(known), n=3, cutoff=likeness)
    if word.lower() in matches:
        matches = [word.lower()]
    return f" did you mean {' or '.join(map(repr, matches))}?" if matches else ""


def window_text(window: Window) -> str:
    return "x".join(map(str, _shape(window)))


def _shape(window: Window) -> tuple[int, ...]:
    return window[1:] if window[0] == 1 else window


def number(name: str, value: object, window: Window, ranges: Sequence[Range]) -> float:
    (allowed,) = ranges
    wanted = f"{name} must be {allowed.describe(window)}"
    plain = value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value
    if isinstance(plain, bool) or not isinstance(plain, float | int | Real):
        raise TypeError(f"{wanted}, got {plain!r} of type {type(plain).__name__}")
    try:
        real = float(plain)
    except OverflowError:
        raise ValueError(f"{wanted}, got one too large for a float") from None
    if not allowed.low <= real <= allowed.high or (allowed.is_whole and not real.is_integer()):
        raise ValueError(f"{wanted}, got {value}")
    return real


def numbers(
    name: str, value: object, window: Window, ranges: Sequence[Range], why: str = ""
) -> tuple[float, ...]:
    wanted = f"{name} must be a sequence of {len(ranges)} numbers{why}"
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise TypeError(f"{wanted}, got {value!r}")
    if len(value) != len(ranges):
        raise ValueError(f"{wanted}, got {len(value)}")
    return tuple(number(f"{name}[{i}]", item, window, [ranges[i]]) for i, item in enumerate(value))


def one_of(*choices: str) -> Check:
    def check(name: str, value: object, window: Window, ranges: Sequence[Range]) -> str:
        if isinstance(value, str) and value in choices:
            return value
        error = ValueError if isinstance(value, str) else TypeError
        raise error(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")

    return check


def rational_alpha(
    name: str, value: object, window: Window, ranges: Sequence[Range]
) -> tuple[float, ...]:
    alpha = numbers(name, value, window, ranges)
    if not sums_to_zero(alpha):
        raise ValueError(f"{name} must sum to 0, got {alpha}; use (1, -2, 1), say")
    return alpha


def rank_thresholds(
    name: str, value: object, window: Window, ranges: Sequence[Range]
) -> np.ndarray[Any, Any]:
    return np.array(numbers(name, value, window, ranges, f" in a {window_text(window)} window"))


def window_weights(
    name: str, value: Any, window: Window, ranges: Sequence[Range]
) -> np.ndarray[Any, Any]:
    wanted = f"{name} must be an array of numbers in the window's shape {_shape(window)}"
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; use {name}.filled(0) to leave them out")
    try:
        weights = np.asarray(value)
    except ValueError:
        raise ValueError(f"{wanted}, got rows of unequal length") from None
    if weights.dtype.kind not in "biuf":
        raise TypeError(f"{wanted}, got {value!r}")
    if weights.shape not in (window, _shape(window)):
        raise ValueError(f"{wanted}, got shape {weights.shape}; change {name} or size")
    flat = weights.astype(np.float64).ravel()
    allowed = (flat >= ranges[0].low) & (flat <= ranges[0].high)
    if not allowed.all():
        raise ValueError(f"{name} must be finite and at least 0, got {flat[~allowed][0]}")
    if not flat.any():
        raise ValueError(f"{name} are all 0, which leaves no pixel to choose; make one positive")
    return flat
