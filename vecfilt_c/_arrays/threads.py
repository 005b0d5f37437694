"""Running bands of an image on several threads.

Threads live for one call. So there is no pool to hang after a fork, and callers on many threads
never wait for one another.
"""

import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from vecfilt_c._arrays.cpu_quota import cpu_quota
from vecfilt_c._arrays.keywords import is_integer

Poll = Callable[[], None]
"""Raises when the task that was given it should stop."""

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class _CancelledError(Exception):
    """Another thread has failed or was interrupted."""


def check_threads(threads: Any) -> int | None:
    """Return the limit that the caller or the environment sets, if either does."""
    if threads is None:
        return _threads_from_environment()
    if not is_integer(threads):
        raise TypeError(f"threads must be an integer or None, got {threads!r}")
    if threads < 1:
        raise ValueError(f"threads must be at least 1, got {threads}; use None for all CPUs")
    return int(threads)


def _threads_from_environment() -> int | None:
    text = os.environ.get("VECFILT_THREADS", "").strip()
    if not text:
        return None
    if not text.isdecimal() or int(text) < 1:
        raise ValueError(
            f"VECFILT_THREADS must be a whole number from 1, got {text!r}; unset it for all CPUs"
        )
    return int(text)


def usable_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        cpus = len(os.sched_getaffinity(0))
        return min(cpus, cpu_quota() or cpus)
    return os.cpu_count() or 1


def count_threads(limit: int | None, worthwhile: int) -> int:
    """Return how many threads to use, if there is enough work for `worthwhile` of them."""
    if worthwhile < 2:
        return 1
    return min(worthwhile, limit or _threads_from_environment() or usable_cpus())


def run_all(
    task: Callable[[_Item, Poll], _Result], items: Sequence[_Item], threads: int
) -> list[_Result]:
    """Return `task(item, poll)` for each item, in order. The calling thread is one of `threads`.

    The first exception, Ctrl-C included, stops the other threads before it is raised here.
    """
    results: dict[int, _Result] = {}
    failures: list[BaseException] = []
    waiting = enumerate(items)
    lock = threading.Lock()

    def poll() -> None:
        if failures:
            raise _CancelledError

    def work() -> None:
        try:
            while not failures:
                with lock:
                    entry = next(waiting, None)
                if entry is None:
                    return
                results[entry[0]] = task(entry[1], poll)
        except BaseException as error:
            failures.append(error)

    helpers: list[threading.Thread] = []
    try:
        for _ in range(min(threads, len(items)) - 1):
            helper = threading.Thread(target=work, name="vecfilt")
            try:
                helper.start()
            except RuntimeError:  # The system has no more threads; the others take its share.
                break
            helpers.append(helper)
        work()
        _join(helpers)
    except BaseException as error:
        failures.insert(0, error)
        _join(helpers)
    if failures:
        try:
            raise failures[0]
        finally:
            failures.clear()  # A cycle through the traceback would keep the images alive.
    return [results[index] for index in range(len(items))]


def _join(helpers: list[threading.Thread]) -> None:
    for helper in helpers:
        while helper.is_alive():
            helper.join(0.05)  # On Windows, Ctrl-C cannot break a wait without a timeout.
