"""Computing an array a second time, once a summary of all of it is known.

Otherwise Dask would hold every chunk in memory from the first pass until the second. Its own
`graph_manipulation.bind` has this purpose, but fails with query planning, and on any array that was
made by `from_delayed`.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

from dask.core import get, get_dependencies, istask
from dask.utils import key_split

SUMMARY = "summary"
"""The label of tasks whose small results are kept, and never computed again."""


def renamed(token: str, key: Any) -> Any:
    return (f"{key[0]}-{token}", *key[1:]) if isinstance(key, tuple) else f"{key}-{token}"


def copy_tasks(
    graph: Mapping[Hashable, Any],
    keys: list[Hashable],
    after: Hashable,
    rename: Callable[[Hashable], Hashable],
) -> dict[Hashable, dict[Hashable, Any]]:
    """For each task that `keys` need, return the tasks that repeat it once `after` is done."""
    inputs = _inputs_of_tasks_behind(graph, keys)
    copies: dict[Hashable, dict[Hashable, Any]] = {}
    for key, sources in inputs.items():
        values = [rename(source) if source in inputs else source for source in sources]
        task = partial(_run, key, graph[key], sources), values
        if any(source in inputs for source in sources):
            copies[key] = {rename(key): task}
        else:
            # Dask runs tasks that become ready together in any order, which scatters the chunks
            # that wait for a neighbour. With a root of its own, each keeps its place in a sweep.
            root = rename(rename(key))
            copies[key] = {root: (tuple,), rename(key): (first, task, after, root)}
    return copies


def first(value: Any, *_awaited: object) -> Any:
    return value


def _inputs_of_tasks_behind(
    graph: Mapping[Hashable, Any], keys: list[Hashable]
) -> dict[Hashable, list[Hashable]]:
    """Leaves out plain data, futures and summaries."""
    inputs: dict[Hashable, list[Hashable]] = {}
    waiting = list(keys)
    while waiting:
        key = waiting.pop()
        if key in inputs or key not in graph or key_split(key).endswith(f"vecfilt-{SUMMARY}"):
            continue
        sources = get_dependencies(graph, key)
        if key not in sources and (sources or istask(graph[key])):
            inputs[key] = list(sources)
            waiting.extend(sources)
    return inputs


def _run(key: Hashable, task: Any, sources: list[Hashable], values: list[Any]) -> Any:
    """A task refers to its inputs by their old keys, so it runs in a graph of its own."""
    return get({key: task}, [key], dict(zip(sources, values, strict=True)))[0]
