"""What `dir` offers, and so what an editor completes."""

import subprocess
import sys

import pytest

from vecfilt_c import metrics, noise, study


@pytest.mark.parametrize("module", [metrics, noise, study])
def test_a_module_lists_only_its_own_names(module):
    assert dir(module) == sorted(module.__all__)


def test_the_package_lists_the_study_before_it_is_loaded_and_nothing_private():
    code = "import vecfilt_c; print(*dir(vecfilt_c))"
    names = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"study", "metrics", "vmf", "FILTERS"} <= set(names)
    assert not [name for name in names if name.startswith("_")]
