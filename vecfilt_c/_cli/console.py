"""What the commands print: results, one-line errors and warnings, and progress."""

import logging
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from operator import length_hint
from typing import TextIO, TypeVar

from vecfilt_c._files.printable import printable as printable

Item = TypeVar("Item")

# The errors that bad input causes. Any other is a fault of ours and keeps its traceback.
USER_ERRORS = (ValueError, TypeError, OSError, MemoryError)

# Why lines could not be printed. The work goes on, and the exit status tells.
stream_errors: list[OSError] = []


def say(text: object, stream: TextIO | None = None) -> None:
    """Print one line at once, above the progress bar if there is one."""
    stream = stream or sys.stdout
    try:
        if "tqdm" in sys.modules:
            sys.modules["tqdm"].tqdm.write(printable(text), file=stream)
        else:
            print(printable(text), file=stream)
        stream.flush()
    except OSError as error:
        give_up(stream, error)


def give_up(stream: TextIO, error: OSError) -> None:
    """Send the rest of a stream nowhere, or Python would complain again as it exits."""
    stream_errors.append(error)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def replace_closed_streams() -> None:
    """Otherwise an image would take the place of one, and a library might print into it."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115


def warn(message: object) -> None:
    say(f"vecfilt: warning: {message}", sys.stderr)


def report(error: BaseException, subject: object = None) -> None:
    """Print an error as one line, which names `subject` unless the error names a file itself."""
    if isinstance(error, OSError) and error.filename is not None:
        message = f"{error.filename}: {error.strerror}"
    else:
        message = str(error)
        if isinstance(error, MemoryError):
            message = f"out of memory. {message}".strip()
        if subject is not None and not message.startswith(f"{subject}: "):
            message = f"{subject}: {message}"
    say(f"vecfilt: error: {message}", sys.stderr)


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: warn(message)
        yield


@contextmanager
def logs_as_warnings(subject: object) -> Iterator[None]:
    """Name the file that a library logs about. If an error follows, it says enough."""
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if "GDAL_NODATA" not in record.getMessage():  # We parse that tag ourselves.
                messages.append(f"{record.name} reports: {record.getMessage()}")

    collector = Collector(logging.WARNING)
    logging.root.addHandler(collector)
    try:
        yield
    finally:
        logging.root.removeHandler(collector)
    for message in dict.fromkeys(messages):
        warn(f"{subject}: {message}")


@contextmanager
def progress(
    items: Iterable[Item], *, quiet: bool = False, unit: str = "file", total: int | None = None
) -> Iterator[Iterable[Item]]:
    """Iterate with a bar if there are several and a person is watching."""
    total = length_hint(items) if total is None else total
    if quiet or total < 2 or not sys.stderr.isatty():
        yield items
        return
    from tqdm import tqdm

    with tqdm(items, total=total, unit=unit) as bar:
        yield bar
