"""Images and shortcuts for the tests of the array layer."""

import subprocess
import sys
import textwrap
from functools import cache

import numpy as np
from skimage import data

import vecfilt_c

MODES = ("nearest", "reflect", "mirror", "wrap", "constant")
DTYPES = ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8")
NAMES = tuple(vecfilt_c.FILTERS)


def run(name, image, **keywords):
    """Apply any filter, at 3x3 unless told, making up weights for the three that need them."""
    size = keywords.setdefault("size", 3)
    if name in ("wvmf", "wvdf", "wddf"):
        shape = size if isinstance(size, tuple) else (size, size)
        keywords["weights"] = 1 + np.arange(np.prod(shape)).reshape(shape) % 3
    return vecfilt_c.apply(name, image, **keywords)


@cache
def _astronaut():
    return data.astronaut()


def photo(rows=48, columns=56):
    """A crop of a photograph, with impulses in a tenth of its pixels."""
    return vecfilt_c.noise.correlated(_astronaut()[70:, 170:][:rows, :columns], 0.1, rng=0)


def random_image(shape, dtype="u1", seed=0):
    rng, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind == "f":
        return rng.random(shape).astype(dtype)
    low, high = max(np.iinfo(dtype).min, -(2**40)), min(np.iinfo(dtype).max, 2**40)
    return rng.integers(low, high, shape, endpoint=True).astype(dtype)


def with_holes(image, share=0.1):
    """A float copy with NaN in some samples."""
    holed = image.astype(image.dtype if image.dtype.kind == "f" else np.float32)
    holed[np.random.default_rng(1).random(image.shape) < share] = np.nan
    return holed


def assert_same(actual, expected):
    np.testing.assert_array_equal(actual, expected, strict=True)


def share_differing(first, second, tolerance):
    """The share of pixels in which some channel differs by more than `tolerance`."""
    difference = np.abs(np.asarray(first, float) - second)
    return (~(difference <= tolerance)).any(axis=-1).mean()


def run_python(script):
    """Run a script in a fresh interpreter, and return what it prints."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
