"""Black, white, grey and maximum-contrast windows give no NaN, no overflow and no black blot."""

import itertools

import numpy as np
import pytest
from filter_cases import (
    BACKENDS,
    RATIONAL,
    SELECTING,
    converted,
    every_filter,
    other_parameters,
    run,
)

from vecfilt_c import FILTERS

BLACK, GREY, WHITE, ORANGE = (0, 0, 0), (128, 128, 128), (255, 255, 255), (200, 120, 40)
# These may leave the range of their window: they rescale a colour, or add a correction to it.
EXTRAPOLATING = RATIONAL | {"hdf", "ahdf"}


def every_window_of(first, second):
    """The 512 windows of two colours, side by side."""
    choices = np.array(list(itertools.product((0, 1), repeat=9))).reshape(-1, 3, 3)
    return np.array([first, second], np.uint8)[np.hstack(choices)]


CONTRASTS = np.vstack(
    [
        every_window_of(*pair)
        for pair in [
            (BLACK, WHITE),
            (GREY, WHITE),
            (BLACK, (0, 0, 1)),
            ((255, 0, 0), (0, 255, 255)),
        ]
    ]
)


def at_window_centres(image):
    return image[1::3, 1::3].astype(np.float64)


def assert_stays_in_range(name, image, data_range, **keywords):
    result = at_window_centres(run(name, image, data_range=data_range, **keywords))
    windows = image.reshape(len(result), 3, -1, 3, 3).astype(np.float64)
    low, high = windows.min(axis=(1, 3)), windows.max(axis=(1, 3))
    assert np.isfinite(result).all()
    if name not in EXTRAPOLATING:
        rounding = 1e-6 * data_range
        assert ((low - rounding <= result) & (result <= high + rounding)).all()


@every_filter
def test_contrasts_stay_within_their_window(name):
    for dtype in ["uint8", "uint16", "int16", "float32"]:
        for backend in BACKENDS:
            assert_stays_in_range(name, *converted(CONTRASTS, dtype), backend=backend)


@every_filter
def test_contrasts_with_other_parameters(name):
    image, data_range = converted(CONTRASTS[:, : 3 * 64], "float32")
    for parameters in other_parameters(name):
        for backend in BACKENDS[0], "reference":
            assert_stays_in_range(name, image, data_range, backend=backend, **parameters)


@pytest.mark.parametrize("name", sorted(EXTRAPOLATING))
def test_overshoot_is_clipped_and_does_not_wrap(name):
    exact = run(name, CONTRASTS.astype(np.float64), data_range=255, backend="reference")
    for backend in BACKENDS:
        result = run(name, CONTRASTS, backend=backend)
        assert np.abs(result - np.clip(exact, 0, 255)).max() <= 0.501


@every_filter
def test_the_largest_window_of_black_and_white_does_not_overflow(name):
    image = np.full((1, 40, 3), 65535, np.uint16)
    image[0, 20] = 0
    for backend in BACKENDS[:-1]:
        assert run(name, image, 31, backend=backend)[0, 19].min() > 60000


@pytest.mark.parametrize("name", sorted(FILTERS.keys() - SELECTING))
def test_a_flat_image_is_unchanged_in_the_largest_window(name):
    image = np.full((1, 1, 3), (65533, 40003, 50001), np.uint16)
    assert np.array_equal(run(name, image, 31), image)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_underflow_does_not_decide_the_direction_of_a_black_mean(dtype):
    # The diagonals are black but for the centre, whose weight is less the brighter the line is.
    lines = np.zeros((3, 60, 3), dtype)
    lines[1] = np.geomspace(1, 600, 60)[:, None] * ORANGE / 100
    keywords = {"size": 5, "mode": "constant", "data_range": 255}
    expected = run("fddrhf", lines, backend="reference", **keywords)
    np.testing.assert_allclose(run("fddrhf", lines, **keywords), expected, atol=0.05)


@every_filter
def test_a_black_pixel_does_not_grow_into_a_blot(name):
    for ground in WHITE, GREY, ORANGE:
        image = np.full((5, 5, 3), ground, np.uint8)
        image[2, 2] = BLACK
        for backend in BACKENDS:
            result = run(name, image, backend=backend)
            result[2, 2] = ground
            # A mean of five or more pixels may take in the black one.
            assert (result >= 0.79 * np.array(ground)).all()
