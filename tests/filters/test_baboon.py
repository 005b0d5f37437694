"""The baboon at 10% correlated noise, against an independent NumPy trial of the definitions."""

import numpy as np
import pytest

import vecfilt_c
from vecfilt_c import metrics

MAE_AND_MSE = {
    "noisy": (6.10, 905),
    "acwddf": (2.28, 95),
    "acwvdf": (4.10, 239),
    "pgf": (2.38, 100),
    "sddf_mean": (3.08, 122),
    "sddf_rank": (2.71, 105),
    "acwvmf": (2.97, 133),
}


@pytest.fixture(scope="module")
def baboon(test_data):
    clean = vecfilt_c.imread(test_data / "images" / "baboon.png")
    return clean, vecfilt_c.noise.correlated(clean, 0.1, rng=0)


@pytest.mark.parametrize("backend", ["auto", "reference"])
@pytest.mark.parametrize("name", MAE_AND_MSE)
def test_errors_are_within_8_percent(baboon, name, backend):
    clean, noisy = baboon
    result = noisy if name == "noisy" else vecfilt_c.apply(name, noisy, backend=backend)
    errors = metrics.mae(clean, result), metrics.mse(clean, result)
    np.testing.assert_allclose(errors, MAE_AND_MSE[name], rtol=0.08)
