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
