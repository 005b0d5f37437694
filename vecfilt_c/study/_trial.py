"""Running every filter on one noisy image, and scoring the results."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.threads import run_all
from vecfilt_c.metrics import detection
from vecfilt_c.metrics._scorer import Scorer

from . import _figures
from ._calls import Call
from ._images import one_level
from ._noises import add_noise, changed_pixels
from ._options import Plan, StudiedFilter
from ._results import Configuration

HIGHEST_PSNR = 100
_CLOCK_TICK = time.get_clock_info("perf_counter").resolution


class Subject:
    """A clean image, and what all of its trials share."""

    def __init__(self, name: str, clean: Array) -> None:
        self.name, self.clean = name, clean
        self.scorer = Scorer(clean)
        self.region = _figures.busiest_region(clean)

    def crop(self, image: Array) -> Array:
        return _figures.crop(image, self.region)


class Outcome(NamedTuple):
    scores: dict[str, float]
    crop: Array


class Trial:
    def __init__(self, plan: Plan, subject: Subject, configuration: Configuration) -> None:
        self._plan, self._subject, self._configuration = plan, subject, configuration
        self.noisy, self._hit = add_noise(
            subject.name, subject.clean, configuration, plan.seed, plan.noises
        )

    def run(self) -> dict[str, Outcome]:
        outcomes = {}
        for group in self._groups():
            results = run_all(lambda one, _: self._run_one(one), group, self._plan.workers)
            for one, (outcome, restored) in zip(group, results, strict=True):
                if restored is not None:
                    outcome.scores.update(self._own_scores(one, restored))
                outcomes[one.name] = outcome
        return outcomes

    def _groups(self) -> Iterator[list[StudiedFilter]]:
        """The filters that may run at once. The caller's code runs alone, on the calling thread.

        It may not be thread-safe, and by holding the GIL it would slow ours.
        """
        ours = [one for one in self._plan.filters if one.is_ours]
        # The results of a group wait in memory for the caller's metrics.
        size = self._plan.workers if self._plan.criteria.own else max(len(ours), 1)
        yield from (ours[start : start + size] for start in range(0, len(ours), size))
        yield from ([one] for one in self._plan.filters if not one.is_ours)

    def _run_one(self, one: StudiedFilter) -> tuple[Outcome, Array | None]:
        call = self._call("filter" if one.is_ours else "function", one.name)
        restored, seconds = self.noisy, 0.0
        for _ in range(self._plan.passes):
            given = restored if one.is_ours else restored.copy()
            started = time.perf_counter()
            result = call.run(one.function, given)
            seconds += max(time.perf_counter() - started, _CLOCK_TICK)
            restored = call.check_image(result, self.noisy)
        scores = {**self._scores(restored), "time": seconds}
        if not all(map(math.isfinite, scores.values())):
            raise call.refusal("values too large to score", "floats from 0 to 1")
        outcome = Outcome(scores, self._subject.crop(restored))
        return outcome, restored if self._plan.criteria.own else None

    def _scores(self, restored: Array) -> dict[str, float]:
        scorer, shown, level = self._subject.scorer, self._plan.criteria.shown, one_level(restored)
        mse = scorer.mse(restored) / level**2
        scores = {"mae": scorer.mae(restored) / level, "mse": mse, "ncd": scorer.ncd(restored)}
        if "psnr" in shown:
            decibels = 20 * math.log10(255) - 10 * math.log10(mse) if mse else math.inf
            scores["psnr"] = min(decibels, HIGHEST_PSNR)
        if "ssim" in shown:
            scores["ssim"] = scorer.ssim(restored)
        if "f1" in shown:
            scores["f1"] = detection(self._hit, changed_pixels(self.noisy, restored)).f1
        return scores

    def _own_scores(self, one: StudiedFilter, restored: Array) -> Iterator[tuple[str, float]]:
        for name, metric in self._plan.criteria.own.items():
            call = self._call("metric", name, f"the result of {one.name!r} for ")
            value = call.run(metric, self._subject.clean.copy(), restored.copy())
            yield name, call.check_number(value)

    def _call(self, kind: str, name: str, before_image: str = "") -> Call:
        return Call(kind, name, before_image + self._subject.name, self._configuration)
