"""PNG and APNG.

Pillow or a quicker library codes the pixels, one frame at a time. The chunks around them are
handled here, because Pillow drops depth, misplaces some colour keys, blends alpha wrongly and
merges frames.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..metadata import png_chunks
from ..metadata.png_chunks import Chunk
from ..picture import Frame, Picture, unstretch
from ..refusals import Refusal, importing_extra
from . import animation, pillow, png_bands
from .contract import Source, Target

try:
    from isal.isal_zlib import crc32
except ImportError:
    from zlib import crc32

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_END = b"\0\0\0\0IEND\xaeB`\x82"
_HEADER = struct.Struct(">IIBBBBB")
_FRAME_CONTROL = struct.Struct(">IIIIIHHBB")
_GREY, _RGB, _PALETTE = 0, 2, 3
_MODES = {_GREY: "L", _RGB: "RGB", _PALETTE: "P", 4: "LA", 6: "RGBA"}
_TYPES_BY_CHANNELS = {len(mode): kind for kind, mode in _MODES.items() if kind != _PALETTE}
_PIXEL_CHUNKS = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"acTL", b"fcTL", b"fdAT", b"IEND")
# Where each pass of an interlaced image starts, and its steps.
_PASSES = (
    (0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)
)  # fmt: skip
# On photographs, zlib's default of 6 takes twice as long for a file of about the same size.
_EFFORT = 3
# From here on, a quicker decoder repays its import.
_MANY_PIXELS = 1 << 20


class _Control(NamedTuple):
    sequence: int
    columns: int
    rows: int
    left: int
    top: int
    delay_numerator: int = 0
    delay_denominator: int = 0
    disposal: int = 0
    blend: int = 0


@dataclass
class _Part:
    """One compressed image. It has no control unless it belongs to an animation."""

    control: _Control | None
    data: list[bytes] = field(default_factory=list)


def read(source: Source) -> Picture:
    data = source.file.read()
    if not data.startswith(_SIGNATURE):
        raise ValueError("its signature is broken, as by a transfer in text mode")
    chunks = _chunks(data, source.notes)
    kind, header = next(chunks)
    if kind != b"IHDR":
        raise ValueError("it does not begin with a header")
    columns, rows, depth, *_ = _HEADER.unpack(header)
    source.check_size(rows * columns)
    rest = list(chunks)
    named = dict(rest)
    declared, plays = struct.unpack(">II", named.get(b"acTL", bytes(8)))
    source.check_size(rows * columns * max(declared, 1), frames=declared)
    parts = _parts(rest, animated=declared > 0)
    source.check_size(rows * columns * len(parts), frames=len(parts))
    controls = [part.control for part in parts if part.control]
    if len(controls) < declared:
        raise ValueError(f"it holds {len(controls)} of its {declared} frames")
    if any(c.top + c.rows > rows or c.left + c.columns > columns for c in controls):
        raise ValueError("a frame lies outside the image")

    images = [_decode(part, header, named) for part in parts]
    has_poster = 0 < len(controls) < len(parts)
    if controls:
        images = _animate(images, controls, rows, columns)
    durations: list[Fraction | None] = [None] * (len(parts) - len(controls))
    durations += [Fraction(1000 * c.delay_numerator, c.delay_denominator or 100) for c in controls]
    others = [chunk for chunk in rest if chunk[0] not in _PIXEL_CHUNKS]
    metadata = png_chunks.from_chunks(others, source.notes)
    frames = [
        Frame.from_samples(
            image,
            metadata=metadata,
            duration=duration,
            stretched_from=2**depth - 1 if depth < 8 and header[9] == _GREY else None,
            layout=(header[8:10], png_chunks.hints(others)),
        )
        for image, duration in zip(images, durations, strict=True)
    ]
    if source.keeps_palettes and header[9] == _PALETTE:
        frames = _as_indexed(frames, parts, header, _palette(named), source)
    return Picture(frames, plays=plays, has_poster=has_poster)


def _as_indexed(
    frames: list[Frame], parts: list[_Part], header: bytes, palette: NDArray[Any], source: Source
) -> list[Frame]:
    alphas = palette[:, 3] if palette.shape[1] > 3 else np.full(len(palette), 255, np.uint8)
    stored = (_unpack(_header_of(part, header), b"".join(part.data)) for part in parts)
    images = [np.dstack([indices, alphas[indices]]) for indices in stored]
    if controls := [part.control for part in parts if part.control]:
        images = _animate(images, controls, *frames[0].size)
    pairs = zip(frames, images, strict=True)
    indexed = [animation.as_indexed(frame, image[..., 0], palette) for frame, image in pairs]
    if all(indexed):
        return list(filter(None, indexed))
    source.lose_palette("its frames show colours that the palette lacks")
    return frames


def _chunks(data: bytes, notes: list[str]) -> Iterator[Chunk]:
    position, kind = len(_SIGNATURE), b""
    while kind != b"IEND":
        length = int.from_bytes(data[position : position + 4], "big")
        end = position + 8 + length
        if end + 4 > len(data):
            raise EOFError("it ends early")
        kind, body = data[position + 4 : position + 8], data[position + 8 : end]
        name = kind.decode("latin-1")
        if kind[:1].isupper() and kind not in _PIXEL_CHUNKS:
            raise Refusal(f"it needs the non-standard chunk {name}; save it as a standard PNG")
        if crc32(body, crc32(kind)) == int.from_bytes(data[end : end + 4], "big"):
            yield kind, body
        elif kind in _PIXEL_CHUNKS:
            raise ValueError(f"the checksum of its {name} chunk is wrong")
        else:
            notes.append(f"its {name} chunk is damaged, and is left out")
        position = end + 4


def _parts(chunks: list[Chunk], *, animated: bool) -> list[_Part]:
    parts: list[_Part] = []
    for kind, body in chunks:
        if kind == b"fcTL" and animated:
            parts.append(_Part(_Control(*_FRAME_CONTROL.unpack(body))))
        elif kind == b"fdAT" and animated:
            parts[-1].data.append(body[4:])
        elif kind == b"IDAT":
            parts = parts or [_Part(None)]
            parts[-1].data.append(body)
    if not parts:
        raise ValueError("it has no pixel data")
    return parts


def _header_of(part: _Part, header: bytes) -> bytes:
    control = part.control
    return struct.pack(">II", control.columns, control.rows) + header[8:] if control else header


def _palette(named: dict[bytes, bytes]) -> NDArray[Any]:
    table = np.frombuffer(named[b"PLTE"], np.uint8).reshape(-1, 3)
    if not (transparency := named.get(b"tRNS")):
        return table
    alphas = np.frombuffer(transparency.ljust(len(table), b"\xff"), np.uint8)
    return np.column_stack([table, alphas[: len(table)]])


def _decode(part: _Part, header: bytes, named: dict[bytes, bytes]) -> NDArray[Any]:
    """Grey or RGB samples, followed by alpha if the file has any kind of transparency."""
    header = _header_of(part, header)
    depth, colour_type = header[8:10]
    data = b"".join(part.data)
    samples: NDArray[Any] = _unpack(header, data)
    # Pillow leaves black the rows that the data do not reach.
    if not samples[-1].any() or header[12]:
        _check_length(header, data, samples.shape[2])
    transparency = named.get(b"tRNS")
    if colour_type == _PALETTE:
        table = _palette(named)
        if samples.max() >= len(table):
            raise ValueError("a pixel lies outside the palette")
        return np.take(table, samples[..., 0], axis=0)
    if transparency and colour_type in (_GREY, _RGB):
        white, stored_white = np.iinfo(samples.dtype).max, 2**depth - 1
        key = np.frombuffer(transparency, ">u2", samples.shape[2]) & stored_white
        visible = (samples != key * (white // stored_white)).any(axis=2)
        return np.dstack([samples, visible * samples.dtype.type(white)])
    return samples


def _check_length(header: bytes, data: bytes, channels: int) -> None:
    columns, rows, depth, *_, interlaced = _HEADER.unpack(header)
    length = 0
    for top, left, down, across in _PASSES if interlaced else [(0, 0, 1, 1)]:
        if width := len(range(left, columns, across)):
            length += len(range(top, rows, down)) * (1 + -(-width * channels * depth // 8))
    if len(zlib.decompressobj().decompress(data, length)) < length:
        raise EOFError("its pixel data ends early")


def _unpack(header: bytes, data: bytes) -> Any:
    *size, depth, colour_type, _, _, interlaced = _HEADER.unpack(header)
    mode = _MODES[colour_type]

    def unpack(mode: str, stored: str) -> NDArray[Any]:
        return pillow.samples_of(
            Image.frombytes(mode, tuple(size), data, "zip", stored, interlaced)
        )

    if (mode, depth) == ("L", 1):
        return unpack("1", "1")
    if depth == 8 and mode in ("L", "RGB", "RGBA") and math.prod(size) >= _MANY_PIXELS:
        # It takes half the time. Pillow forgives more, and else says what is wrong.
        with suppress(ImportError, RuntimeError, ValueError):
            from imagecodecs import spng_decode

            return np.atleast_3d(spng_decode(_plain_file(header, data)))
    if depth < 16:
        return unpack(mode, mode if depth == 8 else f"{mode};{depth}")
    # Pillow has no 16-bit colour, so it gives the two bytes as two channels, or in two passes.
    if as_bytes := {"L": "LA", "LA": "RGBA"}.get(mode):
        return unpack(as_bytes, as_bytes).view(">u2").astype(np.uint16)
    if not interlaced:  # libpng takes half the time, but logs a warning for interlacing.
        with suppress(ImportError):
            from imagecodecs import png_decode

            return png_decode(_plain_file(header, data))
    return unpack(mode, f"{mode};16B") * np.uint16(256) + unpack(mode, f"{mode};16L")


def _plain_file(header: bytes, data: bytes) -> bytes:
    return b"".join([_SIGNATURE, *_framed(b"IHDR", header), *_framed(b"IDAT", data), _END])


def _animate(
    images: list[NDArray[Any]], controls: list[_Control], rows: int, columns: int
) -> list[NDArray[Any]]:
    has_alpha = images[0].shape[2] in (2, 4)
    if not has_alpha:
        opaque = np.iinfo(images[0].dtype).max
        images = [np.dstack([image, np.full_like(image[..., 0], opaque)]) for image in images]
    posters = len(images) - len(controls)
    patches = (
        animation.Patch(
            image, c.top, c.left, c.blend == 1, ("keep", "clear", "restore")[c.disposal]
        )
        for image, c in zip(images[posters:], controls, strict=True)
    )
    canvases = images[:posters] + list(animation.compose(patches, rows, columns))
    return canvases if has_alpha else animation.without_unused_alpha(canvases)


def write(target: Target, picture: Picture) -> None:
    first = picture.frames[0]
    depths = {frame.few_bits if frame.channels == 1 else None for frame in picture.frames}
    few_bits = depths.pop() if len(depths) == 1 else None
    animated = len(picture.frames) > 1 or first.duration is not None
    sequence = 0
    for index, frame in enumerate(picture.frames):
        header, parts = _compress(frame, few_bits, target.threads)
        if index == 0:
            header = header[:9] + bytes([_GREY]) + header[10:] if few_bits else header
            target.file.write(_SIGNATURE + _pack(b"IHDR", header))
            layout, hints = first.layout or (None, [])
            hints = hints if layout == header[8:10] else []
            described = png_chunks.to_chunks(first.metadata) + _with_palette(hints, first.palette)
            target.file.writelines(_pack(*chunk) for chunk in described)
            if animated:
                count = len(picture.frames) - picture.has_poster
                target.file.write(_pack(b"acTL", struct.pack(">II", count, picture.plays)))
        if animated and (index or not picture.has_poster):
            control = _Control(sequence, frame.size[1], frame.size[0], 0, 0, *_delay(frame))
            target.file.write(_pack(b"fcTL", _FRAME_CONTROL.pack(*control)))
            sequence += 1
        for data in parts:
            if index == 0:
                target.file.write(_pack(b"IDAT", data))
            else:
                target.file.write(_pack(b"fdAT", struct.pack(">I", sequence) + data))
                sequence += 1
    target.file.write(_END)


def _with_palette(hints: list[Chunk], palette: NDArray[Any] | None) -> list[Chunk]:
    """The significant bits must come before a palette, and the background after it."""
    if palette is None:
        return hints
    own = [(b"PLTE", palette[:, :3].tobytes())]
    if palette.shape[1] > 3:
        own.append((b"tRNS", palette[:, 3].tobytes().rstrip(b"\xff") or b"\xff"))
    return sorted(own + hints, key=lambda chunk: chunk[0] != b"sBIT")


def _compress(frame: Frame, few_bits: int | None, threads: int | None) -> tuple[bytes, list[bytes]]:
    """The header, and the parts of the pixels' stream."""
    is_plain = frame.palette is None and not few_bits
    if is_plain and (parts := png_bands.compress(frame, lambda x: len(_encode(x, None)), threads)):
        depth, colour_type = 8 * frame.colour.itemsize, _TYPES_BY_CHANNELS[frame.channels]
        return _HEADER.pack(*frame.size[::-1], depth, colour_type, 0, 0, 0), parts
    (_, header), *chunks = _chunks(_encode(frame, few_bits), [])
    return header, [body for kind, body in chunks if kind == b"IDAT"]


