"""Measure the time and memory of denoise."""

import time
from functools import partial

import numpy as np
from skimage import data

from benchmarks.tools import best_times, noisy_photo, peak_megabytes, run_sections
from vecfilt_c import denoise, noise


def sizes() -> None:
    """Time on one thread, and peak memory beyond input and output, with 10% correlated noise"""
    largest = noisy_photo(10_000, 10_000)
    result = np.ones_like(largest)
    before = peak_megabytes()
    for side in (1000, 3000, 10_000):
        start = time.perf_counter()
        denoise(largest[:side, :side], out=result[:side, :side], threads=1)
        pace = (time.perf_counter() - start) / side**2 * 1e9
        print(f"{side**2 / 1e6:5.0f} MP{pace:6.0f} ns/pixel{peak_megabytes() - before:6.0f} MB")


def noises() -> None:
    """Time on one thread for a 1024x1024 RGB photograph"""
    clean = np.tile(data.astronaut(), (2, 2, 1))
    images = {
        "clean": clean,
        "correlated 10%": noise.correlated(clean, 0.1, rng=0),
        "random-valued 10%": noise.random_valued(clean, 0.1, rng=0),
        "salt and pepper 50%": noise.salt_and_pepper(clean, 0.5, rng=0),
    }
    times = best_times({name: partial(denoise, x, threads=1) for name, x in images.items()}, 3)
    for name, seconds in times.items():
        print(f"{name:22}{seconds / 1024**2 * 1e9:6.0f} ns/pixel")


def threads() -> None:
    """Speed of two threads over one, at 12 megapixels"""
    image = noisy_photo(3000, 4000)
    times = best_times({count: partial(denoise, image, threads=count) for count in (1, 2)}, 3)
    print(f"{times[1] / times[2]:.2f}x")


if __name__ == "__main__":
    run_sections(__doc__, sizes, noises, threads)
