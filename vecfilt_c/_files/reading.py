"""What every format's reader shares."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import BinaryIO, Literal, TypeAlias

ChannelAxis: TypeAlias = int | Literal["auto"] | None


class Refusal(ValueError):
    """A problem whose message already gives the cause and the remedy."""


@dataclass
class Source:
    """An open file, the limit on its size, and the warnings that reading it has earned."""

    file: BinaryIO
    max_pixels: float | None
    # For an array, which does not say so itself.
    channel_axis: ChannelAxis = "auto"
    notes: list[str] = field(default_factory=list)

    def admit(self, pixels: int) -> None:
        """Refuse a file for the pixels that it declares, before any is decoded."""
        if pixels <= 0:
            raise Refusal("the image has no pixels; check the program that saved it")
        if self.max_pixels is not None and pixels > self.max_pixels:
            raise Refusal(
                f"it declares {pixels:,} pixels, above the limit of {self.max_pixels:,.0f}; "
                "to read it, raise --max-pixels (max_pixels in Python)"
            )

    def take(self, count: int) -> bytes:
        data = self.file.read(count)
        if len(data) < count:
            raise EOFError("it ends early")
        return data


@contextmanager
def logs_diverted(library: str, notes: list[str]) -> Iterator[None]:
    """Collect what a library logs on this thread, which would otherwise be printed raw."""
    thread = threading.get_ident()

    def divert(record: logging.LogRecord) -> bool:
        if record.thread != thread or record.levelno < logging.WARNING:
            return True
        notes.append(f"{library} reports: {record.getMessage()}")
        return False

    logger = logging.getLogger(library)
    logger.addFilter(divert)
    try:
        yield
    finally:
        logger.removeFilter(divert)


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
