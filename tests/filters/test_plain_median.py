"""The median by sorting networks, against SciPy's and the reference.

For a longer search, set VECFILT_TEST_ROUNDS.
"""

import os

import numpy as np
import pytest
from filter_cases import BACKENDS, FAST_BACKENDS, PAD_MODES, every_backend, windows_of
from random_cases import DTYPES
from scipy.ndimage import median_filter

import vecfilt_c

ROUNDS = int(os.environ.get("VECFILT_TEST_ROUNDS", 3))
SIDES = range(1, 32, 2)


def random_samples(rng, shape, dtype):
    """Over the dtype's whole range, or a few of those values, so that windows are full of ties."""
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        image = rng.integers(0, 256, (*shape, dtype.itemsize), np.uint8).view(dtype)[..., 0]
        image = np.where(np.isfinite(image), image, np.finfo(dtype).min)
        image = np.abs(image) if rng.random() < 0.4 else image
    else:
        low, high = max(np.iinfo(dtype).min, -(2**53)), min(np.iinfo(dtype).max, 2**53)
        image = rng.integers(low, high, shape, dtype, endpoint=True)
    return rng.choice(image.ravel()[:4], shape) if rng.random() < 0.2 else image


def by_scipy(image, size, mode="nearest", cval=0):
    """It lacks float16, and mirrors wrongly in an image smaller than the window, so we pad."""
    margins = [(side // 2,) * 2 for side in (*size, 1)]
    keywords = {"constant_values": cval} if mode == "constant" else {}
    padded = np.pad(image, margins, PAD_MODES[mode], **keywords).astype(np.float64)
    inner = tuple(slice(m, m + n) for (m, _), n in zip(margins, image.shape, strict=True))
    return median_filter(padded, (*size, 1))[inner].astype(image.dtype)


def by_sorting(image, size, mode="nearest"):
    windows = windows_of(image, size, mode).reshape(*image.shape[:-1], -1, image.shape[-1])
    return np.sort(windows, axis=-2)[..., windows.shape[-2] // 2, :]


def assert_gives(expected, image, backends=BACKENDS, **keywords):
    functions = [vecfilt_c.marginal_median, *[vecfilt_c.vmf] * (image.shape[-1] == 1)]
    results = [
        f(image, backend=b, channel_axis=-1, **keywords) for f in functions for b in backends
    ]
    np.testing.assert_array_equal(results[0], expected, str(keywords))
    assert len({result.tobytes() for result in results}) == 1, keywords


@pytest.mark.parametrize("mode", PAD_MODES)
@pytest.mark.parametrize("dtype", DTYPES)
def test_random_cases(dtype, mode):
    for seed in range(ROUNDS):
        rng = np.random.default_rng([seed, *f"{dtype} {mode}".encode()])
        side = rng.choice([3, 5, 7])
        size = (1, side, side) if seed % 3 == 0 else (rng.choice([1, 3]), *rng.choice(SIDES[:5], 2))
        columns = rng.integers(260, 330) if seed % 3 == 0 else rng.integers(1, 80)
        shape = rng.integers(1, size[0] + 1), rng.integers(1, 14), columns, rng.choice([1, 1, 2, 3])
        image = random_samples(rng, shape, dtype)
        cval = image.flat[0].item()
        expected = by_scipy(image, size, mode, cval)
        for view in image, np.asfortranarray(image), image.astype(image.dtype.newbyteorder()):
            assert_gives(expected, view, size=size, mode=mode, cval=cval)


@pytest.mark.parametrize("rows", SIDES)
def test_every_network_of_a_plane(rows):
    image = np.random.default_rng(rows).integers(0, 65536, (35, 5, 1), np.uint16)
    for columns in SIDES:
        size = rows, columns
        assert_gives(by_sorting(image, size, "wrap"), image, FAST_BACKENDS, size=size, mode="wrap")


@pytest.mark.parametrize(
    "size", [(5, 5, 5), (31, 1, 1), (31, 1, 31), (3, 31, 11), (11, 3, 31), (29, 7, 5), (9, 11, 9)]
)
def test_the_largest_volumes(size):
    image = np.random.default_rng(0).normal(size=(size[0], 5, 7, 1)).astype(np.float32)
    assert_gives(by_sorting(image, size, "mirror"), image, size=size, mode="mirror")


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4"])
@pytest.mark.parametrize("side", [3, 5, 7])
def test_the_seams_between_pieces_and_bands(dtype, side):
    for shape in (3, 8300, 1), (130, 300, 1), (9, 3, 512):
        image = np.random.default_rng(0).integers(0, 256, shape).astype(dtype)
        image[-1, -1] = np.array(-1).astype(dtype)  # the first sign that a float has
        expected = by_sorting(image, side, "wrap")
        assert_gives(expected, image, FAST_BACKENDS, size=side, mode="wrap")


@every_backend
@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("side", [3, 7])
def test_negative_zero_ranks_below_zero(backend, dtype, side):
    signs = np.random.default_rng(0).choice([-1, 1], (9, 140, 1))
    result = vecfilt_c.vmf((signs * 0.0).astype(dtype), size=side, backend=backend)
    assert np.array_equal(np.signbit(result), by_sorting(signs, side) < 0)


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("side", [3, 5, 9])
def test_a_missing_value_gives_way_to_the_first_middle_one_around_it(dtype, side):
    rng = np.random.default_rng(side)
    image = rng.random((80, 140, 1)).astype(dtype)
    image[40:][rng.random((40, 140, 1)) < 0.02] = np.nan
    image[0, 0], image[20, 45] = np.inf, -np.inf
    is_missing, filled = ~np.isfinite(image), image.copy()
    windows = windows_of(image, side)
    for row, column, _ in np.argwhere(is_missing):
        finite = (window := windows[row, column].ravel())[np.isfinite(window)]
        middle = np.sort(finite)[[(len(finite) - 1) // 2, len(finite) // 2]]
        filled[row, column] = finite[np.isin(finite, middle)][0]
    expected = by_sorting(filled, side)
    assert_gives(expected, image, size=side, nan_policy="fill")
    assert_gives(np.where(is_missing, image, expected), image, size=side)


def test_an_outlier_ties_the_totals_of_a_substitute_on_one_channel_as_on_two():
    image = np.random.default_rng(0).random((9, 9, 1))
    image[4, 4], image[3, 3] = np.nan, 1e30
    with_zeros = np.concatenate([image, np.zeros_like(image)], axis=-1)
    expected = vecfilt_c.marginal_median(with_zeros, size=5, nan_policy="fill")[..., :1]
    assert_gives(expected, image, size=5, nan_policy="fill")
