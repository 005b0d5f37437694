"""The paper's arccosine, on arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays.inputs import as_array
from vecfilt_c._native import filters as native


def fast_acos(x: ArrayLike) -> NDArray[np.floating[Any]]:
    """Approximate the arccosine with the two cubics that the directional filters use.

    Parameters
    ----------
    x : array_like
        Cosines.

    Returns
    -------
    numpy.ndarray
        Angles in radians, within 1.4e-4 of the true ones, and NaN outside [-1, 1]. They are
        float32 if `x` is, and float64 otherwise. A scalar gives a scalar.

    Notes
    -----
    These are the paper's cubics, for x below 0.5 and from there on::

        1.570864248 - 1.003729768 x + 0.0309031763 x^2 - 0.2356774861 x^3
        2 (-0.000067921302 + 1.003729762 t - 0.0309031329 t^2 + 0.2356774247 t^3)

    Here t = sqrt((1 - x) / 2). We clamp the result at 0, and take pi - acos(-x) for negative x.
    The filters take t as half the chord between unit vectors, since 1 - x rounds small angles away.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.fast_acos([1.0, 0.5, -1.0]).round(3).tolist()
    [0.0, 1.047, 3.142]
    """
    cosines = as_array(x, "x")
    if cosines.dtype.kind not in "uif":
        raise TypeError(f"x must hold real numbers, got dtype {cosines.dtype}; pass cosines")
    angles = np.empty(cosines.shape)
    native.fast_acos(np.require(cosines, np.float64, ["C", "A"]).ravel(), angles.ravel())
    dtype: Any = np.float32 if cosines.dtype.type is np.float32 else np.float64
    return angles.astype(dtype, copy=False)[()]
