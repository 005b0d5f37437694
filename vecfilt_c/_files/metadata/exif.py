"""The few facts that we take from EXIF and XMP, and the edits that turning a picture needs."""

import io
import re
import struct
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..picture import Metadata, Resolution
from . import tags
from .tags import Directory, Encoding, Tag

# What begins each in a JPEG.
PREFIX, XMP_PREFIX = b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0"
CENTIMETRES_PER_INCH = Fraction(254, 100)
INCHES_PER_METRE = 100 / CENTIMETRES_PER_INCH
NO_UNIT, INCH, CENTIMETRE = 1, 2, 3
EXPOSURE = {"seconds": 33434, "f_number": 33437, "iso": 34855, "focal_length": 37386}

_MAKERS_NOTE = 37500
_XMP_ORIENTATION = re.compile(rb"(tiff:Orientation\s*(?:=\s*[\"']|>\s*))([1-8])")
# Width and height, resolution, pixel dimensions, and the focal plane's resolution.
_PAIRS_ACROSS_AND_DOWN = ((256, 257), (282, 283), (40962, 40963), (41486, 41487))


def header(exif: bytes) -> tuple[Encoding, int]:
    """The byte order, and the position of the first directory."""
    encoding = Encoding(">" if exif.startswith(b"MM") else "<")
    return encoding, encoding.offset.unpack_from(exif, 4)[0]


def parse(exif: bytes) -> Directory:
    encoding, offset = header(exif)
    return tags.read_directory(io.BytesIO(exif), offset, encoding)


def gather_metadata(
    notes: list[str],
    *,
    exif: bytes | None = None,
    xmp: bytes | None = None,
    resolution: Resolution | None = None,
    **rest: Any,
) -> Metadata:
    """Gather a file's metadata, taking the orientation and any missing resolution from EXIF."""
    directory: Directory = {}
    if exif:
        while exif.startswith(PREFIX):
            exif = exif.removeprefix(PREFIX)
        try:
            directory = parse(exif)
        except struct.error:
            notes.append("its EXIF is damaged, and is left out with any orientation that it gave")
            exif = None
    return Metadata(
        exif=exif or None,
        xmp=xmp or None,
        resolution=resolution or resolution_of(directory),
        orientation=orientation_of(directory, xmp),
        **rest,
    )


def orientation_of(directory: Directory, xmp: bytes | None = None) -> int:
    in_xmp = _XMP_ORIENTATION.search(xmp or b"")
    orientation = tags.number(directory, tags.ORIENTATION, int(in_xmp[2]) if in_xmp else 1)
    return orientation if 1 <= orientation <= 8 else 1


def resolution_of(directory: Directory) -> Resolution | None:
    try:
        x, y = (Fraction(*directory[code].value) for code in (tags.X_RESOLUTION, tags.Y_RESOLUTION))
    except (KeyError, TypeError, ZeroDivisionError):
        return None
    unit = tags.number(directory, tags.RESOLUTION_UNIT, INCH)
    scale = CENTIMETRES_PER_INCH if unit == CENTIMETRE else 1
    return resolution_from(x * scale, y * scale, absolute=unit in (INCH, CENTIMETRE))


def resolution_from(x: Fraction | int, y: Fraction | int, *, absolute: bool) -> Resolution | None:
    """None for the placeholders that say nothing: zeros, or square pixels of no stated size."""
    if x <= 0 or y <= 0 or (x == y and not absolute):
        return None
    return Resolution(Fraction(x), Fraction(y), absolute)


def _rational(value: Fraction) -> Tag:
    closest = value.limit_denominator(max(1, int(2**31 / max(value, Fraction(1)))))
    return Tag(tags.RATIONAL, closest.as_integer_ratio())


def resolution_tags(resolution: Resolution) -> Directory:
    return {
        tags.X_RESOLUTION: _rational(resolution.x),
        tags.Y_RESOLUTION: _rational(resolution.y),
        tags.RESOLUTION_UNIT: Tag(tags.SHORT, (INCH if resolution.absolute else NO_UNIT,)),
    }


