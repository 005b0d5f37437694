"""Pixels to and from Pillow.

Readers call a format's own class, not `Image.open`, which would apply Pillow's limit on pixels in
place of `max_pixels`.
"""

import io
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..metadata import exif, orientation
from ..picture import Frame, Model, Picture


def samples_of(image: Image.Image) -> NDArray[Any]:
    """The stored values as (rows, columns, channels), with 1-bit pixels as 0 and 255."""
    samples = np.array(image.convert("L") if image.mode == "1" else image)
    return np.atleast_3d(samples.astype(samples.dtype.newbyteorder("="), copy=False))


def frame_of(image: Image.Image, **rest: Any) -> Frame:
    if image.mode in ("P", "PA", "RGBa", "RGBX", "YCbCr", "HSV"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    elif image.mode == "La" or (image.mode in ("L", "RGB") and "transparency" in image.info):
        image = image.convert("RGBA" if image.mode == "RGB" else "LA")
    models: dict[str, Model] = {"CMYK": "cmyk", "LAB": "lab"}
    samples = samples_of(image)
    if image.mode == "LAB":
        samples = np.dstack([np.array(band) for band in image.split()])
    stretched_from = 1 if image.mode == "1" else None
    return Frame.from_samples(
        samples, models.get(image.mode), stretched_from=stretched_from, **rest
    )


def picture_of(image: Image.Image) -> Picture:
    """The current frame of an image in memory, with the metadata that Pillow kept for it."""
    image.load()
    x, y = (Fraction(float(value)) for value in image.info.get("dpi", (0, 0)))
    metadata = exif.gather_metadata(
        [],
        icc=image.info.get("icc_profile"),
        exif=image.info.get("exif"),
        resolution=exif.resolution_from(x, y, absolute=True),
    )
    return Picture([orientation.as_shown(frame_of(image, metadata=metadata))])


def encode(frame: Frame, format_name: str, *, one_bit: bool = False, **options: Any) -> bytes:
    samples = np.ascontiguousarray(frame.plain_array)
    if frame.model == "cmyk":
        image = Image.frombytes("CMYK", frame.size[::-1], samples.tobytes())
    else:
        image = Image.fromarray(samples > 0 if one_bit else samples)
    encoded = io.BytesIO()
    image.save(encoded, format_name, **options)
    return encoded.getvalue()
