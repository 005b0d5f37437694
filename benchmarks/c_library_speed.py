"""Time a shared libvecfilt beside the installed package, on one thread and in one process."""

import argparse
import ctypes
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo, print_table

NAMES = ["marginal_median", "vmf", "pgf", "acwddf", "kvmf", "fastamf", "despeckle", "denoise"]
SIDE = 768


class Opaque(ctypes.Structure):
    """Room for a vf_image or a vf_settings."""

    _fields_ = (("words", ctypes.c_uint64 * 64),)


def c_call(
    library: ctypes.CDLL, name: str, image: NDArray[Any], result: NDArray[Any]
) -> Callable[[], int]:
    uint8 = 0
    library.vf_wrap.restype = Opaque
    library.vf_wrap.argtypes = [ctypes.c_void_p, ctypes.c_int, *[ctypes.c_ssize_t] * 3]
    images = [
        ctypes.byref(library.vf_wrap(x.ctypes.data, uint8, *x.shape)) for x in (image, result)
    ]
    if name in ("denoise", "despeckle"):
        function = library.vf_clean if name == "denoise" else library.vf_despeckle
        return partial(function, None, *images, None)
    settings = ctypes.byref(Opaque())
    library.vf_default_settings(name.encode(), uint8, settings)
    return partial(library.vf_apply, settings, *images)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="the path of libvecfilt.so")
    library = ctypes.CDLL(parser.parse_args().library)
    image = noisy_photo(SIDE, SIDE)
    result, rows = np.empty_like(image), []
    for name in NAMES:
        function = partial(getattr(vecfilt_c, name), image, threads=1)
        runs = {"C": c_call(library, name, image, result), "wheel": partial(function, out=result)}
        if runs["C"]() or not np.array_equal(result, function()):
            raise SystemExit(f"the library's {name} does not give the package's bytes")
        in_c, in_wheel = (seconds / SIDE**2 * 1e9 for seconds in best_times(runs, 2).values())
        rows.append([name, f"{in_c:.2f}", f"{in_wheel:.2f}", f"{in_c / in_wheel:.3f}"])
    print_table(["ns/pixel", "Library", "Wheel", "Ratio"], rows)


if __name__ == "__main__":
    main()
