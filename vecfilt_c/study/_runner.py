"""Running every filter on every noisy image."""

import math
import time
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c import noise
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.threads import check_threads, run_all, usable_cpus
from vecfilt_c.metrics._scorer import Scorer

from . import _figures, _options
from ._cpu import cpu_name
from ._images import Images, describe_failure, list_sources, load, one_level
from ._options import StudiedFilter
from ._progress import Progress
from ._published import PAPER_FILTERS, PAPER_LEVELS, PAPER_MODELS
from ._results import CRITERIA, Configuration, Figure
from ._study import Study

_CLOCK_TICK = time.get_clock_info("perf_counter").resolution


def run(
    images: Images,
    *,
    filters: Iterable[str] = PAPER_FILTERS,
    functions: Mapping[str, Callable[[NDArray[Any]], ArrayLike]] | None = None,
    models: Iterable[str] = PAPER_MODELS,
    levels: Iterable[float] = PAPER_LEVELS,
    seed: int = 0,
    backend: str = "auto",
    threads: int | None = None,
    progress: bool = True,
) -> Study:
    """Add noise to clean images, remove it with each filter, and score the results.

    Parameters
    ----------
    images
        A folder, a file or an array; a list of them; or a mapping from names to files or arrays.
        Each image is studied as RGB at its own depth. One that cannot be read or used is skipped
        with a warning.
    filters
        Names from `vecfilt_c.FILTERS`, and "denoise". By default, the 48 that the paper ranks.
    functions
        Your own filters, by the name to report. Each takes a (rows, columns, 3) array and returns
        one of the same shape and dtype. It is called on this thread, while nothing else runs.
    models
        Names of functions in `vecfilt_c.noise`.
    levels
        Shares from 0 to 1. For "uncorrelated", the share of pixels hit in at least one channel.
    seed
        The noise depends only on this, the model, the level and the image's pixels.
    backend
        One of `vecfilt_c.backends()`. "reference" gives times comparable with the paper's.
    threads
        How many filters run at once, each on one thread. By default, one for each CPU.
    progress
        Whether to show it on stderr: a bar in a terminal or notebook, or else a line per image.
    """
    started = time.perf_counter()
    backend = choose_backend(backend)
    studied = _options.list_filters(filters, functions or {}, backend)
    configurations = _options.list_configurations(models, levels)
    seed = _options.check_seed(seed)
    workers = check_threads(threads) or usable_cpus()
    sources = list_sources(images)

    shapes: dict[str, tuple[int, int]] = {}
    figures: list[Figure] = []
    scores, skipped = [], {}
    illustrated = _figures.configuration_to_show(configurations)
    with closing(Progress(len(sources), len(configurations), show=progress)) as shown:
        for name, source in sources.items():
            shown.start_image(name)
            try:
                clean = load(source)
            except (ValueError, TypeError, OSError) as error:
                skipped[name] = describe_failure(error, source)
                shown.skip_image(f"skipped {name}: {skipped[name]}")
                continue
            scorer = Scorer(clean)
            region = _figures.busiest_region(clean)
            for index, configuration in enumerate(configurations):
                trial = _Trial(scorer, add_noise(clean, configuration, seed), region)
                try:
                    values, crops = zip(*trial.run_all(studied, workers), strict=True)
                except Exception as error:
                    error.add_note(f"The study was at {name}, with {configuration} noise.")
                    raise
                scores.append(values)
                if index == illustrated and len(figures) < _figures.FIGURE_COUNT:
                    before = _figures.crop(clean, region), _figures.crop(trial.noisy, region)
                    after = {e.name: crop for e, crop in zip(studied, crops, strict=True)}
                    figures.append(Figure(len(shapes), index, *before, after))
                shown.finish_trial()
            shapes[name] = clean.shape[0], clean.shape[1]
    if not shapes:
        raise ValueError("none of the images could be used; give clean colour or grey images")

    table = np.reshape(scores, (len(shapes), len(configurations), len(studied), len(CRITERIA)))
    return Study(
        images=tuple(shapes),
        shapes=tuple(shapes.values()),
        configurations=configurations,
        filters=tuple(one.name for one in studied),
        scores=dict(zip(CRITERIA, np.moveaxis(table, -1, 0), strict=True)),
        skipped=skipped,
        seed=seed,
        backend=backend,
        cpu=cpu_name(),
        seconds=time.perf_counter() - started,
        _figures=figures,
    )


def add_noise(clean: NDArray[Any], configuration: Configuration, seed: int) -> NDArray[Any]:
    """Seeded by content, so that a result does not change with what else is in the study."""
    model, level = configuration
    rng = [seed, zlib.crc32(clean.data), zlib.crc32(f"{model} {level!r}".encode())]
    if model == "uncorrelated":
        # The paper's rankings match only if its level is the share of pixels, not of channels.
        level = 1 - (1 - level) ** (1 / 3)
    noisy: NDArray[Any] = getattr(noise, model)(clean, level, rng=rng)
    return noisy


_Outcome = tuple[tuple[float, ...], NDArray[np.uint8]]


@dataclass(frozen=True)
class _Trial:
    """One noisy image. An outcome is a filter's scores in the order of CRITERIA, and its crop."""

    scorer: Scorer
    noisy: NDArray[Any]
    region: _figures.Region

    def run_all(self, studied: list[StudiedFilter], workers: int) -> list[_Outcome]:
        ours = [one for one in studied if one.is_ours]
        outcomes = run_all(lambda one, _: self.run_one(one), ours, workers)
        # The caller's function may not be thread-safe, and by holding the GIL it would slow ours.
        return outcomes + [self.run_one(one) for one in studied[len(ours) :]]

    def run_one(self, one: StudiedFilter) -> _Outcome:
        noisy = self.noisy if one.is_ours else self.noisy.copy()
        started = time.perf_counter()
        result = one.function(noisy)
        seconds = max(time.perf_counter() - started, _CLOCK_TICK)

        result = np.asarray(result)
        if (result.shape, result.dtype) != (self.noisy.shape, self.noisy.dtype):
            raise ValueError(
                f"function {one.name!r} returned {result.dtype} of shape {result.shape}; "
                f"return {self.noisy.dtype} of shape {self.noisy.shape}, like its input"
            )
        level = one_level(result)
        errors = (
            self.scorer.mae(result) / level,
            self.scorer.mse(result) / level**2,
            self.scorer.ncd(result),
        )
        if not all(map(math.isfinite, errors)):
            raise ValueError(
                f"function {one.name!r} returned NaN or infinity; return finite values"
            )
        return (*errors, seconds), _figures.crop(result, self.region)
