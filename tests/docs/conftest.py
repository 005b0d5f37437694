import os
import shutil
import sysconfig
from pathlib import Path

import pytest

import vecfilt_c


@pytest.fixture
def readers_folder(tmp_path, monkeypatch, pytestconfig):
    """Work in a folder that holds only examples/, with this environment's commands at hand."""
    shutil.copytree(pytestconfig.rootpath / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(Path(vecfilt_c.__file__).parents[1]))
