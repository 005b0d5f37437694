"""Centre-weighted filters ask how much weight the centre needs to hold its place."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters import checks
from vecfilt_c._filters.declare import switching_filter
from vecfilt_c._filters.parameters import (
    ACOS,
    GAMMA,
    NORM,
    Acos,
    Gamma,
    Levels,
    Norm,
    Parameter,
    Radians,
    Shared,
    centre_rank,
)

FAMILY = "centre-weighted"


FirstRank = Annotated[
    int | None,
    Parameter(
        checks.whole_number(1, lambda n: centre_rank(n) - 2, default=lambda n: centre_rank(n) - 3),
        "The first k, from 1 to C - 2. None means C - 3, which is 2 at 3x3, and gives the centre\n"
        "weights of 7, 5 and 3.",
    ),
]
Weight = Annotated[
    float, Parameter(checks.fraction, "From 0, which changes nothing, to 1, which gives `vmf`.")
]
LevelRadians = Annotated[
    float,
    Parameter(
        checks.limit, "In radians times 8-bit levels, when gamma is 0.5. Higher changes less."
    ),
]


@switching_filter(FAMILY, "distance")
def mcwvmf(image: Any, *, weight: Weight = 0.5, norm: Norm = NORM, **shared: Unpack[Shared]) -> Any:
    """Modified centre-weighted vector median filter.

    The vector median replaces the centre when::

        l(vmf) < weight * l(x_C)

    Use it on light noise, where it changes very few clean pixels. It misses impulses that come
    in clusters.
    """


@switching_filter(FAMILY, "distance", uses_levels=True, least_pixels=5)
def acwvmf(
    image: Any,
    *,
    threshold: Levels = 80,
    lam: FirstRank = None,
    norm: Norm = NORM,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted vector median filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k L(M_k, x_C) > threshold

    Use it to keep detail at any level of noise, on grey images too. It is one of the paper's
    four best.
    """


@switching_filter(FAMILY, "angle", twin="acwvmf", least_pixels=5)
def acwvdf(
    image: Any,
    *,
    threshold: Radians = 0.19,
    lam: FirstRank = None,
    acos: Acos = ACOS,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted vector directional filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k A(M_k, x_C) > threshold

    Use it on impulses that change the hue of an image whose colours are smooth.
    """


@switching_filter(FAMILY, "directional", twin="acwvmf", uses_levels=True, least_pixels=5)
def acwddf(
    image: Any,
    *,
    threshold: LevelRadians = 10.8,
    lam: FirstRank = None,
    gamma: Gamma = GAMMA,
    norm: Norm = NORM,
    acos: Acos = ACOS,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive centre-weighted directional distance filter.

    Let M_k be the median with the centre counted n - 2k + 2 times. The plain median replaces
    the centre when, over k = lam, lam + 1 and lam + 2::

        sum_k (A(M_k, x_C)^gamma * L(M_k, x_C)^(1 - gamma))^2 > threshold

    Use it when quality matters most. It is one of the paper's four best, and often the first.
    """
