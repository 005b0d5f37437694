"""Adaptive fuzzy filters average the window, with weights that fall as a pixel's total rises."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import window_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Norm, Parameter, Shared

FAMILY = "adaptive fuzzy"


DistancePower = Annotated[
    float, Parameter("The power of l, above 0. Higher comes closer to `vmf`.")
]
Spread = Annotated[float, Parameter("Above 0. Higher evens out the weights, and so smooths more.")]
AnglePower = Annotated[
    float, Parameter("The power of the weights, above 0. Higher comes closer to `bvdf`.")
]


@window_filter(FAMILY, "distance")
def fvmf(
    image: Any,
    *,
    gamma: DistancePower = DEFAULT,
    beta: Spread = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fuzzy vector median filter.

    Returns the mean of the window with the weights::

        w_i = exp(-l(x_i)^gamma / beta)

    Use it on impulses mixed with Gaussian noise. It is a vector median that also averages the
    runners-up.
    """


@window_filter(FAMILY, "angle", twin="fvmf")
def fvdf(
    image: Any, *, gamma: AnglePower = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Fuzzy vector directional filter.

    Returns the mean of the window with the weights::

        w_i = 2 / (1 + exp a(x_i))^gamma

    Use it to smooth noise in hue. Pixels of one hue weigh the same whatever their brightness,
    so it blurs more than `fvmf`.
    """


@window_filter(FAMILY, "distance")
def fovmf(
    image: Any,
    *,
    gamma: DistancePower = DEFAULT,
    beta: Spread = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fuzzy ordered vector median filter.

    As `fvmf`, but a pixel with less than 1 / n of the total weight is left out::

        w_i = exp(-l(x_i)^gamma / beta)

    Use it instead of `fvmf` when no trace of an impulse may reach the mean.
    """


@window_filter(FAMILY, "angle", twin="fovmf")
def fovdf(
    image: Any, *, gamma: AnglePower = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Fuzzy ordered vector directional filter.

    As `fvdf`, but a pixel with less than 1 / n of the total weight is left out::

        w_i = 2 / (1 + exp a(x_i))^gamma

    Use it instead of `fvdf` when no trace of an impulse may reach the mean.
    """


@window_filter(FAMILY, "angle", twin="annmf")
def annf(image: Any, *, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive nearest-neighbour filter.

    Returns the mean of the window with the weights::

        w_i = (max a - a(x_i)) / (max a - min a)

    Use it for smoothing with nothing to tune. Only the worst pixel is dropped wholly, so it
    suits sparse impulses.
    """


@window_filter(FAMILY, "distance")
def annmf(image: Any, **shared: Unpack[Shared]) -> Any:
    """Adaptive nearest-neighbour multichannel filter.

    Returns the mean of the window with the weights::

        w_i = (max t - t_i) / (max t - min t)
        t_i = sum_j (1 - <x_i, x_j> / max(|x_i|, |x_j|)^2)

    Use it instead of `annf` when impulses change brightness as well as hue.
    """
