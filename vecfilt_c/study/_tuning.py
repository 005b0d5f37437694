"""Searching a filter's parameters, as a study in which each setting is a filter."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vecfilt_c._files.printable import printable

from . import _shown
from ._images import Images
from ._names import check_names, is_several
from ._options import LIBRARY_NAMES, LibraryCall, library_function
from ._runner import run
from ._study import Study

Setting = dict[str, Any]

# These say how a filter runs or what it returns, which the study decides.
_NOT_TUNABLE = ("image", "backend", "threads", "out", "return_mask", "channel_axis")


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """The result of `tune`. Print it to see the whole grid.

    Attributes
    ----------
    criterion
        What the settings were scored by.
    study
        A `Study` with one filter for each setting, in the order of `grid`.
    """

    criterion: str
    study: Study
    _settings: Mapping[str, Setting]

    @property
    def best(self) -> Setting:
        """The keywords with the best mean score. A tie goes to the first in the grid."""
        return self.best_for()

    @property
    def grid(self) -> list[tuple[Setting, float]]:
        """Each setting, with its mean score over all images and noise."""
        means = self.study.means(self.criterion)
        return [(dict(setting), means[name]) for name, setting in self._settings.items()]

    def best_for(self, model: str | None = None, level: float | None = None) -> Setting:
        """Return the best keywords under one noise model, at one level, or both."""
        return dict(self._settings[next(iter(self.study.means(self.criterion, model, level)))])

    def __repr__(self) -> str:
        noises: dict[str, Any] = {str(each): each for each in self.study.configurations}
        if len(noises) > 1:
            noises["all"] = ()
        columns = [["", *self._settings]]
        for heading, noise in noises.items():
            texts = _shown.format_means(self.study, self.criterion, *noise)
            best = next(iter(texts))
            cells = (texts[name] + ("*" if name == best else " ") for name in self._settings)
            columns.append([f"{heading} ", *cells])
        widths = [max(map(len, column)) for column in columns]
        lines = (
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
            for name, *cells in zip(*columns, strict=True)
        )
        return "\n".join([f"Mean {_shown.with_unit(self.criterion)}; * marks the best", *lines])


def tune(
    filter: str | Callable[..., ArrayLike],
    grid: Mapping[str, Iterable[Any]],
    images: Images,
    *,
    criterion: str = "mse",
    backend: str = "auto",
    **keywords: Any,
) -> Tuning:
    """Try every combination of a filter's parameters, all on the same noisy images.

    Parameters
    ----------
    filter
        A name from `vecfilt_c.FILTERS`, "denoise", or your own ``function(noisy, **setting)``.
    grid
        The values to try, for each keyword.
    criterion
        What to score by: any one that `run` takes in `criteria`, or a name in `metrics`.
    images, backend, **keywords
        As for `run`, which makes the same noisy images from them: any of its keywords but
        `filters`, `functions` and `criteria`.

    Returns
    -------
    tuning
        It has the `best` setting, `best_for(model, level)`, the whole `grid`, and the `study`.

    Examples
    --------
    >>> import numpy as np
    >>> from vecfilt_c import study
    >>> ramp = np.indices((32, 32, 3)).sum(axis=0).astype(np.uint8) + 100
    >>> study.tune("pgf", {"threshold": [45, 450]}, ramp, progress=False).best
    {'threshold': 45}
    """
    settings = _list_settings(grid)
    if callable(filter):
        name, function = getattr(filter, "__name__", "function"), filter
        _check_keywords(name, function, settings[0])
    else:
        (name,) = check_names("filter", [filter], LIBRARY_NAMES)
        function = library_function(name, backend)
        _check_values(name, function, settings)
    labels = _shown.distinct((_label(name, setting) for setting in settings), "{} ({})")
    by_label = dict(zip(labels, settings, strict=True))
    bind = partial if callable(filter) else LibraryCall
    calls = {label: bind(function, **setting) for label, setting in by_label.items()}
    study = run(
        images, filters=(), functions=calls, criteria=[criterion], backend=backend, **keywords
    )
    return Tuning(criterion, study, by_label)


def _list_settings(grid: Mapping[str, Iterable[Any]]) -> list[Setting]:
    if not isinstance(grid, Mapping) or not all(isinstance(key, str) for key in grid):
        raise TypeError(f"grid must be like {{'threshold': [30, 45, 60]}}, got {grid!r}")
    if not grid:
        raise ValueError("grid is empty; give values to try, as in {'threshold': [30, 45, 60]}")
    choices = []
    for keyword, values in grid.items():
        if not is_several(values):
            raise TypeError(f"grid[{keyword!r}] must be a list, got {values!r}; use [{values!r}]")
        choices.append([each.item() if isinstance(each, np.generic) else each for each in values])
        if not choices[-1]:
            raise ValueError(f"grid[{keyword!r}] is empty; give at least one value")
    return [dict(zip(grid, values, strict=True)) for values in product(*choices)]


def _check_keywords(name: str, function: Callable[..., Any], setting: Setting) -> None:
    try:
        signature = inspect.signature(function)
    except ValueError:  # A compiled function need not have one.
        return
    try:
        # A misspelt keyword also leaves one missing, but is the better one to name.
        signature.bind_partial(None, **setting)
        signature.bind(None, **setting)
    except TypeError as error:
        raise TypeError(f"grid does not fit {name}{signature}: {error}") from None


def _check_values(name: str, function: Callable[..., Any], settings: list[Setting]) -> None:
    """Our filters check their keywords even on an image without pixels."""
    for keyword in settings[0]:
        if keyword in _NOT_TUNABLE:
            raise ValueError(f"{keyword!r} of {name} cannot be tuned; leave it out of grid")
    for setting in settings:
        function(np.zeros((0, 0, 3)), **setting)


def _label(name: str, setting: Setting) -> str:
    def text(value: Any) -> object:
        if isinstance(value, np.ndarray):
            return value.tolist()
        return f"{value:g}" if isinstance(value, float) else getattr(value, "__name__", value)

    return printable(" ".join([name, *(f"{key}={text(value)}" for key, value in setting.items())]))
