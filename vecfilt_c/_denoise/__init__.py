"""`denoise` and `diagnose`: the functions that users call."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays.front_door import typed_as_a_filter
from vecfilt_c._denoise.call import Call
from vecfilt_c._denoise.diagnosis import warn
from vecfilt_c._native.denoise import SENSITIVITY
from vecfilt_c._sequences import choose_call

if TYPE_CHECKING:
    from PIL.Image import Image


@typed_as_a_filter
def denoise(
    image: Any,
    *,
    others: Iterable[Any] | None = None,
    time_axis: int | None = None,
    sensitivity: float = SENSITIVITY,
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

    A small network finds hot and dead pixels, clusters, tracks, dust, and bad columns and rows,
    and spares stars, rings, lines and lettering. Dense impulses are learned from the image itself.
    Where the scene is as sharp as a defect, only the surest are repaired, with a warning.

    Parameters
    ----------
    image : array, Pillow image or Dask array
        Integers or floats, with any number of channels. Each image of a batch is treated alone.
        An array of one axis is a spectrum, and so is an image of one row or column.
    others : 1 to 8 frames, optional
        Other views of the same scene, like `image` in shape and dtype. They are aligned. What is
        in `image` only is then repaired however soft, and what they show too is kept.
    time_axis : int, optional
        The axis of a stack along which each frame takes its four nearest as `others`. The last
        axis is channels only if rows and columns remain. Further axes are separate sequences.
    sensitivity : float
        Above 1 finds fainter defects, and changes more good values. Below 1 is more careful.
        It moves one threshold on the chances that `diagnose` gives: 0.6 as a rule, 0.27 at 2,
        and 0.86 at 0.5.
    cfa : "auto", None, str or 2-D array of int
        The colour filter array of a raw frame, which is kept, and repaired within each colour.
        "auto" recognises Bayer and X-Trans, and None says that there is none. Otherwise give a
        name such as "RGGB", the 16, 36 or 64 letters of a larger pattern row by row, or the colour
        indices that repeat from the first pixel, within 8 pixels.
    mask : array of bool or int, optional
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
        A NaN or an infinity is a hole in that one value, and never spreads. It is left in place,
        repaired, or refused.
    out : array or Pillow image, optional
        Where to write. It may be, or overlap, the input.
    threads : int, optional
        By default, `VECFILT_THREADS` or every usable CPU, up to 16. The result does not depend
        on it.
    backend : str
        "auto" or one of `backends()`. The result does not depend on it: "reference" is the same C
        in scalar arithmetic.

    Returns
    -------
    restored : array, Pillow image or Dask array
        Of the same kind, shape and dtype as `image`.
    replaced : array of bool
        Only with `return_mask`. In the image's shape, true at each value that changed.

    Warns
    -----
    DenoiseWarning
        Once, if the repairs may have harmed the scene. For a Dask array, when it is computed.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> image = np.full((40, 40, 3), (200, 120, 40), np.uint8)
    >>> image[10, 20, 2] = 255
    >>> restored, replaced = vecfilt_c.denoise(image, return_mask=True)
    >>> restored[10, 20].tolist(), np.argwhere(replaced).tolist()
    ([200, 120, 40], [[10, 20, 2]])
    """
    call = choose_call(Call, **locals())
    result = call.run()
    warn(call.doubts())
    return result


def diagnose(
    image: Any,
    *,
    others: Iterable[Any] | None = None,
    sensitivity: float = SENSITIVITY,
    cfa: "str | ArrayLike | None" = "auto",
    polarity: Literal["both", "bright", "dark"] = "both",
    channel_axis: int | Literal["auto"] | None = "auto",
    data_range: float | None = None,
    nan_policy: Literal["keep", "fill", "raise"] = "keep",
    threads: int | None = None,
    backend: str = "auto",
) -> Any:
    """Tell what `denoise` finds in an image, and change nothing.

    The keywords are those of `denoise`. The image is in memory: an array or a Pillow image.

    Returns
    -------
    Diagnosis
        Each value's chance of damage, the noise, the mosaic and any doubts. A batch gives a list.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> frame = np.random.default_rng(0).normal(1000, 10, (200, 200))
    >>> frame[30, 40] += 500
    >>> found = vecfilt_c.diagnose(frame)
    >>> np.argwhere(found.probability > 0.9).tolist(), round(found.noise[0]), found.doubts
    ([[30, 40]], 10, ())
    """
    return choose_call(Call, **locals()).diagnose()
