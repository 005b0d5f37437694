"""The examples in every docstring print what they show."""

import doctest
import importlib
import pkgutil

import pytest

import vecfilt_c


def find_examples():
    """Each starts with no names defined, as it does for a reader who copies it."""
    submodules = pkgutil.walk_packages(vecfilt_c.__path__, "vecfilt_c.")
    names = ["vecfilt_c", *(sub.name for sub in submodules if sub.name != "vecfilt_c.__main__")]
    finder = doctest.DocTestFinder()
    found = [
        test for name in names for test in finder.find(importlib.import_module(name), globs={})
    ]
    return {test.name: test for test in found if test.examples}


EXAMPLES = find_examples()


@pytest.mark.parametrize("name", EXAMPLES)
def test_docstring(name, readers_folder):
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(EXAMPLES[name], out=report.append).failed, "".join(report)


def test_every_filter_has_an_example():
    assert set(vecfilt_c.FILTERS) <= {name.rpartition(".")[2] for name in EXAMPLES}
