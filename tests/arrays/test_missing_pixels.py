import numpy as np
import pytest
from array_helpers import NAMES, assert_same, photo, run, with_holes

import vecfilt_c


def holed_photo(dtype):
    image = with_holes((photo(20, 24) / 255).astype(dtype), 0.02)
    image[5, 5, 0], image[0, 0, 2] = np.inf, -np.inf
    return image


def with_stand_ins(image):
    filled = image.copy()
    padded = np.pad(image, ((1, 1), (1, 1), (0, 0)), "edge").astype(float)
    for row, column in np.argwhere(~np.isfinite(image).all(axis=-1)):
        window = padded[row : row + 3, column : column + 3].reshape(9, -1)
        finite = window[np.isfinite(window).all(axis=-1)]
        totals = np.linalg.norm(finite[:, None] - finite, axis=-1).sum(axis=1)
        filled[row, column] = finite[totals.argmin()]
    return filled


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("name", NAMES)
def test_a_stand_in_takes_the_place_of_a_missing_pixel(name, dtype):
    image = holed_photo(dtype)
    fixed = {"h": 30} if name == "kvmf" else {}
    expected = run(name, with_stand_ins(image), **fixed)
    assert_same(run(name, image, nan_policy="fill", **fixed), expected)
    missing = ~np.isfinite(image).all(axis=-1)
    expected[missing] = image[missing]
    assert_same(run(name, image, **fixed), expected)


@pytest.mark.parametrize("name", NAMES)
def test_a_wide_hole_never_spreads(name):
    image = np.float32(photo(20, 24) / 255)
    image[4:12, 6:15] = np.nan
    assert_same(np.isnan(run(name, image)), np.isnan(image))
    core = np.zeros(image.shape, bool)
    core[5:11, 7:14] = True
    assert_same(np.isnan(run(name, image, nan_policy="fill")), core)


def test_the_mask_marks_filled_pixels_and_not_kept_ones():
    image = holed_photo("f4")
    missing = ~np.isfinite(image).all(axis=-1)
    assert not vecfilt_c.pgf(image, return_mask=True)[1][missing].any()
    assert vecfilt_c.pgf(image, nan_policy="fill", return_mask=True)[1][missing].all()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_refusal_leaves_out_untouched(bad):
    image = np.full((400, 300, 3), 0.5, np.float32)
    assert_same(vecfilt_c.vmf(image, nan_policy="raise"), image)
    image[-1, -1, -1] = bad
    out = np.zeros_like(image)
    with pytest.raises(ValueError, match="nan_policy is 'raise'"):
        vecfilt_c.vmf(image, nan_policy="raise", out=out)
    assert not out.any()
