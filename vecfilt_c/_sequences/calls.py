"""Calls that stand for one call for each frame. They check all arguments before any work."""

from typing import Any

import numpy as np

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.defects import check_mask
from vecfilt_c._arrays.inputs import as_array, is_dask
from vecfilt_c._arrays.keywords import check_flag
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.regions import Shape
from vecfilt_c._sequences import in_memory
from vecfilt_c._sequences.axes import Axes, find_axes
from vecfilt_c._sequences.frame_calls import FrameCalls, NewCall
from vecfilt_c._sequences.others import check_others, layout_of_frame


def _frame_calls(new_call: NewCall, keywords: dict[str, Any], layout: Layout) -> FrameCalls:
    wants_mask = check_flag("return_mask", keywords.get("return_mask", False))
    shared = {name: value for name, value in keywords.items() if name not in ("mask", "out")}
    shared |= {"channel_axis": layout.channel_axis, "return_mask": wants_mask}
    return FrameCalls(new_call, shared)


def _spread(flags: Any, like: Any) -> Any:
    """A checked mask in the whole shape of an array, and lazy if that is."""
    if not is_dask(like):
        return np.broadcast_to(np.asarray(flags), like.shape)
    from vecfilt_c import _dask

    return np.broadcast_to(_dask.as_lazy(flags), like.shape)


class AlongTime:
    def __init__(
        self, new_call: NewCall, image: Any, time_axis: object, keywords: dict[str, Any]
    ) -> None:
        self._given = given = Input(image, keywords["channel_axis"], keywords["out"])
        self._axes = axes = find_axes(given.shape, time_axis, given.channel_axis)
        self._calls = _frame_calls(new_call, keywords, axes.frame)
        self._whole = self._calls.checked(axes.frame_shape, given.dtype)
        mask = keywords["mask"]
        self._defects = None if mask is None else _spread(_check_mask(mask, axes), given.array)

    def run(self) -> Any:
        given = self._given
        arguments = (self._calls, given.array, self._defects, self._axes)
        if is_dask(given.array):
            from vecfilt_c._sequences import in_chunks

            return given.give_back(*in_chunks.along_time(*arguments))
        return given.give_back(*in_memory.run(*arguments, given.out_values, self._whole.findings))

    def doubts(self) -> tuple[str, ...]:
        return self._whole.doubts()


def _check_mask(mask: Any, axes: Axes) -> Any:
    """A mask of one frame serves them all, wherever the axis of time is."""
    mask = mask if is_dask(mask) else as_array(mask, "mask")
    outer = (axes.time, *axes.batch)
    inner = [axis for axis in range(len(axes.shape)) if axis not in outer]
    frame: Shape = axes.frame_shape
    if mask.shape in (frame, axes.frame.without_channels(frame)):
        index = tuple(None if axis in outer else slice(None) for axis in range(len(axes.shape)))
        return check_mask(mask, frame, axes.frame)[index]
    channels = None if axes.frame.channel_axis is None else inner[axes.frame.channel_axis]
    pixels = tuple(axis for axis in range(len(axes.shape)) if axis != channels)
    return check_mask(mask, axes.shape, Layout(channels, pixels, has_frames=False))


class LazyWithOthers:
    def __init__(
        self, new_call: NewCall, image: Any, others: Any, keywords: dict[str, Any]
    ) -> None:
        self._given = given = Input(image, keywords["channel_axis"], keywords.get("out"))
        self._layout = layout = layout_of_frame(given)
        self._others = [other.visible for other in check_others(others, given)]
        self._calls = _frame_calls(new_call, keywords, layout)
        self.diagnose = new_call(image, **keywords).diagnose  # It checks, and refuses Dask.
        mask = keywords.get("mask")
        self._defects = (
            None if mask is None else _spread(check_mask(mask, given.shape, layout), image)
        )

    def run(self) -> Any:
        from vecfilt_c._sequences import in_chunks

        image = self._given.array
        pair = in_chunks.with_others(self._calls, image, self._defects, self._others, self._layout)
        return self._given.give_back(*pair)

    def doubts(self) -> tuple[str, ...]:
        return ()  # The task raises its own.