def from_exposure(**facts: float) -> bytes | None:
    """EXIF for those of EXPOSURE's facts that are known, which is to say not zero."""
    inner = {
        EXPOSURE[name]: Tag(tags.SHORT, (min(round(value), 0xFFFF),))
        if name == "iso"
        else _rational(Fraction(value).limit_denominator(100_000))
        for name, value in facts.items()
        if value > 0
    }
    return tags.encode_file({tags.EXIF_DIRECTORY: Tag(tags.LONG, inner)}, "<") if inner else None


def exposure_of(exif: bytes) -> dict[str, float]:
    inner = parse(exif).get(tags.EXIF_DIRECTORY, Tag(tags.LONG, {})).value
    facts = {}
    for name, code in EXPOSURE.items():
        with suppress(KeyError, TypeError, ZeroDivisionError):
            value = inner[code].value
            facts[name] = value[0] / value[1] if inner[code].type == tags.RATIONAL else value[0]
    return facts


def movable(directory: Directory, notes: list[str]) -> Directory:
    """Without a maker's note whose positions count from outside it, which moving would break."""
    inner = directory.get(tags.EXIF_DIRECTORY, Tag(tags.LONG, {})).value
    if _MAKERS_NOTE not in inner or _is_self_contained(inner[_MAKERS_NOTE].value):
        return directory
    notes.append("the maker's note in its EXIF points into the old file, and is left out")
    rest = {code: tag for code, tag in inner.items() if code != _MAKERS_NOTE}
    return directory | {tags.EXIF_DIRECTORY: Tag(tags.LONG, rest)}


def _is_self_contained(note: Any) -> bool:
    makers = (b"Nikon\0\2", b"FUJIFILM", b"OLYMPUS\0", b"OM SYSTEM", b"PENTAX \0", b"Apple iOS")
    return not isinstance(note, bytes) or note.startswith(makers)


def thumbnail_link(exif: bytes) -> int | None:
    """The position of the link to the thumbnail's directory, if there is a thumbnail."""
    encoding, offset = header(exif)
    (count,) = encoding.entry_count.unpack_from(exif, offset)
    link = offset + encoding.entry_count.size + count * encoding.entry.size
    return link if any(exif[link : link + 4]) else None


def for_upright_pixels(metadata: Metadata) -> Metadata:
    """The metadata that fits the pixels once they are stored the way up that they are shown."""
    if metadata.orientation == 1:
        return metadata
    sideways = metadata.orientation >= 5
    resolution = metadata.resolution
    if resolution and sideways:
        resolution = resolution._replace(x=resolution.y, y=resolution.x)
    return replace(
        metadata,
        orientation=1,
        resolution=resolution,
        exif=metadata.exif and _upright_exif(metadata.exif, sideways),
        xmp=metadata.xmp and upright_xmp(metadata.xmp),
    )


def upright_xmp(xmp: bytes) -> bytes:
    return _XMP_ORIENTATION.sub(rb"\g<1>1", xmp)


def _upright_exif(exif: bytes, sideways: bool) -> bytes:
    # Edited in place, because a maker's note holds offsets that moving it would break.
    encoding, offset = header(exif)
    file, edited = io.BytesIO(exif), bytearray(exif)
    found = {entry[0]: (at, entry) for at, entry in tags.entries(file, offset, encoding)}
    if tags.EXIF_DIRECTORY in found:
        (inner,) = encoding.offset.unpack(found[tags.EXIF_DIRECTORY][1][3])
        with suppress(struct.error):
            found = {e[0]: (at, e) for at, e in tags.entries(file, inner, encoding)} | found
    if tags.ORIENTATION in found:
        one = struct.pack(encoding.order + "H", 1)
        at = found[tags.ORIENTATION][0]
        encoding.entry.pack_into(edited, at, tags.ORIENTATION, tags.SHORT, 1, one)
    for pair in _PAIRS_ACROSS_AND_DOWN:
        if sideways and all(code in found for code in pair):
            for code, other in (pair, pair[::-1]):
                encoding.entry.pack_into(edited, found[code][0], code, *found[other][1][1:])
    if link := thumbnail_link(exif):
        edited[link : link + 4] = bytes(4)
    return bytes(edited)
