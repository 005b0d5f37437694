"""Dask arrays, lazily: one task holds each frame, and one cleans it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from vecfilt_c import _dask
from vecfilt_c._arrays.in_chunks import as_declared, has_masked_chunks
from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.output import with_new_mask
from vecfilt_c._arrays.regions import Shape, whole
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.threads import check_threads
from vecfilt_c._sequences.axes import Axes, Index
from vecfilt_c._sequences.frame_calls import FrameCalls
from vecfilt_c._sequences.views import Frame, nearest


@dataclass(frozen=True)
class _Steps:
    """What the tasks run. Frames come and go with the axes of the whole array."""

    calls: FrameCalls
    layout: Layout
    shape: Shape
    dtype: np.dtype[Any]

    def hold(self, is_masked: bool, chunk: Any) -> Frame:
        values = as_declared(chunk, self.dtype, is_masked).reshape(self.shape)
        check_values(values, self.calls.keywords["nan_policy"])
        return Frame(values, self.layout)

    def clean(
        self, shape: Shape, frame: Frame, others: list[Frame], defects: Any
    ) -> tuple[Array, Array | None]:
        # Dask already keeps every CPU busy with a frame.
        threads = check_threads(self.calls.keywords["threads"]) or 1
        mask = None if defects is None else defects.reshape(self.shape)
        call, result, replaced = self.calls.run(frame, others, mask=mask, threads=threads)
        call.warn()
        return result.reshape(shape), None if replaced is None else replaced.reshape(shape)


def along_time(calls: FrameCalls, stack: Any, defects: Any, axes: Axes) -> tuple[Any, Any]:
    steps = _Steps(calls, axes.frame, axes.frame_shape, stack.dtype)
    graph = _dask.Graph(steps, axes, stack, defects)
    source, known = graph.chunks_of(stack), None if defects is None else graph.chunks_of(defects)
    outer = (axes.time, *axes.batch)
    shape = tuple(1 if axis in outer else length for axis, length in enumerate(stack.shape))
    hold, clean = partial(steps.hold, has_masked_chunks(stack)), partial(steps.clean, shape)
    pairs = {}
    for places in axes.sequences() if stack.size else ():
        regions = [_region_of(place, stack.shape) for place in places]
        frames = [graph.add("frame", hold, graph.read(source, region)) for region in regions]
        for t, region in enumerate(regions):
            others = [frames[other] for other in nearest(t, len(frames))]
            mask = None if known is None else graph.read(known, region)
            index = tuple(part.start for part in region)
            pairs[index] = graph.add("fill", clean, frames[t], others, mask)
    edges = [range(n + 1) if axis in outer else (0, n) for axis, n in enumerate(stack.shape)]
    return _to_arrays(graph, pairs, edges, stack, calls)


def with_others(
    calls: FrameCalls, image: Any, defects: Any, others: list[Any], layout: Layout
) -> tuple[Any, Any]:
    steps = _Steps(calls, layout, image.shape, image.dtype)
    arrays = [image, *map(_dask.as_lazy, others)]
    graph = _dask.Graph(steps, arrays, defects)

    def read(array: Any) -> Any:
        return graph.read(graph.chunks_of(array), whole(image.shape))

    pairs = {}
    if image.size:
        own, *frames = (
            graph.add("frame", partial(steps.hold, has_masked_chunks(each)), read(each))
            for each in arrays
        )
        mask = None if defects is None else read(defects)
        clean = partial(steps.clean, image.shape)
        pairs[(0,) * image.ndim] = graph.add("fill", clean, own, frames, mask)
    return _to_arrays(graph, pairs, [(0, n) for n in image.shape], image, calls)


def _region_of(place: Index, shape: Shape) -> tuple[slice, ...]:
    return tuple(
        slice(0, length) if isinstance(at, slice) else slice(at, at + 1)
        for at, length in zip(place, shape, strict=True)
    )


def _to_arrays(
    graph: _dask.Graph,
    pairs: dict[Shape, Hashable],
    edges: Sequence[Sequence[int]],
    like: Any,
    calls: FrameCalls,
) -> tuple[Any, Any]:
    def to_array(label: str, item: int, meta: Array) -> Any:
        keys = {index: graph.add("take", itemgetter(item), pair) for index, pair in pairs.items()}
        return graph.to_array(label, _dask.Chunks(edges, keys), like.chunks, meta)

    empty = np.empty((0,) * like.ndim, like.dtype)
    result = to_array("denoise", 0, with_new_mask(empty) if has_masked_chunks(like) else empty)
    wants_mask = calls.keywords["return_mask"]
    return result, to_array("replaced", 1, empty.astype(bool)) if wants_mask else None
