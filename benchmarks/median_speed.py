"""Time the plain median beside Intel IPP's, OpenCV's and SciPy's, on one thread.

The section `windows` redraws docs/images/median.png. It needs Linux on x86-64, and
`pip install ipp matplotlib`.
"""

import ctypes
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

import vecfilt_c
from benchmarks.ipp_speed import IppiSize, load_ipp
from benchmarks.tools import best_times, noisy_photo, print_table, run_sections

SIDES = 3, 5, 7, 9, 11, 15, 21, 25, 31
PLOT = Path(__file__).parents[1] / "docs/images/median.png"
# IPP's name, number and C type for each dtype, and its number for the nearest border.
IPP_TYPES = {
    "uint8": ("8u", 1, ctypes.c_uint8),
    "uint16": ("16u", 5, ctypes.c_uint16),
    "float32": ("32f", 13, ctypes.c_float),
}
IPP_NEAREST = 1

Times = dict[str, float]


def grey_images() -> dict[str, NDArray[Any]]:
    """The wide ones use all 16 bits, as a sensor's frames do."""
    grey = noisy_photo(1024, 1536)[..., 1].copy()
    wide = grey * np.uint16(256) + np.random.default_rng(0).integers(0, 256, grey.shape, np.uint16)
    return {"uint8": grey, "uint16": wide, "float32": wide / np.float32(65535)}


def ipp_median(image: NDArray[Any], side: int, out: NDArray[Any]) -> Callable[[], object]:
    ipp = load_ipp(vecfilt_c.backends()[0])
    name, number, sample = IPP_TYPES[image.dtype.name]
    sizes, needed = (IppiSize(*image.shape[::-1]), IppiSize(side, side)), ctypes.c_int()
    ipp.ippiFilterMedianBorderGetBufferSize(*sizes, number, 1, ctypes.byref(needed))
    arrays = image.ctypes, image.strides[0], out.ctypes, out.strides[0]
    scratch = np.empty(needed.value + 64, np.uint8).ctypes
    function = ipp[f"ippiFilterMedianBorder_{name}_C1R"]
    return partial(function, *arrays, *sizes, IPP_NEAREST, sample(0), scratch)


def scipy_time(image: NDArray[Any], size: Any) -> float:
    """In nanoseconds for each pixel of a corner, as SciPy would take minutes over the whole."""
    corner = image[..., :48, :256].copy()
    run = partial(median_filter, corner, size, mode="nearest")
    return best_times({"SciPy": run}, 0.1)["SciPy"] / corner.size * 1e9


def race(image: NDArray[Any], side: int) -> Times:
    """In nanoseconds for each pixel."""
    image = image if side <= 5 or image.dtype == np.uint8 else image[:128]
    outs = {name: np.empty_like(image) for name in ("vecfilt_c", "IPP", "OpenCV")}
    runs = {
        "vecfilt_c": partial(vecfilt_c.vmf, image, size=side, out=outs["vecfilt_c"], threads=1),
        "IPP": ipp_median(image, side, outs["IPP"]),
    }
    if side <= 5 or image.dtype == np.uint8:
        runs["OpenCV"] = partial(cv2.medianBlur, image, side, outs["OpenCV"])
    # Each has a few calls in a row, as a slow peer leaves the next call a cold cache.
    turns = [
        [best_times({0: run}, 0.05)[0] for run in runs.values()]
        for _ in range(4 if side <= 5 else 1)
    ]
    times = dict(zip(runs, np.min(turns, axis=0) / image.size * 1e9, strict=True))
    if not all(np.array_equal(outs[name], outs["vecfilt_c"]) for name in runs):
        sys.exit(f"the medians differ on {image.dtype} at {side}x{side}")
    return times | {"SciPy": scipy_time(image, side)}


def plot(races: dict[str, list[Times]]) -> None:
    from matplotlib.figure import Figure

    ticks = [side for side in SIDES if side != 25]
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, (dtype, times) in zip(figure.subplots(1, 3, sharey=True), races.items(), strict=True):
        for name, marker in zip(times[0], "os^D", strict=True):
            axes.loglog(
                SIDES, [each.get(name, np.nan) for each in times], marker + "-", ms=4, label=name
            )
        axes.minorticks_off()
        axes.set(title=dtype, xlabel="Side of the window", xticks=ticks, xticklabels=ticks)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("ns for each pixel")
    figure.axes[-1].legend(loc="lower right")
    figure.savefig(PLOT, dpi=100)


def windows() -> None:
    """Our nanoseconds for each pixel, and our lead over the quickest peer"""
    races = {name: [race(image, side) for side in SIDES] for name, image in grey_images().items()}

    def cell(times: Times) -> str:
        ours, *theirs = times.values()
        return f"{ours:.3g} ({min(theirs) / ours:.3g})"

    rows = [[name, *map(cell, times)] for name, times in races.items()]
    print_table(["Dtype", *(f"{side}x{side}" for side in SIDES)], rows)
    plot(races)


def forms() -> None:
    """Nanoseconds for each pixel in other forms of image, ours and SciPy's"""
    _, wide, single = grey_images().values()
    holes = np.random.default_rng(0).random(single.shape) < 0.001
    planes = {
        "int16": wide.view(np.int16),
        "float32 of both signs": single - 0.5,
        "float32, 0.1% NaN": np.where(holes, np.nan, single),
        "float64": single.astype(np.float64),
    }
    cases = {name: (image, (3, 5, 7, 15)) for name, image in planes.items()}
    for image in wide, single:
        volume = image.reshape(16, 256, 384)
        cases[f"{image.dtype} volume, in cubes"] = volume, ((3, 3, 3), (5, 5, 5))

    def cell(image: NDArray[Any], size: Any) -> str:
        out = np.empty_like(image)
        run = partial(vecfilt_c.vmf, image, size=size, channel_axis=None, out=out, threads=1)
        ours = best_times({"ours": run}, 0.3)["ours"] / image.size * 1e9
        return f"{ours:.2g} ({scipy_time(image, size):.0f})"

    rows = [
        [name, *(cell(image, size) for size in sizes)] for name, (image, sizes) in cases.items()
    ]
    print_table(["Image", "Side 3", "5", "7", "15"], [row + [""] * (5 - len(row)) for row in rows])
    for name, time in race(planes["float32 of both signs"], 3).items():
        print(f"{name} on float32 of both signs at 3x3: {time:.2f}")


if __name__ == "__main__":
    cv2.setNumThreads(1)
    run_sections(__doc__, windows, forms)
