"""Reading a Dask array a second time, once a summary of all of it is known.

Otherwise Dask would hold every chunk in memory from the first pass until the second.
"""

import warnings
from collections.abc import Callable
from typing import Any

import dask


def delayed_summary(function: Callable[..., Any], *arguments: Any) -> Any:
    """Return `function(*arguments)`, delayed. Later operations never compute it a second time."""
    return dask.delayed(_summary, pure=True)(function, *arguments)


def read_again_after(image: Any, summary: Any) -> Any:
    """Return `image`, computed anew after the delayed `summary`."""
    try:
        from vecfilt_c._arrays.task_copies import copy_after
    except ImportError:
        warnings.warn(
            f"with Dask {dask.__version__}, the whole input may be held in memory between two "
            "passes; upgrade vecfilt_c",
            RuntimeWarning,
            stacklevel=2,
        )
        return image
    return copy_after(image, summary, _summary)


def _summary(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)
