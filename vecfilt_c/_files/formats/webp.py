"""WebP, still and animated. It is written without loss unless a quality is given."""

import struct
from collections.abc import Iterator
from fractions import Fraction

from .. import animation, exif, pillow
from ..picture import Frame, Metadata, Picture
from ..reading import Source
from . import Target

_ANIMATED, _HAS_XMP, _HAS_EXIF, _HAS_ALPHA, _HAS_ICC = 2, 4, 8, 16, 32
_DO_NOT_BLEND = b"\x02"
# The default effort takes ten times as long on a photograph, to save under a tenth of the file.
_LOSSLESS = {"lossless": True, "method": 0, "quality": 0}


def read(source: Source) -> Picture:
    data = source.file.read()
    chunks = list(_chunks(data))
    count = sum(kind == b"ANMF" for kind, _ in chunks)
    rows, columns = _size(*chunks[0])
    source.admit(rows * columns * max(count, 1))
    named = dict(chunks)
    metadata = exif.describe(
        source.notes, icc=named.get(b"ICCP"), exif=named.get(b"EXIF"), xmp=named.get(b"XMP ")
    )
    image = pillow.open_image(data, "WEBP")
    frames = []
    for index in range(image.n_frames):
        image.seek(index)
        image.load()
        duration = Fraction(image.info["duration"]) if count else None
        frames.append(pillow.frame_of(image, metadata=metadata, duration=duration))
    return Picture(frames, plays=image.info["loop"] if count else 0)


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position, end = 12, 8 + int.from_bytes(data[4:8], "little")
    if end > len(data):
        raise EOFError("it ends early")
    while position + 8 <= end:
        kind, length = struct.unpack_from("<4sI", data, position)
        yield kind, data[position + 8 : position + 8 + length]
        position += 8 + length + length % 2


def _size(kind: bytes, body: bytes) -> tuple[int, int]:
    if kind == b"VP8X":
        return int.from_bytes(body[7:10], "little") + 1, int.from_bytes(body[4:7], "little") + 1
    if kind == b"VP8L":
        bits = int.from_bytes(body[1:5], "little")
        return (bits >> 14 & 0x3FFF) + 1, (bits & 0x3FFF) + 1
    columns, rows = struct.unpack_from("<HH", body, 6)
    return rows & 0x3FFF, columns & 0x3FFF


def write(target: Target, picture: Picture) -> None:
    # libwebp's own animation encoder merges equal frames and recolours transparent pixels.
    first = picture.frames[0]
    size = _three_bytes(first.size[1] - 1) + _three_bytes(first.size[0] - 1)
    flags = _HAS_ALPHA if first.alpha is not None else 0
    if len(picture.frames) == 1 and first.duration is None:
        body = _encode(first, target.quality)
    else:
        flags |= _ANIMATED
        body = _pack(b"ANIM", struct.pack("<IH", 0, min(picture.plays, 0xFFFF)))
        durations = animation.durations_in_ticks(picture.frames, 1, 2**24 - 1, target.notes)
        body += b"".join(
            _pack(
                b"ANMF",
                bytes(6)
                + size
                + _three_bytes(duration)
                + _DO_NOT_BLEND
                + _encode(frame, target.quality),
            )
            for frame, duration in zip(picture.frames, durations, strict=True)
        )
    metadata = first.metadata
    if metadata.icc:
        flags |= _HAS_ICC
        body = _pack(b"ICCP", metadata.icc) + body
    for flag, kind, data in (
        (_HAS_EXIF, b"EXIF", _exif_with_resolution(metadata)),
        (_HAS_XMP, b"XMP ", metadata.xmp),
    ):
        if data:
            flags |= flag
            body += _pack(kind, data)
    target.file.write(
        _pack(b"RIFF", b"WEBP" + _pack(b"VP8X", struct.pack("<I", flags) + size) + body)
    )


def _encode(frame: Frame, quality: int | None) -> bytes:
    options = _LOSSLESS if quality is None else {"quality": quality}
    still = pillow.encode(frame.as_rgb(), "WEBP", one_bit=False, exact=True, **options)
    return b"".join(_pack(kind, body) for kind, body in _chunks(still) if kind != b"VP8X")


def _exif_with_resolution(metadata: Metadata) -> bytes | None:
    """EXIF is the only place that WebP has for the resolution."""
    directory = exif.parse(metadata.exif) if metadata.exif else {}
    if not metadata.resolution or metadata.resolution == exif.resolution_of(directory):
        return metadata.exif
    order = exif.header(metadata.exif)[0].order if metadata.exif else "<"
    return exif.build(directory | exif.resolution_tags(metadata.resolution), order)


def _three_bytes(value: int) -> bytes:
    return value.to_bytes(3, "little")


def _pack(kind: bytes, body: bytes) -> bytes:
    return kind + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)
