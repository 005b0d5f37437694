import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of other people's images that VECFILT_TEST_DATA names."""
    folder = os.environ.get("VECFILT_TEST_DATA")
    if not folder:
        pytest.skip("set VECFILT_TEST_DATA to the folder of test images")
    if not Path(folder).is_dir():
        pytest.fail(f"VECFILT_TEST_DATA is {folder!r}, which is not a folder")
    return Path(folder)
