"""Measure how the time of a filter depends on the array, the window and the threads."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial

import numpy as np

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo, run_sections

vmf = partial(vecfilt_c.vmf, threads=1)


def dtypes() -> None:
    """Cost of vmf on 1536x1024 RGB, relative to contiguous uint8"""
    image = noisy_photo(1024, 1536)
    images = {
        "uint8": image,
        "uint16": image.astype(np.uint16) * 257,
        "int16": image.astype(np.int16) * 128,
        "float32": (image / 255).astype(np.float32),
        "float64": image / 255,
        "float16": (image / 255).astype(np.float16),
        "uint8, BGR view": image[..., ::-1],
        "uint8, planar": np.moveaxis(np.moveaxis(image, -1, 0).copy(), 0, -1),
        "uint8, Fortran order": np.asfortranarray(image),
    }
    images["float32, around 1e-9"] = images["float32"] * np.float32(1e-9)
    images["float32, 1% missing"] = images["float32"].copy()
    images["float32, 1% missing"][::10, ::10] = np.nan
    times = best_times({name: partial(vmf, pixels) for name, pixels in images.items()}, 2)
    for name, seconds in times.items():
        print(f"{name:22}{seconds / times['uint8']:8.2f}x")


def windows() -> None:
    """Cost of vmf on 1536x512 uint8 RGB, relative to 3x3"""
    image = noisy_photo(512, 1536)
    times = best_times({side: partial(vmf, image, size=side) for side in (3, 5, 7, 11, 15, 31)}, 2)
    for side, seconds in times.items():
        print(f"{side:2}x{side:<2}{seconds / times[3]:9.1f}x   with {side**2 / 9:5.1f}x the pixels")


def sizes() -> None:
    """Time of vmf for each pixel, with the allocation of the result"""
    shapes = {2: (1250, 1600), 12: (3000, 4000), 48: (6000, 8000), 100: (10_000, 10_000)}
    runs = {megapixels: partial(vmf, noisy_photo(*shape)) for megapixels, shape in shapes.items()}
    for megapixels, seconds in best_times(runs, 3).items():
        print(f"{megapixels:3} megapixels{seconds / megapixels * 1e3:8.2f} ns")


def threads() -> None:
    """Speed with up to two threads, relative to one"""
    for rows, columns in (64, 64), (256, 256), (512, 512), (750, 750), (1024, 1024), (3000, 4000):
        image = noisy_photo(rows, columns)
        print(f"{columns:4}x{rows:<4}", end="")
        for name in "vmf", "fpgf", "acwddf":
            runs = {n: partial(vecfilt_c.apply, name, image, threads=n) for n in (1, 2)}
            times = best_times(runs, 0.2 + image.size / 3e7)
            print(f"{name:>9}{times[1] / times[2]:5.2f}x", end="")
        print()


def overhead() -> None:
    """Time of a whole call on a 16x16 RGB image"""
    image = noisy_photo(16, 16)
    for pixels in image, (image / 255).astype(np.float32):
        names = "vmf", "pgf", "acwvmf", "acwddf"
        runs = {name: partial(getattr(vecfilt_c, name), pixels) for name in names}
        for name, seconds in best_times(runs, 0.3).items():
            print(f"{name:8}{pixels.dtype.name:8}{seconds * 1e6:6.1f} us")


def importing() -> None:
    """Time that importing vecfilt_c adds to NumPy's import, median of nine"""
    script = "import numpy, time; t = time.time(); import vecfilt_c; print(time.time() - t)"
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode, which a working copy may lack.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.check_output, [sys.executable, "-c", script], env=environment)
        times = [float(run()) for _ in range(9)]
    print(f"{statistics.median(times) * 1e3:.1f} ms")


def interrupt() -> None:
    """Time from Ctrl-C until a long call with a 31x31 window has stopped"""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delay = 0.2
    photo = noisy_photo(3000, 4000)
    cube = np.random.default_rng(0).random((200, 200, 512))
    for label, image in ("RGB", photo), ("512 channels", cube):
        for backend in "auto", "reference":
            start = time.perf_counter()
            try:
                threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
                vecfilt_c.ddf(image, size=31, channel_axis=-1, backend=backend)
            except KeyboardInterrupt:
                print(
                    f"{label:14}{backend:10}{(time.perf_counter() - start - delay) * 1e3:6.0f} ms"
                )


if __name__ == "__main__":
    run_sections(__doc__, dtypes, windows, sizes, threads, overhead, importing, interrupt)
