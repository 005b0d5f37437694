"""Pixels to and from Pillow.

Readers call a format's own class, not `Image.open`, which would apply Pillow's limit on pixels in
place of `max_pixels`.
"""

import io
import re
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..metadata import exif, orientation, tags
from ..picture import Frame, Metadata, Model, Picture, Resolution


def samples_of(image: Image.Image) -> NDArray[Any]:
    """The stored values as (rows, columns, channels), with 1-bit pixels as 0 and 255."""
    samples = np.array(image.convert("L") if image.mode == "1" else image)
    return np.atleast_3d(samples.astype(samples.dtype.newbyteorder("="), copy=False))


def frame_of(image: Image.Image, *, keeps_palette: bool = False, **rest: Any) -> Frame:
    if keeps_palette and image.mode == "P":
        indices = samples_of(image)
        count = max(len(image.getpalette() or ()) // 3, int(indices.max()) + 1)
        # Pillow has several places for a palette's alpha, and converting reads them all.
        entries = image.crop((0, 0, count, 1))
        entries.frombytes(bytes(range(count)))
        return Frame.from_indices(indices, frame_of(entries).samples[0], **rest)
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


def load_whole(image: Any) -> Any:
    """Refuse a cut file, even if the program has set Pillow's LOAD_TRUNCATED_IMAGES."""

    def read(count: int) -> Any:
        if data := image.fp.read(count):
            return data
        raise OSError("it ends early")

    image.load_read = read
    try:
        image.load()
    finally:
        del image.load_read
    return image


def picture_of(image: Image.Image, notes: list[str]) -> Picture:
    """The current frame of an image in memory, with the metadata that Pillow kept for it."""
    image.load()
    return Picture([orientation.as_shown(frame_of(image, metadata=metadata_of(image, notes)))])


def metadata_of(image: Any, notes: list[str]) -> Metadata:
    info = image.info
    # Before Pillow 11, each format has its own place for XMP.
    segments = (
        body for _, body in getattr(image, "applist", ()) if body.startswith(exif.XMP_PREFIX)
    )
    xmp = (
        info.get("xmp")
        or info.get("XML:com.adobe.xmp")
        or getattr(image, "tag_v2", {}).get(tags.XMP)
    )
    xmp = xmp or next(segments, b"").removeprefix(exif.XMP_PREFIX)
    xmp = xmp.encode() if isinstance(xmp, str) else xmp
    if image.format == "TIFF":
        return _tiff_metadata(image, xmp, notes)
    block = info.get("exif")
    if not block and "Raw profile type exif" in info:
        block = image.getexif().tobytes()
    return exif.gather_metadata(
        notes,
        icc=info.get("icc_profile"),
        exif=block,
        xmp=xmp,
        resolution=resolution_of(image),
        native=dict.fromkeys({"comment"} & info.keys()),
    )


def resolution_of(image: Any) -> Resolution | None:
    info = image.info
    # Where a JPEG's JFIF segment has no unit, Pillow's dpi comes from the EXIF or is made up.
    if "jfif_unit" in info or image.format in ("JPEG", "MPO"):
        unit = info.get("jfif_unit", 0)
        scale = exif.CENTIMETRES_PER_INCH if unit == 2 else 1
        x, y = (density * scale for density in info.get("jfif_density", (0, 0)))
        if unit not in (1, 2) or "dpi" not in info or round(x) == round(info["dpi"][0]):
            return exif.resolution_from(x, y, absolute=unit in (1, 2))
    stated = info.get("dpi") or info.get("aspect") or info.get("resolution") or (0, 0)
    try:
        x, y = (Fraction(float(value)) for value in stated)
    except (ValueError, ArithmeticError):  # 0/0
        return None
    # Pillow gives 1 dpi to a TIFF that states none.
    return None if x == y == 1 else exif.resolution_from(x, y, absolute="dpi" in info)


def _tiff_metadata(image: Any, xmp: bytes | None, notes: list[str]) -> Metadata:
    """Pillow keeps a TIFF's EXIF among its tags. It has already turned the pixels."""
    from ..metadata import tiff_tags

    old, block = image.getexif(), Image.Exif()
    for code in old.keys() & tiff_tags.EXIF - {tags.ORIENTATION}:
        is_directory = code in (tags.EXIF_DIRECTORY, tags.GPS_DIRECTORY)
        block[code] = old.get_ifd(code) if is_directory else old[code]
    if tags.INTEROPERABILITY_DIRECTORY in block.get(tags.EXIF_DIRECTORY, ()):
        block[tags.EXIF_DIRECTORY] = dict(block[tags.EXIF_DIRECTORY])
        del block[tags.EXIF_DIRECTORY][tags.INTEROPERABILITY_DIRECTORY]
    # tifffile and ImageJ describe the old file's layout there.
    if re.match(r'{"shape"|ImageJ=|<\?xml', str(block.get(tags.DESCRIPTION))):
        del block[tags.DESCRIPTION]
    return exif.gather_metadata(
        notes,
        icc=image.info.get("icc_profile"),
        exif=block.tobytes() if block.keys() - {tags.SOFTWARE} else None,
        xmp=exif.upright_xmp(xmp) if isinstance(xmp, bytes) else None,
        resolution=resolution_of(image),
        native=tiff_tags.native_names(old.keys()),
    )


def with_own_palette(frame: Frame) -> Image.Image:
    """A frame of indices in mode P, without any transparency."""
    assert frame.palette is not None
    image = Image.fromarray(np.ascontiguousarray(frame.plain_array))
    image.putpalette(frame.palette[:, :3].tobytes())
    return image


def encode(frame: Frame, format_name: str, *, one_bit: bool = False, **options: Any) -> bytes:
    samples = np.ascontiguousarray(frame.plain_array)
    if frame.palette is not None:
        image = with_own_palette(frame)
    elif frame.model == "cmyk":
        image = Image.frombytes("CMYK", frame.size[::-1], samples.tobytes())
    else:
        image = Image.fromarray(samples > 0 if one_bit else samples)
    encoded = io.BytesIO()
    image.save(encoded, format_name, **options)
    return encoded.getvalue()
