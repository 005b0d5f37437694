"""`imread` and `imwrite`, which go between a file and a plain array."""

import math
import numbers
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import axes, formats
from .atomic import atomic_write
from .formats import npy
from .load import MAX_PIXELS, decode, opened, read_picture
from .picture import Picture
from .save import write_picture


def imread(
    path: str | os.PathLike[str],
    *,
    frame: int | None = None,
    max_pixels: float | None = MAX_PIXELS,
) -> NDArray[Any]:
    """Read an image file at its full depth, the way up that it is shown.

    Parameters
    ----------
    path : str or path
        A PNG, JPEG, TIFF, WebP, BMP, GIF, PNM or ``.npy`` file. Its content decides the format.
    frame : int, optional
        The one page or frame to return, counted from 0. By default, all.
    max_pixels : int or None
        A file that declares more pixels over all its frames is refused. None means no limit.

    Returns
    -------
    ndarray
        (rows, columns) for grey, otherwise (rows, columns, channels) with any alpha last.
        Frames add a leading axis. Palettes become RGB, and fewer than 8 bits become 0 to 255.

    Raises
    ------
    ValueError
        If the file is empty, damaged, too large or not an image.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> vecfilt_c.imwrite("deep.tif", np.full((20, 30, 3), 40000, np.uint16))
    >>> image = vecfilt_c.imread("deep.tif")
    >>> image.shape, image.dtype.name
    ((20, 30, 3), 'uint16')
    """
    _check_path("path", path)
    if frame is not None and not isinstance(frame, numbers.Integral):
        raise TypeError(f"frame must be a whole number, got {frame!r}; use 0 for the first")
    if max_pixels is not None and not (isinstance(max_pixels, numbers.Real) and max_pixels > 0):
        raise ValueError(f"max_pixels must be positive, got {max_pixels!r}; use None for no limit")
    with opened(path, max_pixels) as (source, found):
        if found is formats.NPY:
            array = npy.read_array(source)
            if frame is None:
                return array
            picture = axes.to_picture(array, "auto", with_alpha=False)
        else:
            picture = decode(source, found)
    count = len(picture.frames)
    if frame is not None:
        if not -count <= frame < count:
            raise ValueError(f"{path}: there is no frame {frame}; use 0 to {count - 1}")
        array = picture.frames[frame].plain_array
    elif picture.is_uniform:
        array = axes.to_array(picture)
    else:
        raise ValueError(
            f"{path}: its {count} pages differ in size or kind; "
            f"read one at a time, with frame=0 to {count - 1}"
        )
    return np.require(array, requirements=["C", "W"])


def imwrite(
    path: str | os.PathLike[str],
    image: Any,
    *,
    like: str | os.PathLike[str] | None = None,
    quality: int | None = None,
    duration: float | Sequence[float] | None = None,
    channel_axis: int | Literal["auto"] | None = "auto",
    overwrite: bool = True,
) -> None:
    """Write an image in the format that the extension names. It appears whole or not at all.

    Parameters
    ----------
    path : str or path
        Ends in .png, .jpg, .tif, .webp, .bmp, .gif, .pnm (.pbm, .pgm, .ppm, .pam) or .npy.
    image : array or Pillow image
        One to four channels are grey, grey and alpha, RGB, and RGBA. Leading axes are frames.
    like : str or path, optional
        The file that the image came from. Its ICC profile, resolution, EXIF, frame timing and
        colour model, such as CMYK, are carried over.
    quality : int, optional
        From 1 to 100, for JPEG (95 by default) and WebP (lossless by default).
    duration : float or sequence of floats, optional
        The milliseconds for which each frame of an animation is shown; 100 by default.
    channel_axis : int, None or "auto"
        Auto takes the last of three or more axes if it is at most 16 long. None means grey.
    overwrite : bool
        If false, an existing file raises FileExistsError.

    Raises
    ------
    ValueError
        If the format cannot hold the depth, channels, alpha or frames. It names one that can.

    Examples
    --------
    >>> import numpy as np, vecfilt_c
    >>> frames = np.zeros((5, 20, 30, 3), np.uint8)
    >>> vecfilt_c.imwrite("film.png", frames, duration=40)
    >>> vecfilt_c.imread("film.png").shape
    (5, 20, 30, 3)
    """
    _check_path("path", path)
    format = formats.from_extension(Path(path))
    _check_quality(quality, format)
    if "PIL.Image" in sys.modules and isinstance(image, sys.modules["PIL.Image"].Image):
        from .formats import pillow

        picture = pillow.picture_of(image)
    else:
        array = _checked_array(image)
        picture = axes.to_picture(array, channel_axis, with_alpha=True)
        if format is formats.NPY and duration is None:
            with atomic_write(path, overwrite=overwrite) as file:
                np.save(file, array, allow_pickle=False)
            return
    if like is not None:
        _check_path("like", like)
        picture = axes.like(picture, read_picture(like, max_pixels=None))
    if duration is not None:
        picture = _timed(picture, duration)
    write_picture(path, picture, format=format, quality=quality, overwrite=overwrite)


def _check_path(name: str, path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a file's name, got {type(path).__name__}; use str or Path")


def _check_quality(quality: object, format: formats.Format) -> None:
    if quality is None:
        return
    if not isinstance(quality, numbers.Integral) or not 1 <= int(quality) <= 100:
        raise ValueError(f"quality must be a whole number from 1 to 100, got {quality!r}")
    if not format.has_quality:
        raise ValueError(f"quality is for JPEG and WebP, not {format.name}; leave it out")


def _checked_array(image: Any) -> NDArray[Any]:
    if np.ma.is_masked(image):
        raise TypeError("image is masked, and a file would lose the mask; use image.filled(value)")
    array = np.asarray(image)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"image must hold real numbers, got {array.dtype}; convert it with astype")
    if array.ndim < 2 or array.size == 0:
        raise ValueError(
            f"image must have rows and columns, got the shape {array.shape}; "
            "use (rows, columns) or (rows, columns, channels)"
        )
    return array


def _timed(picture: Picture, duration: float | Sequence[float]) -> Picture:
    count = len(picture.frames)
    times = np.asarray(duration, float).ravel().tolist()
    if len(times) not in (1, count) or not all(0 <= time < math.inf for time in times):
        raise ValueError(
            f"duration must be milliseconds from 0 up, got {duration!r}; "
            f"give one number, or one for each of the {count} frames"
        )
    pairs = zip(picture.frames, times * (count // len(times)), strict=True)
    frames = [replace(f, duration=Fraction(time).limit_denominator(1000)) for f, time in pairs]
    return replace(picture, frames=frames)
