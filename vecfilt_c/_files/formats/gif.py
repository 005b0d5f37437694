"""GIF.

Pillow codes the pixels, one frame at a time. The blocks around them are handled here, because
Pillow takes a truncated animation for a shorter one, and loses transparency that begins late.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from .. import animation, pillow
from ..picture import Frame, Metadata, Picture
from ..reading import Source
from . import Target, gif_palette

_CONTROL, _COMMENT, _APPLICATION = 0xF9, 0xFE, 0xFF
_LOOP, _OTHER_LOOP, _ICC = b"NETSCAPE2.0", b"ANIMEXTS1.0", b"ICCRGBG1012"
_HAS_PALETTE, _INTERLACED = 0x80, 0x40
_KEEP, _CLEAR = 1, 2
# Some early encoders wrote 4 for 3, and browsers follow them.
_DISPOSALS: dict[int, Literal["clear", "restore"]] = {_CLEAR: "clear", 3: "restore", 4: "restore"}
_GREY_RAMP = bytes(level for level in range(256) for _ in range(3))


class _Image(NamedTuple):
    left: int
    top: int
    columns: int
    rows: int
    interlaced: int
    palette: bytes
    data: bytes
    control: bytes | None


@dataclass
class _Contents:
    images: list[_Image] = field(default_factory=list)
    plays: int = 1
    icc: bytes | None = None
    native: dict[str, list[bytes]] = field(default_factory=dict)


def read(source: Source) -> Picture:
    columns, rows, flags, aspect = struct.unpack("<6xHHBxB", source.take(13))
    source.admit(max(rows * columns, 1))
    contents = _read_blocks(source, _read_palette(source, flags) or _GREY_RAMP)
    images = contents.images
    if not images:
        raise EOFError("it has no frames")
    rows = max(rows, *(image.top + image.rows for image in images))
    columns = max(columns, *(image.left + image.columns for image in images))
    source.admit(rows * columns * len(images))

    grey = all(image.palette == _GREY_RAMP for image in images)
    patches = (_decode(image, grey) for image in images)
    canvases = animation.without_unused_alpha(list(animation.compose(patches, rows, columns)))
    if aspect not in (0, 49):
        contents.native["pixel shape"] = [bytes([aspect])]
    metadata = Metadata(icc=contents.icc, native=contents.native)
    frames = []
    for image, canvas in zip(images, canvases, strict=True):
        delay = int.from_bytes((image.control or bytes(4))[1:3], "little")
        duration = Fraction(10 * delay) if len(images) > 1 else None
        frames.append(Frame.from_samples(canvas, metadata=metadata, duration=duration))
    return Picture(frames, plays=contents.plays)


def _read_palette(source: Source, flags: int) -> bytes:
    return source.take(6 << (flags & 7)) if flags & _HAS_PALETTE else b""


def _read_pieces(source: Source) -> list[bytes]:
    pieces = []
    while length := source.take(1)[0]:
        pieces.append(source.take(length))
    return pieces


def _read_blocks(source: Source, shared_palette: bytes) -> _Contents:
    contents, control = _Contents(), None
    while (introducer := source.file.read(1)) != b";":
        if introducer == b",":
            left, top, columns, rows, flags = struct.unpack("<HHHHB", source.take(9))
            palette = _read_palette(source, flags) or shared_palette
            data = source.take(1) + _join(_read_pieces(source))
            image = _Image(left, top, columns, rows, flags & _INTERLACED, palette, data, control)
            contents.images.append(image)
            control = None
        elif introducer == b"!":
            label = source.take(1)[0]
            name, *rest = pieces = _read_pieces(source) or [b""]
            if label == _CONTROL:
                control = name
            elif label == _APPLICATION and name in (_LOOP, _OTHER_LOOP):
                if rest and rest[0][0] == 1:
                    repeats = int.from_bytes(rest[0][1:3], "little")
                    contents.plays = repeats and repeats + 1
            elif label == _APPLICATION and name == _ICC:
                contents.icc = b"".join(rest)
            elif name:
                group = "comment" if label == _COMMENT else "application data"
                contents.native.setdefault(group, []).append(_extension(label, pieces))
        elif not introducer and contents.images and control is None:
            source.notes.append("it has no end marker, so frames may be missing from its end")
            break
        elif not introducer:
            raise EOFError("it ends early")
        elif introducer != b"\0":
            raise ValueError("it has a block of no known kind")
    return contents


def _decode(image: _Image, grey: bool) -> animation.Patch:
    size = struct.pack("<HH", image.columns, image.rows)
    still = b"GIF89a" + size + bytes(3) + b"," + bytes(4) + size + bytes([image.interlaced])
    indices = pillow.samples_of(pillow.open_image(still + image.data + b";", "GIF"))[..., 0]
    colours = np.frombuffer(image.palette.ljust(768, b"\0"), np.uint8).reshape(256, 3)
    table = np.column_stack([colours[:, : 1 if grey else 3], np.full(256, 255, np.uint8)])
    flags, _, _, transparent = image.control or bytes(4)
    if flags & 1:
        table[transparent, -1] = 0
    afterwards: Any = _DISPOSALS.get(flags >> 2 & 7, "keep")
    return animation.Patch(table[indices], image.top, image.left, True, afterwards)


def write(target: Target, picture: Picture) -> None:
    first = picture.frames[0]
    native = dict(first.metadata.native)
    (aspect,) = native.pop("pixel shape", [b"\0"])
    animated = len(picture.frames) > 1
    delays = (
        animation.durations_in_ticks(picture.frames, 10, 0xFFFF, target.notes) if animated else [0]
    )
    target.file.write(b"GIF89a" + struct.pack("<HHBx", *first.size[::-1], 0x70) + aspect)
    if animated and picture.plays != 1:
        repeats = min(max(picture.plays - 1, 0), 0xFFFF)
        target.file.write(_extension(_APPLICATION, [_LOOP, struct.pack("<BH", 1, repeats)]))
    if icc := first.metadata.icc:
        pieces = [icc[start : start + 255] for start in range(0, len(icc), 255)]
        target.file.write(_extension(_APPLICATION, [_ICC, *pieces]))
    target.file.writelines(block for group in native.values() for block in group)
    # Frames are whole, so each must be cleared away if the next has holes.
    disposal = _KEEP if first.alpha is None else _CLEAR
    for frame, delay in zip(_as_changes(picture.frames), delays, strict=True):
        indices, palette, transparent = gif_palette.index(frame, target.notes)
        target.file.writelines(_encode(indices, palette, transparent, delay, disposal))
    target.file.write(b";")


def _as_changes(frames: list[Frame]) -> Iterator[Frame]:
    """A frame may show more than 256 colours by letting the one before show through."""
    yield frames[0]
    for previous, frame in pairwise(frames):
        if frame.alpha is None and gif_palette.count_colours(frame.colour) > 256:
            changed = (frame.colour != previous.colour).any(axis=2, keepdims=True)
            frame = replace(frame, alpha=changed * np.uint8(255))
        yield frame


def _encode(
    indices: NDArray[np.uint8], palette: bytes, transparent: int | None, delay: int, disposal: int
) -> list[bytes]:
    image = Image.fromarray(indices)
    image.putpalette(palette)
    options: dict[str, Any] = {} if transparent is None else {"transparency": transparent}
    return GifImagePlugin.getdata(
        image, duration=10 * delay, disposal=disposal, include_color_table=True, **options
    )


def _join(pieces: list[bytes]) -> bytes:
    return b"".join(bytes([len(piece)]) + piece for piece in pieces) + b"\0"


def _extension(label: int, pieces: list[bytes]) -> bytes:
    return b"!" + bytes([label]) + _join(pieces)
