"""A shortcut for a usual case must give the very bytes of the way that it cuts short."""

import itertools
import math

import numpy as np
import pytest
from filter_cases import (
    FAST_BACKENDS,
    FLAGGING,
    every_filter,
    photograph,
    run,
    textured,
    tied_images,
)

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
@pytest.mark.parametrize("dtype", ["u2", "i2", "f4"])
def test_city_blocks_of_rgb_are_those_of_any_channels(backend, dtype):
    rng = np.random.default_rng(0)
    levels = np.array([0, 1, 2, 300.1, 32767, 0.3, 40000 if dtype == "u2" else -32768]).astype(
        dtype
    )
    for columns in [*range(1, 70), 413, 414, 415, 900]:
        image = rng.choice(levels, (5, columns, 4))
        image[..., 3] = 0
        rgb = vecfilt_c.vmf(image[..., :3].copy(), norm=1, backend=backend)
        assert np.array_equal(rgb, vecfilt_c.vmf(image, norm=1, backend=backend)[..., :3])


@every_fast_backend
@pytest.mark.parametrize("size", [5, 7, 9])
def test_the_narrow_median_covers_wide_windows(backend, size):
    keywords = {"norm": 1, "size": size, "backend": backend}
    for shape in [(1, 1), (2, 3), (3, 17), (1, 401), (48 * size + 3, 5), (11, 190)]:
        image = textured((*shape, 3))
        for view, mode in (image, "wrap"), (np.asfortranarray(image), "constant"):
            assert_same_in_wider_lanes(vecfilt_c.vmf, view, mode=mode, **keywords)
    # From all black to all white, with lone pixels whose totals are the largest possible.
    is_white = np.random.default_rng(0).random((40, 300, 1)) < np.linspace(-0.1, 1.1, 300)[:, None]
    assert_same_in_wider_lanes(vecfilt_c.vmf, is_white * np.uint8([255] * 3), **keywords)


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


@every_filter
def test_a_uniform_block_gives_what_its_windows_would_alone(name):
    # A sample of another magnitude has its block filtered window by window.
    cases = [("f4", 1, 1e-30), ("f4", 1e-18, 1), ("f4", 1e18, 1), ("f8", 1, 1e-300)]
    for (dtype, scale, stranger), policy in itertools.product(cases, ["keep", "fill"]):
        image = (textured((14, 40, 3)) / 255 * scale).astype(dtype)
        image[1:6, 20:26] = 0
        image[0, 15, 2], image[3, 3, 1] = np.inf, np.nan
        image[7 : 12 if policy == "keep" else 9, 8:13] = np.nan
        mixed = image.copy()
        mixed[-1, -1] = stranger
        keywords = {"data_range": scale, "nan_policy": policy}
        keywords |= {"h": 30} if name == "kvmf" else {}
        reached = 4 if name in FLAGGING else 2
        uniform, by_window = (run(name, x, **keywords)[:, :-reached] for x in (image, mixed))
        assert uniform.tobytes() == by_window.tobytes()


@every_fast_backend
@pytest.mark.parametrize("channels", [1, 3])
def test_every_float16_comes_back_and_means_round_to_even(backend, channels):
    halves = np.arange(0x7C00, dtype=np.uint16).view(np.float16)
    values = np.concatenate([-halves[::-1], halves])
    image = np.repeat(values[None, :, None], channels, axis=2)
    assert vecfilt_c.vmf(image, size=(3, 1), backend=backend).tobytes() == image.tobytes()
    # A mean of two neighbours lies halfway between them.
    for name, keywords in ("amf", {}), ("atvmf", {"alpha": 1}):
        keywords |= {"size": (1, 3), "backend": backend}
        expected = vecfilt_c.apply(name, image.astype(float), **keywords).astype(np.float16)
        assert vecfilt_c.apply(name, image, **keywords).tobytes() == expected.tobytes()


@every_fast_backend
@pytest.mark.parametrize("channels", [2, 3])
@pytest.mark.parametrize(("name", "keywords"), [("atvmf", {"alpha": 1}), ("vmrhf", {})])
def test_int32_is_rounded_half_up_and_clipped(backend, channels, name, keywords):
    limits = np.iinfo(np.int32)
    levels = np.array([limits.min, limits.min + 1, -3, -2, 0, 1, 4, limits.max - 1, limits.max])
    image = np.random.default_rng(0).choice(levels, (20, 70, channels))
    keywords = keywords | {"data_range": 2.0**40, "backend": backend}
    exact = vecfilt_c.apply(name, image.astype(float), **keywords)
    expected = np.clip(np.floor(exact + 0.5), limits.min, limits.max)
    for dtype in "<i4", ">i4":
        assert np.array_equal(vecfilt_c.apply(name, image.astype(dtype), **keywords), expected)
