"""Running an operation on a Dask array, lazily, to the same bytes as in memory."""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from vecfilt_c import _dask
from vecfilt_c._arrays.in_memory import learn_whole
from vecfilt_c._arrays.inputs import Array, as_array, is_masked
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.operation import Operation, Tile
from vecfilt_c._arrays.output import new_flags, with_new_mask
from vecfilt_c._arrays.regions import Region, Shape, shape_of, whole, with_margins
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.scale import check_unit_scale, sample_grid
from vecfilt_c._arrays.threads import check_threads


def check(image: Any, out: object) -> None:
    """Refuse what cannot be done lazily."""
    if out is not None:
        raise TypeError(
            "out cannot be used with a Dask array, whose result is lazy; "
            "call .store(out) or .to_zarr(...) on the result"
        )
    if np.isnan(image.shape).any():
        raise ValueError("image has chunks of unknown size; call image.compute_chunk_sizes() first")


def has_masked_chunks(image: Any) -> bool:
    return is_masked(_dask.empty_chunk(image))


def as_declared(chunk: Any, dtype: np.dtype[Any], masked: bool) -> Array:
    """In the declared dtype, which Dask does not make its chunks have."""
    array = np.ma.MaskedArray(chunk) if masked else as_array(chunk)
    if array.dtype == dtype:
        return array
    with np.errstate(invalid="ignore", over="ignore"):
        cast: Array = array.astype(dtype)
    is_rounded = dtype.kind == "f" and np.can_cast(array.dtype, dtype, "same_kind")
    if not is_rounded and np.any(cast != array):
        raise TypeError(
            f"image declares the dtype {dtype}, but a chunk has {array.dtype} values "
            f"that do not fit it; give its map_blocks or from_delayed dtype='{array.dtype}'"
        )
    return cast


def run(
    operation: Operation,
    image: Any,
    defects: Any,
    layout: Layout,
    _out: None,
    wants_mask: bool,
    thread_limit: int | None,
) -> tuple[Any, Any]:
    # Dask already keeps every CPU busy with a chunk.
    threads = check_threads(thread_limit) or 1
    steps = _Steps(operation, layout, image.dtype, has_masked_chunks(image), wants_mask, threads)
    defects = None if defects is None else _dask.as_lazy(defects)
    graph = _dask.Graph(steps, image, defects)
    blocks = _Blocks(operation, layout, image)
    pairs = _add_passes(graph, steps, blocks, image, defects) if image.size else {}

    def to_array(label: str, item: int, meta: Array, has_channels: bool) -> Any:
        keys = {
            blocks.restore(index, 0, has_channels): graph.add("take", itemgetter(item), pair)
            for index, pair in pairs.items()
        }
        values = _dask.Chunks(
            blocks.restore(blocks.edges, (0, blocks.channels), has_channels), keys
        )
        chunks = image.chunks if has_channels else layout.without_channels(image.chunks)
        return graph.to_array(label, values, chunks, meta.reshape((0,) * len(chunks)))

    result = to_array(operation.name, 0, steps.new_result((0,)), True)
    if not wants_mask:
        return result, None
    return result, to_array("replaced", 1, np.empty(0, bool), operation.flags_each_channel)


class _Blocks:
    """The arranged pixels, cut where the chunks are, or as near there as the alignment allows."""

    def __init__(self, operation: Operation, layout: Layout, image: Any) -> None:
        self._layout, self._wraps = layout, operation.wraps
        self.channels = layout.channels(image.shape)
        chunks = layout.arrange_chunks(image.chunks)
        self.shape = tuple(map(sum, chunks))
        self._margins = (0,) * (len(chunks) - 3) + operation.reach
        multiples = (1,) * (len(chunks) - 2) + (operation.alignment,) * 2
        self.edges = tuple(map(_aligned_edges, chunks, multiples))
        self.places: dict[Shape, Region] = {
            index: tuple(slice(*e[i : i + 2]) for e, i in zip(self.edges, index, strict=True))
            for index in np.ndindex(*(len(edges) - 1 for edges in self.edges))
        }

    @property
    def are_whole_images(self) -> bool:
        return all(len(edges) == 2 for edges in self.edges[-3:])

    def restore(self, by_axis: tuple[Any, ...], channels: Any, has_channels: bool = True) -> Any:
        """Put entries for the axes of the pixels, and for the channels, in the user's order."""
        entries = self._layout.without_frames(by_axis)
        return self._layout.with_channels(entries, channels) if has_channels else entries

    def index(self, region: Region) -> Region:
        """Where an arranged region lies in the user's array."""
        return self.restore(region, slice(0, self.channels))  # type: ignore[no-any-return]

    def with_margins(self, place: Region) -> tuple[Region, Region]:
        return with_margins(place, self._margins, self.shape, self._wraps)


