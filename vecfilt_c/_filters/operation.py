"""A filter with its checked settings, and how it runs on arranged arrays."""

import math
from collections.abc import Collection
from functools import lru_cache
from typing import Any

import numpy as np

from vecfilt_c._arrays import Operation, Tile
from vecfilt_c._arrays.inputs import Array, as_bytes, in_any_channel
from vecfilt_c._arrays.keywords import check_nan_policy, choose_backend
from vecfilt_c._arrays.regions import Region, Shape, Window, images_in, shape_of, within
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.scale import full_scale
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._filters.bands import cut_bands
from vecfilt_c._filters.definition import Definition, Parameters
from vecfilt_c._filters.window import check_cval, check_mode, check_size
from vecfilt_c._native.filters import NotFiniteError, Plan, kernel_width

# Work is samples times the pixels of a window times the effort, which is 1 for the quickest
# filters. This much takes about half a millisecond, which is enough to start a thread for.
_WORK_FOR_A_THREAD = 27 << 18
_LEAD_OF_THE_PLAIN_MEDIAN = 4  # on bytes
# These pick a pixel by its distances alone, which come out the same from integers and from floats.
_SAME_AS_ON_FLOATS = frozenset({
    "vmf", "marginal_median", "wvmf", "cwvmf", "mcwvmf", "acwvmf", "pgf", "fpgf", "svmf_rank",
    "vsdromf", "fmvmf",
})  # fmt: skip
_IMMUTABLE = frozenset({int, float, bool, str, tuple, type(None)})


