"""Progress bars for long calls."""

import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

_Item = TypeVar("_Item")


def is_interactive() -> bool:
    """A bar is for a person at a terminal or in a notebook, and would litter a log file."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def with_progress(
    items: Iterable[_Item], total: int | None, unit: str
) -> AbstractContextManager[Iterable[_Item]]:
    if not is_interactive():
        return nullcontext(items)
    from tqdm import tqdm

    return tqdm(items, total=total, unit=unit, leave=False)
