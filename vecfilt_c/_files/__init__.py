"""Image files in and out.

`load` and `save` go between a file and a `Picture`, through one module in `formats` for each
format. Nothing is imported until it is used, to keep `import vecfilt_c` quick.
"""

import importlib
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import NDArray

MAX_PIXELS = 500_000_000

if TYPE_CHECKING:
    from .atomic import atomic_write as atomic_write
    from .load import find_images as find_images
    from .load import read_picture as read_picture
else:

    def __getattr__(name):
        homes = {"atomic_write": "atomic", "find_images": "load", "read_picture": "load"}
        if name not in homes:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{homes[name]}"), name)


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
    from . import arrays

    return arrays.read(path, frame, max_pixels)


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
    from . import arrays

    arrays.write(path, image, like, quality, duration, channel_axis, overwrite)
