"""The further formats that Pillow reads, such as JPEG 2000, AVIF and TGA. None is written."""

import io
import re
import struct
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..picture import Frame, Picture
from ..refusals import Refusal, importing_extra
from . import pillow
from .contract import Source

# Left out are those that need another program or a handler, such as EPS, and our own formats.
_FORMATS = (
    "BLP CUR DCX DDS DIB FLI FTEX GBR ICNS ICO IM IMT MCIDAS MSP PCD PCX PIXAR PPM PSD QOI SGI "
    "SPIDER SUN TGA XBM XPM XVTHUMB"
)
_TGA_FOOTER = b"TRUEVISION-XFILE.\0"
_HIGH_BIT_DEPTH, _TWELVE_BIT = 0x40, 0x20


def identify(file: BinaryIO, extension: str) -> str | None:
    """Pillow's name for the format. TGA has no signature, but for a footer in most files."""
    named = Image.registered_extensions().get(extension)
    start = file.read(16)
    file.seek(max(file.seek(0, io.SEEK_END) - len(_TGA_FOOTER), 0))
    if file.read() == _TGA_FOOTER:
        return "TGA"
    for name in sorted(_FORMATS.split(), key=lambda name: name != named):
        # Most signatures are short, so the header must parse too.
        with suppress(Exception):
            factory, accept = Image.OPEN[name]
            if accept and accept(start) and (name == named or name in ("PSD", "SGI")):
                return name
            if accept(start) if accept else name == named or name not in ("IM", "TGA"):
                file.seek(0)
                factory(file, "")
                return name
    return None


def read(source: Source) -> Picture:
    data, name = source.file.read(), source.format.name.replace(" ", "")
    Image.init()
    if name not in Image.OPEN:
        raise Refusal(f"this Pillow cannot read {name}; update it with: pip install -U pillow")
    if _is_deeper_than_pillow_reads(name, data):
        raise Refusal(f"Pillow cannot read this {name} file at its full depth; save it as TIFF")
    image: Any = Image.OPEN[name][0](io.BytesIO(data), "")
    # Photoshop's frames are the layers of the one picture.
    count = 1 if name == "PSD" else getattr(image, "n_frames", 1)
    source.check_size(image.width * image.height * count, frames=count)
    if name == "PSD" and image.n_frames > 1:
        source.notes.append("its layers are read as one picture")
    metadata = pillow.metadata_of(image, source.notes)
    if name == "AVIF" and (bits := _avif_depth(data)) > 8:
        with importing_extra(f"a {bits}-bit AVIF"):
            import imagecodecs
        decoded = imagecodecs.avif_decode(data).reshape(count, image.height, image.width, -1)
        frames = [Frame.from_samples(each, full_scale=2**bits - 1) for each in decoded]
    elif name == "JPEG2000":
        frames = [_read_jpeg_2000(image, data)]
    else:
        frames, pixels = [], 0
        for index in range(count):
            if index:
                image.seek(index)
            pixels += image.width * image.height
            source.check_size(pixels)
            frame = pillow.frame_of(pillow.load_whole(image), keeps_palette=source.keeps_palettes)
            duration = image.info.get("duration") if count > 1 else None
            frames.append(replace(frame, duration=duration and Fraction(duration)))
    return Picture([replace(frame, metadata=metadata) for frame in frames])


def _is_deeper_than_pillow_reads(name: str, data: bytes) -> bool:
    if name == "SGI":
        return data[3] > 1
    if name == "PSD":
        return data[23] > 8
    # BC6H holds floats, and red may have more than 8 bits.
    is_float = data[84:88] == b"DX10" and data[128] in (94, 95, 96)
    return name == "DDS" and (is_float or int.from_bytes(data[92:96], "little").bit_count() > 8)


def _avif_depth(data: bytes) -> int:
    """From the first configuration box, which is the main image's."""
    found = re.search(rb"av1C\x81.(.)", data, re.DOTALL)
    flags = found[1][0] if found else 0
    return 8 + 2 * bool(flags & _HIGH_BIT_DEPTH) + 2 * bool(flags & _TWELVE_BIT)


def _read_jpeg_2000(image: Any, data: bytes) -> Frame:
    """The stored values. Pillow cuts deep colour to 8 bits, and shifts grey to fill its type."""
    start = data.index(b"\xff\x4f\xff\x51")
    if b"\xff\xd9" not in data[start:]:
        raise EOFError("it ends early")
    (count,) = struct.unpack_from(">H", data, start + 40)
    depths = data[start + 42 :][: 3 * count : 3]
    bits, signed = max(depth & 0x7F for depth in depths) + 1, depths[0] > 0x7F
    if bits <= 8 and not signed:
        return pillow.frame_of(pillow.load_whole(image))
    samples: NDArray[Any]
    if image.mode == "I;16" and bits <= 16:
        samples = pillow.samples_of(pillow.load_whole(image)) >> 16 - bits
        samples = (samples - np.uint16(1 << bits - 1)).view(np.int16) if signed else samples
    else:
        with importing_extra(f"this {bits}-bit JPEG 2000"):
            import imagecodecs
        samples = imagecodecs.jpeg2k_decode(data)
    full_scale = 2**bits - 1 if bits < 8 * samples.itemsize and not signed else None
    model: Any = "cmyk" if image.mode == "CMYK" else None
    return Frame.from_samples(samples, model, full_scale=full_scale)
