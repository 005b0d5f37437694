"""Entropy filters compare the centre's share of the contrast with its share of the entropy."""

from typing import Any, Unpack

from vecfilt_c._filters.declare import switching_filter
from vecfilt_c._filters.parameters import DEFAULT, Acos, Gamma, Norm, Shared

FAMILY = "entropy"


@switching_filter(FAMILY, "distance")
def evmf(image: Any, *, norm: Norm = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Entropy vector median filter.

    The output of `vmf` replaces the centre when::

        P_C > P_C log P_C / sum_j P_j log P_j
        P_i = L(x_i, m) / sum_j L(x_j, m)

    Use it for a switch with no threshold to tune, on data of any scale.
    """


@switching_filter(FAMILY, "angle", twin="evmf")
def ebvdf(image: Any, *, acos: Acos = DEFAULT, **shared: Unpack[Shared]) -> Any:
    """Entropy basic vector directional filter.

    The output of `bvdf` replaces the centre when::

        P_C > P_C log P_C / sum_j P_j log P_j
        P_i = A(x_i, m) / sum_j A(x_j, m)

    Use it for a switch on hue alone, with no threshold to tune.
    """


@switching_filter(FAMILY, "directional", twin="evmf")
def eddf(
    image: Any,
    *,
    gamma: Gamma = DEFAULT,
    norm: Norm = DEFAULT,
    acos: Acos = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Entropy directional distance filter.

    The output of `ddf` replaces the centre when::

        P_C > P_C log P_C / sum_j P_j log P_j
        P_i = D(x_i, m) / sum_j D(x_j, m)
        D = A^gamma * L^(1 - gamma)

    Use it for a switch on both hue and brightness, with no threshold to tune.
    """
