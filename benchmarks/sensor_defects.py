"""Measure denoise on simulated sensor frames, and its speed. `speed` needs astroscrappy."""

import os
import time
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.tools import best_times, noisy_photo, peak_megabytes, run_sections
from training.held_out import sensor_frames
from vecfilt_c import denoise, vmf

MOSAICS = {"grey": None, "Bayer": sensor_frames.BAYER, "X-Trans": sensor_frames.X_TRANS}


def simulated() -> None:
    """% of each kind of defect fixed, and the harm, in 50 frames of the tests' simulator"""
    print(" " * 8, *(f"{name:>8}" for name in (*sensor_frames.DEFECTS, "changed", "hurt")))
    for name, cfa in MOSAICS.items():
        cases = [(seed, scene) for scene in sensor_frames.SCENES for seed in range(2000, 2010)]
        clean = {case: sensor_frames.clean_frame(*case, cfa=cfa) for case in cases}
        scores = []
        for kind in sensor_frames.DEFECTS:
            frames = [sensor_frames.damage(x, seed, [kind], 12) for (seed, _), x in clean.items()]
            scores.append([sensor_frames.score(x, denoise(x.damaged)) for x in frames])
        fixed = [np.mean([each.fixed for each in row]) for row in scores]
        changed = np.mean([each.changed for row in scores for each in row])
        has_stars = [x.sources.any() for x in clean.values()]
        hurt = np.mean([[each.hurt for each in row] for row in scores], where=has_stars)
        print(f"{name:8}", *(f"{x:8.0%}" for x in fixed), f"{changed:8.3%} {hurt:8.2%}")


def star_field(side: int, cfa: NDArray[Any] | None = None) -> NDArray[Any]:
    """Tile a 16-bit frame with sparse defects, without a temporary of the result's size."""
    clean = sensor_frames.clean_frame(2, "stars", cfa=cfa, shape=(504, 504))
    tile = sensor_frames.damage(clean, 0, ["hot", "dead", "gamma", "track"], 40).damaged
    return np.take(tile[:, np.arange(side) % 504], np.arange(side), axis=0, mode="wrap")


def sizes() -> None:
    """Time on one thread, and the growth of peak memory beyond input and output"""
    largest = star_field(10_000)
    result = np.ones_like(largest)
    before = peak_megabytes()
    for side in (256, 1000, 3000, 10_000):
        start = time.perf_counter()
        denoise(largest[:side, :side], out=result[:side, :side], threads=1)
        pace = (time.perf_counter() - start) / side**2 * 1e9
        print(f"{side**2 / 1e6:7.2f} MP{pace:6.0f} ns/pixel{peak_megabytes() - before:6.0f} MB")


def speed() -> None:
    """Time on one thread for 2048x2048 pixels, and how many times that of denoise on grey"""
    os.environ["OMP_NUM_THREADS"] = "1"
    import astroscrappy

    frames = {name: star_field(2048, cfa) for name, cfa in MOSAICS.items()}
    runs: dict[str, Any] = {name: partial(denoise, x, threads=1) for name, x in frames.items()}
    runs["plain C vmf, RGB"] = partial(vmf, noisy_photo(2048, 2048), backend="reference", threads=1)
    runs["astroscrappy"] = partial(astroscrappy.detect_cosmics, frames["grey"].astype(np.float32))
    times = best_times(runs, 0)
    for name, seconds in times.items():
        print(f"{name:18}{seconds / 2048**2 * 1e9:7.0f} ns/pixel{seconds / times['grey']:7.1f}x")


if __name__ == "__main__":
    run_sections(__doc__, sizes, speed, simulated)
