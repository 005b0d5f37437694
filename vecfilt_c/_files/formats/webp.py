"""WebP, still and animated. It is written without loss unless a quality is given."""

import io
import struct
from fractions import Fraction
from typing import Any

from PIL import ImageSequence
from PIL.WebPImagePlugin import WebPImageFile

from ..metadata import exif, tags
from ..picture import Frame, Metadata, Picture
from . import animation, pillow
from .contract import Source, Target

_ANIMATED, _HAS_XMP, _HAS_EXIF, _HAS_ALPHA, _HAS_ICC = 2, 4, 8, 16, 32
_DO_NOT_BLEND = b"\x02"
# The default effort takes ten times as long on a photograph, to save under a tenth of the file.
_LOSSLESS = {"lossless": True, "method": 0, "quality": 0}


class _ShortFirstRead(io.BytesIO):
    """Pillow applies its own limit on pixels if its first read includes the canvas's size."""

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(16 if size == 30 and not self.tell() else size)


def read(source: Source) -> Picture:
    data = source.file.read()
    if is_extended := data[12:16] == b"VP8X":
        columns, rows = (int.from_bytes(data[at : at + 3], "little") + 1 for at in (24, 27))
        source.check_size(rows * columns)
    animated = is_extended and data[20] & _ANIMATED
    image = WebPImageFile(_ShortFirstRead(data))
    source.check_size(image.width * image.height * image.n_frames, frames=image.n_frames)
    info = image.info
    metadata = exif.gather_metadata(
        source.notes, icc=info.get("icc_profile"), exif=info.get("exif"), xmp=info.get("xmp")
    )
    frames = []
    for frame in ImageSequence.Iterator(image):
        frame.load()
        duration = Fraction(frame.info["duration"]) if animated else None
        frames.append(pillow.frame_of(frame, metadata=metadata, duration=duration))
    return Picture(frames, plays=info["loop"] if animated else 0)


def write(target: Target, picture: Picture) -> None:
    first = picture.frames[0]
    icc, xmp, exif_data = (
        first.metadata.icc,
        first.metadata.xmp,
        _exif_with_resolution(first.metadata, target.notes),
    )
    if len(picture.frames) == 1 and first.duration is None:
        metadata = {"icc_profile": icc, "exif": exif_data or b"", "xmp": xmp or b""}
        target.file.write(_encode(first, target.quality, **metadata))
        return
    # libwebp's own animation encoder merges equal frames and recolours transparent pixels.
    size = b"".join((side - 1).to_bytes(3, "little") for side in first.size[::-1])
    flags = _ANIMATED | _HAS_ALPHA * (first.alpha is not None)
    flags |= _HAS_ICC * bool(icc) | _HAS_EXIF * bool(exif_data) | _HAS_XMP * bool(xmp)
    chunks = [_pack(b"VP8X", struct.pack("<I", flags) + size), _pack(b"ICCP", icc)]
    chunks.append(_pack(b"ANIM", struct.pack("<IH", 0, min(picture.plays, 0xFFFF))))
    durations = animation.durations_in_ticks(picture.frames, 1, 2**24 - 1, target.notes)
    for frame, duration in zip(picture.frames, durations, strict=True):
        still = _encode(frame, target.quality)
        pixels = still[30:] if still[12:16] == b"VP8X" else still[12:]
        control = bytes(6) + size + duration.to_bytes(3, "little") + _DO_NOT_BLEND
        chunks.append(_pack(b"ANMF", control + pixels))
    chunks += [_pack(b"EXIF", exif_data), _pack(b"XMP ", xmp)]
    target.file.write(_pack(b"RIFF", b"WEBP" + b"".join(chunks)))


def _encode(frame: Frame, quality: int | None, **metadata: Any) -> bytes:
    options: dict[str, Any] = _LOSSLESS if quality is None else {"quality": quality}
    return pillow.encode(frame.as_rgb(), "WEBP", exact=True, **options | metadata)


def _exif_with_resolution(metadata: Metadata, notes: list[str]) -> bytes | None:
    """EXIF is the only place that WebP has for the resolution."""
    directory = exif.parse(metadata.exif) if metadata.exif else {}
    if not metadata.resolution or metadata.resolution == exif.resolution_of(directory):
        return metadata.exif
    order = exif.header(metadata.exif)[0].order if metadata.exif else "<"
    directory = exif.movable(directory, notes) | exif.resolution_tags(metadata.resolution)
    return tags.encode_file(directory, order)


def _pack(kind: bytes, body: bytes | None) -> bytes:
    return kind + struct.pack("<I", len(body)) + body + bytes(len(body) % 2) if body else b""
