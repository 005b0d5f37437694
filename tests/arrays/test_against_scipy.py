"""On one channel the vector median is the ordinary one."""

import numpy as np
import pytest
from array_helpers import DTYPES, MODES, assert_same, random_image
from scipy import ndimage

import vecfilt_c

PADDING = {"nearest": "edge", "reflect": "symmetric", "mirror": "reflect"}


def scipy_median(image, size, mode, cval=0):
    # SciPy has no float16, and doubles hold every value used here.
    median = ndimage.median_filter(image.astype(float), size, mode=mode, cval=cval)
    return median.astype(image.dtype)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("dtype", DTYPES)
def test_every_dtype_mode_and_window(dtype, mode):
    image, volume = random_image((19, 37), dtype), random_image((6, 9, 21), dtype)
    for size in (1, 3, 5, 7, (1, 9), (5, 1), (3, 11)):
        result = vecfilt_c.vmf(image, size=size, mode=mode, cval=1)
        assert_same(result, scipy_median(image, size, mode, 1))
    for size in ((3, 3, 3), (5, 1, 1), (3, 5, 1), (1, 3, 5)):
        result = vecfilt_c.vmf(volume, size=size, mode=mode, cval=1, channel_axis=None)
        assert_same(result, scipy_median(volume, size, mode, 1))


@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f4", "f8"])
@pytest.mark.parametrize("size", [(15, 15), (31, 31), (9, 9, 11)])
def test_the_largest_windows(dtype, size):
    image = random_image((32, 33) if len(size) == 2 else (9, 10, 12), dtype)
    result = vecfilt_c.vmf(image, size=size, mode="reflect", channel_axis=None)
    assert_same(result, scipy_median(image, size, "reflect"))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("shape", [(1, 1), (1, 12), (12, 1), (2, 2), (2, 3), (4, 5)])
def test_images_smaller_than_the_window(shape, mode):
    image = random_image(shape)
    for size in (3, 11):
        windows = np.lib.stride_tricks.sliding_window_view(
            np.pad(image, size // 2, PADDING.get(mode, mode)), (size, size)
        )
        expected = np.median(windows, axis=(2, 3)).astype(np.uint8)
        assert_same(vecfilt_c.vmf(image, size=size, mode=mode), expected)


@pytest.mark.parametrize("backend", vecfilt_c.backends())
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_floats_that_span_many_magnitudes(dtype, backend):
    rng = np.random.default_rng(0)
    image = (rng.normal(size=(24, 40)) * 10.0 ** rng.integers(-12, 12, (24, 40))).astype(dtype)
    assert_same(vecfilt_c.vmf(image, backend=backend), scipy_median(image, 3, "nearest"))


def test_integers_up_to_the_limit_keep_their_last_bit():
    for image in (2**53 - random_image((9, 20)).astype("u8"), random_image((9, 20)) - 2.0**53):
        image = image.astype("i8")
        assert_same(vecfilt_c.vmf(image), scipy_median(image, 3, "nearest"))
