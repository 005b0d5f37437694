"""Checks of the keywords that all filters share."""

import math
from collections.abc import Sequence
from functools import cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from vecfilt_c._arrays.definition import Window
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


def backends() -> list[str]:
    """List the back ends that this CPU can run, fastest first.

    Returns
    -------
    list of str
        Some of ``"avx512"`` and ``"avx2"``, then ``"baseline"`` and ``"reference"``. Each is a
        value for the `backend` keyword, whose default is the first.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.backends()[-2:]
    ['baseline', 'reference']
    """
    return list(_usable_backends())


@cache
def _usable_backends() -> tuple[str, ...]:
    return tuple(name for name in reversed(native.BACKENDS) if native.is_usable(name))


def choose_backend(backend: object) -> str:
    usable = _usable_backends()
    name = check_choice("backend", backend, ("auto", *usable))
    return usable[0] if name == "auto" else name


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    if isinstance(value, str) and value in choices:
        return str(value)
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")


def check_mode(mode: object) -> str:
    if isinstance(mode, str) and mode in _MODE_SYNONYMS:
        raise ValueError(f"mode {mode!r} has another name here; use {_MODE_SYNONYMS[mode]!r}")
    return check_choice("mode", mode, native.MODES)


def check_nan_policy(nan_policy: object) -> str:
    return check_choice("nan_policy", nan_policy, native.NAN_POLICIES)


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def is_integer(value: object) -> bool:
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def check_finite(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be one number, got {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {value!r}")
    return number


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
