"""BMP. Pillow codes the pixels; alpha and the ICC profile need the newer header written here."""

import struct
from dataclasses import replace
from fractions import Fraction

import numpy as np

from .. import exif, pillow
from ..picture import Frame, Metadata, Picture
from ..reading import Source
from . import Target

_FILE_HEADER, _CORE_HEADER, _INFO_HEADER, _V5_HEADER = 14, 12, 40, 124
_UNCOMPRESSED, _BIT_FIELDS = 0, 3
_EMBEDDED_PROFILE, _SRGB = b"DEBM", b"BGRs"
_FOR_PHOTOGRAPHS = 4
_INCHES_PER_METRE = 100 / exif.CENTIMETRES_PER_INCH
# Windows gives every bitmap 96 dpi, whatever it shows.
_PLACEHOLDER = 3780


def read(source: Source) -> Picture:
    data = source.file.read()
    image = pillow.open_image(data, "BMP")
    source.admit(image.width * image.height)
    start, header = struct.unpack_from("<II", data, 10)
    if header == _CORE_HEADER:
        return Picture([pillow.frame_of(image)])
    height, _, bits, compression, _, x, y = struct.unpack_from("<iHHIIii", data, 22)
    if (image.mode == "1" and bits != 1) or (image.mode == "L" and bits != 8):
        frame = _read_short_grey_palette(data, _FILE_HEADER + header, image.mode)
    else:
        frame = pillow.frame_of(image)
    if (bits, compression) == (32, _UNCOMPRESSED):
        # The fourth byte is padding by the letter, but many programs keep alpha in it.
        fourth = np.frombuffer(data, np.uint8, 4 * image.width * image.height, start)[3::4]
        if fourth.any() and fourth.min() < 255:
            alpha = fourth.reshape(*frame.size, 1)[:: 1 if height < 0 else -1]
            frame = replace(frame, alpha=alpha)
    icc = None
    if header == _V5_HEADER and data[70:74] == _EMBEDDED_PROFILE:
        offset, length = struct.unpack_from("<II", data, 126)
        icc = data[_FILE_HEADER + offset :][:length]
        if len(icc) < length:
            raise EOFError("it ends early")
    resolution = exif.resolution_from(x / _INCHES_PER_METRE, y / _INCHES_PER_METRE, absolute=True)
    return Picture([replace(frame, metadata=Metadata(icc=icc, resolution=resolution))])


def _read_short_grey_palette(data: bytes, palette: int, mode: str) -> Frame:
    """Pillow takes such a palette for another depth, unless it is shown one with a colour."""
    tinted = pillow.open_image(data[:palette] + b"\x01" + data[palette + 1 :], "BMP")
    return Frame.from_samples(pillow.samples_of(tinted) * np.uint8(255 if mode == "1" else 1))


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
        scale = _INCHES_PER_METRE if resolution.absolute else _PLACEHOLDER / resolution.x
        x, y = resolution.x * scale, resolution.y * scale
    struct.pack_into("<ii", header, 24, *(min(round(value), 2**31 - 1) for value in (x, y)))
    if has_alpha or icc:
        masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000) if has_alpha else (0, 0, 0, 0)
        space, offset = (_EMBEDDED_PROFILE, _V5_HEADER + len(body)) if icc else (_SRGB, 0)
        header += struct.pack("<4I4s48xIII4x", *masks, space, _FOR_PHOTOGRAPHS, offset, len(icc))
        struct.pack_into("<I", header, 0, _V5_HEADER)
        struct.pack_into("<I", header, 16, _BIT_FIELDS if has_alpha else _UNCOMPRESSED)
    start = struct.unpack_from("<I", plain, 10)[0] + len(header) - _INFO_HEADER
    size = _FILE_HEADER + len(header) + len(body) + len(icc)
    target.file.writelines([struct.pack("<2sI4xI", b"BM", size, start), header, body, icc])
