"""`imread` and `imwrite`, which go between a file and a plain array."""

import io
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

from . import axes, formats, missing, sidecars
from .atomic import atomic_write
from .formats import npy
from .formats.contract import MAX_PIXELS, Source
from .load import decode, give_warnings, opened
from .picture import Picture
from .save import check_not_raw, write_picture


def imread(
    path: str | os.PathLike[str],
    *,
    frame: int | None = None,
    max_pixels: float | None = MAX_PIXELS,
    masked: bool | None = None,
) -> NDArray[Any]:
    """Read an image file at its full depth, the way up that it is shown.

    Parameters
    ----------
    path : str or path
        A PNG, JPEG, TIFF, WebP, BMP, GIF, PNM, ``.npy``, FITS or camera raw file, or another
        that Pillow reads, such as JPEG 2000. Its content decides the format.
    frame : int, optional
        The one page or frame to return, counted from 0. By default, all.
    max_pixels : int or None
        A file that declares more pixels over all its frames is refused. None means no limit.
    masked : bool, optional
        True returns a masked array, which hides GeoTIFF's nodata, FITS's BLANK and NaN. False
        returns the values as stored. By default, only BLANK is masked, and nodata earns a warning.

    Returns
    -------
    ndarray
        (rows, columns) for grey, otherwise (rows, columns, channels) with any alpha last.
        Frames add a leading axis. Palettes become RGB, and fewer than 8 bits become 0 to 255.
        A raw file gives its sensor's mosaic. That and FITS keep the order of their stored rows.

    Raises
    ------
    ValueError
        If the file is empty, damaged, too large or not an image.

    Notes
    -----
    Alpha is not premultiplied, and a colour key becomes alpha. Each frame of an animation is
    whole, as it is shown. Pages of different sizes must be read one by one, with `frame`. An
    ImageJ or OME stack keeps its axes, with the channels last, so TZCYX becomes TZYXC. Several
    OME stage positions follow each other along one leading axis.

    A PNM is stretched to the range of its dtype, while 10 to 14 bits in other formats keep their
    values. So do a palette of over 8 bits, a grey page with a colour table, and an inverted ImageJ
    display. LERC's voids become NaN, or for integers the nodata value. A pickle is refused.

    FITS integers with BSCALE and BZERO become float32, or float64 above 16 bits or where float32
    would merge values, and their BLANK becomes NaN. Unsigned integers and signed bytes keep their
    dtype. A linear DNG gives colour, and a floating-point one float32.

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
    if masked not in (None, True, False):
        raise TypeError(f"masked must be True, False or None, got {masked!r}")
    with opened(path, max_pixels) as source:
        if source.format is formats.NPY and frame is None and not masked:
            return npy.read_array(source)
        picture = _decode(source)
    count = len(picture.frames)
    if frame is not None:
        if not -count <= frame < count:
            raise ValueError(f"{path}: there is no frame {frame}; use 0 to {count - 1}")
        chosen = replace(picture.frames[frame], layout=None)
        picture = replace(picture, frames=[chosen], stack_shape=None)
    elif not picture.is_uniform:
        raise ValueError(
            f"{path}: its {count} pages differ in size or kind; "
            f"read one at a time, with frame=0 to {count - 1}"
        )
    array = np.require(axes.to_array(picture), requirements=["C", "W"])
    if masked is not False:
        array = _masked(array, picture, masked, path)
    return array[..., 0, :] if picture.one_axis else array


def _decode(source: Source) -> Picture:
    if source.format is formats.NPY:
        picture = npy.picture_of(npy.read_array(source), source)
        return replace(picture, format=formats.NPY.name)
    return decode(source)


def _masked(array: NDArray[Any], picture: Picture, always: bool | None, path: object) -> Any:
    colours = [frame.masked_colour for frame in picture.frames]
    has_missing = any(map(np.ma.is_masked, colours))
    if not always and (not has_missing or picture.format != formats.FITS.name):
        if has_missing:
            advice = "pass masked=True to keep them out of filters, or masked=False"
            give_warnings([f"its nodata cells are read as values; {advice}"], path)
        return array
    hidden = np.zeros(array.shape, bool)
    samples = hidden.reshape(len(colours), *picture.frames[0].size, -1)
    for frame_mask, colour in zip(samples, colours, strict=True):
        frame_mask[..., : colour.shape[2]] = np.ma.getmask(colour)
    marker = picture.frames[0].nodata
    fill_value = None if np.ndim(marker) else marker
    return np.ma.MaskedArray(array, hidden | (array != array), fill_value=fill_value)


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
        Ends in .png, .jpg, .tif, .webp, .bmp, .gif, .pnm (.pbm, .pgm, .ppm, .pam), .npy, or
        .fits (.fit, .fts, .fz, .fits.gz).
    image : array or Pillow image
        One to four channels are grey, grey and alpha, RGB, and RGBA; more are plain bands. Leading
        axes are frames. Values are never rescaled. A Pillow image gives its current frame, with
        its profile, resolution, EXIF and XMP.
    like : str or path, optional
        The file that the image came from. Its ICC profile, resolution, EXIF, frame timing, axes,
        colour model, such as CMYK, and FITS headers and tables are carried over. A GeoTIFF's
        place holds for another dtype, but not for another size. FITS of another size keeps the
        tables, and the header of the image that shares most values with the array.
    quality : int, optional
        From 1 to 100, for JPEG (95 by default) and WebP (lossless by default).
    duration : float or sequence of floats, optional
        The milliseconds for which each frame of an animation is shown; 100 by default.
    channel_axis : int, None or "auto"
        Auto follows `like`, or takes the last of three or more axes if it is at most 16 long.
        None means grey.
    overwrite : bool
        If false, an existing file raises FileExistsError, so of several writers one wins.

    Raises
    ------
    ValueError
        If the format cannot hold the depth, channels, alpha or frames. It names one that can.

    Notes
    -----
    Only TIFF and FITS take a masked image, as nodata and BLANK. The marker is that of `like`, or
    else NaN for floats, and for integers a value that the data do not use: the `fill_value` if one
    was set. FITS floats always use NaN. A CCDData in FITS keeps its header, unit and uncertainty.

    A file that replaces another is private while it is written, and then takes the old one's
    permissions, Linux access list, owner and group. Where the group cannot be kept, the new group
    and the others get only what both had before.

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
    template = None
    if like is not None:
        _check_path("like", like)
        with opened(like, max_pixels=None) as source:
            template = _decode(source)
    elif format.name == formats.FITS.name and hasattr(image, "to_hdu"):
        template = _template_of_ccd_data(image)
    notes: list[str] = []
    if "PIL.Image" in sys.modules and isinstance(image, sys.modules["PIL.Image"].Image):
        from .formats import pillow

        picture = pillow.picture_of(image, notes)
    else:
        array = _checked_array(image, format)
        if format is formats.NPY and duration is None:
            axes.to_picture(array, channel_axis, with_alpha=True)  # Checks the axis.
            check_not_raw(path)
            with atomic_write(path, overwrite=overwrite) as file:
                np.save(file, np.ma.getdata(array), allow_pickle=False)
            return
        picture = _picture_of(array, format, channel_axis, template)
    if template:
        picture = axes.like(picture, template, format.name, notes)
    if duration is not None:
        picture = _timed(picture, duration)
    write_picture(path, picture, format=format, quality=quality, overwrite=overwrite)
    if like is not None:
        notes += sidecars.notes_on(Path(like), Path(path))
    give_warnings(notes, path)


def _template_of_ccd_data(image: Any) -> Picture:
    """astropy's CCDData brings its own header, unit and uncertainty, and has FITS's axes."""
    saved = io.BytesIO()
    image.to_hdu().writeto(saved)
    saved.seek(0)
    return decode(Source(saved, "", formats.FITS, max_pixels=None, channel_axis=None))


def _picture_of(
    array: Any, format: formats.Format, channel_axis: axes.ChannelAxis, template: Picture | None
) -> Picture:
    marker = None
    if np.ma.is_masked(array):
        array = array.astype(np.uint8) * np.uint8(255) if array.dtype == bool else array
        array = array.astype(array.dtype.newbyteorder("="))
        if template and not np.ndim(nodata := template.frames[0].nodata):
            marker = missing.marker_as(nodata, array.dtype)
        marker = missing.choose_marker(array) if marker is None else marker
        was_missing = _missing_in(template, array.shape) & (array.data == marker)
        array = missing.mark(array.data, array.mask | was_missing, marker)
    array = np.ma.getdata(array)
    has_spectra = template and template.one_axis and array.shape[:-1] == template.leading_shape
    one_axis = array.ndim == 1 or bool(has_spectra)
    if one_axis:
        array, channel_axis = array[..., None, :], None
    elif template and channel_axis == "auto":
        channel_axis = axes.channel_axis_like(array.shape, template)
    picture = axes.to_picture(array, channel_axis, with_alpha=format.name != formats.FITS.name)
    frames = [replace(frame, nodata=marker) for frame in picture.frames]
    return replace(picture, frames=frames, one_axis=one_axis)


def _missing_in(template: Picture | None, shape: tuple[int, ...]) -> Any:
    """Its nodata cells may have been read as values, and so be absent from a later mask."""
    if not template or template.frames[0].nodata is None or not template.is_uniform:
        return False
    values = axes.to_array(template)
    return np.ma.getmask(_masked(values, template, True, "")) if values.shape == shape else False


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


def _checked_array(image: Any, format: formats.Format) -> NDArray[Any]:
    """A masked array for whatever has a mask, such as astropy's CCDData and Masked."""
    mask = getattr(image, "mask", None)
    array = np.asarray(getattr(image, "unmasked", image))
    if isinstance(mask, np.ndarray | np.bool_ | bool) and np.any(mask):
        if not format.scientific:
            raise TypeError(
                f"image is masked, and {format.name} would lose the mask; "
                "write .tif or .fits, or use image.filled(value)"
            )
        mask = np.broadcast_to(mask, array.shape)
        array = image if np.ma.isMaskedArray(image) else np.ma.MaskedArray(array, mask)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"image must hold real numbers, got {array.dtype}; convert it with astype")
    if array.ndim < (1 if format.name == formats.FITS.name else 2) or array.size == 0:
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
