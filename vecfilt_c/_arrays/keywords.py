"""Checks of the keywords that the filters and `denoise` share."""

import math
import numbers
from collections.abc import Sequence
from functools import cache
from numbers import Integral, Real

import numpy as np

from vecfilt_c._native import filters as native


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


def check_sensitivity(sensitivity: object) -> float:
    remedy = "use 1 as a rule, 2 to find fainter defects, or 0.5 to change less"
    if isinstance(sensitivity, bool) or not isinstance(sensitivity, numbers.Real):
        raise TypeError(f"sensitivity must be a number, got {sensitivity!r}; {remedy}")
    if not 0 < float(sensitivity) < math.inf:
        raise ValueError(f"sensitivity must be positive and finite, got {sensitivity}; {remedy}")
    return float(sensitivity)
