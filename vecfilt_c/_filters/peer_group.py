"""Peer group filters replace a centre that has too few pixels close to it."""

from typing import Annotated, Any, Unpack

from vecfilt_c._filters.declare import switching_filter
from vecfilt_c._filters.parameters import DEFAULT, Levels, Neighbours, Norm, Parameter, Shared

FAMILY = "peer group"


Gaps = Annotated[
    int | None,
    Parameter(
        "How many gaps are tested, from 1 to n - 1. None means floor((sqrt(n) + 1) / 2), which is\n"
        "2 at 3x3."
    ),
]


@switching_filter(FAMILY, "distance")
def pgf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    peers: Gaps = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Peer group filter.

    Sorts the distances L(x_C, x_i) as s_0, s_1 and so on, where s_0 is the centre's own 0. The
    vector median replaces the centre when, for any i below `peers`::

        s_(i+1) - s_i > threshold

    Use it as the first choice for photographs: it is one of the paper's four best, and among
    the fastest.
    """


@switching_filter(FAMILY, "distance")
def fpgf(
    image: Any,
    *,
    threshold: Levels = DEFAULT,
    peers: Neighbours = DEFAULT,
    norm: Norm = DEFAULT,
    **shared: Unpack[Shared],
) -> Any:
    """Fast peer group filter.

    The vector median replaces the centre when fewer than `peers` neighbours have::

        L(x_C, x_i) <= threshold

    Use it for the simplest test there is. It takes more fine detail for noise than `pgf` does.
    """
