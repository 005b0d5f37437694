"""GIF.

Pillow codes the pixels, one frame at a time. The blocks around them are handled here, because
Pillow takes a truncated animation for a shorter one, loses transparency that begins after the
first frame, merges equal frames, and knows no ICC profile.
"""

import struct
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from ..picture import Frame, Metadata, Picture
from . import animation, pillow
from .contract import Source, Target

_CONTROL, _COMMENT, _APPLICATION = 0xF9, 0xFE, 0xFF
_LOOP, _OTHER_LOOP, _ICC = b"NETSCAPE2.0", b"ANIMEXTS1.0", b"ICCRGBG1012"
_HAS_PALETTE, _INTERLACED = 0x80, 0x40
_KEEP, _CLEAR = 1, 2
# Some early encoders wrote 4 for 3, and browsers follow them.
_DISPOSALS: dict[int, Literal["clear", "restore"]] = {_CLEAR: "clear", 3: "restore", 4: "restore"}
_GREY_RAMP = np.arange(256, dtype=np.uint8).repeat(3).tobytes()
# If the commonest colours cover this share, the frame is a palette image with a few repairs.
_PALETTE_SHARE = 0.8


def read(source: Source) -> Picture:
    columns, rows, flags, aspect = struct.unpack("<6xHHBxB", source.read_exactly(13))
    source.check_size(max(rows * columns, 1))
    shared_palette = _read_palette(source, flags) or _GREY_RAMP
    native = {} if aspect in (0, 49) else {"pixel shape": [bytes([aspect])]}
    images, control, plays, icc, grey = [], None, 1, None, True
    while (introducer := source.file.read(1)) not in (b";", b""):
        if introducer == b",":
            left, top, width, height, flags = struct.unpack("<HHHHB", source.read_exactly(9))
            rows, columns = max(rows, top + height), max(columns, left + width)
            palette = _read_palette(source, flags) or shared_palette
            grey &= palette == _GREY_RAMP
            data = source.read_exactly(1) + _join(_read_pieces(source))
            images.append((control or bytes(4), palette, data, flags, (width, height), top, left))
            source.check_size(max(rows * columns, 1) * len(images), frames=len(images))
            control = None
        elif introducer == b"!":
            label = source.read_exactly(1)[0]
            name, *rest = pieces = _read_pieces(source) or [b""]
            if label == _CONTROL:
                control = name
            elif label == _APPLICATION and name in (_LOOP, _OTHER_LOOP):
                if rest and rest[0][0] == 1:
                    repeats = int.from_bytes(rest[0][1:3], "little")
                    plays = repeats and repeats + 1
            elif label == _APPLICATION and name == _ICC:
                icc = b"".join(rest)
            elif name:
                group = "comment" if label == _COMMENT else "application data"
                native.setdefault(group, []).append(_extension(label, pieces))
        elif introducer != b"\0":
            raise ValueError("it has a block of no known kind")
    if not images or (control and not introducer):
        raise EOFError("it ends early")
    if not introducer:
        source.notes.append("it has no end marker, so frames may be missing from its end")
    source.check_size(rows * columns * len(images))

    canvases = list(animation.compose((_decode(*image) for image in images), rows, columns))
    metadata, frames = Metadata(icc=icc, native=native), []
    for (control, *_), canvas in zip(images, animation.without_unused_alpha(canvases), strict=True):
        duration = Fraction(10 * int.from_bytes(control[1:3], "little")) if images[1:] else None
        samples = np.delete(canvas, (1, 2), axis=2) if grey else canvas
        frames.append(Frame.from_samples(samples, metadata=metadata, duration=duration))
    if source.keeps_palettes and not grey:
        frames = _as_indexed(frames, images, source)
    return Picture(frames, plays=plays)


def _as_indexed(frames: list[Frame], images: list[Any], source: Source) -> list[Frame]:
    # Under a grey ramp, the colours are the indices.
    patches = (_decode(control, _GREY_RAMP, *rest) for control, _, *rest in images)
    canvases = animation.compose(patches, *frames[0].size)
    indexed = []
    for frame, (control, colours, *_), canvas in zip(frames, images, canvases, strict=True):
        palette, found = np.frombuffer(colours, np.uint8).reshape(-1, 3), None
        if control[0] & 1:
            padded = np.pad(palette, [(0, max(control[3] + 1 - len(palette), 0)), (0, 0)])
            alphas = np.uint8(255) * (np.arange(len(padded)) != control[3])
            found = animation.as_indexed(frame, canvas[..., 0], np.column_stack([padded, alphas]))
        # The transparent index may only have let an earlier frame show through.
        if not (found := found or animation.as_indexed(frame, canvas[..., 0], palette)):
            source.lose_palette("its frames mix several palettes")
            return frames
        indexed.append(found)
    return indexed


def _read_palette(source: Source, flags: int) -> bytes:
    return source.read_exactly(6 << (flags & 7)) if flags & _HAS_PALETTE else b""


def _read_pieces(source: Source) -> list[bytes]:
    return list(iter(lambda: source.read_exactly(source.read_exactly(1)[0]), b""))


