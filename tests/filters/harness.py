"""Compares the fast back ends with the reference, and accounts for every pixel that differs."""

import itertools
import math
from functools import cache, cached_property, partial

import numpy as np
from filter_cases import FAST_BACKENDS, FLAGGING, SELECTING, required, run, windows_of
from flag_maps import count_windows
from formulas import FORMULAS
from near_ties import Window

from vecfilt_c import FILTERS

# A near-tie is a gap this small, relative to the totals: about 32 and 4,000 roundings.
SINGLE_ERROR, DOUBLE_ERROR = 4e-6, 1e-12
MOST_BRANCHES = 2000


class Case:
    """One call of a filter on an image with its channels last."""

    def __init__(self, name, image, data_range=255, size=3, mode="nearest", **parameters):
        self.name, self.image, self.size, self.data_range = name, image, size, data_range
        self.parameters = required(name, size) | parameters
        self.level, self.mode = data_range / 255, mode
        self.step = 0 if image.dtype.kind == "f" else 1
        self.windows = windows_of(image, size, mode)
        self._count_windows = cache(partial(count_windows, self))

    def __str__(self):
        image = f"{self.image.dtype} {self.image.shape}"
        return f"{self.name}(size={self.size}, mode={self.mode}, {self.parameters}) on {image}"

    def run(self, backend, **keywords):
        keywords |= {"backend": backend, "data_range": self.data_range, "channel_axis": -1}
        return run(self.name, self.image, self.size, mode=self.mode, **self.parameters, **keywords)

    @cached_property
    def _deviation(self):
        """The r in kvmf's default width, which leaves extreme outliers out."""
        axes = tuple(range(self.image.ndim - 1, self.windows.ndim - 1))
        offsets = self.windows - np.expand_dims(self.image.astype(np.float64), axes)
        with np.errstate(over="ignore"):
            lengths = np.linalg.norm(offsets.mean(axis=axes) / self.level, axis=-1)
        counted = lengths[lengths <= 64 * 255]
        return float(np.float32(math.sqrt((counted**2).mean()))) if counted.any() else 1.0

    def outcomes(self, place, error):
        """What the formula gives at a pixel, and then what a near-tie would allow."""
        own = dict(self.parameters)
        measure = FILTERS[self.name].measure
        of_measure = ("norm", "acos", "gamma") if measure == "directional" else ("norm", "acos")
        settings = {key: own.pop(key) for key in of_measure if key in own}
        if self.name == "kvmf":
            beta = own.pop("beta", 0.5)
            own.setdefault("h", beta * 512 * math.sqrt(8) / self._deviation)
        pixels = self.windows[place]
        error *= 1 + pixels.size / 256  # longer sums round more often
        if self.name in FLAGGING:
            own = {"counts": self._count_windows(error)[place], "gamma": own.get("gamma", 0.8)}
        window = Window(pixels, measure=measure, level=self.level, error=error, **settings)
        return itertools.islice(window.outcomes(FORMULAS[self.name], **own), MOST_BRANCHES)

    def _is_stored_as(self, point, pixel):
        if point.blur == 0:
            return np.array_equal(point.vector, pixel)
        if self.step:
            limits = np.iinfo(pixel.dtype)
            vector, rounding = np.clip(point.vector, limits.min, limits.max), 0.5
        else:
            vector, rounding = point.vector, np.spacing(np.abs(pixel))
        return bool((np.abs(vector - pixel) <= point.blur + rounding).all())

    def assert_follows_formula(self, result, places, error):
        for place in places:
            if not any(self._is_stored_as(p, result[place]) for p in self.outcomes(place, error)):
                raise AssertionError(
                    f"{self} gives {result[place].tolist()} at {tuple(map(int, place))}, but the "
                    f"formula gives {next(self.outcomes(place, error)).vector.tolist()}, and no "
                    f"near-tie explains it. The window is {self.windows[place].tolist()}"
                )

    def compare(self):
        """Check the fast back ends, and return the share of pixels that differ from the reference.

        A pixel may differ if it is a computed value within a rounding of the reference's, or if
        the formula gives it when some near-tie is decided the other way.
        """
        reference, fast = self.run("reference"), self.run("auto")
        for backend in FAST_BACKENDS[1:]:
            assert self.run(backend).tobytes() == fast.tobytes(), f"{backend} differs in {self}"
        is_double = self.image.dtype == np.float64
        error = DOUBLE_ERROR if is_double else SINGLE_ERROR
        lengths = np.abs(reference.astype(np.float64)).max(axis=-1)
        rounding = 0 if self.name in SELECTING else self.step or error * lengths
        gaps = np.abs(fast.astype(np.float64) - reference).max(axis=-1)
        places = zip(*np.nonzero(~(gaps <= rounding)), strict=True)
        self.assert_follows_formula(fast, places, error)
        return np.mean(gaps > 0)