class Filtering(Operation):
    """Only kvmf learns from an image: its kernel's width, unless that is given."""

    def __init__(
        self, name: str, settings: dict[str, Any], assumes_unit_scale: bool, effort: int, radii: int
    ) -> None:
        self.name = name
        self.settings = settings
        self.assumes_unit_scale = assumes_unit_scale
        self.window: Window = settings["size"]
        self.nan_policy = settings["nan_policy"]
        self.wraps = settings["mode"] == "wrap"
        self.learns = name == "kvmf" and "h" not in settings
        # A missing pixel at the window's edge is replaced by a pixel of its own window.
        windows = radii + settings["dtype"].startswith("f")
        frames, rows, columns = (side // 2 * windows for side in self.window)
        self.reach = frames, rows, columns
        self._plan = self._make_plan()
        self._effort, self._radii = effort, radii
        self._work_for_a_sample = math.prod(self.window) * effort

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker on another machine builds its own plan, for its own CPU.
        traits = self.assumes_unit_scale, self._effort, self._radii
        return Filtering, (self.name, self.settings, *traits)

    def for_floats(self, dtype: str) -> Operation:
        settings = self.settings | {"dtype": dtype}
        return Filtering(self.name, settings, self.assumes_unit_scale, self._effort, self._radii)

    def fill(
        self,
        tile: Tile,
        models: Array | None,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        self._fill(tile, None, models, target, replaced, thread_limit)

    def fill_masked(
        self, tile: Tile, target: Any, replaced: Array | None, thread_limit: int | None
    ) -> bool:
        if (
            self.name not in _SAME_AS_ON_FLOATS
            or tile.pixels.dtype.kind == "f"
            or self.settings["backend"] == "reference"
        ):
            return False
        mask, values = np.ma.getmaskarray(tile.pixels), np.asarray(tile.pixels)
        try:
            self._fill(
                tile._replace(pixels=values), mask, None, target.data, replaced, thread_limit
            )
        except NotFiniteError:  # A hole is too wide to fill.
            return False
        fills = self.nan_policy == "fill"
        target.mask[...] = False if fills else mask[tile.region]
        if fills and replaced is not None:
            replaced[..., 0] |= in_any_channel(mask[tile.region])
        return True

    def _fill(
        self,
        tile: Tile,
        masked: Array | None,
        models: Array | None,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        source = tile.pixels
        shares = self._count_shares(target.size, target.shape[-1])
        threads = count_threads(thread_limit, shares)
        if threads == 1 and models is None and source.ndim == 4 and source.shape == target.shape:
            _call(self._plan, source, masked, target, replaced, (0, 0, 0), None)
            return

        def fill_band(band: Region, poll: Poll) -> None:
            place = within(tile.region, band)
            start = place[-3].start, place[-2].start, place[-1].start
            for image, index in zip(images_in(place), images_in(band), strict=True):
                plan = self._plan if models is None else self._make_plan(h=models[image])
                part = index + band[-3:]
                mask = None if replaced is None else replaced[part]
                missing = None if masked is None else masked[image]
                _call(plan, source[image], missing, target[part], mask, start, poll)
                poll()

        run_all(fill_band, self._cut(target.shape[:-1], threads, shares), threads)

    def measure(self, tile: Tile, thread_limit: int | None) -> Array:
        """For each image in the tile, the sum of squared deviations and how many were summed."""
        source, region = tile.pixels, tile.region
        samples, swapped = as_bytes(source), not source.dtype.isnative
        shape = shape_of(region)

        def measure_band(band: Region, poll: Poll) -> Array:
            sums = np.zeros((*shape[:-3], 2))
            place = within(region, band)
            start = place[-3].start, place[-2].start, place[-1].start
            stop = place[-3].stop, place[-2].stop, place[-1].stop
            for image, index in zip(images_in(place), images_in(band), strict=True):
                sums[index] = self._plan.deviation(samples[image], start, stop, swapped, poll)
                poll()
            return sums

        shares = self._count_shares(math.prod(shape) * source.shape[-1], source.shape[-1])
        threads = count_threads(thread_limit, shares)
        total: Array = np.sum(run_all(measure_band, self._cut(shape, threads, shares), threads), 0)
        return total

    def learn(self, measures: list[Array], thread_limit: int | None) -> Array:
        """Turn the deviations into kvmf's widths."""
        deviations = np.sum(measures, axis=0)
        widths = np.empty(deviations.shape[:-1])
        for image in np.ndindex(widths.shape):
            widths[image] = kernel_width(self.settings["beta"], *deviations[image].tolist())
        return widths

    def _make_plan(self, **measured: float) -> Plan:
        settings: dict[str, Any] = self.settings | measured
        settings["backend"] = choose_backend(settings["backend"])
        return Plan(self.name, **settings)

    def _count_shares(self, samples: int, channels: int) -> int:
        """How many threads there is enough work for."""
        work = samples * self._work_for_a_sample
        is_plain_median = self.name == "marginal_median" or (self.name, channels) == ("vmf", 1)
        if is_plain_median and self.settings["backend"] != "reference":
            sample_bytes = int(self.settings["dtype"][1:])
            work = samples * math.prod(self.window) * sample_bytes // _LEAD_OF_THE_PLAIN_MEDIAN
        return work // _WORK_FOR_A_THREAD

    def _cut(self, shape: Shape, threads: int, shares: int) -> list[Region]:
        # The same number for each thread, or one would be left with a whole share to do alone.
        return cut_bands(shape, self.window, threads, shares - shares % threads)


def _call(
    plan: Plan,
    source: Array,
    masked: Array | None,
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
        None if masked is None else as_bytes(masked),
    )


def prepare(
    definition: Definition,
    dtype: np.dtype[Any],
    parameters: Parameters,
    size: object,
    *keywords: object,
) -> Filtering:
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
) -> Filtering:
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
    radii = definition.traits.get("reach", 1)
    return Filtering(definition.name, settings, assumes_unit_scale, effort, radii)


def _effort(definition: Definition, dtype_code: str, backend: str) -> int:
    """At least how many times slower this is than the quickest filters."""
    if backend == "reference":
        return 32
    precision = 1 if dtype_code in ("u1", "u2", "i2", "f4") else 4
    return precision * definition.traits.get("effort", 3 if "twin" in definition.traits else 1)
