"""A wrong parameter is refused by name, with the remedy."""

import math

import numpy as np
import pytest
from filter_cases import RATIONAL, SWITCHING, every_filter, fits, required, run, textured

import vecfilt_c
from vecfilt_c import FILTERS

IMAGE = textured((4, 4, 3))
ONES = np.ones((3, 3))


@every_filter
@pytest.mark.parametrize("value", [math.nan, -1, "much", True, 1j, [], 10**400], ids=type)
def test_nonsense_in_any_parameter(name, value):
    for keyword in {*FILTERS[name].defaults, *required(name)}:
        with pytest.raises((TypeError, ValueError), match=f"^{keyword} must be"):
            run(name, IMAGE, **{keyword: value})


@pytest.mark.parametrize(
    ("name", "keyword", "value", "message"),
    [
        ("vmf", "norm", 0.5, "norm must be a number of at least 1, or infinity, got 0.5"),
        ("bvdf", "acos", "slow", "acos must be one of 'fast', 'exact', got 'slow'"),
        ("ddf", "gamma", 1.5, "gamma must be a number from 0 to 1, got 1.5"),
        ("atvmf", "alpha", 9, "alpha must be a whole number from 0 to 8 in a 3x3 window, got 9"),
        ("gvdf", "k", 0, "k must be a whole number from 1 to 9"),
        ("gvdf", "k", 2.5, "k must be a whole number"),
        ("fvmf", "beta", 0, "beta must be a finite number above 0"),
        ("fvdf", "gamma", math.inf, "gamma must be a finite number above 0"),
        ("vmrhf", "alpha", (1, 2, 1), "alpha must sum to 0"),
        ("vmrhf", "alpha", (1, -1), "alpha must be a sequence of 3 numbers, got 2"),
        ("vmrhf", "beta", (0, 3), r"beta\[0\] must be a finite number above 0"),
        ("kvmf", "kernel", "box", "kernel must be one of 'laplacian', 'gaussian'"),
        ("kvmf", "h", 0, "h must be a finite number above 0"),
        ("mcwvmf", "weight", 2, "weight must be a number from 0 to 1"),
        ("acwvmf", "lam", 4, "lam must be a whole number from 1 to 3"),
        ("cwvmf", "k", 6, "k must be a whole number from 1 to 5"),
        ("pgf", "peers", 9, "peers must be a whole number from 1 to 8"),
        ("fastamf", "nearest", 9, "nearest must be a whole number from 1 to 8"),
        ("rlsf", "nearest", 10, "nearest must be a whole number from 1 to 9"),
        ("rlsf", "sigma", 0, "sigma must be a finite number above 0"),
        ("vsdromf", "thresholds", (1, 2), "thresholds must be a sequence of 4 numbers in a 3x3"),
        ("vsdromf", "thresholds", (1, 2, -3, 4), r"thresholds\[2\] must be a number of at least"),
        ("wvmf", "weights", np.ones((5, 5)), r"weights .* shape \(3, 3\), got shape \(5, 5\)"),
        ("wvmf", "weights", [[1, 1, 1], [1]], "weights .* rows of unequal length"),
        ("wvmf", "weights", -ONES, "weights must be finite and at least 0, got -1"),
        ("wvmf", "weights", 0 * ONES, "weights are all 0"),
        ("wvmf", "weights", np.ma.array(ONES, mask=np.eye(3)), "weights has masked values"),
    ],
)
def test_a_value_out_of_range(name, keyword, value, message):
    with pytest.raises(ValueError, match=message):
        run(name, IMAGE, **{keyword: value})


@every_filter
def test_an_unknown_parameter(name):
    with pytest.raises(TypeError, match=f"{name} has no parameter 'radius'"):
        run(name, IMAGE, radius=2)


@pytest.mark.parametrize(
    ("name", "keyword", "remedy"),
    [
        ("pgf", "treshold", "did you mean 'threshold'"),
        ("vsdromf", "threshold", "did you mean 'thresholds'"),
        ("vmf", "ksize", "did you mean 'size'"),
        ("ddf", "threshold", "its own are gamma, norm, acos"),
        ("cbrf", "norm", "it has none of its own"),
    ],
)
def test_an_unknown_parameter_gets_a_suggestion(name, keyword, remedy):
    with pytest.raises(TypeError, match=remedy):
        run(name, IMAGE, **{keyword: 1})


def test_only_switching_filters_return_a_mask():
    for name in FILTERS.keys() - SWITCHING:
        with pytest.raises(TypeError, match="only a switching filter"):
            run(name, IMAGE, return_mask=True)


def test_weights_have_no_default():
    with pytest.raises(TypeError, match="wvmf needs the keyword 'weights'"):
        vecfilt_c.wvmf(IMAGE)


def test_a_parameter_given_by_position():
    with pytest.raises(TypeError, match=r"vmf.* positional"):
        vecfilt_c.vmf(IMAGE, 5)


@every_filter
def test_a_window_in_which_the_filter_is_not_defined(name):
    for size in [1, (1, 3), (3, 5), (3, 3, 3)]:
        if not fits(name, size):
            needs = "a square 2-D window" if name in RATIONAL else "a (2-D )?window .*at least"
            with pytest.raises(ValueError, match=f"{name} needs {needs}.*; use size=3"):
                run(name, IMAGE[None], size)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("vfm", "did you mean 'vmf'"),
        ("acwdddf", "did you mean 'acwddf'"),
        ("PGF", "did you mean 'pgf'"),
        ("sddf-rank", "did you mean 'sddf_rank'"),
        ("median", "did you mean 'vmf'"),
        ("sharpen", "see vecfilt_c.FILTERS"),
        ("denoise", "use vecfilt_c.denoise"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(name, remedy):
    with pytest.raises(ValueError, match=remedy):
        vecfilt_c.apply(name, IMAGE)


def test_apply_with_its_arguments_swapped():
    with pytest.raises(TypeError, match="name must be a filter's name"):
        vecfilt_c.apply(IMAGE, "vmf")
