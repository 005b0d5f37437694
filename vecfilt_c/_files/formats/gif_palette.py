"""Choosing the 256 colours of a GIF frame, without loss whenever there are no more."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..picture import Frame

# If the commonest colours cover this share, the frame is a palette image with a few repairs.
_MOSTLY = 0.8
_COLOURS_AT_ONCE = 8192


def index(frame: Frame, notes: list[str]) -> tuple[NDArray[np.uint8], bytes, int | None]:
    """Return each pixel's index, the palette, and the index that is transparent."""
    if frame.model == "grey" and frame.alpha is None:
        ramp = np.arange(256, dtype=np.uint8).repeat(3).tobytes()
        return np.ascontiguousarray(frame.colour[..., 0]), ramp, None
    rgb = frame.as_rgb().colour
    visible = np.ones(frame.size, bool) if frame.alpha is None else frame.alpha[..., 0] > 0
    pixels = rgb[visible]
    codes, which, counts = np.unique(_packed(pixels), return_inverse=True, return_counts=True)
    palette = (codes[:, None] >> np.array([16, 8, 0])).astype(np.uint8)
    room = 256 if visible.all() else 255
    if len(palette) > room:
        notes.append("GIF holds 256 colours, so some are changed to their nearest; .png keeps all")
        reduced = _reduce(pixels, palette, counts, room)
        palette, which = reduced, _nearest(palette, reduced)[which]

    indices = np.zeros(frame.size, np.uint8)
    indices[visible] = which
    # Readers take the first frame's word on whether an animation has transparency at all.
    if frame.alpha is None or len(palette) == 256:
        return indices, palette.tobytes(), None
    indices[~visible] = len(palette)
    hidden_colour = rgb[~visible][:1].tobytes() or bytes(3)
    return indices, palette.tobytes() + hidden_colour, len(palette)


def count_colours(colour: NDArray[Any]) -> int:
    return len(np.unique(_packed(colour)))


def _packed(pixels: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(pixels @ np.array([1 << 16, 1 << 8, 1], np.int32)[-pixels.shape[-1] :])


def _reduce(
    pixels: NDArray[Any], colours: NDArray[Any], counts: NDArray[Any], room: int
) -> NDArray[Any]:
    commonest = np.argsort(-counts, kind="stable")[:room]
    if counts[commonest].sum() >= _MOSTLY * len(pixels):
        return colours[commonest]
    median_cut = Image.fromarray(pixels[None]).quantize(room).getpalette()
    return np.array(median_cut, np.uint8).reshape(-1, 3)[:room]


def _nearest(colours: NDArray[Any], palette: NDArray[Any]) -> NDArray[Any]:
    # Single precision is exact for these products, which stay below 2**24.
    entries = palette.astype(np.float32)
    lengths = np.square(entries).sum(axis=1)
    batches = np.array_split(colours.astype(np.float32), len(colours) // _COLOURS_AT_ONCE + 1)
    return np.concatenate([(lengths - 2 * batch @ entries.T).argmin(axis=1) for batch in batches])
