"""What a speck is, and what it takes."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from speck_oracle import plain_despeckle, random_case

from vecfilt_c import despeckle


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_it_agrees_with_the_plain_version(first):
    changed = 0
    for seed in range(first, first + 50):
        image, keywords = random_case(seed)
        result, replaced = despeckle(image, return_mask=True, **keywords)
        before, expected = np.asarray(image), plain_despeckle(image, **keywords)
        assert result.dtype == image.dtype
        assert_array_equal(np.asarray(result), expected, f"seed {seed}")
        assert_array_equal(np.ma.getmaskarray(result), np.ma.getmaskarray(image))
        assert_array_equal(replaced, ((expected != before) & (before == before)).any(-1))
        changed += replaced.any()
    assert changed > 20


@pytest.mark.parametrize("labels", [True, False])
@pytest.mark.parametrize("area", [1, 3, 7, 8])
def test_the_tallest_speck_goes_wherever_it_stands(area, labels):
    image = np.zeros((70, 200), np.uint8)
    for top in range(48):
        image[top : top + area, 4 * top] = 9
        image[top : top + area + 1, 4 * top + 2] = 5
    for tall in (image, image[::-1], image.T):
        assert_array_equal(despeckle(tall, area=area, labels=labels), tall * (tall == 5))


def test_a_label_takes_the_commonest_beside_it_and_a_tie_the_first():
    image = np.uint8([[3, 3, 3, 3, 3], [3, 3, 1, 2, 2], [2, 2, 2, 2, 2]])
    assert despeckle(image, area=1)[1, 2] == 3
    assert despeckle(image[::-1], area=1)[1, 2] == 2
    image[1, 1] = 2
    assert despeckle(image, area=1)[1, 2] == 2


def test_the_largest_of_nested_specks_counts():
    image = np.full((9, 9), 10.0)
    image[3:6, 3:6], image[4, 4] = 100, 200
    assert despeckle(image, area=8, labels=False, contrast=20)[4, 3:6].tolist() == [100] * 3
    assert (despeckle(image, area=9, labels=False, contrast=20) == 10).all()
    image[4, 4] = 50
    assert (despeckle(image, area=9, labels=False, contrast=20) == 10).all()


def test_a_step_of_just_the_contrast_stays():
    image = np.full((5, 5, 3), (10, 10, 11), np.uint8)
    image[2, 2] = (40, 10, 11)
    assert_array_equal(despeckle(image, labels=False, contrast=10), image)
    assert (despeckle(image, labels=False, contrast=9.9) == (10, 10, 11)).all()


def test_polarity_applies_to_two_labels_and_not_to_three():
    page = np.zeros((40, 40), np.uint8)
    page[20:], page[5, 5], page[30, 5] = 255, 255, 0
    assert despeckle(page, polarity="dark")[[5, 30], 5].tolist() == [255, 255]
    assert despeckle(page, polarity="bright")[[5, 30], 5].tolist() == [0, 0]
    page[-1, -1] = 7
    assert despeckle(page, polarity="dark")[[5, 30], 5].tolist() == [0, 255]


def page_with_grain(sigma, dtype, seed=0):
    rng = np.random.default_rng(seed)
    clean = rng.normal(np.where(np.arange(300) % 60 < 9, 60, 180), sigma, (200, 300))
    hit = np.zeros(clean.shape, bool)
    hit[10::20, 30::60] = hit[11::20, 30::60] = True
    image = np.where(hit, 20, clean)
    return (image if dtype == "f4" else image.round()).astype(dtype), hit


@pytest.mark.parametrize(("sigma", "dtype"), [(0.01, "f4"), (1, "u1"), (3, "u1"), (12, "i2")])
@pytest.mark.parametrize("margin", [0, 150])
def test_grain_stays_by_default(sigma, dtype, margin):
    image, hit = (np.pad(each, margin) for each in page_with_grain(sigma, dtype))
    replaced = despeckle(image, return_mask=True)[1]
    assert replaced[hit].all()
    assert replaced[~hit].sum() <= 6


def test_the_default_contrast_is_about_four_sigmas():
    image = np.random.default_rng(0).normal(0, 1, (300, 300))
    for column, step in ((100, 3.6), (200, 4.4)):
        image[150, column] = image[149:152, column - 1 : column + 2].max() + step
    assert despeckle(image, area=1, return_mask=True)[1][150, [100, 200]].tolist() == [False, True]


def test_a_map_of_forty_classes_is_labels():
    classes = np.random.default_rng(0).permutation(40).reshape(5, 8).repeat(12, 0).repeat(12, 1)
    classes[12::12, 12::12] = 20
    assert_array_equal(despeckle(classes), despeckle(classes, labels=True))
    assert not np.array_equal(despeckle(classes), despeckle(classes, labels=False))


def test_a_smoothed_edge_of_few_values_is_not_labels():
    disc = np.hypot(*np.indices((400, 400)) - 200.0) < 150
    matte = (ndimage.uniform_filter(disc * 16.0, 4)[::4, ::4].round() * 15).astype(np.uint8)
    hit = matte.copy()
    hit[50, 50], hit[3, 3] = 30, 90
    assert 8 < len(np.unique(hit)) <= 17
    assert_array_equal(despeckle(hit), matte)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"area": 0}, ValueError, "area must be at least 1, got 0; use 1"),
        ({"area": 10_001}, ValueError, "area must be at most 10000, got 10001; use less"),
        ({"area": 2.5}, TypeError, "area must be a whole number of pixels, got 2.5; use"),
        ({"area": True}, TypeError, "area must be a whole number"),
        ({"polarity": "black"}, ValueError, "polarity must be one of 'both', 'bright', 'dark'"),
        ({"connectivity": 2}, ValueError, "connectivity must be 4 or 8, got 2; use 8"),
        ({"labels": "yes"}, ValueError, "labels must be True, False or 'auto', got 'yes'"),
        ({"contrast": -1}, ValueError, "contrast must be at least 0, got -1"),
        ({"contrast": np.nan}, ValueError, "contrast must be finite"),
    ],
)
def test_a_bad_keyword_is_refused(keywords, error, message):
    with pytest.raises(error, match=message):
        despeckle(np.zeros((4, 4)), **keywords)


def test_the_largest_area_works():
    image = np.zeros((120, 240), np.uint8)
    image[5:105, 5:105] = image[5:105, 110:210] = image[105, 110] = 200
    for labels in (True, False):
        result = despeckle(image, area=10_000, polarity="bright", labels=labels)
        assert_array_equal(result, image * (np.arange(240) >= 110))
