"""Measure the memory that filters need on very large images."""

import functools
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import vecfilt_c
from benchmarks.tools import noisy_photo, peak_megabytes, run_sections

SIDE = 10_000
CALLS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "contiguous": ("uint8", vecfilt_c.vmf),
    "BGR view": ("uint8", lambda image: vecfilt_c.vmf(image[..., ::-1])),
    "transposed": ("uint8", lambda image: vecfilt_c.vmf(image.transpose(1, 0, 2))),
    "7x7": ("uint8", lambda image: vecfilt_c.vmf(image, size=7)),
    "kvmf": ("uint8", vecfilt_c.kvmf),
    "byte-swapped": (">u2", vecfilt_c.vmf),
    "checked for NaN": ("float32", lambda image: vecfilt_c.vmf(image, nan_policy="raise")),
    "in place": ("uint8", lambda image: vecfilt_c.vmf(image, out=image)),
    "in place, wrapping": ("float32", lambda image: vecfilt_c.vmf(image, out=image, mode="wrap")),
}


def extra_megabytes(case: str) -> float:
    dtype, call = CALLS[case]
    strip = noisy_photo(50, SIDE).astype(dtype)
    image = np.empty((SIDE, SIDE, 3), dtype)
    image.reshape(-1, *strip.shape)[...] = strip
    before = peak_megabytes()
    result = call(image)
    return peak_megabytes() - before - (0 if result is image else float(result.nbytes) / 1e6)


def arrays() -> None:
    """Peak memory beyond input and output on 100 megapixels of RGB, each in a fresh process"""
    for case, (dtype, _) in CALLS.items():
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(f"{case:20}{dtype:8}{pool.apply(extra_megabytes, [case]):6.1f} MB")


@functools.cache
def one_chunk() -> Any:
    return noisy_photo(2048, 2048)


def zarr() -> None:
    """Zarr to Zarr, 2 gigapixels of RGB in 2048x2048 chunks, on two worker processes"""
    import dask.array as da
    from distributed import Client, LocalCluster
    from zarr.codecs import BloscCodec

    lz4 = BloscCodec(cname="lz4", shuffle="noshuffle")
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    loopback_scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        tempfile.TemporaryDirectory() as folder,
        # With no memory limit, a worker cannot hide its needs by spilling to disk.
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            memory_limit=None,
            scheduler_kwargs=loopback_scheduler,
            **loopback,
        ) as cluster,
        Client(cluster) as client,
    ):
        chunks = ((2048,) * 22, (2048,) * 22, (3,))
        source = da.map_blocks(one_chunk, chunks=chunks, meta=np.empty((0, 0, 0), np.uint8))
        source.to_zarr(Path(folder, "noisy.zarr"), compressors=lz4)
        noisy = da.from_zarr(Path(folder, "noisy.zarr"))
        for name in "vmf", "kvmf":
            client.restart()
            start = time.perf_counter()
            vecfilt_c.apply(name, noisy).to_zarr(Path(folder, f"{name}.zarr"), compressors=lz4)
            seconds = time.perf_counter() - start
            peaks = " and ".join(f"{peak:.0f}" for peak in client.run(peak_megabytes).values())
            print(f"{name:6}{noisy.size / 3e9:.2f} gigapixels in {seconds:.0f} s; peaks {peaks} MB")


if __name__ == "__main__":
    run_sections(__doc__, arrays, zarr)
