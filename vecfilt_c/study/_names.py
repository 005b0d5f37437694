"""Checks of the names that a caller chooses from, or gives to functions."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

from vecfilt_c._filters.checks import suggestion

_Function = TypeVar("_Function", bound=Callable[..., Any])


def check_names(
    kind: str, names: Iterable[str], known: Collection[str], *, own: str | None = None
) -> list[str]:
    """Return the names without repeats. `own` is the keyword that takes functions of this kind."""
    chosen = list(names) if is_several(names) else [names]
    checked = []
    for name in chosen:
        if not isinstance(name, str):
            hint = f"; enter your own as {own}={{'mine': function}}"
            raise TypeError(
                f"each {kind} must be a name, got {name!r}{hint if own and callable(name) else ''}"
            )
        if name not in known:
            remedy = suggestion(name, known, 0.6) or f" use one of {', '.join(known)}"
            raise ValueError(f"unknown {kind} {name!r};{remedy}")
        checked.append(name)
    return list(dict.fromkeys(checked))


def is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def check_functions(
    keyword: str, functions: Mapping[str, _Function] | None, taken: Collection[str], taken_by: str
) -> dict[str, _Function]:
    if not isinstance(functions := functions or {}, Mapping):
        raise TypeError(f"{keyword} must be like {{'mine': function}}, got {functions!r}")
    for name, function in functions.items():
        if not (isinstance(name, str) and name and name.isprintable() and callable(function)):
            raise TypeError(
                f"{keyword} must map printable names to functions, got {name!r}: {function!r}"
            )
        if name in taken:
            raise ValueError(f"{name!r} in {keyword} has the name of {taken_by}; use another")
    return dict(functions)
