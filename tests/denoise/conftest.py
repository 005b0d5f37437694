import pytest
from skimage import data

import vecfilt_c


def _frozen(image):
    image.flags.writeable = False
    return image


@pytest.fixture(scope="session")
def photo():
    """Four tiles, three of them partial."""
    return _frozen(data.chelsea()[:290, 100:400].copy())


@pytest.fixture(scope="session")
def noisy(photo):
    return _frozen(vecfilt_c.noise.correlated(photo, 0.1, rng=0))


@pytest.fixture(scope="session")
def restored(noisy):
    return _frozen(vecfilt_c.denoise(noisy))
