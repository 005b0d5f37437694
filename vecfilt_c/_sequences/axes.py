"""Reading `time_axis` against a shape."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from vecfilt_c._arrays.keywords import is_integer
from vecfilt_c._arrays.layout import Layout, find_layout
from vecfilt_c._arrays.regions import Shape

Index = tuple[Any, ...]
"""Picks one frame: a number on the axes of time and of the batch, and `:` on the others."""


@dataclass(frozen=True)
class Axes:
    shape: Shape
    time: int
    batch: tuple[int, ...]
    frame: Layout
    """Of one frame, whose axes keep their order."""

    @property
    def frame_shape(self) -> Shape:
        outer = (self.time, *self.batch)
        return tuple(length for axis, length in enumerate(self.shape) if axis not in outer)

    def sequences(self) -> Iterator[list[Index]]:
        for sequence in np.ndindex(*(self.shape[axis] for axis in self.batch)):
            place = dict(zip(self.batch, sequence, strict=True))
            yield [self._index(place | {self.time: t}) for t in range(self.shape[self.time])]

    def _index(self, place: dict[int, int]) -> Index:
        return tuple(place.get(axis, slice(None)) for axis in range(len(self.shape)))


def find_axes(shape: Shape, time_axis: Any, channel_axis: Any) -> Axes:
    rank = len(shape)
    if not is_integer(time_axis):
        raise TypeError(f"time_axis must be an integer or None, got {time_axis!r}")
    if rank < 3:
        raise ValueError(
            f"with time_axis, each frame must have rows and columns, got shape {shape}; "
            "pass a stack of frames, or leave time_axis out"
        )
    for name, axis in (("time_axis", time_axis), ("channel_axis", channel_axis)):
        if is_integer(axis) and not -rank <= axis < rank:
            raise ValueError(
                f"{name} must be from {-rank} to {rank - 1} for shape {shape}, got {axis}"
            )
    time = int(time_axis) % rank
    rest = [axis for axis in range(rank) if axis != time]
    if is_integer(channel_axis):
        if channel_axis % rank == time or rank == 3:
            raise ValueError(
                f"time_axis={time_axis} and channel_axis={channel_axis} must be two axes beside "
                f"the rows and columns, got shape {shape}; pass channel_axis=None for grey frames"
            )
        channel_axis = rest.index(channel_axis % rank)
    layout = find_layout(tuple(shape[axis] for axis in rest), channel_axis)
    batch = tuple(rest[axis] for axis in layout.pixel_axes[:-2])
    inner = [axis for axis in rest if axis not in batch]
    channels = None if layout.channel_axis is None else inner.index(rest[layout.channel_axis])
    return Axes(shape, time, batch, find_layout(tuple(shape[axis] for axis in inner), channels))
