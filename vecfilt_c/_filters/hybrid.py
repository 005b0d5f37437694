"""Hybrid filters combine the outputs of simpler ones."""

from collections.abc import Sequence
from typing import Annotated, Any, Unpack

from vecfilt_c._filters import checks
from vecfilt_c._filters.declare import window_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Gamma, Norm, Parameter, Shared
from vecfilt_c._native.filters import KERNELS

FAMILY = "hybrid"


Numerator = Annotated[
    Sequence[float],
    Parameter("The three factors of y1, y2 and y3. They must sum to 0.", checks.rational_alpha),
]
Denominator = Annotated[
    Sequence[float],
    Parameter(
        "The two terms that damp the correction: the first above 0, and the second at least 0.",
        checks.numbers,
    ),
]
Smoothing = Annotated[float, Parameter("The power of the totals in the weights, above 0.")]

Kernel = Annotated[
    str,
    Parameter(
        'K(z): "laplacian" is exp(-z), "gaussian" is exp(-z^2), "cauchy" is 1 / (1 + z^2), and\n'
        '"epanechnikov" is max(0, 1 - z^2).',
        checks.one_of(*KERNELS),
    ),
]
Width = Annotated[
    float | None,
    Parameter(
        "The kernel's width in 8-bit levels, above 0. None means beta * 512 * sqrt(8) / r, where\n"
        "r is the root mean square of |x_C - m| over the image."
    ),
]
WidthFactor = Annotated[
    float, Parameter("Above 0. It scales the measured width, and is unused if `h` is given.")
]


@window_filter(FAMILY, "distance")
def exvmf(image: Any, *, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Extended vector median filter.

    Returns the vector median, or the mean m when that is at least as central::

        l(m) <= l(vmf)

    Use it to smooth flat, grainy areas while edges get the median.
    """


@window_filter(FAMILY, "directional", twin="vmf")
def hdf(image: Any, *, norm: Norm = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Hybrid directional filter.

    Returns a vector with the length of the vector median and the direction of `bvdf`::

        |vmf| * bvdf / |bvdf|

    Use it to filter brightness and hue each by the median that suits it.
    """


@window_filter(FAMILY, "directional", twin="exvmf")
def ahdf(
    image: Any, *, norm: Norm = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Adaptive hybrid directional filter.

    Returns the vector median if `bvdf` agrees with it. Otherwise it returns whichever of these
    is lower in l, and the first if they tie::

        |vmf| * bvdf / |bvdf|
        |m| * bvdf / |bvdf|

    Use it instead of `hdf` when there is Gaussian noise in the brightness too.
    """


@window_filter(FAMILY, "distance")
def vmrhf(
    image: Any,
    *,
    alpha: Numerator = DEFAULT,
    beta: Denominator = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Vector median rational hybrid filter.

    Takes three vector medians: y1 of the middle row and column, y3 of the diagonals, and y2 of
    the whole window with the centre counted three times. It returns::

        y2 + (alpha[0] y1 + alpha[1] y2 + alpha[2] y3) / (beta[0] + beta[1] L(y1, y3))

    Use it to keep more fine detail than `vmf` without a threshold. The window must be square
    and 2-D.
    """


@window_filter(FAMILY, "distance")
def fvmrhf(
    image: Any,
    *,
    alpha: Numerator = DEFAULT,
    beta: Denominator = DEFAULT,
    smoothing: Smoothing = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fuzzy vector median rational hybrid filter.

    As `vmrhf`, but y1, y2 and y3 are means of their pixels, with the weights w_i::

        y2 + (alpha[0] y1 + alpha[1] y2 + alpha[2] y3) / (beta[0] + beta[1] L(y1, y3))
        w_i = 2 / (1 + exp(l(x_i)^smoothing))

    Use it as a softer `vmrhf`; a `smoothing` below 1 averages more. The window must be square
    and 2-D.
    """


@window_filter(FAMILY, "angle", twin="fvmrhf", example_result=(199, 120, 41))
def fvdrhf(
    image: Any,
    *,
    alpha: Numerator = DEFAULT,
    beta: Denominator = DEFAULT,
    smoothing: Smoothing = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fuzzy vector directional rational hybrid filter.

    As `vmrhf`, but y1, y2 and y3 are means of their pixels, with the weights w_i::

        y2 + (alpha[0] y1 + alpha[1] y2 + alpha[2] y3) / (beta[0] + beta[1] A(y1, y3))
        w_i = 2 / (1 + exp(a(x_i)^smoothing))

    Use it to smooth noise in hue. The window must be square and 2-D.
    """


@window_filter(FAMILY, "directional", twin="fvmrhf")
def fddrhf(
    image: Any,
    *,
    alpha: Numerator = DEFAULT,
    beta: Denominator = DEFAULT,
    smoothing: Smoothing = DEFAULT,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fuzzy directional distance rational hybrid filter.

    As `vmrhf`, but y1, y2 and y3 are means of their pixels, with the weights w_i::

        y2 + (alpha[0] y1 + alpha[1] y2 + alpha[2] y3) / (beta[0] + beta[1] D(y1, y3))
        w_i = 2 / (1 + exp(d(x_i)^smoothing))
        D = A^gamma * L^(1 - gamma)

    Use it on mixed noise that disturbs both hue and brightness. The window must be square and
    2-D.
    """


@window_filter(FAMILY, "distance")
def kvmf(
    image: Any,
    *,
    kernel: Kernel = DEFAULT,
    h: Width = DEFAULT,
    beta: WidthFactor = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Kernel vector median filter.

    Blends the centre with the vector median, and the further apart they are, the less of the
    centre remains::

        mu * x_C + (1 - mu) * vmf,  mu = K(L(x_C, vmf) / h)

    Use it for a gradual change from keeping a pixel to replacing it, where a switching filter
    jumps.
    """
