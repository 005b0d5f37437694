"""Errors for files that we will not read or write."""

from collections.abc import Iterator
from contextlib import contextmanager

_LIBRARIES = {"files": "imagecodecs", "fits": "astropy", "raw": "rawpy"}


class Refusal(ValueError):
    """A problem whose message already gives the cause and the remedy."""


def extra_needed(what: str, extra: str = "files") -> Refusal:
    return Refusal(
        f"{what} needs {_LIBRARIES[extra]}; install the '{extra}' extra, vecfilt_c[{extra}], "
        f'with: pip install ".[{extra}]"'
    )


@contextmanager
def importing_extra(what: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise extra_needed(what) from None
