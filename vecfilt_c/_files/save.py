"""From a picture to a file: refuse what the format cannot hold, and warn of what it leaves out."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import formats, palettes
from .atomic import Group
from .formats import Format
from .formats.contract import Target
from .formats.identify import format_of
from .load import codec_of, give_warnings
from .metadata import exif, orientation
from .picture import Frame, Metadata, Picture
from .refusals import Refusal

_METADATA_NAMES = {"icc": "ICC profile", "resolution": "resolution", "exif": "EXIF", "xmp": "XMP"}
_MODEL_NAMES = {"rgb": "colour", "cmyk": "CMYK", "lab": "Lab colour"}
_ICC_SPACES = {"grey": b"GRAY", "rgb": b"RGB ", "cmyk": b"CMYK", "lab": b"Lab "}


class Output(NamedTuple):
    path: str | os.PathLike[str]
    picture: Picture
    format: Format
    quality: int | None = None
    # Whether a JPEG is coded as its source was, unless there is a quality.
    keeps_coding: bool = False


def write_picture(
    path: str | os.PathLike[str],
    picture: Picture,
    *,
    format: Format | None = None,
    quality: int | None = None,
    overwrite: bool = True,
) -> None:
    """Write a picture in `format`, or else in the one that the extension names."""
    output = Output(path, picture, format or formats.from_extension(Path(path)), quality)
    write_together([output], overwrite=overwrite)


def write_together(
    outputs: Sequence[Output], *, overwrite: bool, threads: int | None = None
) -> None:
    """All of the files appear, or none. The last appears last."""
    for output in outputs:
        check_not_raw(output.path, output.format, output.picture.original)
        check_holds(output.path, output.picture, output.format)
    with Group() as group:
        notes = [_write(output, group, overwrite, threads) for output in outputs]
    for output, its_notes in zip(outputs, notes, strict=True):
        give_warnings(its_notes, output.path)


def _write(output: Output, group: Group, overwrite: bool, threads: int | None) -> list[str]:
    path, picture, format, quality, keeps_coding = output
    notes = list(picture.left_out)
    picture = _adapt(palettes.fitted(picture, format, notes), format, notes)
    try:
        with group.write(path, overwrite=overwrite) as file:
            target = Target(file, Path(path).name, format, quality, keeps_coding, threads, notes)
            codec_of(format).write(target, picture)
    except Refusal as error:
        raise ValueError(f"{path}: {error}") from None
    except ImportError as error:
        raise ValueError(f"{path}: {error}; reinstall vecfilt_c[files]") from error
    return notes


def check_not_raw(
    path: str | os.PathLike[str], format: Format | None = None, source: bytes | None = None
) -> None:
    """A raw file may have any name, and nothing can make it again, unless it is our own result."""
    with suppress(OSError):
        if not os.path.isfile(path) or format_of(Path(os.path.realpath(path))) is not formats.RAW:
            return
        content = Path(path).read_bytes() if format is formats.DNG else b""
        if not content.endswith(formats.DNG_MARK) or content == source:
            raise ValueError(f"{path}: a camera's raw file is never replaced; choose another name")


def check_holds(path: str | os.PathLike[str], picture: Picture, format: Format) -> None:
    if format is formats.DNG and picture.format != formats.RAW.name:
        raise ValueError(
            f"{path}: DNG is written only from a DNG of the same size and dtype; use .fits or .tif"
        )
    if format is formats.DNG and not picture.original:
        raise ValueError(f"{path}: its source is no DNG; convert that to DNG first, or use .tif")
    if format.extra:  # Its lack is told before the work is done.
        try:
            codec_of(format)
        except Refusal as error:
            raise ValueError(f"{path}: {error}") from None
    if unsupported := _unsupported(picture, format):
        name = format.extensions[0] if format.name in ("PNM", "NPY") else format.name
        able = (entry for entry in (formats.PNG, formats.TIFF) if not _unsupported(picture, entry))
        choices = " or ".join(entry.extensions[0] for entry in able)
        raise ValueError(f"{path}: {name} cannot hold {unsupported}; use {choices}")


def _unsupported(picture: Picture, format: Format) -> str | None:
    picture = palettes.fitted(picture, format, [])
    count = len(picture.frames)
    if count > 1 and format.frames == "one":
        return f"{count} frames"
    if format.frames == "alike" and not picture.is_uniform:
        return "pages that differ in size or kind"
    return next(filter(None, (_frame_unsupported(frame, format) for frame in picture.frames)), None)


def _frame_unsupported(frame: Frame, format: Format) -> str | None:
    dtype = frame.colour.dtype
    if format.dtypes and dtype.name not in format.dtypes:
        return "16-bit depth" if dtype == np.uint16 else f"{dtype} pixels"
    if format.models and frame.model not in format.models:
        return _MODEL_NAMES.get(frame.model, f"{frame.colour.shape[2]} separate channels")
    if format.longest_side and max(frame.size) > format.longest_side:
        return f"a side above {format.longest_side} pixels"
    if format is formats.PBM and frame.alpha is None and not frame.is_black_and_white:
        return "shades of grey"
    if frame.alpha is None:
        return None
    if format.models and frame.alpha.shape[2] > 1:
        return "more than one alpha channel"
    if not format.alpha and frame.alpha.min() < (1 if dtype.kind == "f" else np.iinfo(dtype).max):
        return "alpha"
    if format is formats.GIF and not np.isin(frame.alpha, (0, 255)).all():
        return "alpha that is partly transparent"
    return None


def _adapt(picture: Picture, format: Format, notes: list[str]) -> Picture:
    """Within a format, store things as they were. Between formats, store the pixels upright."""
    lost: list[str] = []
    frames = picture.frames
    if picture.format == format.name:
        frames = [orientation.as_stored(frame) for frame in frames]
    else:
        if picture.has_poster and format.animates:
            frames, picture = frames[1:], replace(picture, has_poster=False)
            lost.append("still preview")
        if not format.animates and any(frame.duration is not None for frame in frames):
            lost.append("frame timing")
        if not (picture.hdus and format.name == formats.FITS.name):
            lost += (name for frame in frames for name in frame.metadata.native)
        frames = [_convert(frame, format, lost, notes) for frame in frames]
        if (picture.format, format.name) == (formats.RAW.name, formats.FITS.name):
            lost.clear()  # The EXIF of a raw frame has only what the header takes.
        if format.frames == "alike" and any(
            f.metadata.icc != frames[0].metadata.icc for f in frames
        ):
            lost.append("ICC profiles of later pages")
    if format.scientific and any(np.ndim(frame.nodata) for frame in frames):
        frames = [replace(frame, nodata=None) for frame in frames]
        lost.append("which colour of the palette marks missing data")
    if not format.alpha and any(frame.alpha is not None for frame in frames):
        frames = [replace(frame, alpha=None) for frame in frames]
        lost.append("alpha (all opaque)")
    if lost:
        notes.append(
            f"left out, as {format.name} has no place for it: {', '.join(dict.fromkeys(lost))}"
        )
    return replace(picture, frames=frames)


def _convert(frame: Frame, format: Format, lost: list[str], notes: list[str]) -> Frame:
    old = frame.metadata
    if frame.mosaic is not None and not format.scientific:
        lost.append("colour filter pattern")
    if not format.scientific and np.ma.is_masked(frame.masked_colour):
        lost.append("which value marks missing data")
    lost += [
        name
        for key, name in _METADATA_NAMES.items()
        if getattr(old, key) and key not in format.metadata
    ]
    has_thumbnail = old.exif and exif.thumbnail_link(old.exif)
    if has_thumbnail and (old.orientation != 1 or format is formats.TIFF):
        lost.append("EXIF thumbnail")
    metadata = replace(exif.for_upright_pixels(old), native={})
    if metadata.icc and "icc" in format.metadata:
        metadata = _with_fitting_profile(metadata, frame, format, notes)
    if (frame.few_bits or 0) > 1 and (format.scientific or format is formats.NPY):
        notes.append(f"its {frame.few_bits}-bit values are stretched to run from 0 to 255")
    if frame.full_scale and format is formats.PNG:
        notes.append(f"white stays at {frame.full_scale}, so viewers will show the image dark")
    return replace(frame, metadata=metadata, layout=None)


def _with_fitting_profile(
    metadata: Metadata, frame: Frame, format: Format, notes: list[str]
) -> Metadata:
    """A profile for another colour space would make viewers reject or miscolour the file."""
    always_rgb = format in (formats.WEBP, formats.GIF, formats.BMP)
    stored = _ICC_SPACES.get("rgb" if always_rgb or frame.palette is not None else frame.model)
    space = (metadata.icc or b"")[16:20]
    if space == stored or space not in _ICC_SPACES.values():
        return metadata
    name = space.decode().strip()
    notes.append(f"its {name} ICC profile does not fit the colours as stored, and is left out")
    return replace(metadata, icc=None)
