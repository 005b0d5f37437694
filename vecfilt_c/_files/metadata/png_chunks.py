"""The chunks of a PNG that are not pixels."""

import struct
import zlib
from fractions import Fraction
from typing import Any, TypeAlias

from ..picture import Metadata
from . import exif

Chunk: TypeAlias = tuple[bytes, bytes]

_XMP_KEYWORD = b"XML:com.adobe.xmp"
# Where ImageMagick and GIMP put EXIF before PNG had a chunk for it.
_EXIF_KEYWORDS = (b"Raw profile type exif", b"Raw profile type APP1")
_LARGEST_INFLATED = 64 << 20

_NATIVE = {
    **dict.fromkeys((b"gAMA", b"cHRM", b"sRGB"), "gamma and primaries"),
    **dict.fromkeys((b"cICP", b"mDCV", b"cLLI"), "colour space and HDR levels"),
    **dict.fromkeys((b"tEXt", b"zTXt", b"iTXt"), "text"),
    **dict.fromkeys((b"oFFs", b"sCAL", b"pCAL", b"sTER"), "calibration"),
}
# The background and the significant bits, which hold only for one depth and colour type.
_HINTS = (b"bKGD", b"sBIT")
# Facts about the old palette, the old compression and the last change, and ImageMagick's
# copy of the EXIF orientation.
_OUTDATED = (b"hIST", b"sPLT", b"tIME", b"iDOT", b"orNT")


def hints(chunks: list[Chunk]) -> list[Chunk]:
    return [chunk for chunk in chunks if chunk[0] in _HINTS]


def from_chunks(chunks: list[Chunk], notes: list[str]) -> Metadata:
    found: dict[str, Any] = {}
    native: dict[str, list[Chunk]] = {}
    for kind, body in chunks:
        name = kind.decode("latin-1")
        try:
            shared = _shared_fields(kind, body)
        except (ValueError, zlib.error, struct.error):
            notes.append(f"its {name} chunk is damaged, and is left out")
            continue
        safe_to_copy = kind[3:].islower()
        if shared:
            found |= shared
        elif kind in _NATIVE or safe_to_copy:
            native.setdefault(_NATIVE.get(kind, f"{name} chunk"), []).append((kind, body))
        elif kind not in _HINTS + _OUTDATED:
            notes.append(f"its {name} chunk depends on the old pixels, and is left out")
    return exif.gather_metadata(notes, native=native, **found)


def _shared_fields(kind: bytes, body: bytes) -> dict[str, Any]:
    """What the chunk says that other formats can say too."""
    keyword, _, rest = body.partition(b"\0")
    if kind == b"iCCP":
        return {"icc": _inflate(rest[1:])}
    if kind == b"eXIf":
        return {"exif": body}
    if kind == b"pHYs":
        x, y, in_metres = struct.unpack(">IIB", body)
        scale = exif.INCHES_PER_METRE if in_metres else Fraction(1)
        return {"resolution": exif.resolution_from(x / scale, y / scale, absolute=bool(in_metres))}
    if _NATIVE.get(kind) == "text" and keyword == _XMP_KEYWORD:
        return {"xmp": _text(kind, rest)}
    if _NATIVE.get(kind) == "text" and keyword in _EXIF_KEYWORDS:
        _name, _length, *digits = _text(kind, rest).split()
        profile = bytes.fromhex(b"".join(digits).decode("ascii"))
        if profile.startswith((exif.PREFIX, b"II", b"MM")):
            return {"exif": profile}
    return {}


def _text(kind: bytes, rest: bytes) -> bytes:
    if kind == b"iTXt":
        _language, _translation, text = rest[2:].split(b"\0", 2)
        return _inflate(text) if rest[0] else text
    return _inflate(rest[1:]) if kind == b"zTXt" else rest


def _inflate(data: bytes) -> bytes:
    inflater = zlib.decompressobj()
    inflated = inflater.decompress(data, _LARGEST_INFLATED)
    if not inflater.eof:
        raise ValueError("incomplete or too large")
    return inflated


def to_chunks(metadata: Metadata) -> list[Chunk]:
    chunks: list[Chunk] = []
    if metadata.icc:
        chunks.append((b"iCCP", b"ICC profile\0\0" + zlib.compress(metadata.icc)))
    if metadata.resolution:
        x, y, absolute = metadata.resolution
        if absolute:
            pair = round(x * exif.INCHES_PER_METRE), round(y * exif.INCHES_PER_METRE)
        else:
            pair = (x / y).limit_denominator(0xFFFF).as_integer_ratio()
        chunks.append((b"pHYs", struct.pack(">IIB", *(min(n, 2**31 - 1) for n in pair), absolute)))
    if metadata.exif:
        chunks.append((b"eXIf", metadata.exif))
    if metadata.xmp:
        chunks.append((b"iTXt", _XMP_KEYWORD + bytes(5) + metadata.xmp))
    return chunks + [chunk for group in metadata.native.values() for chunk in group]