def _encode_indices(indices: NDArray[Any], bits: int) -> bytes:
    image, encoded = Image.fromarray(indices), io.BytesIO()
    image.putpalette(bytes(3 << bits))
    image.save(encoded, "PNG", bits=bits, compress_level=_EFFORT)
    return encoded.getvalue()


def _encode(frame: Frame, few_bits: int | None) -> bytes:
    samples = frame.samples
    if frame.palette is not None:
        return _encode_indices(samples[..., 0], frame.layout[0][0] if frame.layout else 8)
    if few_bits:  # Pillow packs only a palette's indices, which are stored as grey is.
        return _encode_indices(unstretch(samples[..., 0], few_bits), few_bits)
    if samples.dtype == np.uint16 and samples.shape[2] > 1:
        with importing_extra("writing a 16-bit PNG with colour or alpha"):
            import imagecodecs
        return bytes(imagecodecs.png_encode(np.ascontiguousarray(samples), level=_EFFORT))
    return pillow.encode(frame, "PNG", compress_level=_EFFORT)


def _delay(frame: Frame) -> tuple[int, int]:
    """Seconds, as a ratio of two 16-bit numbers."""
    seconds = min(animation.duration_of(frame) / 1000, Fraction(0xFFFF))
    if max(seconds.as_integer_ratio()) > 0xFFFF:
        seconds = seconds.limit_denominator(int(0xFFFF / max(seconds, Fraction(1))))
    return seconds.as_integer_ratio()


def _framed(kind: bytes, body: bytes) -> tuple[bytes, ...]:
    return struct.pack(">I", len(body)), kind, body, struct.pack(">I", crc32(body, crc32(kind)))


def _pack(kind: bytes, body: bytes) -> bytes:
    return b"".join(_framed(kind, body))
