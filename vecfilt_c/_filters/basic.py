"""The basic filters rank the window's pixels, and take the lowest or a mean of the lowest."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import window_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Gamma, LowestCount, Norm, Parameter, Shared

FAMILY = "basic"


Trim = Annotated[
    int | None,
    Parameter("From 0, which gives `vmf`, to n - 1, which gives `amf`. None means n // 2."),
]


@window_filter(FAMILY, "distance")
def vmf(image: Any, *, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Vector median filter.

    Returns the pixel with the lowest total distance to the window::

        l(x_i) = sum_j L(x_i, x_j)

    Use it as the all-round median for colour: it never invents a colour, and it copes with
    heavy noise. It also rounds corners and erases thin lines, which a switching filter such as
    `pgf` keeps. On one channel it is the ordinary median, as `marginal_median` is on each.
    """


@window_filter(FAMILY, "angle", twin="vmf")
def bvdf(image: Any, *, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Basic vector directional filter.

    Returns the pixel with the lowest total angle to the window::

        a(x_i) = sum_j A(x_i, x_j)

    Use it when hue matters and brightness does not, or on vectors whose direction is the
    signal. It cannot see an impulse that changes brightness alone. Black counts as grey.
    """


@window_filter(FAMILY, "directional", twin="vmf")
def ddf(
    image: Any,
    *,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Directional distance filter.

    Returns the pixel that is lowest in::

        d(x_i) = a(x_i)^gamma * l(x_i)^(1 - gamma)

    Use it for a median that heeds both hue and brightness. It is `vmf` at gamma = 0 and `bvdf`
    at gamma = 1.
    """


@window_filter(FAMILY, "distance")
def atvmf(
    image: Any, *, alpha: Trim = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Alpha-trimmed vector median filter.

    Ranks the pixels by l as r_0, r_1 and so on, and returns the mean of the lowest::

        (r_0 + ... + r_alpha) / (1 + alpha)

    Use it on impulses mixed with Gaussian noise: the ranking drops the first, and the mean
    smooths the second.
    """


@window_filter(FAMILY, "angle", twin="atvmf")
def gvdf(
    image: Any, *, k: LowestCount = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Generalised vector directional filter.

    Ranks the pixels by a as r_0, r_1 and so on, and returns the mean of the k lowest::

        (r_0 + ... + r_(k-1)) / k

    Use it to drop pixels of the wrong hue and smooth the brightness of the rest.
    """


@window_filter(FAMILY, "distance")
def cbrf(image: Any, **shared: Unpack[Shared]) -> Any:
    """Content-based rank filter.

    Returns the pixel that is lowest in::

        sum_j |x_i - x_j| / |x_i + x_j|

    Both lengths are Euclidean. On signed data, the divisor adds absolute values.

    Use it for a median that judges differences relative to brightness, so that one in the
    shadows counts for more.
    """
