"""The filters by name."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from vecfilt_c._filters.checks import suggestion

Measure = Literal["distance", "angle", "directional"]


@dataclass(frozen=True, eq=False)
class FilterInfo(Mapping[str, Any]):
    """An entry of `FILTERS`. It reads as a mapping of its attributes, too.

    Attributes
    ----------
    family
        The paper's family, "unranked" for the seven that it defines but does not compare, or
        "beyond the survey".
    measure
        "distance", "angle", or "directional" for a filter that uses both.
    defaults
        The filter's own optional parameters. None marks a default that follows from the window
        or the image.
    summary
        One line on what the filter is.
    switches
        Whether it tests each pixel and keeps those that pass. If so, it takes `return_mask`.
    """

    family: str
    measure: Measure
    defaults: Mapping[str, Any]
    summary: str
    switches: bool

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self))

    def __len__(self) -> int:
        return len(fields(self))


class OwnParameter(NamedTuple):
    default: Any
    is_required: bool
    takes_list: bool
    description: str


class Declaration(NamedTuple):
    function: Callable[..., Any]
    info: FilterInfo
    text: str
    """What the filter is, with its formula, in reStructuredText."""
    parameters: Mapping[str, OwnParameter]


DECLARATIONS: dict[str, Declaration] = {}
_PLAIN_WORDS = {"median": "vmf", "mean": "amf"}


def find_filter(name: str) -> Callable[..., Any]:
    return find_declaration(name).function


def find_declaration(name: str) -> Declaration:
    """Return the filter of that name, or raise an error that suggests one."""
    if not isinstance(name, str):
        raise TypeError(f"name must be a filter's name, such as 'vmf', got {type(name).__name__}")
    if name in DECLARATIONS:
        return DECLARATIONS[name]
    if name == "denoise":
        raise ValueError(
            "'denoise' is not a window filter; use vecfilt_c.denoise or vecfilt denoise"
        )
    remedy = suggestion(_PLAIN_WORDS.get(name.lower(), name), DECLARATIONS, 0.6)
    listing = " see vecfilt_c.FILTERS or `vecfilt list` for the names"
    raise ValueError(f"unknown filter {name!r};{remedy or listing}")


def apply(name: str, image: Any, **keywords: Any) -> Any:
    """Run a filter that is given by name.

    Parameters
    ----------
    name : str
        A key of `FILTERS`.
    image : array_like, PIL.Image.Image or dask.array.Array
        The image, video or batch to filter.
    **keywords
        The filter's parameters, and the keywords that all filters share.

    Returns
    -------
    filtered
        Whatever the filter's own function returns.

    Examples
    --------
    >>> import numpy as np
    >>> import vecfilt_c
    >>> image = np.full((7, 7, 3), 100, dtype=np.uint8)
    >>> image[3, 3] = (255, 0, 0)
    >>> vecfilt_c.apply("pgf", image, size=5)[3, 3].tolist()
    [100, 100, 100]
    """
    return find_filter(name)(image, **keywords)
