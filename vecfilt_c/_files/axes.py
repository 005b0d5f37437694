"""Between a plain array and the frames of a picture."""

import operator
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import missing
from .picture import MAX_AUTO_CHANNELS, Frame, Model, Picture, nearest_levels
from .refusals import Refusal

ChannelAxis: TypeAlias = int | Literal["auto"] | None


class ArrayLayout(NamedTuple):
    channel_axis: int | None
    dtype: np.dtype[Any]


def checked_axis(axis: Any, shape: tuple[int, ...]) -> int:
    if len(shape) < 3 or not -len(shape) <= operator.index(axis) < len(shape):
        raise Refusal(
            f"the channel axis cannot be {axis} in the shape {shape}; "
            "name an axis beside the rows and columns, or none for grey"
        )
    return operator.index(axis)


def outer_rank(shape: tuple[int, ...], channel_axis: int | None) -> int:
    """How many leading axes only count frames. Each index into them is one run of bytes."""
    if channel_axis is None:
        return max(len(shape) - 2, 0)
    return min(channel_axis % len(shape), len(shape) - 3)


def find_channel_axis(shape: tuple[int, ...], channel_axis: ChannelAxis) -> int | None:
    if channel_axis == "auto":
        return -1 if len(shape) > 2 and shape[-1] <= MAX_AUTO_CHANNELS else None
    return None if channel_axis is None else checked_axis(channel_axis, shape)


def to_picture(array: NDArray[Any], channel_axis: ChannelAxis, *, with_alpha: bool) -> Picture:
    """Leading axes are frames. With `with_alpha`, the last of two or four channels is alpha."""
    axis = find_channel_axis(array.shape, channel_axis)
    layout = ArrayLayout(axis, array.dtype)
    is_bool = array.dtype == bool
    array = array[..., None] if axis is None else np.moveaxis(array, axis, -1)
    array = array * np.uint8(255) if is_bool else array
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    model: Model | None = None if with_alpha or array.shape[-1] in (1, 3) else "bands"
    frames = [
        Frame.from_samples(array[at], model, stretched_from=1 if is_bool else None, layout=layout)
        for at in np.ndindex(array.shape[:-3])
    ]
    return Picture(frames, stack_shape=array.shape[:-3])


def to_array(picture: Picture) -> NDArray[Any]:
    """The inverse of `to_picture`. Other pictures get their channels last."""
    layout = picture.frames[0].layout
    if not isinstance(layout, ArrayLayout):
        return picture.stack([frame.plain_array for frame in picture.frames])
    array = picture.stack([frame.samples for frame in picture.frames])
    axis = layout.channel_axis
    array = array[..., 0] if axis is None else np.moveaxis(array, -1, axis)
    if layout.dtype == bool and not np.isin(array, (0, 255)).all():
        return array
    return array.astype(layout.dtype, copy=False)


def channel_axis_like(shape: tuple[int, ...], template: Picture) -> ChannelAxis:
    """The channel axis of an array that was read from `template`, and perhaps cut or resized."""
    first, leading = template.frames[0], template.leading_shape
    if len(shape) < 3:
        return "auto"
    if first.channels > 1 and shape[-1] == first.channels:
        return -1
    for frame in template.frames:
        if shape[-2:] == frame.size and (frame.channels == 1 or shape[-3:-1] != frame.size):
            return None
        if shape[-3:-1] == frame.size:
            return -1
    if first.channels == 1 and len(shape) == len(leading) + 2:
        # A cut stack is still one, unless it has the look of a single colour picture.
        is_narrow = first.size[1] <= MAX_AUTO_CHANNELS
        return None if is_narrow or shape[:-2] == leading else "auto"
    return -1 if len(shape) == len(leading) + 3 and first.channels > MAX_AUTO_CHANNELS else "auto"


def like(picture: Picture, template: Picture, format: str, notes: list[str]) -> Picture:
    """Give a picture the metadata of another, and its whole layout if the two match."""
    frames, lost = [], []
    same_count = len(picture.frames) == len(template.frames)
    pairs = [
        (frame, template.frames[index if same_count else 0])
        for index, frame in enumerate(picture.frames)
    ]
    matches = same_count and all(_kind(frame) == _kind(old) for frame, old in pairs)
    for frame, old in pairs:
        if frame.channels == old.channels:
            samples, colours = frame.samples, old.colour.shape[2]
            alpha = None if old.alpha is None else samples[..., colours:]
            frame = replace(frame, colour=samples[..., :colours], alpha=alpha, model=old.model)
            if frame.size == old.size:
                frame = replace(frame, mosaic=old.mosaic)
        if frame.nodata is None and (matches or not np.ndim(old.nodata)):
            frame = replace(frame, nodata=missing.marker_as(old.nodata, frame.colour.dtype))
        if matches:
            new = replace(old, colour=frame.colour, alpha=frame.alpha, nodata=frame.nodata)
            outgrown = old.full_scale and new.samples.max() > old.full_scale
            new = replace(new, full_scale=None) if outgrown else new
            bits = new.few_bits if format == template.format else None
            if bits and not np.array_equal(nearest_levels(new.samples, bits), new.samples):
                notes.append(f"it has values that {bits} bits cannot hold, so it is written in 8")
                new = replace(new, stretched_from=None)
            frames.append(new)
        else:
            duration = old.duration if len(pairs) > 1 else None
            metadata = old.metadata
            if frame.size != old.size or metadata.orientation != 1:
                metadata = replace(metadata, place={})
            if format == template.format and not template.hdus:
                lost += [name for name in metadata.native if name not in metadata.place]
                metadata = replace(metadata, native={})
            frames.append(replace(frame, metadata=metadata, duration=duration, layout=None))
    if matches:
        return replace(template, frames=frames)
    if lost:
        notes.append(
            f"left out, as the array is {_summary(picture)} and `like` is {_summary(template)}: "
            + ", ".join(dict.fromkeys(lost))
        )
    return replace(
        picture, frames=frames, plays=template.plays, hdus=template.hdus, left_out=template.left_out
    )


def _kind(frame: Frame) -> tuple[tuple[int, int], int, np.dtype[Any]]:
    return frame.size, frame.channels, frame.colour.dtype


def _summary(picture: Picture) -> str:
    first = picture.frames[0]
    shape = (*picture.leading_shape, *first.size, *[first.channels] * (first.channels > 1))
    return f"{first.colour.dtype} in the shape {shape}"
