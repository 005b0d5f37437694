"""Changes to an image that must not change what denoise does to it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from training.held_out.sensor_frames import DEFECTS, clean_frame, damage, profile
from vecfilt_c import denoise, noise
from vecfilt_c.metrics import psnr


def changes(image):
    return abs(denoise(image) - image.astype(float)) > 0.5


@pytest.fixture(scope="module")
def frame():
    return damage(clean_frame(2, "stars", width=2.2), 2, DEFECTS, 8).damaged


@pytest.mark.parametrize("dtype", [np.int16, np.uint32, np.float32, np.float64])
def test_the_dtype(noisy, dtype):
    sky = np.random.default_rng(0).poisson(20, (99, 99)).astype(np.uint8)
    sky[5::9, 5::11] = 200
    for image in (noisy, sky):
        assert (changes(image.astype(dtype)) != changes(image)).mean() < 1e-4


@pytest.mark.parametrize(("gain", "offset"), [(1.45, 0), (1 / 300, 0.5), (7, -3e4)])
def test_gain_and_offset(frame, noisy, gain, offset):
    for image in (frame.astype(float), noisy.astype(float)):
        expected = denoise(image)
        got = (denoise(image * gain + offset) - offset) / gain
        assert (abs(got - expected) > 0.5).sum() < 0.02 * (expected != image).sum()


@pytest.mark.parametrize("shade", [0, 128, 255])
def test_a_flat_margin_around_a_photograph(photo, shade):
    noisy = noise.salt_and_pepper(photo, 0.3, rng=0)
    framed = np.pad(noisy, [(20, 70), (37, 9), (0, 0)], constant_values=shade)
    assert psnr(photo, denoise(framed)[20:-70, 37:-9]) > psnr(photo, denoise(noisy)) - 0.5


@pytest.mark.parametrize("shade", [0, 65535])
def test_a_flat_margin_around_a_frame(frame, shade):
    framed = changes(np.pad(frame, 90, constant_values=shade))
    assert framed.sum() == framed[90:-90, 90:-90].sum()
    assert (framed[90:-90, 90:-90] != changes(frame)).sum() < 0.1 * changes(frame).sum()


def test_sparse_photons_stay_at_any_gain():
    counts = np.random.default_rng(0).poisson(0.03, (200, 200))
    for image in (counts, 16 * counts, counts / 7):
        assert (denoise(image) == image)[counts > 0].mean() > 0.99


def test_counts_coarser_than_the_noise_stay_after_a_flat_field():
    rng = np.random.default_rng(0)
    counts = rng.normal(500, 0.5, (200, 200)).round()
    image = (counts - rng.normal(498, 0.03, counts.shape)) / rng.normal(1, 0.01, counts.shape)
    assert (denoise(image) == image).mean() > 0.99


@pytest.mark.parametrize("white", [4095, 16383, 65535])
def test_stars_stay_at_any_clipping_level(white):
    rng, (rows, columns) = np.random.default_rng(0), np.indices((128, 128))
    centres = np.mgrid[12:128:20, 12:128:20].reshape(2, -1).T + rng.uniform(-0.5, 0.5, (36, 2))
    light = sum(3e4 * profile((rows - y) ** 2 + (columns - x) ** 2, 1.9) for y, x in centres)
    image = rng.poisson(500 + light).clip(max=white)
    assert_array_equal(denoise(image)[light > 500], image[light > 500])


def test_a_flip_or_a_turn(frame):
    expected = changes(frame)
    for turn in (np.flipud, np.fliplr, np.transpose):
        assert (turn(changes(turn(frame))) != expected).sum() < 0.1 * expected.sum()


def test_coarse_counts_in_colour_are_no_jpeg_and_no_impulses():
    rng, shape = np.random.default_rng(0), (200, 200, 3)
    counts = rng.normal(500, 0.5, shape).round()
    calibrated = (counts - rng.normal(498, 0.03, shape)) / rng.normal(1, 0.005, shape)
    for image in (calibrated, rng.poisson(0.5, shape), rng.poisson(3, shape)):
        assert (denoise(image) == image).mean() > 0.99
