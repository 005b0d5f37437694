"""The mean and the weighted medians, which the paper defines but leaves out of its rankings."""

from collections.abc import Sequence
from typing import Annotated, Any, Unpack

import numpy as np

from vecfilt_c._filters import checks
from vecfilt_c._filters.declare import window_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Gamma, Norm, Parameter, Shared

FAMILY = "unranked"


Weights = Annotated[
    Sequence[Any] | np.ndarray[Any, Any],
    Parameter(
        "In the window's shape, none below 0. A pixel of weight 0 is left out altogether.",
        checks.window_weights,
    ),
]
CentreRank = Annotated[
    int | None,
    Parameter(
        "From 1, which changes nothing, to C, which gives the plain median. None means C - 1,\n"
        "which counts the centre three times."
    ),
]


@window_filter(FAMILY, "distance", example_result=(178, 107, 64))
def amf(image: Any, **shared: Unpack[Shared]) -> Any:
    """Arithmetic mean filter.

    Returns the window's mean::

        m = sum_i x_i / n

    Use it on Gaussian noise, or as a baseline. It smears an impulse instead of removing it.
    """


@window_filter(
    FAMILY, "distance", example_arguments="image, weights=[[1, 2, 1], [2, 3, 2], [1, 2, 1]]"
)
def wvmf(image: Any, *, weights: Weights, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Weighted vector median filter.

    Returns the pixel that is lowest in::

        sum_j weights_j * L(x_i, x_j)

    Use it to favour near pixels, or to shape the window as a cross or a disc with weights of 0.
    """


@window_filter(
    FAMILY,
    "angle",
    twin="wvmf",
    example_arguments="image, weights=[[1, 2, 1], [2, 3, 2], [1, 2, 1]]",
)
def wvdf(image: Any, *, weights: Weights, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Weighted vector directional filter.

    Returns the pixel that is lowest in::

        sum_j weights_j * A(x_i, x_j)

    Use it for a `bvdf` that favours near pixels, or whose window has a shape of your own.
    """


@window_filter(
    FAMILY,
    "directional",
    twin="wvmf",
    example_arguments="image, weights=[[1, 2, 1], [2, 3, 2], [1, 2, 1]]",
)
def wddf(
    image: Any,
    *,
    weights: Weights,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Weighted directional distance filter.

    Returns the pixel that is lowest in::

        (sum_j weights_j * A(x_i, x_j))^gamma * (sum_j weights_j * L(x_i, x_j))^(1 - gamma)

    Use it for a `ddf` that favours near pixels, or whose window has a shape of your own.
    """


@window_filter(FAMILY, "distance")
def cwvmf(
    image: Any, *, k: CentreRank = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Centre-weighted vector median filter.

    As `vmf`, but the centre counts n - 2k + 2 times. Returns the pixel that is lowest in::

        l(x_i) + (n - 2k + 1) * L(x_i, x_C)

    Use it to trade the removal of noise against the keeping of detail with one whole number.
    """


@window_filter(FAMILY, "angle", twin="cwvmf")
def cwvdf(
    image: Any, *, k: CentreRank = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Centre-weighted vector directional filter.

    As `bvdf`, but the centre counts n - 2k + 2 times. Returns the pixel that is lowest in::

        a(x_i) + (n - 2k + 1) * A(x_i, x_C)

    Use it for a `bvdf` that keeps more detail.
    """


@window_filter(FAMILY, "directional", twin="cwvmf")
def cwddf(
    image: Any,
    *,
    k: CentreRank = DEFAULT,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Centre-weighted directional distance filter.

    As `ddf`, but the centre counts n - 2k + 2 times. Returns the pixel that is lowest in::

        (a(x_i) + w * A(x_i, x_C))^gamma * (l(x_i) + w * L(x_i, x_C))^(1 - gamma)
        w = n - 2k + 1

    Use it for a `ddf` that keeps more detail.
    """
