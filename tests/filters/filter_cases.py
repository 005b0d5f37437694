"""The filters, parameters and images that the tests in this folder draw on."""

import math
from functools import cache

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import vecfilt_c
from vecfilt_c import FILTERS

BACKENDS = vecfilt_c.backends()
FAST_BACKENDS = BACKENDS[:-1]
PAD_MODES = {
    "nearest": "edge",
    "reflect": "symmetric",
    "mirror": "reflect",
    "wrap": "wrap",
    "constant": "constant",
}
RATIONAL = {"vmrhf", "fvmrhf", "fvdrhf", "fddrhf"}
WEIGHTED = {"wvmf", "wvdf", "wddf"}
SWITCHING = {name for name, info in FILTERS.items() if info.switches}
FLAGGING = {"fastamf", "fapgf"}  # they switch to a mean, and read beyond one window
SELECTING = (
    (SWITCHING - FLAGGING) | WEIGHTED | {"vmf", "bvdf", "ddf", "cbrf", "cwvmf", "cwvdf", "cwddf"}
)

every_filter = pytest.mark.parametrize("name", FILTERS)
every_backend = pytest.mark.parametrize("backend", BACKENDS)


def uses_angles(name):
    return FILTERS[name].measure != "distance"


def window_shape(size):
    return (size, size) if isinstance(size, int) else size


