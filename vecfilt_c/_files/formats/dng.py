"""DNG: what LibRaw misreads in one, and writing it back with new sensor values.

The new file is the old one with its sensor's data replaced. Nothing else moves, so the colour
profiles, previews and maker's notes stay whole.
"""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import pairwise
from typing import Any

import numpy as np
import rawpy
import tifffile
from numpy.typing import NDArray
from tifffile import COMPRESSION, PHOTOMETRIC, SAMPLEFORMAT

from ..metadata import mosaic, tags
from ..metadata.tags import Tag
from ..picture import Picture
from ..refusals import Refusal, extra_needed
from . import DNG_MARK
from .contract import Target
from .tiff import segments

_BITS, _COMPRESSION, _STRIP_OFFSETS, _ROWS_PER_STRIP, _STRIP_LENGTHS = 258, 259, 273, 278, 279
_PLANE_COLOURS, _LINEARISATION, _ACTIVE_AREA = 50710, 50712, 50829
# Planes, predictor, tiles, blocks, interleaving, and the settings of JPEG XL.
_OLD_CODING = (284, 317, 322, 323, 324, 325, 50974, 50975, 52547, 52553, 52554, 52555)
# Adobe's programs call a file damaged if these do not match its values.
_DIGESTS = (50781, 50972, 51111)
_LOSSLESS = (COMPRESSION.NONE, COMPRESSION.JPEG, COMPRESSION.ADOBE_DEFLATE)


@contextmanager
def sensor_page(data: bytes, raw: Any) -> Iterator[Any]:
    """tifffile's page for the values that LibRaw has opened, or None if the file is no DNG."""
    found = None
    with ExitStack() as stack:
        if data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
            with suppress(tifffile.TiffFileError, IndexError):
                first = stack.enter_context(tifffile.TiffFile(io.BytesIO(data))).pages.first
                pages = [first, *(first.pages or ())] if first.is_dng else []
                found = next((page for page in pages if _is_sensor(page, raw)), None)
        yield found


