"""A camera's raw file, through rawpy: the sensor's visible values, undeveloped and unturned."""

import io
from contextlib import suppress
from typing import Any

import numpy as np
import rawpy
from numpy.typing import NDArray

from ..metadata import exif, mosaic
from ..picture import Frame, Metadata, Model, Picture
from ..refusals import Refusal
from . import dng
from .contract import Source


def read(source: Source) -> Picture:
    data = source.file.read()
    try:
        with rawpy.RawPy() as raw:
            raw.open_buffer(io.BytesIO(data))
            source.check_size(raw.sizes.height * raw.sizes.width)
            with dng.sensor_page(data, raw) as page:
                frame = _read_frame(raw, page)
    except rawpy.LibRawFileUnsupportedError:
        raise Refusal(
            "rawpy does not recognise this raw file; if it is complete, update rawpy or convert "
            "it to DNG"
        ) from None
    except rawpy.LibRawError as error:
        (cause,) = error.args  # LibRaw's own messages are bytes.
        raise ValueError(cause.decode() if isinstance(cause, bytes) else cause) from error
    return Picture([frame], original=None if page is None else data)


def _read_frame(raw: Any, page: Any) -> Frame:
    if page is None:
        values, pattern = np.array(raw.raw_image_visible), None
    else:
        values = np.array(dng.sensor_values(raw, page)[dng.visible_area(raw)])
        pattern = dng.pattern_of(page, raw)
    model: Model | None = None
    if values.ndim == 3:  # A linear DNG, or a sensor with every colour at each site.
        values, pattern = values if dng.has_floats(page) else values[..., : raw.num_colors], None
        model = "bands" if values.shape[2] > 3 else None
    elif pattern is None:
        pattern = _pattern(raw)
    metadata = Metadata()
    with suppress(rawpy.LibRawError):  # It unpacks the values, and cannot with all floats.
        metadata = Metadata(exif=_exposure(raw))
    return Frame.from_samples(values, model, metadata=metadata, mosaic=pattern)


def _exposure(raw: Any) -> bytes | None:
    if not hasattr(raw, "other"):  # Older versions of rawpy do not give it.
        return None
    shot = raw.other
    return exif.from_exposure(
        seconds=shot.shutter_speed,
        f_number=shot.aperture,
        iso=shot.iso_speed,
        focal_length=shot.focal_length,
    )


def _pattern(raw: Any) -> NDArray[Any] | None:
    """With a wide margin, `raw_pattern` and `raw_colors_visible` are shifted against X-Trans."""
    if raw.num_colors == 1 or raw.raw_pattern is None:
        return None
    top, left, shape = raw.sizes.top_margin, raw.sizes.left_margin, raw.raw_pattern.shape
    colours = [raw.raw_color(top + row, left + column) for row, column in np.ndindex(shape)]
    # A few sensors have an emerald filter, which is nearest to cyan.
    codes = [mosaic.COLOURS.find(letter) for letter in raw.color_desc.decode().replace("E", "C")]
    return np.asarray(np.take(codes, colours).reshape(shape))
