"""The reference's build for 3x3 on 8-bit RGB, against its build for any window."""

import numpy as np
import pytest
from filter_cases import every_filter, other_parameters, photograph, run, synthetic_images, textured


def assert_same_as_in_16_bits(name, image, data_range=255, **keywords):
    keywords |= {"backend": "reference", "data_range": data_range}
    expected = run(name, image.astype(np.uint16), **keywords).clip(max=255)
    assert np.array_equal(run(name, image, **keywords), expected), keywords


@every_filter
def test_defaults(name):
    for image in photograph()[150:170, 200:300], *synthetic_images(8, 20).values():
        assert_same_as_in_16_bits(name, image)


@every_filter
def test_other_parameters(name):
    for seed, parameters in enumerate([*other_parameters(name), {"data_range": 100}]):
        assert_same_as_in_16_bits(name, textured((8, 20, 3), seed), **parameters)


@pytest.mark.parametrize("k", [1e-9, 1, 1024, 1e9])
@pytest.mark.parametrize("alpha", [0.01, 3.5, 40, 1000])
def test_ffnrf_with_powers_too_small_for_its_table(k, alpha):
    for image in synthetic_images(8, 20).values():
        assert_same_as_in_16_bits("ffnrf", image, k=k, alpha=alpha)


@pytest.mark.parametrize("name", ["vmf", "kvmf"])
@pytest.mark.parametrize("mode", ["nearest", "reflect", "mirror", "wrap", "constant"])
def test_any_border_shape_and_layout(name, mode):
    for shape in [(1, 1), (2, 1030), (150, 3)]:
        image = textured((*shape, 3))
        for view in image, image[::-1, ::-1, ::-1], np.asfortranarray(image):
            assert_same_as_in_16_bits(name, view, mode=mode)
            assert_same_as_in_16_bits(name, view, mode=mode, threads=3)


def test_an_output_with_any_strides():
    image = textured((9, 11, 3))
    out = np.zeros((3, 11, 18), np.uint8).T[::-2]
    run("amf", image, backend="reference", out=out)
    assert np.array_equal(out, run("amf", image, backend="reference"))
