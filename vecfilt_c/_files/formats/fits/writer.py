"""Writing frames as FITS images, among the other HDUs of the file that they came from."""

import bz2
import gzip
import io
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from importlib import metadata
from itertools import accumulate, islice
from typing import Any

import numpy as np
from astropy.io import fits
from numpy.typing import NDArray

from ...metadata import exif, mosaic
from ...picture import Frame, Picture
from .. import FITS, FITS_BZIP2, FITS_GZIP, FITS_TILED, NPY
from ..contract import Target
from . import checksums, hdus, reader, scaling
from .hdus import Copied, Science

_HISTORY_LENGTH = 72
# Sensor noise leaves little to find, so more effort only takes longer.
_GZIP_EFFORT = 1
_EXPOSURE_KEYWORDS = {
    "seconds": "EXPTIME",
    "f_number": "FOCRATIO",
    "iso": "ISOSPEED",
    "focal_length": "FOCALLEN",
}


def write(target: Target, picture: Picture) -> None:
    layout = _layout(picture, target.notes)
    layout = list(map(_tiled, layout)) if target.format is FITS_TILED else _unpacked(layout)
    opened: Any = nullcontext(target.file)
    if target.format is FITS_GZIP:
        opened = gzip.GzipFile("", "wb", _GZIP_EFFORT, target.file, mtime=0)
    elif target.format is FITS_BZIP2:
        opened = bz2.BZ2File(target.file, "wb")
    frames = iter(picture.frames)
    with opened as file:
        for position, hdu in enumerate(layout):
            if isinstance(hdu, Copied):
                file.writelines([hdu.text, memoryview(hdu.data)])
                continue
            if position == 0 and hdu.compression:
                file.write(hdus.empty_primary())
            if hdu.compression and (taken := list(filter(hdus.TILING.fullmatch, hdu.header))):
                target.notes.append(
                    f"left out, as tile compression uses such cards itself: {', '.join(taken)}"
                )
            own = list(islice(frames, hdu.frame_count))
            file.writelines(encode(hdu, own, picture.history, one_axis=picture.one_axis))


def _layout(picture: Picture, notes: list[str]) -> list[Copied | Science]:
    """The HDUs to write: the source's as far as the frames still fit them, or else new ones."""
    if not picture.hdus:
        return list(_new_hdus(picture))
    layout: list[Copied | Science] = picture.hdus
    images = [hdu for hdu in layout if isinstance(hdu, Science)]
    size = picture.frames[0].size
    same_count = sum(hdu.frame_count for hdu in images) == len(picture.frames)
    if same_count and size == images[0].size:
        return layout
    if not same_count:
        images = [max(images, key=lambda hdu: _likeness(hdu, picture.frames[0]))]
    kept: list[Copied | Science] = []
    for position, hdu in enumerate(layout):
        if isinstance(hdu, Copied) and not hdu.is_image:
            kept.append(hdu)
        elif isinstance(hdu, Science) and any(hdu is image for image in images):
            kept.append(hdu if same_count else hdu._replace(stack_shape=picture.leading_shape))
        else:
            notes.append("the source's other images do not match this array, and are left out")
            kept += [Copied(hdus.empty_primary())] * (position == 0)
    return kept


def _likeness(hdu: Science, frame: Frame) -> tuple[bool, int]:
    """An array that was read from one of several chips must get that chip's header."""
    old = hdu.first_colour
    if old is None or old.shape != frame.colour.shape:
        return hdu.size == frame.size, 0
    return True, int(np.count_nonzero(old == frame.colour))


def _new_hdus(picture: Picture) -> Iterator[Science]:
    groups: list[tuple[tuple[int, ...], Frame]] = [((), frame) for frame in picture.frames]
    if len(picture.series) > 1 and picture.format == FITS.name:  # A mask has its image's HDUs.
        starts = accumulate(map(math.prod, picture.series[:-1]), initial=0)
        groups = [
            (shape, picture.frames[at]) for shape, at in zip(picture.series, starts, strict=True)
        ]
    elif picture.is_uniform and not len(picture.series) == len(picture.frames) > 1:
        groups = [(picture.leading_shape, picture.frames[0])]
    for position, (stack_shape, frame) in enumerate(groups):
        header = (fits.ImageHDU if position else fits.PrimaryHDU)().header
        # Nothing says which way up an array is.
        if picture.format not in (None, NPY.name, FITS.name) or frame.mosaic is not None:
            header["ROWORDER"] = "TOP-DOWN"
        if frame.mosaic is not None:
            header.update(mosaic.to_fits(frame.mosaic))
        if frame.metadata.exif:
            for name, value in exif.exposure_of(frame.metadata.exif).items():
                header[_EXPOSURE_KEYWORDS[name]] = value
        header["CHECKSUM"] = ""
        yield Science(header, stack_shape, frame.size, frame.layout)


