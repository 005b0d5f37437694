"""Checks of what a study is asked to run. All are made before any image is read."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from vecfilt_c import noise
from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.keywords import check_finite, is_integer
from vecfilt_c._denoise import denoise
from vecfilt_c._filters import FILTERS, find_filter
from vecfilt_c._filters.checks import suggestion
from vecfilt_c._filters.registry import DECLARATIONS

from ._results import Configuration

Function = Callable[[Array], Any]

LIBRARY_NAMES = (*FILTERS, "denoise")


class StudiedFilter(NamedTuple):
    name: str
    function: Function
    is_ours: bool


def list_filters(
    filters: Iterable[str], functions: Mapping[str, Function], backend: str
) -> list[StudiedFilter]:
    """The library's filters, and after them the caller's own."""
    studied = []
    for name in check_names("filter", filters, LIBRARY_NAMES):
        if needs_weights(name):
            raise ValueError(
                f"filter {name!r} has no default weights; enter it from Python, as in "
                f"functions={{'weighted': functools.partial(vecfilt_c.{name}, weights=...)}}"
            )
        studied.append(StudiedFilter(name, library_function(name, backend), is_ours=True))

    if not isinstance(functions, Mapping):
        raise TypeError(f"functions must be like {{'mine': my_filter}}, got {functions!r}")
    for name, function in functions.items():
        if not (isinstance(name, str) and name and name.isprintable() and callable(function)):
            raise TypeError(
                f"functions must map printable names to functions, got {name!r}: {function!r}"
            )
        if name in LIBRARY_NAMES:
            raise ValueError(f"function {name!r} has the name of a library filter; use another")
        studied.append(StudiedFilter(name, function, is_ours=False))
    if not studied:
        raise ValueError("filters and functions are both empty; name at least one filter")
    return studied


def library_function(name: str, backend: str) -> Callable[..., Any]:
    function: Any = denoise if name == "denoise" else find_filter(name)
    return partial(function, backend=backend, threads=1)


def needs_weights(name: str) -> bool:
    return name in DECLARATIONS and "weights" in DECLARATIONS[name].parameters


def check_names(kind: str, names: Iterable[str], known: Collection[str]) -> list[str]:
    """Return the names without repeats."""
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if not isinstance(name, str):
            hint = "; enter your own as functions={'mine': my_filter}" if callable(name) else ""
            raise TypeError(f"each {kind} must be a name, got {name!r}{hint}")
        if name not in known:
            remedy = suggestion(name, known, 0.6) or f" use one of {', '.join(known)}"
            raise ValueError(f"unknown {kind} {name!r};{remedy}")
    return list(dict.fromkeys(chosen))


def list_configurations(
    models: Iterable[str], levels: Iterable[float]
) -> tuple[Configuration, ...]:
    models = check_names("noise model", models, noise.__all__)
    several = isinstance(levels, Iterable) and not isinstance(levels, str)
    # Rounding lets a computed level, such as 3 * 0.05 or a float32, match the paper's.
    levels = [float(f"{check_finite('level', x):.6g}") for x in (levels if several else [levels])]
    for level in levels:
        if not 0 <= level <= 1:
            raise ValueError(f"levels must be from 0 to 1, got {level:g}; use 0.1 for 10%")
    if not models or not levels:
        raise ValueError("models or levels is empty; give at least one of each")
    return tuple(Configuration(model, level) for model in models for level in dict.fromkeys(levels))


def check_seed(seed: int) -> int:
    if not is_integer(seed):
        raise TypeError(f"seed must be a whole number, got {seed!r}")
    if seed < 0:
        raise ValueError(f"seed must be at least 0, got {seed}")
    return int(seed)
