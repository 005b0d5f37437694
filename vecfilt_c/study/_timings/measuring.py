"""Taking the times. The result is the document that `--json` prints."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from vecfilt_c import metrics, noise
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.progress import is_interactive
from vecfilt_c._arrays.threads import check_threads, usable_cpus
from vecfilt_c._filters import FILTERS, find_filter
from vecfilt_c.study import _options
from vecfilt_c.study._cpu import cpu_name
from vecfilt_c.study._names import check_names
from vecfilt_c.study._published import PAPER, published_ranks
from vecfilt_c.study._ranking import compare

from .medians import MEDIANS, Median

JSON_VERSION = 1
MODEL, LEVEL = "correlated", 0.1
SECONDS_FOR_EACH = 0.1
ROUNDS = 3
LONG_SECONDS = 1  # After so long, a cold start or a busy moment no longer matters.
COMPARED_WITH_MEDIANS = ("vmf", "pgf", "acwddf", "denoise")
# The weighted medians have no default weights.
WEIGHTS = np.array([[1, 2, 1], [2, 3, 2], [1, 2, 1]])

Record = dict[str, Any]
Call = Callable[[], object]
Key = TypeVar("Key")


def measure(
    name: str, clean: NDArray[Any], filters: Sequence[str], backend: str, threads: int | None
) -> Record:
    """Time `filters` on an RGB image with noise added. Every time is in seconds."""
    backend = choose_backend(backend)
    threads = check_threads(threads) or usable_cpus()
    filters = check_names("filter", filters, _options.LIBRARY_NAMES)
    # denoise has no reference back end, and is always timed beside the medians.
    filters = [each for each in filters if each in FILTERS]
    noisy = _with_noise(clean)
    backends = {"reference": "reference", "fast": backend}

    times = _time_filters(filters, noisy, backends, threads)
    return {
        "version": JSON_VERSION,
        "cpu": cpu_name(),
        "instruction_set": backend,
        "threads": threads,
        "image": {
            "name": name,
            "rows": clean.shape[0],
            "columns": clean.shape[1],
            "dtype": clean.dtype.name,
            "noise": MODEL,
            "level": LEVEL,
            "noisy_psnr": _psnr(clean, noisy),
        },
        "filters": times,
        "original_library": _against_original(clean, backends, times),
        "medians": [_time_median(median, clean, noisy) for median in MEDIANS]
        + [_time_ours(each, clean, noisy, backend) for each in COMPARED_WITH_MEDIANS],
    }


def best_times(calls: Mapping[Key, Call], shows_progress: bool = False) -> dict[Key, float]:
    """The best time of each call. They take turns, so that a busy moment cannot reorder them."""
    times: dict[Key, list[float]] = {key: [] for key in calls}
    turns = [(number, key) for number in range(1, ROUNDS + 1) for key in calls]
    for number, key in tqdm(turns, unit="turn", leave=False, disable=not shows_progress):
        taken = times[key]
        is_due = sum(taken) < LONG_SECONDS
        while is_due:
            started = time.perf_counter()
            calls[key]()
            taken.append(time.perf_counter() - started)
            is_due = sum(taken) < SECONDS_FOR_EACH * number / ROUNDS
    return {key: min(taken) for key, taken in times.items()}


def best_time(call: Call) -> float:
    return best_times({None: call})[None]


def _with_noise(clean: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(noise.correlated(clean, LEVEL, rng=0))


def _time_filters(
    names: Sequence[str], noisy: NDArray[Any], backends: dict[str, str], threads: int
) -> Record:
    def call(name: str, kind: str, count: int) -> Call:
        required = {"weights": WEIGHTS} if _options.needs_weights(name) else {}
        return partial(find_filter(name), noisy, backend=backends[kind], threads=count, **required)

    # The times that are ranked, the reference's on one thread, are taken close together.
    cases = product(sorted({1, threads}), backends, names)
    calls = {(name, kind, count): call(name, kind, count) for count, kind, name in cases}
    times = best_times(calls, shows_progress=is_interactive())
    return {
        name: {
            kind: {"one_thread": times[name, kind, 1], "all_threads": times[name, kind, threads]}
            for kind in backends
        }
        for name in names
    }


def _against_original(clean: NDArray[Any], backends: dict[str, str], times: Record) -> Record:
    published = PAPER["times"]
    square = clean[: published["side"], : published["side"]]
    missing = [(0, published["side"] - side) for side in square.shape[:2]]
    noisy = _with_noise(np.pad(square, [*missing, (0, 0)], "symmetric"))

    def on_one_thread(backend: str) -> dict[str, float]:
        vmf, bvdf = (_options.library_function(name, backend) for name in ("vmf", "bvdf"))
        calls = vmf, partial(bvdf, acos="exact"), partial(bvdf, acos="fast")
        plain, exact, fast = best_times({call: partial(call, noisy) for call in calls}).values()
        return {
            "vmf_seconds": plain,
            "bvdf_exact_seconds": exact,
            "bvdf_fast_seconds": fast,
            "fast_acos_gain": exact / fast,
        }

    ours = {name: each["reference"]["one_thread"] for name, each in times.items()}
    agreement = compare(ours, published_ranks("time", MODEL, LEVEL))
    return {
        "published": {"source": PAPER["citation"], **published},
        **{kind: on_one_thread(backend) for kind, backend in backends.items()},
        "time_ranking": agreement
        and {
            "spearman": agreement.spearman,
            "places": {
                name: {"reference": here, "published": paper}
                for name, (here, paper) in agreement.places.items()
            },
        },
    }


def _time_median(median: Median, clean: NDArray[Any], noisy: NDArray[Any]) -> Record:
    record = {"library": median.library, "function": median.function}
    try:
        module, version = median.load()
    except ImportError:
        return {**record, "skipped": "not installed; the extra 'bench' has it"}
    if median.dtypes and noisy.dtype.name not in median.dtypes:
        return {**record, "skipped": f"does not take {noisy.dtype} colour images"}
    with median.prepare(module, noisy) as call:
        return {**record, "library_version": version, **_time_and_score(call, clean)}


def _time_ours(name: str, clean: NDArray[Any], noisy: NDArray[Any], backend: str) -> Record:
    call = partial(_options.library_function(name, backend), noisy)
    return {"library": "vecfilt_c", "function": name, **_time_and_score(call, clean)}


def _time_and_score(call: Callable[[], Any], clean: NDArray[Any]) -> Record:
    return {"psnr": _psnr(clean, call()), "seconds": best_time(call)}


def _psnr(clean: NDArray[Any], image: Any) -> float | None:
    """None for a perfect result, because JSON has no infinity."""
    decibels = metrics.psnr(clean, image)
    return decibels if np.isfinite(decibels) else None
