"""What is needed to check the call of a filter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from vecfilt_c._arrays.regions import Window

Parameters = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Definition:
    """One filter. Both callables must be pure, because their results are cached.

    Attributes
    ----------
    name
        The filter's name in the C library.
    resolve
        Checks the caller's parameters against the window, and returns keyword arguments for the
        native `Plan`. For `kvmf`, a result without `h` asks for the width to be measured.
    distance_twin
        For a filter that uses angles, the filter to suggest for an image of one channel.
    depends_on_scale
        Whether the result with the caller's parameters changes with `data_range`.
    """

    name: str
    resolve: Callable[[Parameters, Window], Parameters]
    distance_twin: str | None
    depends_on_scale: Callable[[Parameters], bool]
