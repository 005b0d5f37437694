"""The filters that belong to no other family."""

from collections.abc import Sequence
from typing import Annotated, Any, Unpack

import numpy as np

from vecfilt_c._filters import checks
from vecfilt_c._filters.declare import switching_filter, window_filter
from vecfilt_c._filters.parameters import (
    DEFAULT,
    Acos,
    Levels,
    LowestCount,
    Norm,
    Parameter,
    Radians,
    Shared,
)

FAMILY = "miscellaneous"


Thresholds = Annotated[
    Sequence[float] | np.ndarray[Any, Any] | None,
    Parameter(
        "One for each of the n // 2 lowest ranks, in 8-bit levels. None spaces them evenly from\n"
        "35 to 50.",
        checks.rank_thresholds,
    ),
]
Narrowing = Annotated[
    float, Parameter("At least 0. Higher narrows the kernels, which favours the centre.")
]
Offset = Annotated[
    float,
    Parameter("In 8-bit levels, above 0. Higher makes all pixels more alike, and changes less."),
]
Sharpness = Annotated[
    float, Parameter("Above 0. Higher makes similarity fall faster, and changes more.")
]


@switching_filter(FAMILY, "distance")
def vsdromf(
    image: Any, *, thresholds: Thresholds = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Vector signal-dependent rank-ordered mean filter.

    Ranks the pixels by l as r_0, r_1 and so on. The vector median replaces the centre when, for
    any i below n // 2::

        L(x_C, r_i) > thresholds[i]

    Use it on heavy noise, where a test against several typical pixels misses few impulses.
    """


@switching_filter(FAMILY, "distance")
def avmf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    k: LowestCount = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive vector median filter.

    The vector median replaces the centre when::

        L(x_C, mean of the k pixels lowest in l) > threshold

    Use it to remove strong impulses only, and leave all else as it is.
    """


@switching_filter(FAMILY, "angle", twin="avmf")
def abvdf(
    image: Any,
    *,
    threshold: Radians = DEFAULT,
    k: LowestCount = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive basic vector directional filter.

    The output of `bvdf` replaces the centre when::

        A(x_C, mean of the k pixels lowest in a) > threshold

    Use it to remove pixels of a plainly wrong hue only.
    """


@window_filter(FAMILY, "distance")
def amnfe(image: Any, *, k: Narrowing = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive multichannel non-parametric filter, with an exponential kernel.

    Returns the mean of the window with the weights::

        w_i = h_i^-c * exp(-|x_C - x_i|_1 / h_i)
        h_i = n^(-k / c) * sum_j |x_i - x_j|_1

    Here c is the number of channels, and |x|_1 is the city-block length.

    Use it on mixed noise of an unknown kind. It smooths every pixel.
    """


@window_filter(FAMILY, "distance")
def amnfg(image: Any, *, k: Narrowing = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive multichannel non-parametric filter, with a Gaussian kernel.

    Returns the mean of the window with the weights::

        w_i = h_i^-c * exp(-|x_C - x_i|^2 / (2 h_i^2))
        h_i = n^(-k / c) * sum_j |x_i - x_j|_1

    Here c is the number of channels, and |x|_1 is the city-block length.

    Use it on mixed noise that is mostly Gaussian. It smooths every pixel.
    """


@switching_filter(FAMILY, "distance")
def fmvmf(
    image: Any, *, threshold: Levels = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Fast modified vector median filter.

    Let l' be l without the centre's term. The neighbour x* that is lowest in l' replaces the
    centre when::

        l(x_C) - l'(x*) > threshold

    Use it when an impulse should have no say in what replaces it. The totals grow with the
    window, so raise `threshold` with `size`.
    """


@switching_filter(FAMILY, "distance")
def ffnrf(
    image: Any, *, k: Offset = DEFAULT, alpha: Sharpness = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Fast fuzzy noise reduction filter.

    The neighbour x* that is highest in S'(y), the sum of S(y, x_j) over the neighbours,
    replaces the centre when::

        sum_j S(x_C, x_j) < S'(x*)
        S(x, y) = product over channels of ((min(x, y) + k) / (max(x, y) + k))^alpha

    On signed data, min is the distance from 0 to the span between x and y, and max is that plus
    the span.

    Use it to keep fine detail under light or moderate noise.
    """