def windows_of(image, size, mode="nearest", outside=0):
    """The window of each pixel, with channels last."""
    shape = window_shape(size)
    keywords = {"constant_values": outside} if mode == "constant" else {}
    padded = np.pad(image, [(side // 2,) * 2 for side in (*shape, 1)], PAD_MODES[mode], **keywords)
    return np.moveaxis(sliding_window_view(padded, shape, range(len(shape))), len(shape), -1)


def required(name, size=3):
    """The keywords without which a filter does not run in a window of this size."""
    shape = window_shape(size)
    count = math.prod(shape)
    if name in WEIGHTED:
        return {"weights": np.resize([1, 2, 0, 3, 1.5, 1, 0.25], shape)}
    if name == "fpgf" and count == 3:
        return {"peers": 2}
    return {}


def fits(name, size):
    """Whether the filter is defined in a window of this size."""
    shape = window_shape(size)
    if name in RATIONAL:
        return len(shape) == 2 and shape[0] == shape[1]
    if name == "rlsf":
        return len(shape) == 2 and min(shape) >= 3
    if name.startswith("acw"):
        return math.prod(shape) >= 5
    needs_neighbours = name.endswith(("pgf", "_rank", "vsdromf", "fmvmf", "ffnrf", "fastamf"))
    return math.prod(shape) > 1 or not needs_neighbours


def run(name, image, size=3, **keywords):
    return vecfilt_c.apply(name, image, size=size, **required(name, size) | keywords)


def other_values(name, size=3):
    """For each of the filter's parameters, values off its default that suit the window."""
    shape = window_shape(size)
    n = math.prod(shape)
    centre = (n + 1) // 2
    ring = np.arange(n).reshape(shape) != n // 2
    of_measures = {"norm": [1, math.inf, 3.5], "acos": ["exact"], "gamma": [0, 0.3, 1]}
    of_filters = {
        "atvmf": {"alpha": [0, min(1, n - 1), n - 1]},
        "gvdf avmf abvdf": {"k": [1, min(2, n), n]},
        "fvmf fovmf": {"gamma": [0.1, 1, 2], "beta": [0.05, 30]},
        "fvdf fovdf": {"gamma": [0.2, 6]},
        "vmrhf fvmrhf fvdrhf fddrhf": {"alpha": [(3, -1, -2)], "beta": [(0.5, 0), (1, 0.25)]},
        "fvmrhf fvdrhf fddrhf": {"smoothing": [0.3, 2]},
        "kvmf": {"kernel": ["gaussian", "cauchy", "epanechnikov"], "h": [4, 200], "beta": [3]},
        "wvmf wvdf wddf": {"weights": [ring | (n == 1), np.resize([1e30, 0, 0, 3e29], shape)]},
        "cwvmf cwvdf cwddf": {"k": [1, min(2, centre), centre]},
        "mcwvmf": {"weight": [0, 0.8, 1]},
        "acwvmf acwvdf acwddf": {"lam": [1, centre - 2]},
        "acwvmf acwddf pgf fpgf avmf fmvmf fastamf fapgf": {"threshold": [0, 20, 300, math.inf]},
        "acwvdf abvdf": {"threshold": [0, 0.03, 1, math.inf]},
        "pgf fpgf fapgf": {"peers": [1, n // 2, n - 1]},
        "svmf_mean sbvdf_mean sddf_mean svmf_rank sbvdf_rank sddf_rank": {"lam": [0, 1.5, 20]},
        "vsdromf": {"thresholds": [np.resize([60, 5, 200, math.inf], n // 2)]},
        "amnfe amnfg": {"k": [0, 2]},
        "ffnrf": {"k": [10, 5000], "alpha": [1, 12]},
        "fastamf": {"nearest": [1, n // 2, n - 1]},
        "fapgf": {"gamma": [0, 2, 7]},
        "rlsf": {"nearest": [1, 9], "sigma": [3, 400]},
    }
    values = {key: of_measures[key] for key in FILTERS[name].defaults if key in of_measures}
    for names, own in of_filters.items():
        if name in names.split():
            values |= own
    return values


def other_parameters(name):
    """Settings for a 3x3 window that each move one parameter off its default."""
    return [{key: value} for key, values in other_values(name).items() for value in values]


@cache
def photograph(name="astronaut"):
    """A photograph that scikit-image ships, with 10% correlated noise."""
    clean = getattr(pytest.importorskip("skimage.data"), name)()
    noisy = vecfilt_c.noise.correlated(clean, 0.1, rng=0)
    noisy.flags.writeable = False
    return noisy


def textured(shape, seed=0):
    """An 8-bit image of gentle grain with impulses, in which switches go both ways."""
    rng = np.random.default_rng(seed)
    grain = rng.integers(40, 200, shape[-1]) + rng.integers(-20, 21, shape)
    is_hit = rng.random((*shape[:-1], 1)) < 0.2
    return np.where(is_hit, rng.integers(0, 256, shape), grain).astype(np.uint8)


def tied_images(rows, columns, seed=0):
    """Images whose windows are full of exact ties."""
    rng = np.random.default_rng([seed, 1])

    def scattered(*colours):
        return np.array(colours, np.uint8)[rng.integers(0, len(colours), (rows, columns))]

    return {
        "flat": scattered((200, 120, 40)),
        "black": scattered((0, 0, 0)),
        "two colours": scattered((200, 120, 40), (30, 90, 250)),
        "black and white": scattered((0, 0, 0), (255, 255, 255)),
        "grey": scattered(*[(value,) * 3 for value in range(0, 256, 5)]),
    }


def synthetic_images(rows, columns, seed=0):
    rng = np.random.default_rng([seed, 2])
    shape = rows, columns, 3
    return tied_images(rows, columns, seed) | {
        "random": rng.integers(0, 256, shape, np.uint8),
        "textured": textured(shape, seed),
        "nearly black": rng.integers(0, 3, shape, np.uint8),
        "saturated": 255 * rng.integers(0, 2, shape, np.uint8),
        "one pixel": textured((1, 1, 3)),
        "one row": textured((1, 5, 3)),
        "one column": textured((4, 1, 3)),
        "two by two": textured((2, 2, 3)),
    }


def converted(image, dtype):
    """Spread an 8-bit image over another dtype, signed if that is, and give its data_range."""
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return (image / 255).astype(dtype), 1
    step = 257 if dtype.itemsize > 1 else 1
    offset = 128 * step - step // 2 if dtype.kind == "i" else 0
    return (image.astype(np.int64) * step - offset).astype(dtype), 255 * step
