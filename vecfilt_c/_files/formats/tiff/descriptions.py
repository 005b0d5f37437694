"""Pages and a description for frames that are new, such as a mask, but have a stack's axes."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import tifffile

from ...picture import Frame, Picture


def page_shape(frame: Frame, is_planar: bool) -> tuple[int, ...]:
    samples = (frame.channels,) * (frame.channels > 1)
    return samples + frame.size if is_planar else frame.size + samples


def place_planes(picture: Picture) -> Iterator[tuple[Frame, list[int], bytes | None]]:
    """Yield each frame, its page or one for each channel, and any description for the first."""
    assert picture.description
    kind, stacks = picture.description.kind, picture.separate_stacks()
    if len(stacks) < len(picture.description.axes):
        stacks = [Picture([frame]) for frame in picture.frames]
    ome, start = tifffile.OmeXml(), 0
    placed: list[tuple[Frame, list[int]]] = []
    for stack, axes in zip(stacks, picture.description.axes, strict=True):
        first, lengths = stack.frames[0], list(stack.stack_shape or ())
        leading = [axis for axis in axes if axis not in "YXS"]
        is_split = len(leading) > len(lengths) and first.channels > 1
        if len(leading) > len(lengths) and not is_split:  # One flag stands for all channels.
            leading.remove("C")
        pages, samples = (first.channels, 1) if is_split else (1, first.channels)
        if is_split:
            lengths.insert(leading.index("C"), pages)
        numbers: Any = start + np.arange(math.prod(lengths)).reshape(lengths)
        start += numbers.size
        numbers = np.moveaxis(numbers, leading.index("C"), -1) if is_split else numbers
        placed += zip(stack.frames, numbers.reshape(-1, pages).tolist(), strict=True)

        shape = (*lengths, *(first.size if is_split else page_shape(first, picture.is_planar)))
        axes = "".join(leading) + ("YX" if samples == 1 else "SYX" if picture.is_planar else "YXS")
        if kind == "ome":
            apart, together = (samples, 1) if picture.is_planar else (1, samples)
            stored = (numbers.size, apart, 1, *first.size, together)
            ome.addimage(first.colour.dtype, shape, stored, axes=axes)
    if kind == "ome":
        text = ome.tostring(declaration=True)
    elif kind == "imagej" and samples in (1, 3) and "SYX" not in axes:
        text = tifffile.imagej_description(shape, axes)
    else:
        text = json.dumps({"shape": shape, "axes": axes})
    for frame, positions in placed:
        yield frame, positions, text.encode() + b"\0" if positions[0] == 0 else None
