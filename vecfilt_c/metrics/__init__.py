"""How far an image is from its clean reference.

Both images are arrays of one shape and on one scale, or Pillow images, whose alpha is ignored. A
NaN in either makes the result NaN, and a masked image is refused. A batch or a video gives one
figure. `detection` compares two masks instead.

For 8-bit images, the sums behind MAE and MSE are exact, and NCD is in single precision. All else
is in double precision. Large arrays are read in blocks, without a full copy.
"""

from typing import Any, Literal

from ._detection import detection
from ._scorer import Scorer

__all__ = ["detection", "mae", "mse", "ncd", "psnr", "ssim"]


def __dir__() -> list[str]:
    return __all__


def mae(reference: Any, image: Any) -> float:
    """Return the mean absolute error over all pixels and channels, in the images' own units.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.metrics.mae([[10, 20]], [[13, 19]])
    2.0
    """
    return Scorer(reference).mae(image)


def mse(reference: Any, image: Any) -> float:
    """Return the mean squared error over all pixels and channels, in the images' own units.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.metrics.mse([[10, 20]], [[13, 19]])
    5.0
    """
    return Scorer(reference).mse(image)


def psnr(reference: Any, image: Any, *, data_range: float | None = None) -> float:
    """Return the peak signal-to-noise ratio, 10 log10(data_range² / MSE), in decibels.

    Parameters
    ----------
    reference, image
        The clean image, and the one to judge. If they are equal, the result is infinite.
    data_range
        White's value: by default the dtype's maximum for 8- and 16-bit integers, and 1 for floats.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.metrics.psnr([[10, 20]], [[11, 21]], data_range=100)
    40.0
    """
    return Scorer(reference, data_range=data_range).psnr(image)


def ssim(
    reference: Any,
    image: Any,
    *,
    data_range: float | None = None,
    channel_axis: int | Literal["auto"] | None = "auto",
) -> float:
    """Return the structural similarity of Wang, Bovik, Sheikh and Simoncelli: 1 for equal images.

    It is the mean of (2 m m' + a)(2 c + b) / ((m² + m'² + a)(v + v' + b)) over all channels, and
    all 11x11 windows that lie within the image. The means m, variances v and covariance c have
    Gaussian weights with a sigma of 1.5; a is (0.01 data_range)², and b is (0.03 data_range)².
    That is scikit-image's with ``gaussian_weights=True, use_sample_covariance=False``.

    Parameters
    ----------
    reference, image
        The clean image, and the one to judge, of at least 11 rows and columns.
    data_range
        White's value: by default the dtype's maximum for 8- and 16-bit integers, and 1 for floats.
    channel_axis
        As for the filters: "auto", an axis, or None for grey images.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> round(vecfilt_c.metrics.ssim(np.full((11, 11), 0.8), np.full((11, 11), 0.4)), 3)
    0.8
    """
    return Scorer(reference, data_range=data_range, channel_axis=channel_axis).ssim(image)


def ncd(
    reference: Any,
    image: Any,
    *,
    data_range: float | None = None,
    channel_axis: int | Literal["auto"] | None = "auto",
) -> float:
    """Return the normalised colour difference, Σ‖Lab - Lab'‖ / Σ‖Lab‖ over all pixels.

    Lab is the reference in CIELAB with a D65 white, and Lab' the image. The constants are those of
    scikit-image's ``rgb2lab``. Against an all-black reference, any other image gives infinity.

    Parameters
    ----------
    reference, image
        The clean image, and the one to judge: sRGB in that order of channels, or grey.
    data_range
        White's value: by default the dtype's maximum for 8- and 16-bit integers, and 1 for floats.
    channel_axis
        As for the filters: "auto", an axis, or None for grey images.

    Examples
    --------
    >>> import vecfilt_c
    >>> round(vecfilt_c.metrics.ncd([[[200, 30, 30]]], [[[190, 40, 30]]], data_range=255), 2)
    0.07
    """
    return Scorer(reference, data_range=data_range, channel_axis=channel_axis).ncd(image)
