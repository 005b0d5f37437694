import numpy as np
import pytest
from array_helpers import DTYPES, NAMES, assert_same, photo, random_image, run, share_differing

import vecfilt_c


@pytest.mark.parametrize("name", NAMES)
def test_one_picture_gives_one_result_in_every_depth(name):
    image = photo()
    expected = run(name, image)
    for dtype, white in (("u2", 65535), ("f4", 1), ("f8", 1)):
        result = run(name, (image / 255 * white + (white > 1) / 2).astype(dtype))
        assert result.dtype == dtype
        levels = np.clip(result / white * 255, 0, 255)
        assert share_differing(levels, expected, tolerance=1) < 0.01, dtype


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("name", ["vmf", "pgf", "amf"])
def test_every_dtype_holds_the_same_values(name, dtype):
    image = photo() // 2
    result = run(name, image.astype(dtype), data_range=127)
    assert result.dtype == dtype
    assert share_differing(result, run(name, image, data_range=127), tolerance=0.55) < 0.002


@pytest.mark.parametrize("dtype", [dtype for dtype in DTYPES if dtype[1] != "1"])
def test_the_other_byte_order(dtype):
    image = random_image((9, 20, 3), dtype)
    swapped = image.astype(image.dtype.newbyteorder())
    expected = vecfilt_c.atvmf(image)
    assert_same(vecfilt_c.atvmf(swapped), expected.astype(swapped.dtype))
    assert_same(vecfilt_c.atvmf(swapped, out=np.empty_like(image)), expected)


def test_float64_is_computed_in_double_precision():
    image = random_image((20, 30, 3))
    faint = 1 + image * 2.0**-40
    assert_same(vecfilt_c.vmf(faint, norm=1), 1 + vecfilt_c.vmf(image, norm=1) * 2.0**-40)
    mean = (vecfilt_c.amf(faint) - 1) * 2.0**40
    np.testing.assert_allclose(mean, vecfilt_c.amf(image.astype(float)), atol=0.01)


@pytest.mark.parametrize("name", NAMES)
def test_signed_flow_fields_agree_with_the_reference(name):
    flow = (photo()[..., :2].astype(np.float32) - 140) / 10
    result = run(name, flow, data_range=25.5)
    expected = run(name, flow, data_range=25.5, backend="reference")
    assert np.isfinite(result).all()
    assert share_differing(result, expected, tolerance=0.1) < 0.02


@pytest.mark.parametrize("channels", [2, 4, 7, 31, 512])
def test_any_number_of_channels_forms_one_vector(channels):
    image = random_image((5, 18, channels), "u2")
    padded = np.pad(image.astype(float), ((1, 1), (1, 1), (0, 0)), "edge")
    windows = np.stack([padded[y : y + 5, x : x + 18] for y in range(3) for x in range(3)])
    totals = np.linalg.norm(windows[:, None] - windows, axis=-1).sum(axis=1)
    expected = np.take_along_axis(windows, totals.argmin(axis=0)[None, ..., None], axis=0)[0]
    assert_same(vecfilt_c.vmf(image, channel_axis=-1), expected.astype("u2"))
