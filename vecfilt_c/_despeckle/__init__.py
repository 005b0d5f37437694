"""`despeckle`: the function that users call, and the checks of its keywords."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.front_door import typed_as_a_filter
from vecfilt_c._arrays.keywords import check_choice, check_finite, is_integer
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._despeckle.operation import Despeckling
from vecfilt_c._native.despeckle import AREA, CONNECTIVITY, KINDS, MAX_AREA, POLARITIES

if TYPE_CHECKING:
    from PIL.Image import Image

_FROM_THE_NOISE = -1.0


@typed_as_a_filter
def despeckle(
    image: Any,
    *,
    area: int = AREA,
    polarity: Literal["both", "bright", "dark"] = "both",
    connectivity: Literal[4, 8] = CONNECTIVITY,
    labels: bool | Literal["auto"] = "auto",
    contrast: float | None = None,
    return_mask: bool = False,
    channel_axis: int | Literal["auto"] | None = "auto",
    out: "NDArray[Any] | Image | None" = None,
    threads: int | None = None,
) -> Any:
    """Remove connected specks of up to `area` pixels from a page, a class map or a matte.

    Among labels, a speck has one value, and takes the commonest one beside it. Otherwise it is
    brighter, or darker, than every pixel beside it by more than `contrast`, and takes the one of
    them that is nearest in brightness: the mean of the channels. Where specks nest, the largest
    counts. A tie goes to the first pixel in row order.

    Specks are found in the input alone, and only values beside them are written. A pixel that is
    masked, not finite or fully transparent stays, and is neither in a speck nor beside one.

    Parameters
    ----------
    image : array, Pillow image or Dask array
        Booleans, integers or floats, with any number of channels. Each image of a batch is treated
        alone. A Pillow image with a palette keeps its indices and its palette, even where two
        share a colour. An index is as bright as its colour.
    area : int
        The most pixels that a speck has, from 1 to 10,000.
    polarity : {"both", "bright", "dark"}
        Which specks to remove. It applies to labels only if there are two.
    connectivity : {8, 4}
        With 4, pixels that share only a corner are neither connected nor beside each other.
    labels : bool or "auto"
        Whether the values are classes. "auto" says so of booleans, palette indices, and an image
        of up to 8 values. Up to 64 count too, if most of them fill a 3x3 square somewhere and
        most neighbours are equal.
    contrast : float, optional
        In the image's units, and not used for labels. By default it is about four sigmas of the
        noise, so that grain stays, and for integers at least 1.
    return_mask : bool
        Also return which pixels were replaced.
    channel_axis : int, None or "auto"
        "auto" takes a 2-D array as grey, and otherwise the last axis if it is at most 16 long.
        None means no channel axis. Axes before the rows and columns are a batch.
    out : array or Pillow image, optional
        Where to write. It may be, or overlap, the input.
    threads : int, optional
        By default, `VECFILT_THREADS` or every usable CPU. The result does not depend on it.

    Returns
    -------
    clean : array, Pillow image or Dask array
        Of the same kind, shape and dtype as `image`.
    replaced : array of bool
        Only with `return_mask`. Without the channel axis, true at each pixel that changed.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> ink = np.zeros((4, 7), bool)
    >>> ink[1, 1:3] = ink[:, 5] = True
    >>> vecfilt_c.despeckle(ink, area=3).astype(int)
    array([[0, 0, 0, 0, 0, 1, 0],
           [0, 0, 0, 0, 0, 1, 0],
           [0, 0, 0, 0, 0, 1, 0],
           [0, 0, 0, 0, 0, 1, 0]])
    """
    given = Input(image, channel_axis, out, keeps_palette=True)
    dtype = "b1" if given.dtype == bool else check_dtype(given.dtype)
    layout = find_layout(given.shape, given.channel_axis)
    palette = None if given.palette is None else _brightness(given.palette)
    rule = {
        "area": _check_area(area),
        "polarity": POLARITIES.index(check_choice("polarity", polarity, POLARITIES)),
        "connectivity": _check_connectivity(connectivity),
        "kind": KINDS.index(_check_labels(labels, dtype == "b1" or palette is not None)),
        "contrast": _check_contrast(contrast),
    }
    rows, columns = layout.without_channels(given.shape)[-2:]
    return given.run(
        Despeckling(dtype, rule, palette, (rows, columns)), layout, threads, return_mask
    )


def _brightness(colours: NDArray[Any]) -> NDArray[np.float64]:
    means: NDArray[np.float64] = colours[:256].mean(axis=1)
    return np.pad(means, (0, 256 - len(means)))


def _check_area(area: Any) -> int:
    if not is_integer(area):
        raise TypeError(f"area must be a whole number of pixels, got {area!r}; use one such as 6")
    if area < 1:
        raise ValueError(f"area must be at least 1, got {area}; use 1 to remove single pixels")
    if area > MAX_AREA:
        raise ValueError(
            f"area must be at most {MAX_AREA}, got {area}; use less, or reduce the image first"
        )
    return int(area)


def _check_connectivity(connectivity: Any) -> int:
    if is_integer(connectivity) and connectivity in (4, 8):
        return int(connectivity)
    raise ValueError(
        f"connectivity must be 4 or 8, got {connectivity!r}; "
        "use 8 to connect pixels that share a corner, or 4 for only those that share a side"
    )


def _check_labels(labels: object, has_labels: bool) -> str:
    if isinstance(labels, bool | np.bool_):
        return "labels" if labels else "shades"
    if isinstance(labels, str) and labels == "auto":
        return "labels" if has_labels else "auto"
    raise ValueError(
        f"labels must be True, False or 'auto', got {labels!r}; use True if the values are classes"
    )


def _check_contrast(contrast: object) -> float:
    if contrast is None:
        return _FROM_THE_NOISE
    if (value := check_finite("contrast", contrast)) < 0:
        raise ValueError(
            f"contrast must be at least 0, got {contrast}; choose dark specks with polarity"
        )
    return value
