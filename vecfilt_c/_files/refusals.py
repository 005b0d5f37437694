"""Errors for files that we will not read or write."""

from collections.abc import Iterator
from contextlib import contextmanager


class Refusal(ValueError):
    """A problem whose message already gives the cause and the remedy."""


def extra_needed(what: str) -> Refusal:
    return Refusal(
        f"{what} needs imagecodecs; install the 'files' extra, vecfilt_c[files], "
        'with: pip install ".[files]"'
    )


@contextmanager
def importing_extra(what: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise extra_needed(what) from None
