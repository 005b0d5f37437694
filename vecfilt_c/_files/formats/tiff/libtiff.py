"""Pages that tifffile cannot decode here, or decodes wrongly, through Pillow's libtiff."""

import io
import zlib
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile
from PIL.TiffImagePlugin import COMPRESSION_INFO, TiffImageFile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, SAMPLEFORMAT

from ...metadata import tags
from ...metadata.tags import Directory, Tag
from ...refusals import Refusal, extra_needed
from .. import pillow

JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
# CCITT run lengths, Group 3 and Group 4. imagecodecs gives a blank page if a run has length zero.
FAX = (2, 3, 4)

_BITS, _PHOTOMETRIC, _SAMPLES, _PLANAR, _EXTRA_SAMPLES = 258, 262, 277, 284, 338
_COMPRESSION, _PREDICTOR = 259, 317
_HEADER_LENGTH = 8
_JPEG_START, _START_OF_SCAN = b"\xff\xd8", b"\xff\xda"
# Each is the tag of an offset and that of a length.
_STRIPS, _TILES, _JPEG_HEADER = (273, 279), (324, 325), (513, 514)
# The tags that a decoder needs, apart from the positions of the data.
_CODING = {256, 257, 258, 259, 266, 277, 278, 284, 292, 293, 317, 322, 323, 347}
_CODING |= {*range(512, 522), *range(529, 533)}


def decode(page: Any, file: BinaryIO, directory: Directory, order: str) -> NDArray[Any]:
    """The stored samples as (rows, columns, samples), but with YCbCr turned into RGB."""
    key = page.keyframe
    _check_readable(key)
    places = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    if key.compression == COMPRESSION.OJPEG and (strips := _as_jpegs(key, places, file, directory)):
        samples = [pillow.samples_of(pillow.load_whole(strip)) for strip in strips]
        return np.vstack(samples)[: key.imagelength, : key.imagewidth]
    planes = key.shaped[0] if key.photometric != PHOTOMETRIC.YCBCR else 1
    if planes == 1 or key.compression == COMPRESSION.OJPEG:
        return _load(_single_page(key, places, file, directory, order), key)
    # Some versions of Pillow lose a separate plane, so each goes as a grey page.
    grey = directory | {_BITS: Tag(tags.SHORT, (8,)), _SAMPLES: Tag(tags.SHORT, (1,))}
    grey.pop(_PLANAR, None)
    count = len(places) // planes
    parts = (places[at : at + count] for at in range(0, len(places), count))
    return np.dstack([_load(_single_page(key, part, file, grey, order), key) for part in parts])


def _load(content: bytes, key: Any) -> NDArray[Any]:
    header = TiffImageFile(io.BytesIO(content))
    ((decoder, _, _, arguments),) = header.tile
    try:
        # Loading it would apply Pillow's own limit on pixels.
        image = Image.frombytes(header.mode, header.size, content, decoder, arguments)
    except ValueError as error:
        if key.compression == COMPRESSION.OJPEG:  # Its writers never agreed on one layout.
            raise NotImplementedError("libtiff cannot decode its old-style JPEG") from error
        raise
    stored = pillow.samples_of(image.convert("RGB") if image.mode == "YCbCr" else image)
    return stored & np.uint8(1) if key.bitspersample == 1 else stored


def _check_readable(key: Any) -> None:
    """Pillow keeps every bit only of these."""
    samples, bits = key.samplesperpixel, key.bitspersample
    if (
        ((bits == 8 and samples <= 4) or (bits in (1, 16) and samples == 1))
        and key.sampleformat == SAMPLEFORMAT.UINT
        and key.compression < COMPRESSION.JPEG2000
        and key.compression in COMPRESSION_INFO
    ):
        return
    name = getattr(key.compression, "name", key.compression) if key.compression > 1 else "plain"
    try:
        import imagecodecs  # noqa: F401
    except ImportError:
        raise extra_needed(f"this {bits}-bit {name} TIFF") from None
    raise Refusal(
        f"this kind of {bits}-bit {name} TIFF is not supported; save it as LZW or Deflate RGB"
    )


def _single_page(
    key: Any, places: list[Any], file: BinaryIO, directory: Directory, order: str
) -> bytes:
    """A file of this page alone, which calls its samples plain grey or RGB.

    So Pillow neither walks the pages before it, nor turns, inverts or converts the pixels.
    """
    offsets, lengths = zip(*places, strict=True)
    samples = tags.number(directory, _SAMPLES, key.samplesperpixel)
    kept = {code: tag for code, tag in directory.items() if code in _CODING}
    if key.compression == COMPRESSION.OJPEG:  # Its tags point at tables anywhere in the file.
        data = _read(file, _HEADER_LENGTH, -1)
    else:
        pieces = [_read(file, *place) for place in places]
        if key.compression == COMPRESSION.NONE:  # Pillow would read it itself, and YCbCr wrongly.
            pieces = [zlib.compress(piece, 0) for piece in pieces]
            kept[_COMPRESSION] = Tag(tags.SHORT, (COMPRESSION.ADOBE_DEFLATE,))
            kept.pop(_PREDICTOR, None)
        data, lengths = b"".join(pieces), tuple(map(len, pieces))
        offsets = np.cumsum([_HEADER_LENGTH, *lengths[:-1]]).tolist()
    for code, values in zip(_TILES if key.is_tiled else _STRIPS, (offsets, lengths), strict=True):
        if code in directory:
            kept[code] = Tag(tags.LONG, tuple(values))
    photometric = PHOTOMETRIC.RGB if samples > 2 else PHOTOMETRIC.MINISBLACK
    if key.photometric == PHOTOMETRIC.YCBCR and samples == 3:
        photometric = key.photometric
    elif samples in (2, 4):
        kept[_EXTRA_SAMPLES] = Tag(tags.SHORT, (EXTRASAMPLE.UNASSALPHA,))
    kept[_PHOTOMETRIC] = Tag(tags.SHORT, (photometric,))
    return tags.encode_file(kept, order, data)


def _as_jpegs(key: Any, places: list[Any], file: BinaryIO, directory: Directory) -> list[Any]:
    """An old-style page's strips, if they are or can be made whole JPEGs. libtiff fails on grey."""
    pieces = [_read(file, *place) for place in places]
    if key.samplesperpixel == len(pieces) == 1 and not pieces[0].startswith(_JPEG_START):
        header = _read(file, *(tags.number(directory, code, 0) for code in _JPEG_HEADER))
        pieces[0] = header + pieces[0] if _START_OF_SCAN in header[-10:] else b""
    if key.is_tiled or not all(piece.startswith(_JPEG_START) for piece in pieces):
        return []
    strips = [JpegImageFile(io.BytesIO(piece)) for piece in pieces]
    # JPEG may pad a strip to whole blocks.
    fit = all(0 <= strip.width - key.imagewidth < 16 for strip in strips)
    return strips if fit and 0 <= sum(s.height for s in strips) - key.imagelength < 16 else []


def _read(file: BinaryIO, offset: int, length: int) -> bytes:
    file.seek(offset)
    return file.read(length)
