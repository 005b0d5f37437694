"""Copying the tasks of a Dask array, so that they wait for another.

Dask's own `graph_manipulation.bind` has this purpose, but breaks graphs with `Task` objects in
them, such as that of any array made by `from_delayed`. So this uses a private module of Dask.
"""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import dask.array as da
from dask._task_spec import DataNode, Task, TaskRef, convert_legacy_graph
from dask.base import clone_key
from dask.core import flatten
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer


def copy_after(image: Any, summary: Any, shared: Callable[..., Any]) -> Any:
    """Return `image`, made by copies of its tasks that wait for the delayed `summary`.

    Calls of the function `shared` are not copied.
    """
    # Every chunk gets a task of its own to copy, even one that is plain data.
    image = image.map_blocks(_first, meta=image._meta)
    nodes = convert_legacy_graph(dict(image.dask))
    renamed = partial(clone_key, seed=summary.key)
    names = {key: renamed(key) for key in _tasks_behind(image, nodes, shared)}

    def copy(key: Hashable) -> list[Any]:
        task = nodes[key].substitute(names, key=names[key])
        if any(source in names for source in nodes[key].dependencies):
            return [task]
        # Dask plans to run tasks that become ready together in any order, which scatters the
        # chunks that wait for a neighbour. With a root of its own, each keeps its place in a sweep.
        root = Task(renamed(task.key), _first, None)
        awaited = TaskRef(summary.key), root.ref()
        # A cluster holds back the producers of data until their workers are ready for more.
        return [root, Task(task.key, _first, task, *awaited, _data_producer=True)]

    graph = HighLevelGraph.merge(image.dask, summary.dask)
    layers, dependencies = dict(graph.layers), dict(graph.dependencies)
    for old, layer in image.dask.layers.items():
        tasks = {task.key: task for key in layer if key in names for task in copy(key)}
        layers[renamed(old)] = MaterializedLayer(tasks, annotations=layer.annotations)
        dependencies[renamed(old)] = {old, summary.key, *map(renamed, dependencies[old])}
    graph = HighLevelGraph(layers, dependencies)
    return da.Array(graph, renamed(image.name), image.chunks, meta=image._meta)


def _tasks_behind(image: Any, nodes: dict[Hashable, Any], shared: object) -> set[Hashable]:
    """The keys that `image` is computed from, short of plain data, futures and shared calls."""
    found: set[Hashable] = set()
    waiting = list(flatten(image.__dask_keys__()))
    while waiting:
        node = nodes.get(key := waiting.pop())
        if node is None or key in found:
            continue
        if not isinstance(node, DataNode) and getattr(node, "func", None) is not shared:
            found.add(key)
            waiting.extend(node.dependencies)
    return found


def _first(value: Any, *_awaited: object) -> Any:
    return value