def _is_sensor(page: Any, raw: Any) -> bool:
    size = raw.sizes.raw_height, raw.sizes.raw_width
    is_raw = page.photometric in (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
    return bool(is_raw and not page.is_reduced and (page.imagelength, page.imagewidth) == size)


def visible_area(raw: Any) -> tuple[slice, slice]:
    sizes = raw.sizes
    top, left = sizes.top_margin, sizes.left_margin
    return slice(top, top + sizes.height), slice(left, left + sizes.width)


def has_floats(page: Any) -> bool:
    return page is not None and bool(page.sampleformat == SAMPLEFORMAT.IEEEFP)


def sensor_values(raw: Any, page: Any) -> NDArray[Any]:
    """With the margins. LibRaw would round floats, and misreads those of 16 bits."""
    if not has_floats(page):
        return np.asarray(raw.raw_image)
    segments.follow_libtiff(page, [])
    try:
        values = page.asarray()
    except ValueError as error:
        if "imagecodecs" in str(error):
            raise extra_needed("this floating-point DNG") from None
        raise
    return np.asarray(np.moveaxis(values, 0, -1) if page.axes == "SYX" else values, np.float32)


def pattern_of(page: Any, raw: Any) -> NDArray[Any] | None:
    """As the tags state it for the active area. LibRaw takes Quad Bayer for a smaller pattern."""
    tiff = page.parent
    encoding = tags.Encoding(tiff.byteorder, tiff.is_bigtiff)
    directory = tags.read_directory(tiff.filehandle, page.offset, encoding)
    pattern = mosaic.from_tiff(directory)
    is_rgb = _PLANE_COLOURS not in directory or directory[_PLANE_COLOURS].value == b"\0\1\2"
    if pattern is None or not is_rgb:
        return None
    top, left = directory[_ACTIVE_AREA].value[:2] if _ACTIVE_AREA in directory else (0, 0)
    # LibRaw may widen a margin to make it even.
    shift = top - raw.sizes.top_margin, left - raw.sizes.left_margin
    return np.roll(pattern, shift, (0, 1))


def write(target: Target, picture: Picture) -> None:
    assert picture.original
    old, file = picture.original, io.BytesIO(picture.original.removesuffix(DNG_MARK))
    with rawpy.imread(io.BytesIO(old)) as raw, sensor_page(old, raw) as page:
        if page.compression not in _LOSSLESS and not has_floats(page):
            raise Refusal("its source is a lossy or JPEG XL DNG; convert it to a plain DNG first")
        values = np.atleast_3d(sensor_values(raw, page))[..., : page.samplesperpixel].copy()
        colour = picture.frames[0].colour
        values[*visible_area(raw), : colour.shape[2]] = colour
        stored, values = _to_stored(values, page)
        _replace_values(file, page, stored)
    file.seek(0, io.SEEK_END)
    file.write(DNG_MARK)
    if not _reads_back(file.getvalue(), values):
        raise Refusal("this kind of DNG cannot be written so that LibRaw reads it; use .tif")
    target.file.write(file.getbuffer())


def _to_stored(values: NDArray[Any], page: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The numbers to store, and the values that they will be read as."""
    if values.dtype.kind == "f":
        return values, values
    highest = 2**page.bitspersample - 1
    if _LINEARISATION not in page.tags:
        return (values := values.clip(max=min(highest, 0xFFFF))), values
    table = np.atleast_1d(np.asarray(page.tags.valueof(_LINEARISATION)))[: highest + 1]
    levels, codes = np.unique(table, return_index=True)
    nearest = np.searchsorted((levels[:-1] + levels[1:].astype(float)) / 2, np.arange(0x10000))
    return codes[nearest].astype(np.uint16)[values], levels[nearest].astype(np.uint16)[values]


def _replace_values(file: io.BytesIO, page: Any, stored: NDArray[Any]) -> None:
    """Store them as one plain strip, in the place of the old data if that leaves room."""
    tiff = page.parent
    encoding = tags.Encoding(tiff.byteorder, tiff.is_bigtiff)
    bits = 32 if stored.dtype.kind == "f" else page.bitspersample
    strip = _pack(stored, bits, encoding.order)

    pieces = sorted(zip(page.dataoffsets, page.databytecounts, strict=True))
    start, stop, size = pieces[0][0], sum(pieces[-1]), file.seek(0, io.SEEK_END)
    # A gap of up to four bytes is padding, as a tag's own data would be longer.
    is_one_run = all(0 <= later[0] - sum(piece) <= 4 for piece, later in pairwise(pieces))
    if is_one_run and size - stop <= 4:
        file.truncate(start)
    elif not is_one_run or len(strip) > stop - start:
        start = size + -size % 4
    file.seek(start)
    file.write(strip)

    changes: dict[int, Tag | None] = dict.fromkeys(_OLD_CODING)
    numbers = {_STRIP_OFFSETS: start, _STRIP_LENGTHS: len(strip), _ROWS_PER_STRIP: len(stored)}
    changes |= {code: Tag(tags.LONG, (number,)) for code, number in numbers.items()}
    changes[_COMPRESSION] = Tag(tags.SHORT, (COMPRESSION.NONE,))
    if page.samplesperpixel > 1 and bits != page.bitspersample:
        file.seek(page.tags[_BITS].valueoffset)
        file.write(np.full(page.tags[_BITS].count, bits, f"{encoding.order}u2").tobytes())
    elif bits != page.bitspersample:
        changes[_BITS] = Tag(tags.SHORT, (bits,))
    # Those that a page may lack already have their defaults.
    changes = {c: v for c, v in changes.items() if c in page.tags or page.is_tiled or v is None}
    tags.edit_directory(file, page.offset, encoding, changes)
    tags.edit_directory(file, tiff.pages.first.offset, encoding, dict.fromkeys(_DIGESTS))


def _pack(stored: NDArray[Any], bits: int, order: str) -> bytes:
    """Odd widths run on from the highest bit, and each row starts a byte."""
    if bits in (8, 16, 32):
        return stored.astype(f"{order}{stored.dtype.kind}{bits // 8}").tobytes()
    rows = (row.astype(">u2").reshape(-1, 1).view(np.uint8) for row in stored)
    return b"".join(np.packbits(np.unpackbits(row, axis=1)[:, -bits:]).tobytes() for row in rows)


def _reads_back(data: bytes, values: NDArray[Any]) -> bool:
    with (
        suppress(rawpy.LibRawError),
        rawpy.imread(io.BytesIO(data)) as raw,
        sensor_page(data, raw) as page,
    ):
        found = np.atleast_3d(sensor_values(raw, page))[..., : values.shape[2]]
        return np.array_equal(found, values, equal_nan=True)
    return False
