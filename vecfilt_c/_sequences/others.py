"""Reading the `others` argument."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.inputs import is_dask
from vecfilt_c._arrays.layout import Layout, find_layout
from vecfilt_c._arrays.output import overlaps, resolve_shared_file
from vecfilt_c._arrays.samples import check_dtype, check_values
from vecfilt_c._native.denoise import MOST_OTHERS
from vecfilt_c._sequences.views import Frame, Views


def layout_of_frame(given: Input) -> Layout:
    if len(given.shape) < 2:
        raise ValueError(
            f"with others, image must have rows and columns, got shape {given.shape}; "
            "denoise a spectrum alone"
        )
    layout = find_layout(given.shape, given.channel_axis)
    if len(layout.pixel_axes) > 2:
        raise ValueError(
            f"with others, image must be one frame, got a batch of shape {given.shape}; "
            "pass time_axis for a stack"
        )
    return layout


def check_others(others: Any, given: Input) -> list[Input]:
    remedy = "pass a list such as [before, after]"
    if isinstance(others, str | bytes) or not isinstance(others, Iterable):
        raise TypeError(f"others must hold frames, got {type(others).__name__}; {remedy}")
    if getattr(others, "shape", None) == given.shape:
        raise ValueError(f"others must hold frames, but is one, of shape {given.shape}; {remedy}")
    frames = list(itertools.islice(others, MOST_OTHERS + 1))
    if not 1 <= len(frames) <= MOST_OTHERS:
        raise ValueError(
            f"others must hold 1 to {MOST_OTHERS} frames, got {'more' if frames else 'none'}; "
            "pass the nearest few, or the whole stack with time_axis"
        )
    return [_check_other(frame, f"others[{index}]", given) for index, frame in enumerate(frames)]


def _check_other(frame: Any, name: str, given: Input) -> Input:
    try:
        other = Input(frame, "auto", None)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{name}: {error}") from None
    if other.shape != given.shape:
        raise ValueError(
            f"{name} has shape {other.shape}, and the image {given.shape}; "
            "crop the frames to one size"
        )
    if check_dtype(other.dtype, name) != check_dtype(given.dtype):
        raise TypeError(
            f"{name} has dtype {other.dtype.name}, and the image {given.dtype.name}; "
            "convert the frames to one dtype"
        )
    return other


def views_of(image: Any, others: Any, keywords: dict[str, Any]) -> Views:
    given = Input(image, keywords["channel_axis"], keywords.get("out"))
    layout, out, frames = layout_of_frame(given), given.out_values, []
    for index, other in enumerate(check_others(others, given)):
        values = other.array.compute() if is_dask(other.array) else other.visible
        try:
            check_values(values if is_dask(other.array) else other.array, keywords["nan_policy"])
        except ValueError as error:
            raise ValueError(f"others[{index}]: {error}") from None
        frames.append(Frame(values.copy() if is_written_to(values, out) else values, layout))
    return Views(Frame(given.visible, layout), frames)


def is_written_to(values: Any, out: Any) -> bool:
    """Whether writing to `out` may change `values`, even through another map of one file."""
    if not isinstance(out, np.ndarray):
        return False
    plain = np.asarray(values)
    return resolve_shared_file(plain, out) is not plain or overlaps(plain, out)
