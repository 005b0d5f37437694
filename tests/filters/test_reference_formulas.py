"""The reference back end against the definitions, written out independently in NumPy."""

import numpy as np
import pytest
from filter_cases import (
    every_filter,
    fits,
    other_parameters,
    synthetic_images,
    textured,
    uses_angles,
)
from formulas import FORMULAS
from harness import DOUBLE_ERROR, SINGLE_ERROR, Case

from vecfilt_c import FILTERS


def check(name, image, **keywords):
    case = Case(name, image, **keywords)
    case.assert_follows_formula(case.run("reference"), np.ndindex(image.shape[:-1]), DOUBLE_ERROR)


def test_every_filter_has_a_formula():
    assert set(FORMULAS) == set(FILTERS)


@every_filter
def test_defaults(name):
    for image in synthetic_images(3, 4).values():
        check(name, image)


@every_filter
def test_other_parameters(name):
    for seed, parameters in enumerate(other_parameters(name)):
        check(name, textured((3, 4, 3), seed).astype(np.float64), **parameters)


@every_filter
def test_other_windows_and_channels(name):
    for size, shape in [(5, (3, 4, 4)), ((1, 5), (2, 6, 2)), ((3, 1, 3), (3, 1, 4, 7))]:
        if fits(name, size):
            check(name, textured(shape) - 100.0, size=size)
    if not uses_angles(name):
        check(name, textured((3, 4, 1)))


@every_filter
def test_a_wrong_pixel_is_not_excused_as_a_near_tie(name):
    case = Case(name, textured((3, 3, 3)))
    wrong = case.run("reference")
    wrong[1, 1, 0] ^= 2
    with pytest.raises(AssertionError, match="no near-tie"):
        case.assert_follows_formula(wrong, [(1, 1)], SINGLE_ERROR)


@pytest.mark.parametrize(("gap", "choices"), [(1e-4, 2), (1e-2, 1)])
def test_only_a_tiny_gap_is_a_near_tie(gap, choices):
    # The first two totals are about 365, and differ by less than half the gap.
    image = np.array([[(100, 0, 0), (0, 100 + gap, 0), (0, 0, 200)]])
    outcomes = Case("vmf", image, size=(1, 3)).outcomes((0, 1), SINGLE_ERROR)
    assert len({point.vector.tobytes() for point in outcomes}) == choices