def _decode(
    control: bytes, palette: bytes, data: bytes, flags: int, size: Any, top: int, left: int
) -> animation.Patch:
    image = Image.frombytes("P", size, data[1:], "gif", data[0], bool(flags & _INTERLACED))
    image.putpalette(palette.ljust(768, b"\0"))
    if control[0] & 1:
        image.info["transparency"] = control[3]
    disposal: Any = _DISPOSALS.get(control[0] >> 2 & 7, "keep")
    return animation.Patch(np.asarray(image.convert("RGBA")), top, left, True, disposal)


def write(target: Target, picture: Picture) -> None:
    first, *others = frames = picture.frames
    native = dict(first.metadata.native)
    (aspect,) = native.pop("pixel shape", [b"\0"])
    delays = animation.durations_in_ticks(frames, 10, 0xFFFF, target.notes) if others else [0]
    target.file.write(b"GIF89a" + struct.pack("<HHBx", *first.size[::-1], 0x70) + aspect)
    if others and picture.plays != 1:
        repeats = min(max(picture.plays - 1, 0), 0xFFFF)
        target.file.write(_extension(_APPLICATION, [_LOOP, struct.pack("<BH", 1, repeats)]))
    if icc := first.metadata.icc:
        pieces = [icc[start : start + 255] for start in range(0, len(icc), 255)]
        target.file.write(_extension(_APPLICATION, [_ICC, *pieces]))
    target.file.writelines(block for group in native.values() for block in group)
    # Frames are whole, so each must be cleared away if the next has holes.
    disposal = _KEEP if all(frame.layer.alpha is None for frame in frames) else _CLEAR
    for frame, previous, delay in zip(frames, [None, *frames], delays, strict=False):
        image = _in_mode_p(frame, previous, target.notes)
        options: Any = {"duration": 10 * delay, "disposal": disposal, **image.info}
        target.file.writelines(GifImagePlugin.getdata(image, include_color_table=True, **options))
    target.file.write(b";")


def _in_mode_p(frame: Frame, previous: Frame | None, notes: list[str]) -> Image.Image:
    if frame.palette is not None:
        image = pillow.with_own_palette(frame)
        if not frame.palette[:, 3:].all():
            image.info["transparency"] = int(frame.palette[:, 3].argmin())
        return image
    visible = None if frame.alpha is None else frame.alpha[..., 0] > 0
    image = Image.fromarray(frame.colour.squeeze(2) if frame.model == "grey" else frame.colour)
    if visible is None and previous and not image.getcolors(256):
        # A frame may show more than 256 colours by letting the one before show through.
        visible = (frame.colour != previous.colour).any(axis=2)
    return _with_palette(image, visible, notes)


def _with_palette(image: Image.Image, visible: Any, notes: list[str]) -> Image.Image:
    """The image in mode P, without loss whenever its visible colours fit."""
    if image.mode == "L" and visible is None:
        return image.convert("P")
    rgb = np.asarray(image.convert("RGB"))
    shown = np.ones(rgb.shape[:2], bool) if visible is None else visible
    indices, palette = np.zeros(shown.shape, np.uint8), b""
    if shown.any():
        indices[shown], palette = _quantize(rgb[shown], 256 if shown.all() else 255, notes)
    image = Image.fromarray(indices)
    # Readers take the first frame's word on whether an animation has transparency at all.
    if visible is not None and len(palette) < 768:
        image = Image.fromarray(np.where(visible, indices, np.uint8(len(palette) // 3)))
        image.info["transparency"] = len(palette) // 3
        palette += rgb[~visible][:1].tobytes() or bytes(3)
    image.putpalette(palette)
    return image


def _quantize(pixels: NDArray[Any], room: int, notes: list[str]) -> tuple[NDArray[Any], bytes]:
    codes = pixels @ np.array([1 << 16, 1 << 8, 1], np.int32)
    codes, indices, counts = np.unique(codes, return_inverse=True, return_counts=True)
    colours = (codes[:, None] >> np.array([16, 8, 0])).astype(np.uint8)
    if len(colours) <= room:
        return indices, colours.tobytes()
    notes.append("GIF holds 256 colours, so some are changed to their nearest; .png keeps all")
    commonest = np.argsort(-counts, kind="stable")[:room]
    if counts[commonest].sum() < _PALETTE_SHARE * len(pixels):
        image = Image.fromarray(pixels[None]).quantize(room)
        return np.asarray(image)[0], bytes(image.getpalette() or ())[: 3 * room]
    palette = Image.new("P", (1, 1))
    palette.putpalette(colours[commonest].tobytes())
    matched = Image.fromarray(colours[None]).quantize(palette=palette, dither=Image.Dither.NONE)
    nearest = np.array(matched)[0]
    nearest[commonest] = range(room)  # Pillow's match is only approximate.
    return nearest[indices], colours[commonest].tobytes()


def _join(pieces: list[bytes]) -> bytes:
    return b"".join(bytes([len(piece)]) + piece for piece in pieces) + b"\0"


def _extension(label: int, pieces: list[bytes]) -> bytes:
    return b"!" + bytes([label]) + _join(pieces)
