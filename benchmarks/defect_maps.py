"""Measure what find_defects finds on a simulated sensor, and its time and memory."""

import multiprocessing
import time
from typing import Any

import numpy as np

import vecfilt_c
from benchmarks.tools import peak_megabytes, run_sections
from training.held_out.star_stacks import SIDE, SIGMA, errors, expose, night, scattered

SEEDS = 40
# How warm the pixels are in sigmas, and how the night differs from the usual.
CASES: dict[str, tuple[float, dict[str, Any]]] = {
    "nine drifting frames": (6, {}),
    "warm by 3 sigmas": (3, {}),
    "stars of one pixel": (6, {"width": 0}),
    "stars 4 pixels wide": (6, {"width": 4}),
    "four times the stars": (6, {"count": 800}),
    "a drift of 0.5 pixels": (6, {"drift": (0.3, 0.4)}),
    "still stars, 2 wide": (6, {"drift": (0, 0), "width": 2}),
    "one dark, 6 sigmas": (6, {"frames": 1, "count": 0}),
    "one dark, 8 sigmas": (8, {"frames": 1, "count": 0}),
}


def quality() -> None:
    """Warm pixels found, and false ones in a million pixels"""
    for case, (sigmas, options) in CASES.items():
        counts, total = [], 0
        for rng in map(np.random.default_rng, range(SEEDS)):
            warm = scattered(rng)
            frames = expose(rng, night(rng, **options)) + sigmas * SIGMA * warm
            counts.append(errors(vecfilt_c.find_defects(frames), warm))
            total += int(warm.sum())
        missed, false = np.sum(counts, axis=0)
        print(f"{case:24}{total - missed:6} of {total}{false / SEEDS / SIDE**2 * 1e6:8.1f}")


def seconds_and_megabytes(count: int) -> tuple[float, float]:
    strip = np.random.default_rng(0).poisson(100, (250, 4000)).astype(np.uint16)
    frame = np.tile(strip, (12, 1))
    before, start = peak_megabytes(), time.perf_counter()
    vecfilt_c.find_defects((np.roll(frame, 7 * i, 0) for i in range(count)), threads=1)
    return time.perf_counter() - start, peak_megabytes() - before


def cost() -> None:
    """Time on one thread and peak memory, for frames of 12 megapixels"""
    for count in 3, 12:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, megabytes = pool.apply(seconds_and_megabytes, [count])
        print(f"{count:3} frames{seconds:6.1f} s{megabytes:6.0f} MB")


if __name__ == "__main__":
    run_sections(__doc__, quality, cost)
