"""JPEG, and the further images that cameras and phones put behind the first (MPO).

A file that was cut and then given an end marker earns a warning. The cut goes unnoticed between two
scans or restart intervals of a progressive file, in the last 16 bytes, and in arithmetic coding.
"""

import io
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile

from ..metadata import exif
from ..picture import Frame, Metadata, Picture
from ..refusals import Refusal, importing_extra
from . import pillow
from .contract import Source, Target

DEFAULT_QUALITY = 95

_APP0, _APP1, _APP11, _APP13, _APP14, _APP15 = 0xE0, 0xE1, 0xEB, 0xED, 0xEE, 0xEF
_COMMENT, _START_OF_SCAN = 0xFE, 0xDA
_START_OF_FRAME = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_MARKER = re.compile(rb"\xff([\xc0-\xcf\xda-\xfe])")
_HIERARCHICAL, _JPEG_LS = 0xDE, 0xF7
_ARITHMETIC = set(range(0xC9, 0xD0))
_END, _FILLER = b"\xff\xd9", bytes(range(1, 255, 3))
# libjpeg reads up to this many bytes beyond those that it needs.
_LOOKAHEAD = 16
_CUT = "its pixel data stops early, and the rest of the picture is filled in; copy it again"
_LARGEST_SEGMENT = 65533
# Written afresh, or about images that are not carried over.
_NOT_COPIED = (b"ICC_PROFILE\0", b"MPF\0", b"urn:iso:std:iso:ts:21496", exif.PREFIX)
_NATIVE = {_COMMENT: "comment", _APP13: "IPTC and Photoshop data"}

# How the XMP of phones speaks of what follows the main image.
_FURTHER_IMAGES = "the preview, depth map or gain map behind the main image is left out"
_LISTS_VIDEO = re.compile(rb"(MotionPhoto|MicroVideo)(=.|>)1|Mime(=.|>)video/")
_LISTS_IMAGE = re.compile(rb"hdrgm:Version|(?:Mime(?:=.|>)image/.*?){2}", re.DOTALL)
_PART = rb"hdrgm:\w+|G?Camera:(?:MotionPhoto|MicroVideo)\w*|G?Container(?:_\d+_)?:Directory"
_ABOUT_FURTHER_PARTS = re.compile(
    rb"""<(%s)\b(?:[^>]*/>|.*?</\1>)|\s(?:%s)\s*=\s*(?:"[^"]*"|'[^']*')""" % (_PART, _PART),
    re.DOTALL,
)
# Pillow's names for how many pixels, across and down, share their chroma.
_SUBSAMPLINGS = {(1, 1): "4:4:4", (2, 1): "4:2:2", (2, 2): "4:2:0"}
_YCCK = 2


def read(source: Source) -> Picture:
    data = source.file.read()
    views = [data[start:] for start in _view_offsets(data, source.notes, source.left_out)]
    headers = [_frame_header(view) for view in views]
    if not all(rows for _, _, rows, _ in headers):
        raise NotImplementedError("its height follows its pixels")
    source.check_size(sum(rows * columns for _, _, rows, columns in headers))
    frames = [_read_view(view, source.notes, source.left_out) for view in views]
    return Picture(frames, original=data)


