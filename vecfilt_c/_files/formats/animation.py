"""Animations store patches on a canvas. A filter needs each frame whole, as a viewer shows it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..picture import Frame

DEFAULT_MILLISECONDS = Fraction(100)


class Patch(NamedTuple):
    """Samples that end with alpha, their place, and what becomes of that place afterwards."""

    samples: NDArray[Any]
    top: int
    left: int
    blend: bool
    disposal: Literal["keep", "clear", "restore"]


def compose(patches: Iterable[Patch], rows: int, columns: int) -> Iterator[NDArray[Any]]:
    canvas = None
    for patch in patches:
        height, width, channels = patch.samples.shape
        if canvas is None:
            canvas = np.zeros((rows, columns, channels), patch.samples.dtype)
        place = canvas[patch.top : patch.top + height, patch.left : patch.left + width]
        before = place.copy() if patch.disposal == "restore" else 0
        place[...] = _over(patch.samples, place) if patch.blend else patch.samples
        yield canvas.copy()
        if patch.disposal != "keep":
            place[...] = before


def _over(above: NDArray[Any], below: NDArray[Any]) -> NDArray[Any]:
    opaque = np.iinfo(above.dtype).max
    hides = (above[..., -1] == opaque) | (below[..., -1] == 0)
    result = np.where(hides[..., None], above, below)
    mixed = ~hides & (above[..., -1] > 0)
    top, bottom = above[mixed].astype(float), below[mixed].astype(float)
    top_share = top[:, -1:]
    bottom_share = bottom[:, -1:] * (1 - top_share / opaque)
    blended = (top * top_share + bottom * bottom_share) / (top_share + bottom_share)
    blended[:, -1:] = top_share + bottom_share
    result[mixed] = np.rint(blended)
    return result


def without_unused_alpha(canvases: list[NDArray[Any]]) -> list[NDArray[Any]]:
    if all(canvas[..., -1].min() == np.iinfo(canvas.dtype).max for canvas in canvases):
        return [canvas[..., :-1] for canvas in canvases]
    return canvases


def as_indexed(frame: Frame, indices: NDArray[Any], palette: NDArray[Any]) -> Frame | None:
    """The frame as the indices that were composed beside it, if this palette shows it so."""
    indexed = Frame.from_indices(indices, palette, metadata=frame.metadata, layout=frame.layout)
    assert indexed.palette is not None
    rgba = np.full((len(indexed.palette), 4), 255, np.uint8)
    rgba[:, : palette.shape[1]] = indexed.palette
    alpha = np.full(frame.size, 255, np.uint8) if frame.alpha is None else frame.alpha[..., 0]
    # What was cleared or never drawn has no index of its own.
    indices = np.where(
        (alpha == 0) & (rgba[indices, 3] > 0), np.uint8(rgba[:, 3].argmin()), indices
    )
    shown = rgba[indices]
    if (shown[..., 3] != alpha).any() or (shown[..., :3] != frame.colour)[alpha > 0].any():
        return None
    return replace(indexed, colour=indices[..., None], duration=frame.duration)


def duration_of(frame: Frame) -> Fraction:
    return DEFAULT_MILLISECONDS if frame.duration is None else frame.duration


def durations_in_ticks(frames: list[Frame], tick: int, most: int, notes: list[str]) -> list[int]:
    """Round to ticks of so many milliseconds, carrying each error over to keep the total."""
    ends = accumulate((duration_of(frame) / tick for frame in frames), initial=Fraction(0))
    ticks = [min(round(end) - round(start), most) for start, end in pairwise(ends)]
    if any(count * tick != duration_of(frame) for count, frame in zip(ticks, frames, strict=True)):
        notes.append(f"frame times are rounded to steps of {tick} ms; .png keeps them exactly")
    return ticks
