"""Sigma filters replace a centre that lies outside the window's spread about its mean or median."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import switching_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Gamma, Norm, Parameter, Shared

FAMILY = "sigma"


Tolerance = Annotated[
    float, Parameter("How far the centre's total may stand out, at least 0. Higher changes less.")
]


@switching_filter(FAMILY, "distance")
def svmf_mean(
    image: Any, *, lam: Tolerance = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Sigma vector median filter, about the mean.

    The output of `vmf` replaces the centre when::

        l(x_C) >= (1 + lam / n) * l(m)

    Use it for a switch that follows the local contrast, on data of any scale.
    """


@switching_filter(FAMILY, "angle", twin="svmf_mean")
def sbvdf_mean(
    image: Any, *, lam: Tolerance = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Sigma basic vector directional filter, about the mean.

    The output of `bvdf` replaces the centre when::

        a(x_C) >= (1 + lam / n) * a(m)

    Use it for a switch that follows the local contrast, on data of any scale. It judges by hue
    alone.
    """


@switching_filter(FAMILY, "directional", twin="svmf_mean")
def sddf_mean(
    image: Any,
    *,
    lam: Tolerance = DEFAULT,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Sigma directional distance filter, about the mean.

    The output of `ddf` replaces the centre when::

        d(x_C) >= (1 + lam / n) * d(m)

    Use it for a switch that follows the local contrast, on data of any scale. It judges by both
    hue and brightness.
    """


@switching_filter(FAMILY, "distance")
def svmf_rank(
    image: Any, *, lam: Tolerance = DEFAULT, norm: Norm = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Sigma vector median filter, about the median.

    The output of `vmf` replaces the centre when::

        l(x_C) >= (1 + lam / (n - 1)) * l(vmf)

    Use it instead of `svmf_mean` on denser noise, which drags the mean but not the median.
    """


@switching_filter(FAMILY, "angle", twin="svmf_rank")
def sbvdf_rank(
    image: Any, *, lam: Tolerance = DEFAULT, acos: Acos = DEFAULT, **shared: Unpack[Shared]
) -> Any:
    """Sigma basic vector directional filter, about the median.

    The output of `bvdf` replaces the centre when::

        a(x_C) >= (1 + lam / (n - 1)) * a(bvdf)

    Use it instead of `sbvdf_mean` on denser noise, which drags the mean but not the median. It
    judges by hue alone.
    """


@switching_filter(FAMILY, "directional", twin="svmf_rank")
def sddf_rank(
    image: Any,
    *,
    lam: Tolerance = DEFAULT,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Sigma directional distance filter, about the median.

    The output of `ddf` replaces the centre when::

        d(x_C) >= (1 + lam / (n - 1)) * d(ddf)

    Use it for a switch that follows the local contrast, on data of any scale. It is one of the
    paper's four best. It judges by both hue and brightness.
    """


@switching_filter(FAMILY, "distance")
def asvmf_mean(image: Any, *, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive sigma vector median filter, about the mean.

    The output of `vmf` replaces the centre when::

        L(x_C, m)^2 >= sum_i L(x_i, m)^2 / n

    Use it instead of `svmf_mean` when there is no chance to tune `lam`.
    """


@switching_filter(FAMILY, "angle", twin="asvmf_mean")
def asbvdf_mean(image: Any, *, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive sigma basic vector directional filter, about the mean.

    The output of `bvdf` replaces the centre when::

        A(x_C, m)^2 >= sum_i A(x_i, m)^2 / n

    Use it instead of `sbvdf_mean` when there is no chance to tune `lam`. It judges by hue
    alone.
    """


@switching_filter(FAMILY, "directional", twin="asvmf_mean")
def asddf_mean(
    image: Any,
    *,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive sigma directional distance filter, about the mean.

    The output of `ddf` replaces the centre when::

        A(x_C, m)^gamma * L(x_C, m)^(1 - gamma) >= s_A^gamma * s_L^(1 - gamma)
        s_A^2 = sum_i A(x_i, m)^2 / n
        s_L^2 = sum_i L(x_i, m)^2 / n

    Use it instead of `sddf_mean` when there is no chance to tune `lam`. It judges by both hue
    and brightness.
    """


@switching_filter(FAMILY, "distance")
def asvmf_rank(image: Any, *, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive sigma vector median filter, about the median.

    The output of `vmf` replaces the centre when::

        L(x_C, vmf)^2 >= sum_i L(x_i, vmf)^2 / (n - 1)

    Use it instead of `svmf_rank` when there is no chance to tune `lam`.
    """


@switching_filter(FAMILY, "angle", twin="asvmf_rank")
def asbvdf_rank(image: Any, *, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Adaptive sigma basic vector directional filter, about the median.

    The output of `bvdf` replaces the centre when::

        A(x_C, bvdf)^2 >= sum_i A(x_i, bvdf)^2 / (n - 1)

    Use it instead of `sbvdf_rank` when there is no chance to tune `lam`. It judges by hue
    alone.
    """


@switching_filter(FAMILY, "directional", twin="asvmf_rank")
def asddf_rank(
    image: Any,
    *,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Adaptive sigma directional distance filter, about the median.

    The output of `ddf` replaces the centre when::

        A(x_C, ddf)^gamma * L(x_C, ddf)^(1 - gamma) >= s_A^gamma * s_L^(1 - gamma)
        s_A^2 = sum_i A(x_i, ddf)^2 / (n - 1)
        s_L^2 = sum_i L(x_i, ddf)^2 / (n - 1)

    Use it instead of `sddf_rank` when there is no chance to tune `lam`. It judges by both hue
    and brightness.
    """
