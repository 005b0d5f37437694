import numpy as np
import pytest

import vecfilt_c


def test_it_is_close_to_the_true_arccosine():
    cosines = np.linspace(-1, 1, 200_001)
    assert np.abs(vecfilt_c.fast_acos(cosines) - np.arccos(cosines)).max() < 1.4e-4


def test_it_is_the_papers_cubic():
    assert vecfilt_c.fast_acos(0) == pytest.approx(1.570864248, abs=1e-15)
    assert vecfilt_c.fast_acos(1) == 0


def test_shapes_and_dtypes():
    cosines = np.linspace(-1, 1, 24, dtype=np.float32).reshape(4, 6).T[::-1]
    angles = vecfilt_c.fast_acos(cosines)
    assert angles.dtype == np.float32
    np.testing.assert_allclose(angles, np.arccos(cosines), atol=1.5e-4)
    assert isinstance(vecfilt_c.fast_acos(0.5), float)
    assert vecfilt_c.fast_acos([]).shape == (0,)


def test_values_outside_the_domain_give_nan():
    assert np.isnan(vecfilt_c.fast_acos([1.001, -2, np.inf, np.nan])).all()


def test_complex_numbers_are_refused():
    with pytest.raises(TypeError, match="real numbers"):
        vecfilt_c.fast_acos([1j])