def _tiled(hdu: Copied | Science) -> Copied | Science:
    if isinstance(hdu, Copied) or hdu.compression:
        return hdu
    return hdu._replace(compression=("RICE_1", None))


def _unpacked(layout: list[Copied | Science]) -> list[Copied | Science]:
    """As funpack does, an image that was the primary one takes the place of the empty one."""
    result: list[Copied | Science] = []
    for hdu in layout:
        if isinstance(hdu, Science) and hdu.from_fz and hdu.compression:
            if "SIMPLE" in hdu.header and len(result) == 1 and hdus.is_empty(result[0]):
                result.clear()
            hdu = hdu._replace(compression=None)
            if result and "SIMPLE" in hdu.header:
                hdu = hdu._replace(header=_as_extension(hdu.header))
        result.append(hdu)
    return result


def _as_extension(primary: Any) -> Any:
    header = fits.ImageHDU().header
    cards = (card for card in primary.cards if not hdus.STRUCTURE.fullmatch(card.keyword))
    header.extend(cards, strip=False, useblanks=False, end=True)
    if "CHECKSUM" in primary:
        header["CHECKSUM"] = ""
    return header


def encode(hdu: Science, frames: list[Frame], history: str, *, one_axis: bool) -> Iterator[Any]:
    """Yield the header's bytes, and then the data's in pieces, so that no image is copied whole."""
    first, header = frames[0], hdus.parse(hdu.header.tostring().encode("latin-1"))
    axis = None if first.channels == 1 else -3 if hdu.channel_axis is None else hdu.channel_axis
    shape, parts = _arrange(frames, hdu.stack_shape, axis)
    shape = shape[1:] if one_axis else shape
    scaled = hdu.scaling if first.colour.dtype.kind == "f" else None
    if scaled and not scaling.fits(scaling.slabs(parts), scaled):
        scaled = None

    def stored_slabs() -> Iterator[NDArray[Any]]:
        return (scaling.to_stored(slab, first.nodata, scaled)[0] for slab in scaling.slabs(parts))

    sample, cards = scaling.to_stored(first.colour[0, 0], first.nodata, scaled)
    _describe_storage(header, shape, sample.dtype, cards)
    if header.get("NAXIS3") != hdu.header.get("NAXIS3"):
        header.remove(hdus.PLANES, ignore_missing=True)
        if len(shape) > 2 and (shape[-3] == 3) != (axis == -3):
            header[hdus.PLANES] = (
                "channels" if axis == -3 else "frames",
                "what the third axis counts",
            )
    for keyword in hdu.extremes:
        if math.isfinite(extreme := reader.extreme_of(frames, keyword)):
            header[keyword] = extreme
    _add_history(header, history)
    has_checksums = "CHECKSUM" in header or "DATASUM" in header

    data: Callable[[], Iterable[Any]] = lambda: map(_as_bytes, stored_slabs())  # noqa: E731
    if hdu.compression:
        stored = np.concatenate([slab.ravel() for slab in stored_slabs()]).reshape(shape)
        header, tiles = _compress(header, stored, *hdu.compression)
        data = [tiles].copy
    if has_checksums:
        # Readers replace what is not ASCII before they add the header up.
        header = hdus.parse(hdus.as_ascii(header.tostring().encode("latin-1")))
        checksums.renew(header, data())
    yield header.tostring().encode("latin-1")
    yield from data()
    yield bytes(0 if hdu.compression else -header.data_size % hdus.BLOCK)


