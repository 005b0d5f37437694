"""Compare the times of the reference back end with the paper's, at 512x512 on one thread."""

import ctypes
import os
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import rankdata, spearmanr

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo, run_sections
from scripts import c_library
from vecfilt_c import study

ROOT = Path(__file__).resolve().parents[1]
SIDE = 512
IMAGE = noisy_photo(SIDE, SIDE)
TO_NANOSECONDS = 1e9 / SIDE**2


def time_filters(backend: str, seconds: float) -> list[float]:
    run = partial(vecfilt_c.apply, backend=backend, threads=1)
    runs = {name: partial(run, name, IMAGE) for name in study.PAPER_FILTERS}
    return list(best_times(runs, seconds).values())


def ranks() -> None:
    """The order of the 48 filters by time, at 10% correlated noise"""
    published = study.published_ranks("time", "correlated", 0.1)
    average_ranks = [published[name] for name in study.PAPER_FILTERS]
    reference, fast = time_filters("reference", 15), time_filters("auto", 2)
    here, there = rankdata(reference), rankdata(average_ranks)
    gains = np.divide(reference, fast)
    print("| Filter | Place here | In the paper | Reference, ns | Gain of the fast back end |")
    print("| --- | --- | --- | --- | --- |")
    for i in np.argsort(reference):
        print(
            f"| `{study.PAPER_FILTERS[i]}` | {here[i]:g} | {there[i]:g} "
            f"| {reference[i] * TO_NANOSECONDS:.0f} | {gains[i]:.0f} |"
        )
    print(f"\nSpearman's correlation: {spearmanr(reference, average_ranks)[0]:.2f}")
    print(f"Of the paper's ten fastest, among ours: {np.sum((here <= 10) & (there <= 10))}")
    print(f"Geometric mean of the gains: {statistics.geometric_mean(gains):.1f}")


def compile_bvdf() -> Callable[..., None]:
    """Build arccosine.c with the flags of the reference back end."""
    compiler = shlex.split(os.environ.get("CC", "cc"))
    flags = [*c_library.C_FLAGS, *c_library.FLAGS["NO_VECTORS"]]
    flags += ["-Wno-unused-function", "-shared", "-fPIC"]
    with tempfile.TemporaryDirectory() as folder:
        library = str(Path(folder, "arccosine.so"))
        sources = ["benchmarks/arccosine.c", "csrc/core/arccos.c"]
        subprocess.run([*compiler, *flags, *sources, "-o", library, "-lm"], cwd=ROOT, check=True)
        return ctypes.CDLL(library).bvdf


def arccosine() -> None:
    """What the paper's approximation saves in bvdf, in plain C"""
    bvdf = compile_bvdf()
    padded = np.pad(IMAGE, [(1, 1), (1, 1), (0, 0)], "edge")
    # In the order of the C file's enum, each with the option that should give its result.
    kinds = {"The library's `acos`": "exact", "Its `asin`": "exact", "The cubics": "fast"}
    outputs = {kind: np.zeros_like(IMAGE) for kind in kinds}
    runs = {
        kind: partial(bvdf, padded.ctypes, output.ctypes, SIDE, SIDE, number)
        for number, (kind, output) in enumerate(outputs.items())
    }
    times = best_times(runs, 5)
    print("| Angle by | ns | Over the cubics | Pixels unlike the reference's |")
    print("| --- | --- | --- | --- |")
    for kind, option in kinds.items():
        expected = vecfilt_c.bvdf(IMAGE, acos=option, backend="reference")
        print(
            f"| {kind} | {times[kind] * TO_NANOSECONDS:.0f} "
            f"| {times[kind] / times['The cubics']:.1f} "
            f"| {(outputs[kind] != expected).any(axis=-1).sum()} |"
        )


if __name__ == "__main__":
    run_sections(__doc__, ranks, arccosine)
