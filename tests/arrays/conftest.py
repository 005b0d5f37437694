import pytest

from vecfilt_c._arrays import output
from vecfilt_c._filters import operation


@pytest.fixture
def eager_threads(monkeypatch):
    """Let the smallest image run on as many threads as it is given."""
    monkeypatch.setattr(operation, "_WORK_FOR_A_THREAD", 1)


@pytest.fixture
def thin_slabs(monkeypatch):
    """Let a small image be written in place the way that a huge one is."""
    monkeypatch.setattr(output, "_SLAB_BYTES", 700)
