"""Which axes of an array are channels, space and batch."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.keywords import is_integer
from vecfilt_c._arrays.regions import Shape
from vecfilt_c._native.filters import MAX_CHANNELS

MAX_GUESSED_CHANNELS = 16


@dataclass(frozen=True)
class Layout:
    """Views arrays as the C library reads them: (*batch, frames, rows, columns, channels).

    An array without frames, rows or channels gets an axis of length 1 for them.
    """

    channel_axis: int | None
    pixel_axes: tuple[int, ...]
    has_frames: bool

    def arrange(self, array: Array) -> Array:
        if self.channel_axis is None:
            array = array[..., None] if len(self.pixel_axes) > 1 else array[None, :, None]
        elif self.channel_axis != len(self.pixel_axes):
            array = array.transpose(*self.pixel_axes, self.channel_axis)
        return array if self.has_frames else array[..., None, :, :, :]

    def arrange_pixels(self, array: Array) -> Array:
        """Arrange an array that has one value for each pixel, and so no channel axis."""
        return array[..., None] if self.has_frames else array[..., None, :, :, None]

    def arrange_chunks(self, chunks: tuple[Shape, ...]) -> tuple[Shape, ...]:
        """Turn the chunks of an array into those of its arranged pixels."""
        lengths = self.without_channels(chunks) if len(self.pixel_axes) > 1 else ((1,), *chunks)
        return lengths if self.has_frames else (*lengths[:-2], (1,), *lengths[-2:])

    def without_frames(self, by_axis: tuple[Any, ...]) -> tuple[Any, ...]:
        """Drop the entries for the axes that we added, from those for arranged pixels."""
        if len(self.pixel_axes) == 1:
            return by_axis[-1:]
        return by_axis if self.has_frames else (*by_axis[:-3], *by_axis[-2:])

    def with_channels(self, by_axis: tuple[Any, ...], channels: Any) -> tuple[Any, ...]:
        axis = self.channel_axis
        return by_axis if axis is None else (*by_axis[:axis], channels, *by_axis[axis:])

    def without_channels(self, by_axis: tuple[Any, ...]) -> tuple[Any, ...]:
        axis = self.channel_axis
        return by_axis if axis is None else by_axis[:axis] + by_axis[axis + 1 :]

    def channels(self, shape: Shape) -> int:
        return 1 if self.channel_axis is None else shape[self.channel_axis]


SPECTRUM = Layout(channel_axis=None, pixel_axes=(0,), has_frames=False)


def find_layout(
    shape: Shape, channel_axis: object, *, volume: bool = False, stack: bool = False
) -> Layout:
    """Read `channel_axis` against a shape.

    In a `volume`, windows run through frames, so there must be an axis for them. With `stack`, the
    last axis of a batch serves as frames, which lets one native call take many images.
    """
    if not (channel_axis is None or isinstance(channel_axis, str) or is_integer(channel_axis)):
        raise TypeError(f"channel_axis must be an integer, None or 'auto', got {channel_axis!r}")
    return _find_layout(shape, channel_axis, volume, stack)


@lru_cache(maxsize=256)
def _find_layout(shape: Shape, channel_axis: int | str | None, volume: bool, stack: bool) -> Layout:
    if len(shape) < 2:
        raise ValueError(
            f"image must have rows and columns, got shape {shape}; "
            "for a single row, pass image[None]"
        )
    axis = _find_channel_axis(shape, channel_axis)
    pixel_axes = tuple(other for other in range(len(shape)) if other != axis)
    if len(pixel_axes) < 2:
        raise ValueError(
            f"channel_axis={channel_axis} leaves no rows and columns in shape {shape}; "
            "pass channel_axis=None for a grey image"
        )
    if volume and len(pixel_axes) < 3:
        remedy = "" if axis is None else ", or pass channel_axis=None for a grey volume"
        raise ValueError(
            f"size is (frames, rows, columns), but an image of shape {shape} has no frames; "
            f"give size as (rows, columns), without the channels{remedy}"
        )
    layout = Layout(axis, pixel_axes, has_frames=volume or (stack and len(pixel_axes) > 2))
    _check_channels(shape, layout)
    return layout


def _find_channel_axis(shape: Shape, channel_axis: int | str | None) -> int | None:
    if channel_axis is None:
        return None
    if not isinstance(channel_axis, str):
        if not -len(shape) <= channel_axis < len(shape):
            raise ValueError(
                f"channel_axis must be from {-len(shape)} to {len(shape) - 1} for shape {shape}, "
                f"got {channel_axis}"
            )
        return int(channel_axis) % len(shape)
    if channel_axis != "auto":
        raise ValueError(f"channel_axis must be an integer, None or 'auto', got {channel_axis!r}")
    if len(shape) == 2:
        return None
    if shape[-1] > MAX_GUESSED_CHANNELS:
        raise ValueError(
            f"cannot tell which axis of shape {shape} holds the channels, as the last is longer "
            f"than {MAX_GUESSED_CHANNELS}; pass channel_axis=-1 for channels last, "
            "channel_axis=-3 for channels before the rows, or channel_axis=None for grey images"
        )
    return len(shape) - 1


def _check_channels(shape: Shape, layout: Layout) -> None:
    channels = layout.channels(shape)
    has_pixels = math.prod(layout.without_channels(shape)) > 0
    if channels > MAX_CHANNELS or (channels == 0 and has_pixels):
        raise ValueError(
            f"image must have from 1 to {MAX_CHANNELS} channels, got {channels} on axis "
            f"{layout.channel_axis} of shape {shape}; check channel_axis"
        )
