"""Checks of single parameters. Each returns the value in the form that the C library takes."""

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from vecfilt_c._arrays.regions import Window

Check = Callable[[str, Any, Window], Any]
"""Takes the parameter's name, the caller's value and the window."""

OfCount = Callable[[int], int]
"""A figure that depends on the number of pixels in the window."""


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


def _real(name: str, value: object, wanted: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise TypeError(f"{name} must be {wanted}, got {value!r} of type {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} must be {wanted}, got one too large for a float") from None


def number(wanted: str, is_allowed: Callable[[float], bool]) -> Check:
    """Accept the real numbers that `is_allowed` does, which must be false for NaN."""

    def check(name: str, value: object, window: Window) -> float:
        real = _real(name, value, wanted)
        if not is_allowed(real):
            raise ValueError(f"{name} must be {wanted}, got {value}")
        return real

    return check


finite = number("a finite number", math.isfinite)
positive = number("a finite number above 0", lambda x: 0 < x < math.inf)
non_negative = number("a finite number of at least 0", lambda x: 0 <= x < math.inf)
fraction = number("a number from 0 to 1", lambda x: 0 <= x <= 1)
limit = number("a number of at least 0", lambda x: x >= 0)


def whole_number(low: int, high: OfCount, default: OfCount | None = None) -> Check:
    """Accept `low` to `high(n)`. If there is a `default`, None stands for it."""

    def check(name: str, value: object, window: Window) -> int:
        count = math.prod(window)
        if value is None and default is not None:
            return default(count)
        highest = high(count)
        wanted = f"a whole number from {low} to {highest} in a {window_text(window)} window"
        real = _real(name, value, wanted)
        if not (low <= real <= highest and real.is_integer()):
            raise ValueError(f"{name} must be {wanted}, got {value}")
        return int(real)

    return check


def one_of(*choices: str) -> Check:
    def check(name: str, value: object, window: Window) -> str:
        if isinstance(value, str) and value in choices:
            return value
        error = ValueError if isinstance(value, str) else TypeError
        raise error(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")

    return check


def optional(check: Check) -> Check:
    """Let None through, which leaves the parameter out."""
    return lambda name, value, window: None if value is None else check(name, value, window)


def _items(name: str, value: object, length: int, why: str = "") -> list[object]:
    wanted = f"{name} must be a sequence of {length} numbers{why}"
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        raise TypeError(f"{wanted}, got {value!r}")
    if len(value) != length:
        raise ValueError(f"{wanted}, got {len(value)}")
    return list(value)


def rational_alpha(name: str, value: object, window: Window) -> tuple[float, ...]:
    alpha = [finite(f"{name}[{i}]", item, window) for i, item in enumerate(_items(name, value, 3))]
    if abs(sum(alpha)) > 1e-6 * max(map(abs, alpha)):
        raise ValueError(f"{name} must sum to 0, got {tuple(alpha)}; use (1, -2, 1), say")
    return tuple(alpha)


def rational_beta(name: str, value: object, window: Window) -> tuple[float, float]:
    constant, slope = _items(name, value, 2)
    return positive(f"{name}[0]", constant, window), non_negative(f"{name}[1]", slope, window)


def rank_thresholds(first: float, last: float) -> Check:
    """Accept a threshold for each rank up to n // 2. None spaces them from `first` to `last`."""

    def check(name: str, value: object, window: Window) -> np.ndarray[Any, Any]:
        ranks = math.prod(window) // 2
        if value is None:
            return np.linspace(first, last, ranks)
        items = _items(name, value, ranks, f" in a {window_text(window)} window")
        return np.array([limit(f"{name}[{i}]", item, window) for i, item in enumerate(items)])

    return check


def window_weights(name: str, value: Any, window: Window) -> np.ndarray[Any, Any]:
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
    allowed = np.isfinite(flat) & (flat >= 0)
    if not allowed.all():
        raise ValueError(f"{name} must be finite and at least 0, got {flat[~allowed][0]}")
    if not flat.any():
        raise ValueError(f"{name} are all 0, which leaves no pixel to choose; make one positive")
    # Only ratios matter. A power of two keeps them exact, and the totals far from overflow.
    return np.asarray(np.ldexp(flat, 1 - math.frexp(flat.max())[1]))
