"""A shortcut for a usual case must give the very bytes of the way that it cuts short."""

import math

import numpy as np
import pytest
from filter_cases import FAST_BACKENDS, photograph, textured, tied_images

import vecfilt_c

every_fast_backend = pytest.mark.parametrize("backend", FAST_BACKENDS)
MEDIAN_OUTPUTS = [
    *[("vmf", {"norm": norm}) for norm in (1, 2, math.inf)],
    *[(name, {}) for name in ("bvdf", "pgf", "fpgf")],
]


def assert_same_in_wider_lanes(function, image, data_range=255, **keywords):
    expected = function(image.astype(np.uint16), data_range=data_range, **keywords)
    assert np.array_equal(function(image, data_range=data_range, **keywords), expected)


@every_fast_backend
@pytest.mark.parametrize("threshold", [0, 1, math.sqrt(2), 45, 181, 182, 255, 255.5, 256, 442])
def test_fpgf_counts_the_same_peers_in_16_bit_lanes(backend, threshold):
    # Differences between these meet the thresholds exactly, and their squares overflow 16 bits.
    levels = np.array([0, 1, 45, 181, 182, 254, 255], np.uint8)
    image = np.random.default_rng(0).choice(levels, (21, 90, 3))
    image[:10, :, 1:] //= 255
    for peers in range(1, 9):
        assert_same_in_wider_lanes(
            vecfilt_c.fpgf, image, threshold=threshold, peers=peers, backend=backend
        )
    for data_range in (100, 1000):
        assert_same_in_wider_lanes(
            vecfilt_c.fpgf, image, data_range, threshold=threshold, backend=backend
        )


@every_fast_backend
@pytest.mark.parametrize(("name", "norm"), [("fpgf", 2), ("vmf", 1)])
@pytest.mark.parametrize("mode", ["nearest", "wrap", "constant"])
def test_the_narrow_engines_cover_any_shape_and_layout(backend, name, norm, mode):
    function = getattr(vecfilt_c, name)
    for shape in [(1, 1), (2, 3), (3, 17), (1, 801), (145, 40), (289, 5), (7, 399)]:
        image = textured((*shape, 3))
        for view in image, image[::-1, ::-1, ::-1], np.asfortranarray(image):
            assert_same_in_wider_lanes(function, view, norm=norm, mode=mode, backend=backend)


@every_fast_backend
@pytest.mark.parametrize(("name", "keywords"), MEDIAN_OUTPUTS)
@pytest.mark.parametrize("size", [5, 7, 9, 13, (3, 7), (11, 5), (5, 3), (5, 1)])
def test_packed_colours_give_the_same_median_in_large_windows(backend, name, keywords, size):
    # These colours are all equally far apart, so that totals often differ by rounding alone.
    rotations = np.array([np.roll([200, 31, 7], step) for step in range(3)], np.uint8)
    images = [
        rotations[np.random.default_rng(0).integers(0, 3, (40, 150))],
        photograph()[:24, :450],
        *tied_images(12, 70).values(),
    ]
    for image in images:
        assert_same_in_wider_lanes(
            getattr(vecfilt_c, name), image, size=size, backend=backend, **keywords
        )


@every_fast_backend
@pytest.mark.parametrize("names", [("evmf", "vmf"), ("ebvdf", "bvdf"), ("eddf", "ddf")])
def test_a_repair_is_the_median_even_in_close_calls(backend, names):
    switching, median = (getattr(vecfilt_c, name) for name in names)
    image = np.concatenate([photograph(), photograph()[::-1], photograph()[:, ::-1]])
    result, replaced = switching(image, return_mask=True, backend=backend)
    assert replaced.mean() > 0.05
    assert np.array_equal(result[replaced], median(image, backend=backend)[replaced])
