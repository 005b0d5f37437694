"""Screening in single precision must give the bytes of the precision that the samples need."""

import numpy as np
import pytest
from filter_cases import FAST_BACKENDS, photograph, tied_images

import vecfilt_c

pytestmark = pytest.mark.parametrize("backend", FAST_BACKENDS)
SHAPE = (170, 450, 3)  # more than one tile each way


def assert_same_as_unscreened(image, backend, **keywords):
    # With equal weights this is the median, but it is never screened.
    expected = vecfilt_c.wvmf(image, weights=np.ones((3, 3)), backend=backend, **keywords)
    assert vecfilt_c.vmf(image, backend=backend, **keywords).tobytes() == expected.tobytes()


def photo():
    return np.tile(photograph(), (3, 3, 1))[: SHAPE[0], : SHAPE[1]]


@pytest.mark.parametrize("dtype", ["f2", "f8", ">f8", "i1", "i4", ">i4", "u4", "i8", "u8"])
@pytest.mark.parametrize("mode", ["nearest", "wrap", "constant"])
def test_each_dtype_border_and_layout(backend, dtype, mode):
    image = (photo() / 255 if "f" in dtype else photo() // 2).astype(dtype)
    for view in image, image[::-1, ::-1, ::-1], np.asfortranarray(image):
        assert_same_as_unscreened(view, backend, mode=mode)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("scale", [1e-43, 1e-36, 1e-18, 1e-7, 1e13, 1e18, 1e35])
def test_any_magnitude(backend, dtype, scale):
    assert_same_as_unscreened((photo() * scale).astype(dtype), backend)


@pytest.mark.parametrize("offset", [0, 10, 1e3, 1e5, 1e9])
@pytest.mark.parametrize("jitter", [0, 1e-13, 1e-9, 1e-7, 1e-5, 1e-3])
def test_differences_that_single_precision_loses(backend, offset, jitter):
    rng = np.random.default_rng(0)
    image = np.tile(rng.uniform(0, 255, (SHAPE[0], 1, 3)), (1, SHAPE[1], 1))
    image += rng.uniform(0, 50, SHAPE)
    # Near ties in so few columns that screening goes on.
    for start, tied in zip(range(0, 450, 80), tied_images(SHAPE[0], 5).values(), strict=False):
        image[:, start : start + 5] = tied
    assert_same_as_unscreened(offset + image + jitter * rng.standard_normal(SHAPE), backend)


@pytest.mark.parametrize("stranger", [np.nan, np.inf, -1e300, 3e38, 1e19, 1e12, 1e-300, -0.0])
@pytest.mark.parametrize("row", [0, 30, 143])
@pytest.mark.parametrize("policy", ["keep", "fill"])
def test_a_missing_or_extreme_sample(backend, stranger, row, policy):
    image = photo() / 255
    image[row : row + 6, 40:60] = 0
    image[row : row + 2, 45:47] = image[row, 200, 1] = stranger
    assert_same_as_unscreened(image, backend, nan_policy=policy)


def test_a_missing_sample_can_still_raise(backend):
    image = photo() / 255
    image[100, 100, 0] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        vecfilt_c.vmf(image, nan_policy="raise", backend=backend)