def _aligned_edges(chunks: Shape, multiple: int) -> list[int]:
    length = sum(chunks)
    cuts = {round(cut / multiple) * multiple for cut in itertools.accumulate(chunks[:-1])}
    return sorted({0, length} | {cut for cut in cuts if cut < length})


@dataclass(frozen=True)
class _Steps:
    """What the tasks run. Pixels arrive in the user's layout."""

    operation: Operation
    layout: Layout
    dtype: np.dtype[Any]
    is_masked: bool
    wants_mask: bool
    threads: int

    def check_scale(self, sample: Any) -> None:
        check_unit_scale(as_declared(sample, self.dtype, self.is_masked), self.operation.name)

    def measure(self, region: Region, place: Region, pixels: Any) -> Array:
        return self.operation.measure(self._tile(region, place, pixels, None), self.threads)

    def learn_from_patches(self, places: list[Region], patches: list[Any]) -> Array:
        pairs = zip(places, patches, strict=True)
        return self.learn([self.measure(whole(shape_of(at)), at, patch) for at, patch in pairs])

    def learn(self, measures: list[Array]) -> Array:
        return self.operation.learn(measures, self.threads)

    def fill(
        self, region: Region, place: Region, shape: Shape, pixels: Any, defects: Any, models: Any
    ) -> tuple[Array, Array | None]:
        result = self.new_result(shape, like=pixels)
        replaced, flags = None, None
        if self.wants_mask:
            replaced, flags = new_flags(self.operation, self.layout, shape)
        tile = self._tile(region, place, pixels, defects)
        if self.operation.learns and models is None:
            images = Tile(tile.pixels[region], whole(shape_of(place)), place)
            models = learn_whole(self.operation, images, self.threads)
        self.operation.fill(tile, models, self.layout.arrange(result), flags, self.threads)
        return result, replaced

    def new_result(self, shape: Shape, like: Any = None) -> Array:
        result = np.empty(shape, self.dtype)
        return with_new_mask(result, like) if self.is_masked else result

    def _tile(self, region: Region, place: Region, pixels: Any, defects: Any) -> Tile:
        pixels = as_declared(pixels, self.dtype, self.is_masked)
        if not self.operation.only_copies:
            check_values(pixels, self.operation.nan_policy)
        if defects is not None:
            defects = self.layout.arrange(np.broadcast_to(np.asarray(defects, bool), pixels.shape))
        return Tile(self.layout.arrange(pixels), region, place, defects)


def _add_passes(
    graph: _dask.Graph, steps: _Steps, blocks: _Blocks, image: Any, defects: Any
) -> dict[Shape, Hashable]:
    """Return for each block the task that makes its result and its flags."""
    source = graph.chunks_of(image)
    # A block of whole images learns as it is filled, and so is read only once.
    learns_first = steps.operation.learns and not blocks.are_whole_images
    models = _add_learning(graph, steps, blocks, source) if learns_first else {}
    summaries = list(models.values())
    if steps.operation.assumes_unit_scale:
        sample = graph.read(source, sample_grid(image.shape))
        summaries.append(graph.add(_dask.SUMMARY, steps.check_scale, sample))
    if summaries:
        source = graph.chunks_of(image, after=graph.add(_dask.SUMMARY, len, summaries))
    mask = None if defects is None else graph.chunks_of(defects)

    pairs = {}
    for index, place in blocks.places.items():
        outer, inner = blocks.with_margins(place)
        known = None
        if mask is not None:
            # The mask has length 1 on the axes along which it repeats.
            parts = zip(blocks.index(outer), defects.shape, strict=True)
            known = graph.read(mask, tuple(part if n > 1 else slice(0, 1) for part, n in parts))
        fill = partial(steps.fill, inner, place, shape_of(blocks.index(place)))
        pixels = graph.read(source, blocks.index(outer))
        pairs[index] = graph.add("fill", fill, pixels, known, models.get(index[:-3]))
    return pairs


def _add_learning(
    graph: _dask.Graph, steps: _Steps, blocks: _Blocks, source: _dask.Chunks
) -> dict[Shape, Hashable]:
    """Return for each block of the batch the task that makes the models of its images."""
    sample = steps.operation.sample(*blocks.shape[-2:])
    models = {}
    for batch, indices in itertools.groupby(blocks.places, lambda index: index[:-3]):
        places = [blocks.places[index] for index in indices]
        if sample:
            places = [(*places[0][:-3], slice(0, blocks.shape[-3]), *patch) for patch in sample]
            patches = graph.read_each(source, list(map(blocks.index, places)))
            learn = partial(steps.learn_from_patches, places)
            models[batch] = graph.add(_dask.SUMMARY, learn, patches)
            continue
        measures = []
        for place in places:
            outer, inner = blocks.with_margins(place)
            pixels = graph.read(source, blocks.index(outer))
            measures.append(graph.add("measure", partial(steps.measure, inner, place), pixels))
        models[batch] = graph.add(_dask.SUMMARY, steps.learn, graph.gather(measures))
    return models
