"""What diagnose tells, and when denoise raises a doubt."""

import re
import warnings

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import vecfilt_c
from training.held_out.sensor_frames import BAYER, DEFECTS, X_TRANS, clean_frame, damage, profile
from vecfilt_c import DenoiseWarning, denoise, diagnose


@pytest.fixture(scope="module")
def frame():
    return damage(clean_frame(1, "stars", shape=(280, 300), width=2.5), 1, DEFECTS, 8)


def stars_of(width):
    """A field of them, and where they are."""
    rng, (rows, columns) = np.random.default_rng(0), np.indices((200, 200))
    centres = np.mgrid[10:200:15, 10:200:15].reshape(2, -1).T
    light = sum(
        10 ** rng.uniform(2.5, 4) * profile((rows - y) ** 2 + (columns - x) ** 2, width)
        for y, x in centres + rng.uniform(-0.5, 0.5, centres.shape)
    )
    return rng.poisson(400 + light), tuple(centres.T)


@pytest.fixture(scope="module")
def sharp_stars():
    return stars_of(0.7)


def doubts_of(image, **keywords):
    with warnings.catch_warnings(record=True, action="always") as caught:
        np.asarray(denoise(image, **keywords))
    return caught


def test_the_chances_are_calibrated(frame):
    before = frame.damaged.copy()
    chances = diagnose(frame.damaged).probability
    assert_array_equal(frame.damaged, before)
    assert (chances.dtype, chances.shape) == (np.float32, before.shape)
    error = abs(frame.damaged.astype(float) - frame.clean)
    assert (error > 0)[chances >= 0.9].mean() > 0.9
    assert (chances > 0.5)[error > 10 * frame.sigma].mean() > 0.8
    assert chances[error == 0].mean() < 1e-3


def test_the_diagnosis_tells_what_a_higher_sensitivity_would_find(frame):
    image = frame.damaged.astype(float)
    told = re.search(r"would find (\d+) more at 2 and (\d+) more at 4", str(diagnose(image)))
    usual, *bolder = ((denoise(image, sensitivity=s) != image).sum() for s in (1, 2, 4))
    assert [*map(int, told.groups())] == pytest.approx([n - usual for n in bolder], abs=2)
    assert "sensitivity" not in str(diagnose(image, sensitivity=4))
    assert "sensitivity" not in str(diagnose(np.ones((50, 50))))


def test_sensitivity_moves_one_threshold_on_the_chances(frame):
    image = frame.damaged.astype(float)
    chances, thresholds = diagnose(image).probability, []
    for sensitivity in (0.3, 1, 3):
        replaced = denoise(image, sensitivity=sensitivity, return_mask=True)[1]
        thresholds.append(chances[replaced].min())
        # A repair may give the value that was there.
        assert replaced[chances >= thresholds[-1]].mean() > 0.99
    assert thresholds[0] > thresholds[1] > thresholds[2]


def test_polarity_leaves_the_other_side_at_zero(frame):
    both, bright, dark = (
        diagnose(frame.damaged, polarity=x).probability for x in ("both", "bright", "dark")
    )
    assert_array_equal(bright + dark, both)
    assert bright.max() > 0.9 < dark.max()


def test_dense_impulses_have_chances_too(photo, noisy):
    found = diagnose(noisy)
    assert (noisy != photo)[found.probability >= 0.9].mean() > 0.97
    assert (found.probability > 0.5)[noisy != photo].mean() > 0.9
    assert re.search(r"(9\.\d|10|11)% impulses", str(found))


def test_the_same_chances_on_every_back_end(frame):
    expected = diagnose(frame.damaged, threads=1).probability
    for backend in vecfilt_c.backends():
        assert_array_equal(diagnose(frame.damaged, backend=backend).probability, expected)


def test_the_noise_is_each_channels_sigma():
    sigmas = [2, 5, 10, 20, 40]
    image = np.random.default_rng(0).normal(1000, sigmas, (150, 150, 5))
    padded = np.pad(image, [(60, 0), (0, 200), (0, 0)])
    for each in (image, padded):
        assert diagnose(each).noise == pytest.approx(sigmas, rel=0.1)
    assert diagnose(np.ones((20, 20))).noise == (0,)


@pytest.mark.parametrize("pattern", [BAYER, X_TRANS])
def test_the_mosaic_can_be_passed_on(pattern):
    image = damage(clean_frame(1, "chart", cfa=pattern), 1, ["hot"]).damaged
    found = diagnose(image)
    assert found.cfa.shape == pattern.shape
    assert_array_equal(denoise(image, cfa=found.cfa), denoise(image))
    assert diagnose(image, cfa=None).cfa is None


def test_every_kind_of_image(noisy):
    expected = diagnose(noisy).probability
    first, second = diagnose(np.moveaxis([noisy[::-1], noisy], -1, 1), channel_axis=1)
    assert_array_equal(np.moveaxis(second.probability, 0, -1), expected)
    assert not np.array_equal(first.probability, second.probability)
    with_alpha = diagnose(Image.fromarray(noisy).convert("RGBA")).probability
    assert_array_equal(with_alpha, np.pad(expected, [(0, 0), (0, 0), (0, 1)]))
    masked = np.ma.masked_array(noisy, np.arange(noisy.size).reshape(noisy.shape) % 97 == 0)
    assert not diagnose(masked).probability[masked.mask].any()
    assert diagnose(noisy[0, :, 0]).probability.shape == (300,)


def test_refusals():
    with pytest.raises(TypeError, match="Dask array; pass a frame or a crop"):
        diagnose(da.zeros((9, 9)))
    with pytest.raises(ValueError, match="image is empty"):
        diagnose(np.zeros((0, 9)))
    with pytest.raises(ValueError, match="sensitivity must be positive"):
        diagnose(np.zeros((9, 9)), sensitivity=0)


def test_an_ordinary_image_raises_no_doubt(frame, photo, noisy):
    for image in (frame.damaged, frame.clean, photo, noisy):
        assert not doubts_of(image)
        assert diagnose(image).doubts == ()


def test_stars_a_pixel_wide_stay():
    image, centres = stars_of(1)
    assert (denoise(image) == image)[centres].mean() > 0.9


def test_stars_as_sharp_as_defects_raise_one_doubt_with_the_remedy(sharp_stars):
    image = sharp_stars[0]
    (doubt,) = doubts_of(image)
    assert (doubt.category, doubt.filename) == (DenoiseWarning, __file__)
    assert "find_defects" in str(doubt.message)
    found = diagnose(image)
    assert found.doubts == (str(doubt.message),)
    assert found.doubts[0] in str(found)
    assert not doubts_of(image, mask=image > 5000)


def test_a_batch_and_a_dask_array_raise_it_too(sharp_stars):
    image = sharp_stars[0]
    (doubt,) = doubts_of(np.stack([image * 0, image, image]), channel_axis=None)
    assert "in 2 of 3 images, first at index 1" in str(doubt.message)
    (doubt,) = doubts_of(da.from_array(image, 100))
    assert doubt.category is DenoiseWarning
