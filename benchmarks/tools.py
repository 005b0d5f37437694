"""What the benchmarks share: a test image, timers, tables and a choice of sections.

Run a benchmark from the top of the checkout, as in `python -m benchmarks.array_speed`.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from skimage import data

import vecfilt_c

Key = TypeVar("Key")


def noisy_photo(rows: int, columns: int) -> NDArray[Any]:
    """Tile a photograph with 10% correlated noise, without a temporary of the result's size."""
    tile = vecfilt_c.noise.correlated(data.astronaut(), 0.1, rng=0)
    strip = tile[:, np.arange(columns) % tile.shape[1]]
    return np.take(strip, np.arange(rows), axis=0, mode="wrap")


def best_times(
    runs: Mapping[Key, Callable[[], object]],
    seconds: float,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[Key, float]:
    """Time the runs in turn, again and again, so that a slow moment cannot favour any of them."""
    times: dict[Key, list[float]] = {key: [] for key in runs}
    deadline = time.perf_counter() + seconds
    rounds = 0
    while rounds < 3 or time.perf_counter() < deadline:
        for key, run in runs.items():
            start = clock()
            run()
            times[key].append(clock() - start)
        rounds += 1
    return {key: min(measured) for key, measured in times.items()}


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def print_table(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, as the docs have it."""
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def run_sections(description: str | None, *sections: Callable[[], None]) -> None:
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(by_name)} (default: all)")
    names = parser.parse_args().sections or list(by_name)
    if unknown := set(names) - set(by_name):
        parser.error(f"no section is called {unknown.pop()!r}")
    for name in names:
        print(f"\n{by_name[name].__doc__} ({vecfilt_c.backends()[0]})")
        by_name[name]()
