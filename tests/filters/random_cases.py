"""Seeded cases in which everything varies at once: picture, type, window and parameters."""

import math

import numpy as np
from filter_cases import (
    PAD_MODES,
    converted,
    fits,
    other_values,
    photograph,
    synthetic_images,
    textured,
    uses_angles,
)
from harness import Case

from vecfilt_c import FILTERS

DTYPES = [
    *(f"{sign}int{bits}" for bits in (8, 16, 32, 64) for sign in ("u", "")),
    *("float16", "float32", "float64"),
]
SIZES = [3, 1, 5, 7, (1, 3), (5, 1), (3, 7), (3, 3, 3), (5, 1, 1)]
LARGE_SIZES = [9, 11, 15, 21, 31, (1, 31), (31, 1), (13, 5), (3, 5, 5), (7, 3, 9), (31, 1, 3)]
# The widths of vectors, strips and tiles. Each is tried with a few columns more and fewer.
EDGES = [4, 8, 16, 32, 64, 128, 192, 256, 384, 1024]
# The reference takes about n * n * channels steps for a pixel.
MOST_STEPS = 2e6


def extreme_values(name):
    """For each of the filter's parameters, values at the ends of what is allowed."""
    ends = [1e-30, 1e-4, 1e6, 1e30]
    of_measures = {"norm": [1.0001, 1.9999, 50, 1e9], "gamma": [1e-9, 0.999999]}
    of_filters = {
        "fvmf fovmf": {"gamma": [1e-9, 0.01, 5], "beta": ends},
        "fvdf fovdf": {"gamma": ends},
        "vmrhf fvmrhf fvdrhf fddrhf": {
            "alpha": [(0, 0, 0), (1e3, -1e3, 0)],
            "beta": [(1e-3, 0), (1, 1e6), (1e30, 1e30)],
        },
        "fvmrhf fvdrhf fddrhf": {"smoothing": [1e-9, 0.01, 5]},
        "kvmf": {"h": ends, "beta": ends},
        "mcwvmf": {"weight": [1e-30, 0.999]},
        "acwvmf acwvdf acwddf pgf fpgf avmf abvdf fmvmf fastamf fapgf": {
            "threshold": [*ends, 1e300]
        },
        "svmf_mean sbvdf_mean sddf_mean svmf_rank sbvdf_rank sddf_rank": {"lam": ends},
        "amnfe amnfg": {"k": [1e-30, 10, 100]},
        "ffnrf": {"k": ends, "alpha": ends},
        "fapgf": {"gamma": ends},
        "rlsf": {"sigma": ends},
    }
    values = {key: of_measures[key] for key in FILTERS[name].defaults if key in of_measures}
    for names, own in of_filters.items():
        if name in names.split():
            values |= own
    return values


class Draw:
    def __init__(self, name, seed):
        self.name, self.seed = name, seed
        self.rng = np.random.default_rng([seed, *name.encode()])

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def chance(self, probability):
        return self.rng.random() < probability

    def size(self):
        sizes = LARGE_SIZES if self.chance(0.1) else [3, 3, 3, 3, 5, *SIZES]
        return self.pick([size for size in sizes if fits(self.name, size)])

    def picture(self, size):
        """An 8-bit image, or video, small enough for the reference."""
        channels = self.pick([3, 3, 3, 3, 4, 2, 1, self.rng.integers(5, 41)])
        channels = max(channels, 1 + uses_angles(self.name))
        count = size**2 if np.size(size) == 1 else math.prod(size)
        frames = self.rng.integers(1, 5) if np.size(size) == 3 else 1
        pixels = max(4, int(MOST_STEPS / (count * max(count, 30) * channels * frames)))
        columns = min(self.pick(EDGES) + self.rng.integers(-3, 4), pixels // 2)
        rows = self.rng.integers(1, min(pixels // columns, self.pick([4, 12, 120])) + 1)
        if self.chance(0.4):
            image = textured((frames * rows, columns, channels), self.seed)
        else:
            if self.chance(0.5):
                image = self.pick([*synthetic_images(frames * rows, columns, self.seed).values()])
            else:
                image = np.roll(photograph(), self.rng.integers(0, 512, 2), (0, 1))
            for axis, length in enumerate([frames * rows, columns, channels]):
                image = image.take(range(length), axis, mode="wrap")
        return image.reshape(frames, rows, columns, channels) if np.size(size) == 3 else image

    def samples(self, image):
        """The picture in some dtype, at some scale, and perhaps with extreme outliers."""
        image, data_range = converted(image, self.pick(["uint8"] * 4 + ["float32"] * 4 + DTYPES))
        if image.dtype not in (np.float32, np.float64):
            return image, data_range
        far = 1e30 if image.dtype == np.float32 else 1e148
        scale = self.pick([1, 1, 1, 1, 255, 1e-3, 1e-9, 1e12, far, 1 / far])
        image = (image + self.pick([0, 0, 0, -0.5, -1, 100])) * scale
        if self.chance(0.3):
            is_wild = self.rng.random(image.shape) < self.pick([0.002, 0.05])
            # The squares of all the samples in a window have to fit the range of a double.
            sizes = np.clip([far, 1 / far, 1e6 * scale, 1e-6 * scale], scale / 1e100, scale * 1e100)
            image[is_wild] = self.pick([1, -1]) * self.pick(sizes)
        return image, self.pick([scale, scale, scale, scale / 16, scale * 1e4])

    def parameters(self, size):
        values = extreme_values(self.name) if self.chance(0.2) else other_values(self.name, size)
        share = self.pick([0, 0.4, 0.8])
        return {key: self.pick(values[key]) for key in values if self.chance(share)}


def random_case(name, seed):
    draw = Draw(name, seed)
    size = draw.size()
    image, data_range = draw.samples(draw.picture(size))
    return Case(name, image, data_range, size, draw.pick([*PAD_MODES]), **draw.parameters(size))
