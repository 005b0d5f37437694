"""`denoise`: the function that users call, for every kind of image."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Concatenate, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays.bands import Region, whole
from vecfilt_c._arrays.inputs import Array, as_array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import check_choice, check_flag, check_nan_policy, choose_backend
from vecfilt_c._arrays.layout import Layout, find_layout
from vecfilt_c._arrays.output import check_out, expose_overlap, overlaps, write_in_slabs
from vecfilt_c._arrays.samples import check_dtype, check_values
from vecfilt_c._arrays.scale import full_scale
from vecfilt_c._arrays.threads import check_threads
from vecfilt_c._denoise.defects import check_mask
from vecfilt_c._denoise.work import REACH, Work
from vecfilt_c._native.denoise import POLARITIES, TILE

if TYPE_CHECKING:
    from PIL.Image import Image

    from vecfilt_c._filters.signatures import P, SwitchingFilter


def _typed_as_a_filter(function: "Callable[Concatenate[Any, P], Any]") -> "SwitchingFilter[P]":
    """Tell type checkers how the result follows from the image and `return_mask`."""
    return cast("SwitchingFilter[P]", function)


@_typed_as_a_filter
def denoise(
    image: Any,
    *,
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
    """Remove impulse noise, and leave every value that it did not hit exactly as it is.

    The kind and amount of noise are learned from the image. A value that was hit is predicted from
    its neighbours, and from the channels of its own pixel that were spared.

    Parameters
    ----------
    image : array, Pillow image or Dask array
        Integers or floats, with any number of channels. Each image of a batch is treated alone.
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
    picture = None
    if is_pillow(image):
        from vecfilt_c._arrays.pillow import Picture

        picture = Picture(image, channel_axis, out)
        image, channel_axis, out = picture.colour, picture.channel_axis, None
        if np.ndim(mask) == 3:  # type: ignore[arg-type]
            mask = np.asarray(mask)[..., : np.atleast_3d(image).shape[2]]
    is_lazy = is_dask(image)
    if is_lazy:
        from vecfilt_c._arrays.lazy import check_lazy

        check_lazy(image, out)
    else:
        image = as_array(image)

    choose_backend(backend)
    work = Work(
        dtype=check_dtype(image.dtype),
        polarity=check_choice("polarity", polarity, POLARITIES),
        data_range=_check_data_range(data_range, image.dtype),
        nan_policy=check_nan_policy(nan_policy),
        backend=backend,
        # Dask already keeps every CPU busy with a chunk.
        threads=check_threads(threads) or (1 if is_lazy else None),
        knows_defects=mask is not None,
    )
    layout = find_layout(image.shape, channel_axis)
    defects = None if mask is None else check_mask(mask, image.shape, layout)
    wants_mask = check_flag("return_mask", return_mask)

    if is_lazy:
        from vecfilt_c._denoise.lazy import denoise_lazily

        result, replaced = denoise_lazily(work, image, defects, layout, wants_mask)
    else:
        result, replaced = _denoise_array(work, image, defects, layout, out, wants_mask)
    if picture:
        result = picture.with_colour(result)
        if wants_mask and replaced.ndim == 3:
            alpha = len(result.getbands()) - replaced.shape[2]
            replaced = np.pad(replaced, [(0, 0), (0, 0), (0, alpha)])
    return (result, replaced) if wants_mask else result


def _check_data_range(data_range: object, dtype: np.dtype[Any]) -> float | None:
    if data_range is None:
        return None
    white = full_scale(dtype, data_range, needed_by="denoise")
    if not 1e-300 <= white <= 1e300:
        raise ValueError(f"data_range must be from 1e-300 to 1e300, got {white}; rescale the image")
    return white


def _denoise_array(
    work: Work, image: Array, defects: Any, layout: Layout, out: object, wants_mask: bool
) -> tuple[Any, Any]:
    result = np.empty(image.shape, image.dtype) if out is None else check_out(out, image)
    replaced = np.empty(image.shape, bool) if wants_mask else None
    if image.size:
        check_values(image, work.nan_policy)
        if out is not None:
            image = expose_overlap(image, result)
        source, target = layout.arrange(image), layout.arrange(result)
        if defects is not None:
            defects = layout.arrange(np.broadcast_to(np.asarray(defects), image.shape))
        models = work.learn(source)

        def fill(region: Region, buffer: Array) -> None:
            flags = None if replaced is None else layout.arrange(replaced)[region]
            work.repair(models, source, defects, region, buffer, flags)

        if out is not None and overlaps(source, target):
            write_in_slabs(fill, source, target, REACH, wraps=False, multiple=TILE)
        else:
            fill(whole(source.shape[:-1]), target)
    return (result if out is None else out), replaced
