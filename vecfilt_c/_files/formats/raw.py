"""A camera's raw file, through rawpy: the sensor's visible values, undeveloped and unturned."""

from typing import Any

import numpy as np
import rawpy
from numpy.typing import NDArray

from ..metadata import exif, mosaic
from ..picture import Frame, Metadata, Model, Picture
from ..refusals import Refusal
from .contract import Source


def read(source: Source) -> Picture:
    try:
        with rawpy.RawPy() as raw:
            raw.open_buffer(source.file)
            source.check_size(raw.sizes.height * raw.sizes.width)
            values = np.array(raw.raw_image_visible)
            metadata = Metadata(exif=_exposure(raw))
            if values.ndim == 2:
                frame = Frame.from_samples(values, metadata=metadata, mosaic=_pattern(raw))
            else:  # A linear DNG, or a sensor with every colour at each site.
                model: Model | None = "bands" if raw.num_colors > 3 else None
                frame = Frame.from_samples(values[..., : raw.num_colors], model, metadata=metadata)
    except rawpy.LibRawFileUnsupportedError:
        raise Refusal(
            "rawpy does not recognise this raw file; if it is complete, update rawpy or convert "
            "it to DNG"
        ) from None
    except rawpy.LibRawError as error:
        (cause,) = error.args  # LibRaw's own messages are bytes.
        raise ValueError(cause.decode() if isinstance(cause, bytes) else cause) from error
    return Picture([frame])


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
    """`raw_pattern` starts in the sensor's margin, so it may be shifted against the picture."""
    if raw.num_colors == 1:
        return None
    rows, columns = raw.raw_pattern.shape
    # A few sensors have an emerald filter, which is nearest to cyan.
    codes = [mosaic.COLOURS.find(letter) for letter in raw.color_desc.decode().replace("E", "C")]
    return np.asarray(np.take(codes, raw.raw_colors_visible[:rows, :columns]))
