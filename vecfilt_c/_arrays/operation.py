"""A filter with its checked settings, and how it runs on arranged arrays."""

import itertools
import math
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from vecfilt_c._arrays.bands import Region, cut_bands, shape_of, within
from vecfilt_c._arrays.definition import Definition, Parameters, Window
from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import check_mode, check_nan_policy, check_size, choose_backend
from vecfilt_c._arrays.layout import Shape
from vecfilt_c._arrays.samples import check_cval, check_dtype
from vecfilt_c._arrays.scale import full_scale
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._native.filters import Plan

# Work is samples times the pixels of a window times the effort, which is 1 for the quickest
# filters. This much takes about half a millisecond, and repays starting a thread.
_WORK_FOR_A_THREAD = 27 << 18
_IMMUTABLE = frozenset({int, float, bool, str, tuple, type(None)})


class Operation:
    """A native plan, and what the array layer must know to feed it. It never changes."""

    def __init__(
        self, name: str, settings: dict[str, Any], assumes_unit_scale: bool, effort: int
    ) -> None:
        self.name = name
        self.settings = settings
        self.assumes_unit_scale = assumes_unit_scale
        self.window: Window = settings["size"]
        self.nan_policy: str = settings["nan_policy"]
        self.wraps: bool = settings["mode"] == "wrap"
        self.measures_width = name == "kvmf" and "h" not in settings
        self._plan = self._make_plan()
        self._effort = effort
        self._work_for_a_sample = math.prod(self.window) * effort

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker on another machine builds its own plan, for its own CPU.
        return Operation, (self.name, self.settings, self.assumes_unit_scale, self._effort)

    @property
    def reach(self) -> Window:
        """How far from a pixel the input can affect it."""
        # The stand-in for a missing pixel at the window's edge comes from that pixel's own window.
        windows = 2 if self.settings["dtype"].startswith("f") else 1
        frames, rows, columns = (side // 2 * windows for side in self.window)
        return frames, rows, columns

    def fill(
        self,
        source: Array,
        target: Array,
        replaced: Array | None,
        region: Region | None,
        widths: Array | None,
        thread_limit: int | None,
    ) -> None:
        """Filter a region of `source`, or all of it, into `target` and `replaced` of that shape.

        `widths` has kvmf's measured width for each image in the batch of `source`.
        """
        shares = self._count_shares(target.size)
        threads = count_threads(thread_limit, shares)
        if threads == 1 and region is None and widths is None and source.ndim == 4:
            _call(self._plan, source, target, replaced, (0, 0, 0), None)
            return

        def fill_band(band: Region, poll: Poll) -> None:
            place = band if region is None else within(region, band)
            start = place[-3].start, place[-2].start, place[-1].start
            for image, index in zip(_images(place), _images(band), strict=True):
                plan = self._plan if widths is None else self._make_plan(h=widths[image])
                part = index + band[-3:]
                mask = None if replaced is None else replaced[part]
                _call(plan, source[image], target[part], mask, start, poll)
                poll()

        run_all(fill_band, self._cut(target.shape[:-1], threads, shares), threads)

    def deviations(self, source: Array, region: Region, thread_limit: int | None) -> Array:
        """For each image in a region, the sum of squared deviations and how many were summed."""
        samples, swapped = as_bytes(source), not source.dtype.isnative
        shape = shape_of(region)

        def measure_band(band: Region, poll: Poll) -> Array:
            sums = np.zeros((*shape[:-3], 2))
            place = within(region, band)
            start = place[-3].start, place[-2].start, place[-1].start
            stop = place[-3].stop, place[-2].stop, place[-1].stop
            for image, index in zip(_images(place), _images(band), strict=True):
                sums[index] = self._plan.deviation(samples[image], start, stop, swapped, poll)
                poll()
            return sums

        shares = self._count_shares(math.prod(shape) * source.shape[-1])
        threads = count_threads(thread_limit, shares)
        total: Array = np.sum(run_all(measure_band, self._cut(shape, threads, shares), threads), 0)
        return total

    def widths(self, deviations: Array) -> Array:
        """Turn the deviations of whole images into kvmf's widths."""
        widths = np.empty(deviations.shape[:-1])
        for image in np.ndindex(widths.shape):
            widths[image] = _kernel_width(self.settings["beta"], *deviations[image].tolist())
        return widths

    def _make_plan(self, **measured: float) -> Plan:
        settings: dict[str, Any] = self.settings | measured
        settings["backend"] = choose_backend(settings["backend"])
        return Plan(self.name, **settings)

    def _count_shares(self, samples: int) -> int:
        """How many threads the work would repay."""
        return samples * self._work_for_a_sample // _WORK_FOR_A_THREAD

    def _cut(self, shape: Shape, threads: int, shares: int) -> list[Region]:
        # The same number for each thread, or one would be left with a whole share to do alone.
        return cut_bands(shape, self.window, threads, shares - shares % threads)


def _kernel_width(beta: float, sum_of_squares: float, count: float) -> float:
    # A flat image has no scale of its own. A finite width still removes its wild outliers.
    deviation = math.sqrt(sum_of_squares / count) if sum_of_squares else 1.0
    # Single precision hides the order in which bands and chunks were summed.
    single = np.finfo(np.float32)
    rounded = float(np.float32(min(max(deviation, float(single.tiny)), float(single.max))))
    return beta * 512 * math.sqrt(8) / rounded


def _images(region: Region) -> Iterator[tuple[int, ...]]:
    """The index of each image of the batch that a region covers."""
    return itertools.product(*(range(part.start, part.stop) for part in region[:-3]))


def _call(
    plan: Plan,
    source: Array,
    target: Array,
    replaced: Array | None,
    start: tuple[int, int, int],
    poll: Poll | None,
) -> None:
    plan.filter(
        as_bytes(source),
        as_bytes(target),
        None if replaced is None else as_bytes(replaced),
        start,
        not source.dtype.isnative,
        not target.dtype.isnative,
        poll,
    )


def prepare(
    definition: Definition,
    dtype: np.dtype[Any],
    parameters: Parameters,
    size: object,
    *keywords: object,
) -> Operation:
    """Check a call's settings, or recall them. `keywords` are the rest of those of `_prepare`."""
    if type(size) is not int:
        size = check_size(size)
    if not parameters or _can_be_cached(parameters.values()):
        try:
            return _prepare(definition, dtype, size, *keywords, **parameters)
        except TypeError:
            pass  # Perhaps only the cache's complaint about a list. The check below says more.
    return _prepare.__wrapped__(definition, dtype, size, *keywords, **parameters)


def _can_be_cached(values: Collection[object]) -> bool:
    kinds = set(map(type, values))
    return kinds <= _IMMUTABLE and (
        tuple not in kinds or all(_can_be_cached(v) for v in values if isinstance(v, tuple))
    )


@lru_cache(maxsize=256, typed=True)
def _prepare(
    definition: Definition,
    dtype: np.dtype[Any],
    size: object,
    mode: object,
    cval: object,
    data_range: object,
    nan_policy: object,
    backend: object,
    /,
    **parameters: object,
) -> Operation:
    code, window, border = check_dtype(dtype), check_size(size), check_mode(mode)
    resolved = definition.resolve(parameters, window)
    needed_by = definition.name if definition.depends_on_scale(parameters) else None
    settings = {
        "dtype": code,
        "size": window,
        "mode": border,
        "cval": check_cval(cval, border, dtype),
        "data_range": full_scale(dtype, data_range, needed_by=needed_by),
        "nan_policy": check_nan_policy(nan_policy),
        "backend": backend,
        **resolved,
    }
    assumes_unit_scale = bool(needed_by) and data_range is None and dtype.kind == "f"
    effort = _effort(definition, code, choose_backend(backend))
    return Operation(definition.name, settings, assumes_unit_scale, effort)


def _effort(definition: Definition, dtype_code: str, backend: str) -> int:
    """At least how many times slower this is than the quickest filters."""
    if backend == "reference":
        return 64
    precision = 1 if dtype_code in ("u1", "u2", "i2", "f4") else 4
    return precision * (3 if definition.distance_twin else 1)
