"""Building the tasks of one call."""

import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.array.utils import meta_from_array
from dask.base import tokenize
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer

from vecfilt_c._dask.chunks import Chunks, Region, cut, cut_each, join, join_each
from vecfilt_c._dask.second_pass import copy_tasks, first, renamed


def as_lazy(array: Any) -> Any:
    return da.asarray(array)


def empty_chunk(array: Any) -> Any:
    """Return an empty array of the type that the chunks have."""
    return meta_from_array(array)


class Graph:
    """A task's inputs are keys, lists of keys, or what `read` returns. Its function holds the rest.

    Two graphs with equal `identity` share their keys, and so must be given the same tasks.
    """

    def __init__(self, *identity: object) -> None:
        self._token = tokenize(*identity)
        self._layers: dict[str, Any] = {}
        self._dependencies: dict[str, set[str]] = {}
        self._new_tasks: dict[Hashable, Any] = {}
        self._numbers = itertools.count()

    def chunks_of(self, array: Any, after: Hashable | None = None) -> Chunks:
        """Take in an array. With `after`, it is computed anew once that task is done."""
        graph, keys = array.__dask_graph__(), list(flatten(array.__dask_keys__()))
        if not isinstance(graph, HighLevelGraph):
            graph = HighLevelGraph.from_collections(array.name, graph)
        self._layers |= graph.layers
        self._dependencies |= graph.dependencies
        if after is not None:
            keys = self._copy(graph, keys, after)
        edges = [(0, *itertools.accumulate(lengths)) for lengths in array.chunks]
        return Chunks(edges, dict(zip(np.ndindex(array.numblocks), keys, strict=True)))

    def add(self, label: str, function: Callable[..., Any], *inputs: Any) -> Hashable:
        """Add a task, and return its key. The label shows in Dask's dashboard."""
        key = f"vecfilt-{label}-{self._token}", next(self._numbers)
        self._new_tasks[key] = (function, *inputs)
        return key

    def read(self, chunks: Chunks, region: Region) -> Any:
        """Return an input for one task: the values of a region that is not empty."""
        pieces = chunks.pieces(region)
        keys = [
            piece.key if piece.is_whole else self.add("cut", partial(cut, piece.source), piece.key)
            for piece in pieces
        ]
        return partial(join, [piece.target for piece in pieces]), keys

    def read_each(self, chunks: Chunks, regions: Sequence[Region]) -> Any:
        """As `read`, for a list of small regions, with one task for each chunk that they touch."""
        cuts: dict[Hashable, tuple[int, list[Region]]] = {}
        plans: list[list[tuple[int, int, Region]]] = []
        for region in regions:
            plans.append([])
            for piece in chunks.pieces(region):
                number, sources = cuts.setdefault(piece.key, (len(cuts), []))
                plans[-1].append((number, len(sources), piece.target))
                sources.append(piece.source)
        keys = [self.add("cut", partial(cut_each, parts), key) for key, (_, parts) in cuts.items()]
        return partial(join_each, plans), self.gather(keys)

    def gather(self, keys: Sequence[Hashable]) -> Hashable:
        """Add a task whose result is the list of those of `keys`."""
        # Dask would visit the inputs of one big task at random, and hold half of the image for
        # their margins. A chain of groups makes it sweep.
        step = math.isqrt(len(keys))
        so_far: Any = []
        for start in range(0, len(keys), step):
            so_far = self.add("gather", list.__add__, so_far, list(keys[start : start + step]))
        return so_far  # type: ignore[no-any-return]

    def to_array(self, label: str, values: Chunks, chunks: Any, meta: Any) -> Any:
        """Return `values` as a Dask array with these `chunks`, of the type and dtype of `meta`."""
        name = f"vecfilt-{label}-{self._token}"
        shape = tuple(map(sum, chunks))
        template = da.empty(shape, chunks=chunks, dtype=meta.dtype)
        template = template.map_blocks(partial(first, name), name=name, meta=meta)
        cuts = [itertools.pairwise((0, *itertools.accumulate(lengths))) for lengths in chunks]
        keys = list(flatten(template.__dask_keys__()))
        for key, bounds in zip(keys, itertools.product(*cuts), strict=True):
            lengths = [stop - start for start, stop in bounds]
            self._new_tasks[key] = (
                self.read(values, tuple(itertools.starmap(slice, bounds)))
                if all(lengths)
                else (partial(meta.reshape, lengths),)
            )
        self._close_layer(template.name)
        rebuild, arguments = template.__dask_postpersist__()
        return rebuild(HighLevelGraph(dict(self._layers), dict(self._dependencies)), *arguments)

    def _close_layer(self, name: str) -> None:
        self._dependencies[name] = set(self._layers)
        self._layers[name] = MaterializedLayer(self._new_tasks)
        self._new_tasks = {}

    def _copy(self, graph: Any, keys: list[Hashable], after: Hashable) -> list[Hashable]:
        first_pass = f"vecfilt-first-pass-{self._token}"
        self._close_layer(first_pass)
        rename = partial(renamed, self._token)
        copies = copy_tasks(dict(graph), keys, after, rename)
        for name, layer in graph.layers.items():
            tasks = {new: task for key in layer for new, task in copies.get(key, {}).items()}
            self._layers[rename(name)] = MaterializedLayer(tasks, annotations=layer.annotations)
            self._dependencies[rename(name)] = {first_pass, *map(rename, graph.dependencies[name])}
        # Chunks that are plain data wait too, or all their margins would be cut at once.
        return [rename(k) if k in copies else self.add("wait", first, k, after) for k in keys]
