"""How a parameter is declared, and the parameters that several families have in common."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypedDict

import numpy as np

from vecfilt_c._filters import checks
from vecfilt_c._native.filters import ARCCOSINES

DEFAULT: Any = object()
"""Stands for the C library's default, which the public function shows in its place."""


class Parameter(NamedTuple):
    """Annotates a filter's parameter with its entry in the docstring, and the kind of its check."""

    description: str
    check: checks.Check = checks.number


class Shared(TypedDict, total=False):
    """The keywords that every filter takes."""

    size: int | Sequence[int]
    mode: str
    cval: float
    channel_axis: int | Literal["auto"] | None
    data_range: float | None
    nan_policy: str
    out: np.ndarray[Any, Any] | None
    threads: int | None
    backend: str


Norm = Annotated[
    float,
    Parameter(
        "The p of the distance L: 1 is city-block, 2 is Euclidean, and ``math.inf`` is the\n"
        "largest difference in any channel. Any p of at least 1 works."
    ),
]

Acos = Annotated[
    str,
    Parameter(
        '"fast" is the paper\'s arccosine, within 1.4e-4 radians. "exact" is accurate to the\n'
        "working precision.",
        checks.one_of(*ARCCOSINES),
    ),
]

Gamma = Annotated[
    float,
    Parameter(
        "The angle's share in the directional distance, from 0 (distance only) to 1 (angle only)."
    ),
]

Levels = Annotated[float, Parameter("In 8-bit levels, whatever the dtype. Higher changes less.")]
Radians = Annotated[float, Parameter("In radians. Higher changes less.")]

Neighbours = Annotated[
    int, Parameter("How many close neighbours a clean pixel has, from 1 to n - 1.")
]

LowestCount = Annotated[
    int | None,
    Parameter(
        "How many pixels are averaged, from 1 to n. None means (n + 1) / 2, which is 5 at 3x3."
    ),
]
