"""Taking a study through its images."""

import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c.metrics._similarity import WINDOW

from . import _figures
from ._cpu import cpu_name
from ._criteria import PAPER_CRITERIA, Metric, check_criteria, computed
from ._images import Images, describe_failure, list_sources, load
from ._noises import Noise
from ._options import Plan, list_filters, make_plan
from ._progress import Progress
from ._published import PAPER_FILTERS, PAPER_LEVELS, PAPER_MODELS
from ._results import Figure
from ._study import Study
from ._trial import Subject, Trial


def run(
    images: Images,
    *,
    filters: Iterable[str] = PAPER_FILTERS,
    functions: Mapping[str, Callable[[NDArray[Any]], ArrayLike]] | None = None,
    criteria: Iterable[str] = PAPER_CRITERIA,
    metrics: Mapping[str, Metric] | None = None,
    maximize: Iterable[str] = (),
    models: Iterable[str] = PAPER_MODELS,
    noises: Mapping[str, Noise] | None = None,
    levels: Iterable[float] = PAPER_LEVELS,
    passes: int = 1,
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
        Each image is studied as RGB at its own depth: 8 or 16 bits, or floats from 0 to 1. Alpha,
        further frames and inner folders are left out. An image that is unreadable, all black, in
        another colour space or too small for SSIM is skipped with a warning.
    filters
        Names from `vecfilt_c.FILTERS`, and "denoise". By default, the 48 that the paper ranks.
    functions
        Your own filters, by the name to report. Each takes a (rows, columns, 3) array and returns
        one of the same shape and dtype. Like `metrics` and `noises`, it is called on this thread,
        while nothing else runs. Each gets copies. An exception, a wrong shape or dtype, or a NaN
        ends the study with the names of the function, the image and the noise.
    criteria
        What the report shows, from "mae", "mse", "ncd", "time", "psnr", "ssim" and "f1". The first
        four are always computed, and the others only if they are named here.
    metrics
        Your own criteria, by name. Each takes (clean, restored) and returns a number.
    maximize
        Those of `metrics` for which higher is better.
    models
        Names of functions in `vecfilt_c.noise`. It may be empty if there are `noises`.
    noises
        Your own models, by name. Each takes (clean, level, rng), where `rng` is a seeded
        `numpy.random.Generator`, and returns an array like `clean`.
    levels
        Shares from 0 to 1. For "uncorrelated", the share of pixels hit in at least one channel.
    passes
        How many times each filter runs, each time on its last result. Dense noise needs 2 or more.
    seed
        The noise depends only on this, the model, the level and the image's pixels.
    backend
        One of `vecfilt_c.backends()`. "reference" gives times comparable with the paper's.
    threads
        How many filters run at once, each on one thread. By default, one for each CPU.
    progress
        Whether to show it on stderr: a bar in a terminal or notebook, or else a line per image.
    """
    backend = choose_backend(backend)
    plan = make_plan(
        list_filters(filters, functions, backend),
        check_criteria(criteria, metrics, maximize),
        models=models,
        noises=noises,
        levels=levels,
        passes=passes,
        seed=seed,
        backend=backend,
        threads=threads,
    )
    return _carry_out(plan, images, progress)


def _carry_out(plan: Plan, images: Images, progress: bool) -> Study:
    started = time.perf_counter()
    sources = list_sources(images)
    scores: dict[str, list[float]] = {name: [] for name in computed(plan.criteria.shown)}
    shapes: dict[str, tuple[int, int]] = {}
    figures: list[Figure] = []
    skipped = {}
    illustrated = _figures.configuration_to_show(plan.configurations)
    with closing(Progress(len(sources), len(plan.configurations), show=progress)) as shown:
        for name, source in sources.items():
            shown.start_image(name)
            try:
                clean = load(source)
                _check_size(clean, plan)
            except (ValueError, TypeError, OSError) as error:
                skipped[name] = describe_failure(error, source)
                shown.skip_image(f"skipped {name}: {skipped[name]}")
                continue
            subject = Subject(name, clean)
            for index, configuration in enumerate(plan.configurations):
                trial = Trial(plan, subject, configuration)
                outcomes = trial.run()
                for criterion, values in scores.items():
                    values += [outcomes[one.name].scores[criterion] for one in plan.filters]
                if index == illustrated and len(figures) < _figures.FIGURE_COUNT:
                    before = subject.crop(clean), subject.crop(trial.noisy)
                    after = {one: outcome.crop for one, outcome in outcomes.items()}
                    figures.append(Figure(len(shapes), index, *before, after))
                shown.finish_trial()
            shapes[name] = clean.shape[0], clean.shape[1]
    if not shapes:
        name, reason = next(iter(skipped.items()))
        raise ValueError(f"none of the images could be used; the first is {name}, and {reason}")

    shape = len(shapes), len(plan.configurations), len(plan.filters)
    return Study(
        images=tuple(shapes),
        shapes=tuple(shapes.values()),
        configurations=plan.configurations,
        filters=tuple(one.name for one in plan.filters),
        scores={criterion: np.reshape(values, shape) for criterion, values in scores.items()},
        skipped=skipped,
        seed=plan.seed,
        backend=plan.backend,
        cpu=cpu_name(),
        seconds=time.perf_counter() - started,
        criteria=plan.criteria.shown,
        maximize=plan.criteria.maximize,
        passes=plan.passes,
        _figures=figures,
    )


def _check_size(clean: NDArray[Any], plan: Plan) -> None:
    if "ssim" in plan.criteria.shown and min(clean.shape[:2]) < WINDOW:
        raise ValueError(f"it has under {WINDOW} rows or columns, so it has no SSIM")
