"""Centre-weighted filters ask how much weight the centre needs to hold its place."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import switching_filter
from vecfilt_c._filters.parameters import (
    DEFAULT,
    Acos,
    Gamma,
    Levels,
    Norm,
    Parameter,
    Radians,
    Shared,
)

FAMILY = "centre-weighted"


FirstRank = Annotated[
    int | None,
    Parameter(
        "The first k, from 1 to C - 2. None means C - 3, which is 2 at 3x3, and gives the centre\n"
        "weights of 7, 5 and 3."
    ),
]
Weight = Annotated[float, Parameter("From 0, which changes nothing, to 1, which gives `vmf`.")]
LevelRadians = Annotated[
    float, Parameter("In radians times 8-bit levels, when gamma is 0.5. Higher changes less.")
]


@switching_filter(FAMILY, "distance")
def mcwvmf(
    image: Any, *, weight: Weight = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Modified centre-weighted vector median filter.

    The vector median replaces the centre when::

        l(vmf) < weight * l(x_C)

    Use it on light noise, where it changes very few clean pixels. It misses impulses that come
    in clusters.
    """


@switching_filter(FAMILY, "distance")
def acwvmf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    lam: FirstRank = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted vector median filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k L(M_k, x_C) > threshold

    Use it to keep detail at any level of noise, on grey images too. It is one of the paper's
    four best.
    """


@switching_filter(FAMILY, "angle", twin="acwvmf")
def acwvdf(
    image: Any,
    *,
    threshold: Radians = DEFAULT,
    lam: FirstRank = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted vector directional filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k A(M_k, x_C) > threshold

    Use it on impulses that change the hue of an image whose colours are smooth.
    """


@switching_filter(FAMILY, "directional", twin="acwvmf")
def acwddf(
    image: Any,
    *,
    threshold: LevelRadians = DEFAULT,
    lam: FirstRank = DEFAULT,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted directional distance filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k (A(M_k, x_C)^gamma * L(M_k, x_C)^(1 - gamma))^2 > threshold

    Use it when quality matters most. It is one of the paper's four best, and often the first.
    """
