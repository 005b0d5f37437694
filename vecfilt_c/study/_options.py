"""Checks of what a study is asked to run. All are made before any image is read."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from vecfilt_c import noise
from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.keywords import check_finite, is_integer
from vecfilt_c._arrays.threads import check_threads, usable_cpus
from vecfilt_c._denoise import denoise
from vecfilt_c._filters import FILTERS, find_filter
from vecfilt_c._filters.registry import DECLARATIONS

from ._criteria import Criteria
from ._names import check_functions, check_names, is_several
from ._noises import Noise
from ._published import PAPER_FILTERS
from ._results import Configuration

Function = Callable[[Array], Any]

LIBRARY_NAMES = (*FILTERS, "denoise")


class LibraryCall(partial[Any]):
    """One of the library's filters with its keywords, which may run beside others."""


class StudiedFilter(NamedTuple):
    name: str
    function: Function

    @property
    def is_ours(self) -> bool:
        return isinstance(self.function, LibraryCall)


class Plan(NamedTuple):
    filters: list[StudiedFilter]
    criteria: Criteria
    configurations: tuple[Configuration, ...]
    noises: Mapping[str, Noise]
    passes: int
    seed: int
    backend: str
    workers: int


def make_plan(
    filters: list[StudiedFilter],
    criteria: Criteria,
    *,
    models: Iterable[str],
    noises: Mapping[str, Noise] | None,
    levels: Iterable[float],
    passes: int,
    seed: int,
    backend: str,
    threads: int | None,
) -> Plan:
    noises = check_functions("noises", noises, noise.__all__, "a library model")
    return Plan(
        filters,
        criteria,
        _list_configurations(models, noises, levels),
        noises,
        _check_whole_number("passes", passes, least=1),
        _check_whole_number("seed", seed, least=0),
        backend,
        check_threads(threads) or usable_cpus(),
    )


def list_filters(
    filters: Iterable[str], functions: Mapping[str, Function] | None, backend: str
) -> list[StudiedFilter]:
    """The library's filters, and after them the caller's own."""
    studied = []
    for name in check_names("filter", filters, LIBRARY_NAMES, own="functions"):
        if needs_weights(name):
            raise ValueError(
                f"filter {name!r} has no default weights; enter it from Python, as in "
                f"functions={{'weighted': functools.partial(vecfilt_c.{name}, weights=...)}}"
            )
        studied.append(StudiedFilter(name, library_function(name, backend)))
    # Not all of the library's names, or each new filter could break a caller's program.
    taken = (*PAPER_FILTERS, "denoise", *(one.name for one in studied))
    own = check_functions("functions", functions, taken, "a library filter")
    studied += [StudiedFilter(name, function) for name, function in own.items()]
    if not studied:
        raise ValueError("filters and functions are both empty; name at least one filter")
    return studied


def library_function(name: str, backend: str) -> Callable[..., Any]:
    function: Any = denoise if name == "denoise" else find_filter(name)
    return LibraryCall(function, backend=backend, threads=1)


def needs_weights(name: str) -> bool:
    return name in DECLARATIONS and "weights" in DECLARATIONS[name].parameters


def _list_configurations(
    models: Iterable[str], noises: Mapping[str, Noise], levels: Any
) -> tuple[Configuration, ...]:
    chosen = check_names("noise model", models, (*noise.__all__, *noises), own="noises")
    models = dict.fromkeys((*chosen, *noises))
    # Rounding lets a computed level, such as 3 * 0.05 or a float32, match the paper's.
    levels = dict.fromkeys(
        float(f"{check_finite('level', x):.6g}")
        for x in (levels if is_several(levels) else [levels])
    )
    for level in levels:
        if not 0 <= level <= 1:
            raise ValueError(f"levels must be from 0 to 1, got {level:g}; use 0.1 for 10%")
    if not models or not levels:
        raise ValueError("models or levels is empty; give at least one of each")
    return tuple(Configuration(model, level) for model in models for level in levels)


def _check_whole_number(name: str, value: int, *, least: int) -> int:
    if not is_integer(value):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    return int(value)
