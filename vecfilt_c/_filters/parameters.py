"""How a parameter is declared, and the parameters that several families have in common."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypedDict

import numpy as np

from vecfilt_c._filters import checks


class Parameter(NamedTuple):
    """Annotates a filter's parameter with its check and its entry in the docstring."""

    check: checks.Check
    description: str
    native_name: str | None = None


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


NORM = 2
Norm = Annotated[
    float,
    Parameter(
        checks.number("a number of at least 1, or infinity", lambda p: p >= 1),
        "The p of the distance L: 1 is city-block, 2 is Euclidean, and ``math.inf`` is the\n"
        "largest difference in any channel. Any p of at least 1 works.",
    ),
]

ACOS = "fast"
Acos = Annotated[
    str,
    Parameter(
        checks.one_of("fast", "exact"),
        '"fast" is the paper\'s arccosine, within 1.4e-4 radians. "exact" is accurate to the\n'
        "working precision.",
    ),
]

GAMMA = 0.5
Gamma = Annotated[
    float,
    Parameter(
        checks.fraction,
        "The angle's share in the directional distance, from 0 (distance only) to 1 (angle only).",
    ),
]

Levels = Annotated[
    float, Parameter(checks.limit, "In 8-bit levels, whatever the dtype. Higher changes less.")
]
Radians = Annotated[float, Parameter(checks.limit, "In radians. Higher changes less.")]

Neighbours = Annotated[
    int,
    Parameter(
        checks.whole_number(1, lambda n: n - 1),
        "How many close neighbours a clean pixel has, from 1 to n - 1.",
    ),
]

LowestCount = Annotated[
    int | None,
    Parameter(
        checks.whole_number(1, lambda n: n, default=lambda n: (n + 1) // 2),
        "How many pixels are averaged, from 1 to n. None means (n + 1) / 2, which is 5 at 3x3.",
    ),
]


def centre_rank(count: int) -> int:
    """Return C, the centre's place in row order when counting from 1."""
    return (count + 1) // 2
