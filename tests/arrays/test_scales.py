"""Floats of any scale, and when `data_range` must be given."""

import numpy as np
import pytest
from array_helpers import NAMES, assert_same, photo, run, share_differing

import vecfilt_c


@pytest.mark.parametrize("name", NAMES)
def test_the_scale_of_floats_does_not_matter(name):
    for dtype, scales in (("f4", (2.0**-30, 2.0**-90, 2.0**90)), ("f8", (2.0**-700, 2.0**700))):
        image = (photo(24, 32) / 255).astype(dtype)
        expected = run(name, image)
        for scale in scales:
            result = run(name, image * image.dtype.type(scale), data_range=scale)
            assert share_differing(result.astype(float) / scale, expected, 1e-3) < 0.01, scale


@pytest.mark.parametrize("name", NAMES)
def test_without_data_range_a_filter_is_right_or_asks_for_it(name):
    image = photo(24, 32) / 255
    expected = run(name, image)
    for scale in (2.0**-30, 256):
        try:
            result = run(name, image * scale)
        except ValueError as error:
            assert "data_range" in str(error)
        else:
            assert share_differing(result / scale, expected, 1e-3) < 0.01


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("name", NAMES)
def test_a_wild_outlier_affects_only_its_own_windows(name, dtype):
    image = (photo() / 255).astype(dtype)
    wild = image.copy()
    wild[20, 30, 1] = 1e30
    result, expected = run(name, wild), run(name, image)
    assert np.isfinite(result).all()
    reach = {"fapgf": 2, "fastamf": 3}.get(name, 1)
    own = np.s_[20 - reach : 21 + reach, 30 - reach : 31 + reach]
    result[own] = expected[own]
    # The width of kvmf is a mean over the image, which now has nine windows fewer.
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-3 if name == "kvmf" else 0)


@pytest.mark.parametrize("name", ["vmf", "ddf", "pgf", "acwvmf", "acwddf", "sddf_rank", "kvmf"])
@pytest.mark.parametrize("flat", [False, True])
def test_a_wild_outlier_is_removed(name, flat):
    image = np.full((48, 56, 3), 0.5, np.float32) if flat else np.float32(photo() / 255)
    image[20, 30, 1] = 1e30
    assert run(name, image).max() <= 1


def sparse(value, share, background=0.0):
    hit = np.random.default_rng(0).random((90, 120, 1)) < share
    return np.where(hit, value, np.broadcast_to(background, (90, 120, 3)))


UNIT = photo(90, 120) / 255
PLAUSIBLE = {
    "black": sparse(0, 0),
    "black with outliers": sparse(1e30, 0.01),
    "black with residue": sparse(1e-17, 0.01),
    "one outlier in nine pixels": np.pad(np.full((1, 1, 3), 1e30), ((1, 1), (1, 1), (0, 0))),
    "a fifth outliers": sparse(1e30, 0.2, UNIT),
    "mostly missing": sparse(np.nan, 0.9, UNIT),
    "mostly infinite": sparse(np.inf, 0.9, UNIT),
    "all missing": sparse(np.nan, 1),
    "dark": UNIT / 200,
    "a few steps of 16 bits": np.round(UNIT * 3) / 65535,
    "objects on residue": sparse(UNIT, 0.2, 1e-17),
    "signed": UNIT * 2 - 1,
    "overexposed": UNIT * 2,
}
IMPLAUSIBLE = {
    "8-bit": UNIT * 255,
    "8-bit and dark": UNIT * 20,
    "8-bit on black": sparse(UNIT * 255, 0.2),
    "8-bit and mostly missing": sparse(np.nan, 0.8, UNIT * 255),
    "8-bit and tiny": UNIT[:2, :2] * 255,
    "negative": UNIT * -1000,
    "faint": UNIT * 1e-9,
    "faint with outliers": sparse(1e30, 0.1, UNIT * 1e-9),
}


@pytest.mark.parametrize("case", PLAUSIBLE)
def test_floats_that_may_run_to_one_are_accepted(case):
    image = PLAUSIBLE[case]
    assert_same(vecfilt_c.pgf(image), vecfilt_c.pgf(image, data_range=1))


@pytest.mark.parametrize("case", IMPLAUSIBLE)
def test_floats_on_another_scale_need_data_range_only_where_it_matters(case):
    image = IMPLAUSIBLE[case]
    with pytest.raises(ValueError, match=r"pgf takes floats to run from 0 to 1.*data_range"):
        vecfilt_c.pgf(image)
    assert vecfilt_c.pgf(image, data_range=1).shape == vecfilt_c.vmf(image).shape


def test_wide_integers_need_data_range_only_where_it_matters():
    image = photo().astype(np.int64)
    with pytest.raises(ValueError, match="pgf needs data_range for an image of dtype int64"):
        vecfilt_c.pgf(image)
    assert_same(vecfilt_c.vmf(image, norm=1), vecfilt_c.vmf(photo(), norm=1).astype(np.int64))


def test_twelve_bit_data_in_sixteen_bits():
    image = photo().astype(np.uint16) * 16
    assert (
        share_differing(vecfilt_c.pgf(image, data_range=4080) / 16, run("pgf", photo()), 0) < 0.002
    )
    assert_same(vecfilt_c.pgf(image), image)


def test_the_width_of_kvmf_follows_its_formula():
    image = photo().astype(float)
    deviation = np.sqrt(((image - vecfilt_c.amf(image)) ** 2).sum(axis=-1).mean())
    expected = vecfilt_c.kvmf(image, h=0.7 * 512 * np.sqrt(8) / deviation, data_range=255)
    np.testing.assert_allclose(vecfilt_c.kvmf(image, beta=0.7, data_range=255), expected, atol=1e-3)
