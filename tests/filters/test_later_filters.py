"""What the shared tests leave open about the filters from beyond the survey."""

import inspect

import numpy as np
import pytest
from filter_cases import (
    FAST_BACKENDS,
    FLAGGING,
    PAD_MODES,
    every_backend,
    photograph,
    synthetic_images,
    textured,
    windows_of,
)
from harness import DOUBLE_ERROR, Case
from scipy.optimize import minimize

import vecfilt_c

every_flagging_filter = pytest.mark.parametrize("name", sorted(FLAGGING))


@every_backend
def test_no_point_has_a_lower_total_than_the_spatial_median(backend):
    image = textured((4, 5, 3)).astype(np.float32)
    result = vecfilt_c.spatial_median(image, backend=backend).reshape(-1, 3)
    for found, window in zip(result, windows_of(image, 3).reshape(-1, 9, 3), strict=True):

        def total(point, pixels=window):
            return np.linalg.norm(pixels - point.astype(float), axis=-1).sum()

        best = minimize(total, window.mean(axis=0), method="Nelder-Mead", options={"fatol": 1e-7})
        assert total(found) <= best.fun * (1 + 1e-5)
        assert np.abs(found - best.x).max() < 0.25


def test_rlsf_has_a_window_of_7_unless_told():
    image = textured((9, 20, 3))
    assert inspect.signature(vecfilt_c.rlsf).parameters["size"].default == 7
    assert np.array_equal(vecfilt_c.rlsf(image), vecfilt_c.rlsf(image, size=7))
    assert not np.array_equal(vecfilt_c.rlsf(image), vecfilt_c.rlsf(image, size=5))


@every_flagging_filter
@pytest.mark.parametrize("mode", PAD_MODES)
def test_the_border_extends_each_map(name, mode):
    for size, shape in [(3, (5, 6, 3)), ((3, 5), (4, 3, 1)), ((3, 3, 3), (3, 3, 4, 2))]:
        case = Case(name, textured(shape), size=size, mode=mode, threshold=20)
        case.assert_follows_formula(case.run("reference"), np.ndindex(shape[:-1]), DOUBLE_ERROR)
        case.compare()


@every_flagging_filter
@pytest.mark.parametrize(("size", "shape"), [(3, (110, 800, 3)), ((3, 3, 3), (30, 4, 6, 3))])
def test_the_seams_between_patches(name, size, shape):
    # A wrapped image has no edge, so rolling it moves nothing but the seams.
    image, axes = textured(shape), range(len(shape) - 1)
    keywords = {"size": size, "mode": "wrap", "threshold": 20, "threads": 1}
    expected = np.roll(vecfilt_c.apply(name, image, **keywords), 7, axes)
    assert np.array_equal(vecfilt_c.apply(name, np.roll(image, 7, axes), **keywords), expected)


@pytest.mark.parametrize("backend", FAST_BACKENDS)
@pytest.mark.parametrize("mode", PAD_MODES)
def test_fastamf_gives_the_same_bytes_in_8_bit_lanes(backend, mode):
    for image in photograph()[:60, :200], *synthetic_images(30, 97).values():
        for threshold in 0, 60, 60.9, 200, 254, 255:
            keywords = {"threshold": threshold, "mode": mode, "data_range": 255, "backend": backend}
            expected = vecfilt_c.fastamf(image.astype(np.uint16), **keywords)
            assert np.array_equal(vecfilt_c.fastamf(image, **keywords), expected)


@every_backend
def test_a_window_of_flags_gives_its_vector_median(backend):
    image = np.random.default_rng(0).integers(0, 256, (6, 70, 3), np.uint8)
    result = vecfilt_c.fapgf(image, threshold=0, peers=8, backend=backend)
    assert np.array_equal(result, vecfilt_c.vmf(image, backend="reference"))


@every_flagging_filter
@every_backend
def test_a_hole_does_not_reach_the_pixels_beside_it(name, backend):
    image = np.full((20, 20, 3), 0.7, np.float32)
    image[4:14, 5:15] = np.nan
    result = vecfilt_c.apply(name, image, nan_policy="fill", backend=backend)
    assert np.isnan(result).sum() == 8 * 8 * 3
    assert (result[~np.isnan(result)] == image[0, 0, 0]).all()
