"""Time vmf(norm=1) beside Intel IPP's vector median, on one thread, and compare their results.

It needs Linux on x86-64, and `pip install ipp`.
"""

import ctypes
import sys
from collections.abc import Callable
from functools import partial
from importlib import metadata
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo

# IPP's names for instruction sets, dtypes and windows. Its oldest code needs SSE4.2.
IPP_CODES = {"baseline": "y8", "avx2": "l9", "avx512": "k0"}
IPP_TYPES = {"uint8": "8u", "int16": "16s", "float32": "32f"}
IPP_MASKS = {3: 33, 5: 55}


class IppiSize(ctypes.Structure):
    _fields_ = [("width", ctypes.c_int), ("height", ctypes.c_int)]


def load_ipp(backend: str) -> ctypes.CDLL:
    """Load IPP's code for our instruction set, as its own dispatcher fails in the pip package."""
    try:
        paths = {file.name.split(".")[0]: file.locate() for file in metadata.files("ipp") or []}
    except metadata.PackageNotFoundError:
        sys.exit("Intel IPP is not installed; run `pip install ipp`")
    if "libippcore" not in paths:
        sys.exit("this benchmark needs the ipp package for Linux on x86-64")
    code = IPP_CODES[backend]
    for dependency in ("libippcore", f"libipps{code}"):
        ctypes.CDLL(str(paths[dependency]), ctypes.RTLD_GLOBAL)
    return ctypes.CDLL(str(paths[f"libippi{code}"]))


def ipp_call(
    ipp: ctypes.CDLL, padded: NDArray[Any], side: int, out: NDArray[Any]
) -> Callable[[], None]:
    """IPP has no border modes, so its input comes padded. Padding is not timed."""
    function = ipp[f"ippiFilterMedianColor_{IPP_TYPES[padded.dtype.name]}_C3R"]
    first_centre = padded[side // 2 :, side // 2 :]

    def call() -> None:
        status = function(
            first_centre.ctypes,
            padded.strides[0],
            out.ctypes,
            out.strides[0],
            IppiSize(width=out.shape[1], height=out.shape[0]),
            IPP_MASKS[side],
        )
        if status != 0:
            sys.exit(f"{function.__name__} failed with status {status}")

    return call


def count_differences(
    padded: NDArray[Any], side: int, ours: NDArray[Any], theirs: NDArray[Any]
) -> tuple[int, int]:
    """Count the pixels that differ, and those of them whose two totals are not tied."""
    differs = (ours != theirs).any(axis=-1)
    windows = sliding_window_view(padded, (side, side), (0, 1))[differs].astype(np.float64)
    our_totals, their_totals = (
        np.abs(windows - result[differs][..., None, None]).sum(axis=(1, 2, 3))
        for result in (ours, theirs)
    )
    # Levels that tie as integers are a few roundings apart as floats from 0 to 1.
    rounding = 1e-5 if padded.dtype.kind == "f" else 0
    return int(differs.sum()), int((np.abs(our_totals - their_totals) > rounding).sum())


def main() -> None:
    backend = vecfilt_c.backends()[0]
    ipp = load_ipp(backend)
    photo = noisy_photo(1024, 1536)
    pixels = photo.shape[0] * photo.shape[1]
    print(f"IPP {metadata.version('ipp')}, {backend}\n")
    print("| Window | Dtype | IPP, ns | `vmf`, ns | Our lead | Pixels that differ | Not at a tie |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for side in IPP_MASKS:
        for image in photo, photo * np.int16(16), photo / np.float32(255):
            padded = np.pad(image, [(side // 2,) * 2] * 2 + [(0, 0)], "edge")
            ours, theirs = np.zeros_like(image), np.zeros_like(image)
            runs = {
                "ipp": ipp_call(ipp, padded, side, theirs),
                "vmf": partial(vecfilt_c.vmf, image, size=side, norm=1, out=ours, threads=1),
            }
            ipp_ns, our_ns = (time / pixels * 1e9 for time in best_times(runs, 2).values())
            differing, untied = count_differences(padded, side, ours, theirs)
            print(
                f"| {side}x{side} | {image.dtype} | {ipp_ns:.1f} | {our_ns:.1f} "
                f"| {ipp_ns / our_ns:.1f} times | {differing / pixels:.1%} | {untied} |"
            )


if __name__ == "__main__":
    main()