def _arrange(
    frames: list[Frame], stack_shape: tuple[int, ...], axis: int | None
) -> tuple[tuple[int, ...], list[NDArray[Any]]]:
    """The image's shape, and views of the frames that give its values in order."""
    colours, (rows, columns, channels) = [frame.colour for frame in frames], frames[0].colour.shape
    shape = [*stack_shape, rows, columns]
    if axis is None:
        return tuple(shape), colours
    axis %= len(shape) + 1
    shape.insert(axis, channels)
    if axis >= len(stack_shape):
        return tuple(shape), [np.moveaxis(each, -1, axis - len(stack_shape)) for each in colours]
    run = math.prod(stack_shape[axis:])
    groups = (colours[start : start + run] for start in range(0, len(colours), run))
    return tuple(shape), [
        each[..., c] for group in groups for c in range(channels) for each in group
    ]


def _as_bytes(stored: NDArray[Any]) -> bytes:
    return stored.astype(stored.dtype.newbyteorder(">")).tobytes()


def _add_history(header: Any, history: str) -> None:
    """Cards break between flags, so that none is parted from its value."""
    text = re.sub(r"[^ -~]", "?", f"vecfilt_c {metadata.version('vecfilt_c')}: {history}")
    glued = re.sub(r"(--\S+) ", "\\1\0", text)
    for line in textwrap.wrap(glued, _HISTORY_LENGTH, break_on_hyphens=False):
        header.add_history(line.replace("\0", " "))


def _describe_storage(
    header: Any, shape: tuple[int, ...], dtype: np.dtype[Any], cards: dict[str, Any]
) -> None:
    """Change only the cards that no longer hold."""
    for number in range(len(shape) + 1, header["NAXIS"] + 1):
        del header[f"NAXIS{number}"]
    header["BITPIX"] = dtype.itemsize * (-8 if dtype.kind == "f" else 8)
    header["NAXIS"] = len(shape)
    for number, length in enumerate(shape[::-1], 1):
        header.set(f"NAXIS{number}", length, after=f"NAXIS{number - 1 or ''}")
    old = hdus.values_of(header, scaling.KEYWORDS)
    for keyword, default in (("BSCALE", 1), ("BZERO", 0), ("BLANK", None)):
        value = cards.get(keyword, default)
        value = value.item() if isinstance(value, np.generic) else value
        if value == default and old.get(keyword, default) != default:
            del header[keyword]
        elif value != old.get(keyword, default):
            header[keyword] = value


def _compress(header: Any, stored: NDArray[Any], method: str, tile: Any) -> tuple[Any, bytes]:
    """The header and data of the table that holds the tiles. No value changes."""
    # HCOMPRESS may lose detail, and astropy's PLIO overruns its buffer on noisy pixels.
    if method not in ("GZIP_1", "GZIP_2", "NOCOMPRESS"):
        method = "GZIP_2" if stored.dtype.kind == "f" or stored.itemsize == 8 else "RICE_1"
    if tile and (len(tile) != stored.ndim or np.greater(tile, stored.shape).any()):
        tile = None
    if header.get("BLANK", 0) > hdus.HIGHEST_TILED_BLANK:
        is_blank, blank = stored == header["BLANK"], np.iinfo(np.int64).min
        for value in np.unique(stored):
            if value != blank:
                break
            blank += 1
        stored[is_blank] = header["BLANK"] = blank
    # Level 0 stores floats as they are.
    image = fits.CompImageHDU(stored, compression_type=method, tile_shape=tile, quantize_level=0)
    packed = io.BytesIO()
    fits.HDUList([fits.PrimaryHDU(), image]).writeto(packed)
    packed.seek(hdus.BLOCK)
    table, _ = next(hdus.headers(packed, []))

    # astropy would drop repeated cards and the scaling, so the image's cards are added here.
    if "SIMPLE" in header:
        table.set("ZSIMPLE", True, before="ZBITPIX")
        for keyword in ("ZTENSION", "ZPCOUNT", "ZGCOUNT"):
            table.remove(keyword, ignore_missing=True)
    if "EXTNAME" in header:
        table.remove("EXTNAME", ignore_missing=True)
    reserved = set(table) - {"", "COMMENT", "HISTORY"}
    for card in header.cards:
        if card.keyword == "EXTEND":
            table["ZEXTEND"] = card.value
        elif not (
            card.keyword in reserved
            or hdus.STRUCTURE.fullmatch(card.keyword)
            or hdus.TILING.fullmatch(card.keyword)
        ):
            table.append(card, useblanks=False, end=True)
    return table, packed.read()
