"""`denoise`: the function that users call, for every kind of image."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Concatenate, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.keywords import check_choice, check_nan_policy, choose_backend
from vecfilt_c._arrays.layout import SPECTRUM, Layout, find_layout
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.scale import full_scale
from vecfilt_c._arrays.threads import check_threads
from vecfilt_c._denoise.model import Model
from vecfilt_c._denoise.mosaic import check_cfa
from vecfilt_c._denoise.operation import Denoising
from vecfilt_c._denoise.sensitivity import check_sensitivity
from vecfilt_c._native.denoise import POLARITIES

if TYPE_CHECKING:
    from PIL.Image import Image

    from vecfilt_c._arrays.signatures import P, SwitchingFilter


def _typed_as_a_filter(function: "Callable[Concatenate[Any, P], Any]") -> "SwitchingFilter[P]":
    """Tell type checkers how the result follows from the image and `return_mask`."""
    return cast("SwitchingFilter[P]", function)


@_typed_as_a_filter
def denoise(
    image: Any,
    *,
    sensitivity: float = 1,
    cfa: "str | ArrayLike | None" = "auto",
    mask: "ArrayLike | Image | None" = None,
    polarity: Literal["both", "bright", "dark"] = "both",
    return_mask: bool = False,
    channel_axis: int | Literal["auto"] | None = "auto",
    data_range: float | None = None,
    nan_policy: Literal["keep", "fill", "raise"] = "keep",
    out: "NDArray[Any] | Image | None" = None,
    threads: int | None = None,
    backend: str = "auto",
) -> Any:
    """Remove impulse noise and sensor defects, and leave every other value exactly as it is.

    The kind and amount of noise are learned from the image. In a photograph or drawing it finds
    impulses and dust. In a sensor frame it finds what stands out from the local noise and is
    sharper than optics allow: hot and dead pixels, clusters, tracks, and bad columns and rows.
    Stars and lines 2 pixels wide or more stay.

    Parameters
    ----------
    image : array, Pillow image or Dask array
        Integers or floats, with any number of channels. Each image of a batch is treated alone.
        An array of one axis is a spectrum.
    sensitivity : float
        Above 1 finds fainter defects, and changes more good values. Below 1 is more careful.
    cfa : "auto", None, str or 2-D array of int
        The colour filter array of a raw frame, which is kept, and repaired within each colour.
        "auto" recognises Bayer and X-Trans, and None says that there is none. Otherwise give a
        name such as "RGGB", or the colour indices that repeat from the first pixel.
    mask : array of bool, optional
        Known defects, such as a sensor's dead pixels. Just these are repaired, and no others are
        looked for. It has the image's shape, or only its rows and columns.
    polarity : {"both", "bright", "dark"}
        "bright" repairs only values that are too high (hot pixels), and "dark" only those that
        are too low (dead pixels).
    return_mask : bool
        Also return which values were replaced.
    channel_axis : int, None or "auto"
        "auto" takes a 2-D array as grey, and otherwise the last axis if it is at most 16 long.
        None means no channel axis. Axes before the rows and columns are a batch.
    data_range : float, optional
        White's value. By default it is found from the image, so 12-bit data and floats on any
        scale need no more.
    nan_policy : {"keep", "fill", "raise"}
        A NaN or an infinity never spreads. It is left in place, repaired, or refused.
    out : array or Pillow image, optional
        Where to write. It may be, or overlap, the input.
    threads : int, optional
        By default, `VECFILT_THREADS` or every usable CPU. The result does not depend on it.
    backend : str
        "auto" or one of `backends()`. The result does not depend on it.

    Returns
    -------
    restored : array, Pillow image or Dask array
        Of the same kind, shape and dtype as `image`.
    replaced : array of bool
        Only with `return_mask`. In the image's shape, true at each value that changed.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> image = np.full((40, 40, 3), (200, 120, 40), np.uint8)
    >>> image[10, 20, 2] = 255
    >>> restored, replaced = vecfilt_c.denoise(image, return_mask=True)
    >>> restored[10, 20].tolist(), np.argwhere(replaced).tolist()
    ([200, 120, 40], [[10, 20, 2]])
    """
    return _run(None, **locals())


def denoise_with_models(image: Any, **keywords: Any) -> tuple[Any, list[Model]]:
    """Also return what was learned from each image of an array in memory."""
    models: list[Model] = []
    defaults = cast(Any, denoise).__kwdefaults__
    return _run(models.append, image, **(defaults | keywords)), models


def _run(
    on_learned: Callable[[Model], object] | None,
    image: Any,
    *,
    sensitivity: object,
    cfa: object,
    mask: Any,
    polarity: object,
    return_mask: object,
    channel_axis: object,
    data_range: object,
    nan_policy: object,
    out: object,
    threads: object,
    backend: str,
) -> Any:
    given = Input(image, channel_axis, out)
    choose_backend(backend)
    dtype = check_dtype(given.dtype)
    is_spectrum = len(given.shape) == 1 and given.channel_axis in ("auto", None)
    layout = SPECTRUM if is_spectrum else find_layout(given.shape, given.channel_axis)
    rows, columns = (1, *layout.without_channels(given.shape))[-2:]
    mosaic = check_cfa(cfa)
    if mosaic is not None and mosaic.size > 1:
        _check_fits_mosaic(given.shape, layout)
    denoising = Denoising(
        dtype=dtype,
        polarity=check_choice("polarity", polarity, POLARITIES),
        data_range=_check_data_range(data_range, given.dtype),
        nan_policy=check_nan_policy(nan_policy),
        backend=backend,
        knows_defects=mask is not None,
        sensitivity=check_sensitivity(sensitivity),
        mosaic=mosaic,
        size=(rows, columns),
        on_learned=on_learned,
    )
    return given.run(denoising, layout, check_threads(threads), return_mask, defects=mask)


def _check_fits_mosaic(shape: tuple[int, ...], layout: Layout) -> None:
    if layout is SPECTRUM or layout.channels(shape) > 1:
        raise ValueError(
            f"cfa describes a raw frame of rows and columns with one channel, got shape {shape}; "
            "leave cfa out for a demosaiced image, or pass channel_axis=None for a stack of frames"
        )


def _check_data_range(data_range: object, dtype: np.dtype[Any]) -> float | None:
    if data_range is None:
        return None
    white = full_scale(dtype, data_range, needed_by="denoise")
    if not 1e-300 <= white <= 1e300:
        raise ValueError(f"data_range must be from 1e-300 to 1e300, got {white}; rescale the image")
    return white