def _segments(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yield the marker, position and body of each segment before the pixels."""
    position = 2
    while (found := _MARKER.search(data, position)) and found[1][0] != _START_OF_SCAN:
        start = found.end() + 2
        position = found.end() + max(2, int.from_bytes(data[found.end() : start], "big"))
        yield found[1][0], start, data[start:position]


def _frame_header(data: bytes) -> tuple[int, int, int, int]:
    """The header's position, the bits in a sample, the rows and the columns."""
    for marker, position, body in _segments(data):
        if marker == _HIERARCHICAL:
            raise NotImplementedError("it is hierarchical")
        if marker == _JPEG_LS:
            raise NotImplementedError("it is JPEG-LS, which imagecodecs reads")
        if marker in _START_OF_FRAME and len(body) >= 5:
            bits, rows, columns = struct.unpack_from(">BHH", body)
            return position, bits, rows, columns
    raise EOFError("it ends before its pixels")


def _open(data: bytes) -> Any:
    # Pillow parses only 8-bit headers, and the depth is all that differs in the others.
    position, bits, _, _ = _frame_header(data)
    patched = data if bits == 8 else data[:position] + b"\x08" + data[position + 1 :]
    # Unlike Image.open, this does not look for further images, and warn of those it misses.
    return JpegImageFile(io.BytesIO(patched))


def _view_offsets(data: bytes, notes: list[str], left_out: list[str]) -> list[int]:
    """Stereo pairs and panoramas are frames. Previews, depth maps and gain maps are not."""
    index = next(((at, body) for _, at, body in _segments(data) if body.startswith(b"MPF\0")), None)
    if index is None:
        return [0]
    position, body = index
    try:
        order = exif.header(body[4:])[0].order
        table = list(struct.iter_unpack(order + "IIIHH", exif.parse(body[4:])[0xB002].value))[1:]
    except (KeyError, TypeError, struct.error):
        notes.append("its index of further images is damaged, so only the first is read")
        return [0]
    # An editor that drops the further images often leaves their index behind.
    starts = [(kind, position + 4 + offset) for kind, _, offset, _, _ in table]
    views = [start for kind, start in starts if kind >> 16 & 0xFF == 2]
    views = [start for start in views if data.startswith(b"\xff\xd8", start)]
    if len(views) < len(table):
        left_out.append(_FURTHER_IMAGES)
    return [0, *views]


def _read_view(data: bytes, notes: list[str], left_out: list[str]) -> Frame:
    image = _open(data)
    metadata = _metadata(data, image, notes, left_out)
    position, bits, _, _ = _frame_header(data)
    if bits == 8:
        return pillow.frame_of(_decode(image, data, notes), metadata=metadata)
    if image.mode == "CMYK":
        raise Refusal(f"{bits}-bit CMYK JPEG is not supported; convert it to TIFF")
    with importing_extra(f"a {bits}-bit JPEG"):
        import imagecodecs
    if _END not in data[position:]:
        raise EOFError("it ends early")
    samples = imagecodecs.jpeg8_decode(data)
    if _reads_filler(imagecodecs.jpeg8_decode, samples, data):
        notes.append(_CUT)
    return Frame.from_samples(samples, metadata=metadata, full_scale=2**bits - 1)


def _decode(image: Any, data: bytes, notes: list[str]) -> Image.Image:
    def decode(data: bytes) -> Image.Image:
        # Unlike `load`, this refuses a cut file whatever Pillow's LOAD_TRUNCATED_IMAGES says.
        return Image.frombytes(image.mode, image.size, data, "jpeg", image.tile[0][3])

    # A whole image of one scan needs no end marker, and one pass then shows that it is whole.
    if not image.info.get("progressive") and (end := _end_marker(data)):
        with suppress(ValueError):
            return decode(data[:end] + bytes(_LOOKAHEAD))
    decoded = decode(data)
    if _reads_filler(decode, decoded, data):
        notes.append(_CUT)
    return decoded


def _end_marker(data: bytes) -> int | None:
    """Its position. None also for arithmetic coding, which may leave off its last bytes."""
    segments = list(_segments(data))
    if any(marker in _ARITHMETIC for marker, _, _ in segments):
        return None
    _, start, body = segments[-1]
    end = data.find(_END, start + len(body))
    return end if end > 0 else None


def _reads_filler(decode: Callable[[bytes], Any], decoded: Any, data: bytes) -> bool:
    """libjpeg fills in what is cut off before an end marker. Bytes put there then show."""
    if not (end := _end_marker(data)):
        return False
    try:
        return not np.array_equal(decode(data[:end] + _FILLER + data[end:]), decoded)
    except (ValueError, RuntimeError):
        return False


def _metadata(data: bytes, image: Any, notes: list[str], left_out: list[str]) -> Metadata:
    xmp = None
    native: dict[str, list[bytes]] = {}
    for marker, _, body in _segments(data):
        if marker == _APP1 and body.startswith(exif.XMP_PREFIX):
            xmp = body.removeprefix(exif.XMP_PREFIX)
        elif marker == _APP11 and body.startswith(b"JP"):
            left_out.append(
                "its content credentials hold only for the old pixels, and are left out"
            )
        elif marker in (_APP0, _APP14) or body.startswith(_NOT_COPIED):
            continue
        elif marker == _COMMENT or _APP0 <= marker <= _APP15:
            name = _NATIVE.get(marker, "maker's data")
            native.setdefault(name, []).append(_segment(marker, body))
    if _LISTS_VIDEO.search(xmp or b"") or b"MotionPhoto_Data" in data:
        left_out.append("the video of this motion photo is left out")
    if _LISTS_IMAGE.search(xmp or b""):
        left_out.append(_FURTHER_IMAGES)
    return exif.gather_metadata(
        notes,
        icc=image.info.get("icc_profile"),
        exif=image.info.get("exif"),
        xmp=xmp and _ABOUT_FURTHER_PARTS.sub(b"", xmp),
        resolution=pillow.resolution_of(image),
        native=native,
    )


def write(target: Target, picture: Picture) -> None:
    (frame,) = picture.frames
    quality = DEFAULT_QUALITY if target.quality is None else target.quality
    coding: dict[str, Any] = {"quality": quality, "subsampling": "4:4:4"}
    original = picture.original if picture.format == target.format.name else None
    if original and target.keeps_coding and target.quality is None:
        if np.array_equal(_read_view(original, [], []).colour, frame.colour):
            target.notes.clear()  # Nothing is left out of a copy.
            target.file.write(original)
            return
        if (image := _open(original)).quantization:  # Lossless JPEG has no tables.
            coding = _coding_of(image, target.notes)
    metadata = frame.metadata
    segments = []
    for name, prefix, body in (
        ("EXIF", exif.PREFIX, metadata.exif),
        ("XMP", exif.XMP_PREFIX, metadata.xmp),
    ):
        if body and len(prefix + body) > _LARGEST_SEGMENT:
            target.notes.append(f"the {name} is too long for JPEG, and is left out; .png keeps it")
        elif body:
            segments.append(_segment(_APP1, prefix + body))
    segments += [segment for group in metadata.native.values() for segment in group]
    encoded = pillow.encode(frame, "JPEG", icc_profile=metadata.icc, **coding)
    # Our JFIF segment takes the place of Pillow's, which cannot give a pixel's shape alone.
    marker, start, body = next(_segments(encoded))
    rest = encoded[start + len(body) :] if marker == _APP0 else encoded[2:]
    # A JFIF segment would make decoders take RGB for YCbCr.
    has_jfif = marker == _APP0 or (metadata.resolution and not coding.get("keep_rgb"))
    target.file.writelines([encoded[:2], _jfif(metadata) if has_jfif else b"", *segments, rest])


def _coding_of(image: Any, notes: list[str]) -> dict[str, Any]:
    """Pillow's options for coding as this file was, which changes untouched pixels least."""
    names, across, down, numbers = zip(*image.layer, strict=True)
    # Pillow gives each channel the next table, and the last one to any that remain.
    while len(numbers) > 1 and numbers[-1] == numbers[-2]:
        numbers = numbers[:-1]
    transform = image.info.get("adobe_transform")
    is_rgb = image.mode == "RGB" and "jfif" not in image.info
    is_rgb &= transform == 0 or (transform is None and bytes(names) == b"RGB")
    ratios = {(across[0] / x, down[0] / y) for x, y in zip(across[1:], down[1:], strict=True)}
    subsampling = _SUBSAMPLINGS.get(max(ratios, default=(1, 1))) if len(ratios) < 2 else None
    if not subsampling or (subsampling != "4:4:4" and (is_rgb or image.mode == "CMYK")):
        notes.append("its kind of chroma subsampling cannot be written, so it has none")
        subsampling = "4:4:4"
    if image.mode == "CMYK" and transform == _YCCK and len(numbers) > 1:
        notes.append("its YCCK is written as CMYK, with the first of its tables for every ink")
        numbers = numbers[:1]
    return {
        "qtables": [list(image.quantization[number]) for number in numbers],
        "subsampling": subsampling,
        "progressive": bool(image.info.get("progressive")),
        "keep_rgb": is_rgb,
    }


def _jfif(metadata: Metadata) -> bytes:
    unit, density = 0, (1, 1)
    if metadata.resolution and metadata.resolution.absolute:
        # Whole dots per inch or per centimetre, whichever is closer.
        x, y, _ = metadata.resolution
        scales = {1: Fraction(1), 2: exif.CENTIMETRES_PER_INCH}
        errors = {
            unit: sum(abs(round(value / scale) * scale - value) for value in (x, y))
            for unit, scale in scales.items()
        }
        unit = 2 if errors[2] < errors[1] else 1
        density = round(x / scales[unit]), round(y / scales[unit])
    elif metadata.resolution:
        x, y, _ = metadata.resolution
        density = (x / y).limit_denominator(1000).as_integer_ratio()
    clamped = (min(max(value, 1), 0xFFFF) for value in density)
    return _segment(_APP0, b"JFIF\0\1\1" + struct.pack(">BHHxx", unit, *clamped))


def _segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body
