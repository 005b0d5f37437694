"""BMP, through Pillow but for what it lacks: most bit fields, alpha and the ICC profile."""

import io
import struct
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL.BmpImagePlugin import BmpImageFile

from ..metadata import exif
from ..picture import Frame, Metadata, Picture
from . import pillow
from .contract import Source, Target

_FILE_HEADER, _CORE_HEADER, _INFO_HEADER, _V3_HEADER, _V5_HEADER = 14, 12, 40, 56, 124
_UNCOMPRESSED, _BIT_FIELDS, _ALPHA_BIT_FIELDS = 0, 3, 6
# Red, green, blue and alpha.
_DEFAULT_MASKS: dict[int, tuple[int, ...]] = {
    16: (0x7C00, 0x3E0, 0x1F),
    32: (0xFF0000, 0xFF00, 0xFF, 0xFF000000),
}
_EMBEDDED_PROFILE, _SRGB = b"DEBM", b"BGRs"
_PERCEPTUAL_INTENT = 4
# Windows gives every bitmap 96 dpi, whatever it shows.
_DEFAULT_PIXELS_PER_METRE = 3780


def read(source: Source) -> Picture:
    data = source.file.read()
    start, header = struct.unpack_from("<II", data, 10)
    if header == _CORE_HEADER:
        return Picture([_read_with_pillow(source, data, _FILE_HEADER + header, data[24])])
    columns, height, bits, compression, x, y = struct.unpack_from("<ii2xHI4xii", data, 18)
    if bits in (16, 32) and compression in (_UNCOMPRESSED, _BIT_FIELDS, _ALPHA_BIT_FIELDS):
        source.check_size(columns * abs(height))
        masks = _DEFAULT_MASKS[bits]
        if compression != _UNCOMPRESSED:
            count = 4 if header >= _V3_HEADER or compression == _ALPHA_BIT_FIELDS else 3
            masks = struct.unpack_from(f"<{count}I", data, _FILE_HEADER + _INFO_HEADER)
        stride = -(-columns * bits // 32) * 32 // bits
        words = np.frombuffer(data, f"<u{bits // 8}", abs(height) * stride, start)
        words = words.reshape(-1, stride)[:: 1 if height < 0 else -1, :columns]
        frame = _unpack_fields(words, masks, alpha_declared=compression != _UNCOMPRESSED)
    else:
        frame = _read_with_pillow(source, data, _FILE_HEADER + header, bits)
    icc = None
    if header == _V5_HEADER and data[70:74] == _EMBEDDED_PROFILE:
        offset, length = struct.unpack_from("<II", data, 126)
        icc = data[_FILE_HEADER + offset :][:length]
        if len(icc) < length:
            raise EOFError("it ends early")
    resolution = exif.resolution_from(
        x / exif.INCHES_PER_METRE, y / exif.INCHES_PER_METRE, absolute=True
    )
    return Picture([replace(frame, metadata=Metadata(icc=icc, resolution=resolution))])


def _read_with_pillow(source: Source, data: bytes, palette: int, bits: int) -> Frame:
    image = BmpImageFile(io.BytesIO(data))
    source.check_size(image.width * image.height)
    if (image.mode, bits) in (("1", 1), ("L", 8)) or image.mode not in ("1", "L"):
        return pillow.frame_of(pillow.load_whole(image), keeps_palette=source.keeps_palettes)
    # Pillow takes a short grey palette for another depth, unless it is shown one with a colour.
    tinted = BmpImageFile(io.BytesIO(data[:palette] + b"\x01" + data[palette + 1 :]))
    white = np.uint8(255 if image.mode == "1" else 1)
    return Frame.from_samples(pillow.samples_of(pillow.load_whole(tinted)) * white)


def _unpack_fields(words: NDArray[Any], masks: tuple[int, ...], *, alpha_declared: bool) -> Frame:
    """Pillow knows only some layouts of the bits, and drops the alpha of others."""
    if not all(masks[:3]):
        raise ValueError("a colour has no bits")
    dtype = np.uint16 if max(mask.bit_count() for mask in masks) > 8 else np.uint8
    white, planes = np.iinfo(dtype).max, []
    for mask in filter(None, masks):
        step = mask & -mask
        plane, most = (words & mask) // step, mask // step
        planes.append((plane if most == white else np.rint(plane * (white / most))).astype(dtype))
    # The specification calls a spare byte padding, but many programs keep alpha in it.
    spare = planes[3] if len(planes) == 4 and not alpha_declared else None
    if spare is not None and (spare.min() == white or not spare.any()):
        del planes[3]
    return Frame.from_samples(np.dstack(planes))


def write(target: Target, picture: Picture) -> None:
    (frame,) = picture.frames
    has_alpha, icc = frame.alpha is not None, frame.metadata.icc or b""
    plain = pillow.encode(
        frame.as_rgb() if has_alpha else frame, "BMP", one_bit=frame.stays_one_bit
    )
    body = plain[_FILE_HEADER + _INFO_HEADER :]
    header = bytearray(plain[_FILE_HEADER : _FILE_HEADER + _INFO_HEADER])
    x = y = Fraction(0)
    if resolution := frame.metadata.resolution:
        scale = (
            exif.INCHES_PER_METRE
            if resolution.absolute
            else _DEFAULT_PIXELS_PER_METRE / resolution.x
        )
        x, y = resolution.x * scale, resolution.y * scale
    struct.pack_into("<ii", header, 24, *(min(round(value), 2**31 - 1) for value in (x, y)))
    if has_alpha or icc:
        masks = _DEFAULT_MASKS[32] if has_alpha else (0, 0, 0, 0)
        space, offset = (_EMBEDDED_PROFILE, _V5_HEADER + len(body)) if icc else (_SRGB, 0)
        header += struct.pack("<4I4s48xIII4x", *masks, space, _PERCEPTUAL_INTENT, offset, len(icc))
        struct.pack_into("<I", header, 0, _V5_HEADER)
        struct.pack_into("<I", header, 16, _BIT_FIELDS if has_alpha else _UNCOMPRESSED)
    start = struct.unpack_from("<I", plain, 10)[0] + len(header) - _INFO_HEADER
    size = _FILE_HEADER + len(header) + len(body) + len(icc)
    target.file.writelines([struct.pack("<2sI4xI", b"BM", size, start), header, body, icc])
