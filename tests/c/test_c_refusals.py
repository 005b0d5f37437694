"""A bad argument gives a status that names it, and the output stays as it was."""

import ctypes
import math

import c_calls as c
import numpy as np
import pytest
from numpy.lib.stride_tricks import as_strided

import vecfilt_c
from vecfilt_c import FILTERS

IMAGE = np.random.default_rng(0).integers(0, 256, (12, 14, 3), np.uint8)
OPTIONS = {
    "apply": lambda **members: c.settings_for("vmf", np.uint8, **members),
    "clean": c.clean_options,
    "despeckle": c.despeckle_options,
}
every_kind = pytest.mark.parametrize("kind", OPTIONS)


def refusal(kind, options, source=IMAGE, spoil=None, replaced=None):
    target = np.full_like(source if isinstance(source, np.ndarray) else IMAGE, 7)
    with pytest.raises(c.RefusedError) as caught:
        c.one_step(kind, options, source, spoil(target) if spoil else target, replaced)
    assert (target == 7).all()
    return str(caught.value)


def changed(array, **members):
    return c.assign(c.image(array), **members)


@every_kind
@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"data": None}, "NULL"),
        ({"dtype": 11}, "dtype"),
        ({"dtype": -1}, "dtype"),
        ({"shape": (1, -12, 14, 3)}, "negative"),
        ({"shape": (1, 12, 14, 0)}, "channels"),
        ({"shape": (1, 12, 14, 513)}, "channels"),
        ({"shape": (1, 2**32, 2**32, 3), "strides": (0, 0, 0, 0)}, "too large"),
        ({"shape": (2**63 - 1,) * 3 + (3,)}, "too large"),
        ({"strides": (0, 2**62, 3, 1)}, "too large"),
        ({"strides": (0, -(2**63), 3, 1)}, "too large"),
        ({"data": 8, "strides": (0, -42, 3, 1)}, "too large"),
    ],
)
def test_a_bad_image(kind, members, words):
    assert words in refusal(kind, OPTIONS[kind](), changed(IMAGE, **members))
    assert words in refusal(kind, OPTIONS[kind](), spoil=lambda out: changed(out, **members))


@every_kind
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda out: None, "output, or its data, is NULL"),
        (lambda out: out[1:], "input's shape"),
        (lambda out: out[..., 1:], "input's shape"),
        (lambda out: out.view(np.int8), "input's dtype"),
        (lambda out: changed(out, strides=(0, 41, 3, 1)), "strides"),
        (lambda out: changed(out, strides=(0, 42, 3, 0)), "strides"),
        (lambda out: IMAGE, "overlaps"),
        (lambda out: IMAGE[::-1], "overlaps"),
    ],
)
def test_a_bad_output(kind, spoil, words):
    assert words in refusal(kind, OPTIONS[kind](), spoil=spoil)


def test_overlap_is_exact():
    rng, buffer = np.random.default_rng(0), np.zeros(1200, np.uint8)
    settings, verdicts = c.settings_for("amf", np.uint16), []
    for _ in range(1500):
        shape = rng.integers(1, 4, 4)
        source, target = (
            np.ndarray(shape, np.uint16, buffer, rng.integers(560, 640), rng.integers(-60, 60, 4))
            for _ in range(2)
        )
        buffer[:] = 0
        as_strided(target)[...] = 0xFFFF
        is_bad = np.count_nonzero(buffer) < target.nbytes or source.any()
        verdicts.append(c.call("vf_apply", settings, c.image(source), c.image(target)) != 0)
        assert verdicts[-1] == is_bad
    assert 300 < sum(verdicts) < 1200


@every_kind
def test_null_and_zeroed_arguments(kind):
    options = OPTIONS[kind]()
    assert "input, or its data, is NULL" in refusal(kind, options, None)
    assert "vf_default_" in refusal(kind, type(options)())
    assert "reserved" in refusal(kind, OPTIONS[kind](reserved=(0,) * 7 + (1,)))
    with pytest.raises(c.RefusedError, match="plan"):
        c.require(f"vf_plan_{kind}", options, c.image(IMAGE), None)
    plan = ctypes.c_void_p(1)
    assert c.call(f"vf_plan_{kind}", options, None, plan) and plan.value is None
    with pytest.raises(c.RefusedError, match="plan"):
        c.require("vf_run", None, None, c.image(IMAGE.copy()), None)


def test_defaults_that_failed_are_refused_in_turn():
    assert "NULL" in refusal("apply", None)
    for name, dtype in (b"VMF", 0), (None, 0), (b"vmf", 11):
        settings = OPTIONS["apply"]()
        assert c.call("vf_default_settings", name, dtype, settings)
        assert "unknown" in refusal("apply", settings)
    assert c.call("vf_default_settings", b"vmf", 0, None)
    assert c.call("vf_default_clean_options", None) and c.call("vf_default_despeckle_options", None)


@pytest.mark.parametrize(
    ("kind", "member", "values"),
    [
        ("apply", "size", [(0, 0, 0), (1, 4, 3), (1, 33, 3), (1, -3, -3), (11, 11, 11)]),
        ("apply", "border", [5, -1]),
        ("apply", "border_value", [math.nan, math.inf]),
        ("apply", "data_range", [0, -1, math.inf, math.nan]),
        ("apply", "nan_policy", [3]),
        ("apply", "backend", [4, -1]),
        ("clean", "sensitivity", [0, -1, math.inf, math.nan]),
        ("clean", "polarity", [3]),
        ("clean", "cfa", [[[0, 1], [1, 2]], [[1]], [[]]]),
        ("clean", "mask", [IMAGE[1:], IMAGE[..., 1:], IMAGE.astype(int), c.Image()]),
        ("clean", "others", [[IMAGE[1:]], [IMAGE.view(np.int8)], [IMAGE] * 9, [c.Image()]]),
        ("clean", "other_count", [-1, 1]),
        ("clean", "data_range", [0, 1e301, math.nan]),
        ("clean", "backend", [4]),
        ("despeckle", "area", [0, 10_001]),
        ("despeckle", "polarity", [-1]),
        ("despeckle", "connectivity", [6]),
        ("despeckle", "labels", [3]),
        ("despeckle", "contrast", [-1, math.inf, math.nan]),
    ],
)
def test_a_member_out_of_range(kind, member, values):
    for value in values:
        assert member in refusal(kind, OPTIONS[kind](**{member: value}))


@pytest.mark.parametrize(
    ("name", "members"),
    [
        ("vmrhf", {"rational_alpha": (1, 2, 1)}),
        ("vmrhf", {"rational_beta": (0, 3)}),
        ("kvmf", {"kernel": 4}),
        ("wvmf", {"weights": None}),
        ("wvmf", {"weights": [0] * 9}),
        ("wvmf", {"weights": [1] * 8 + [math.nan]}),
        ("vsdromf", {"thresholds": None}),
        ("vsdromf", {"thresholds": [1, 2, 3, -4]}),
        ("vmf", {"border_value": 256, "border": "constant"}),
        ("vmf", {"border_value": 0.5, "border": "constant"}),
    ],
)
def test_a_setting_that_is_no_single_number(name, members):
    said = refusal("apply", c.settings_for(name, np.uint8, **members))
    assert said.startswith(next(iter(members)))


@pytest.mark.parametrize("name", [name for name in FILTERS if name[0] != "w"])
def test_c_refuses_what_python_does(name):
    def compare(image, keyword, member, value):
        settings = c.settings_for(name, np.uint8, **{member: value})
        try:
            expected = vecfilt_c.apply(name, image, **{keyword: value})
        except ValueError as error:
            is_own = str(error).startswith(keyword)
            assert refusal("apply", settings, image).startswith(member if is_own else "")
        else:
            assert (c.one_step("apply", settings, image, np.empty_like(image)) == expected).all()

    for keyword, default in FILTERS[name].defaults.items():
        if not isinstance(default, str | tuple) and keyword != "thresholds":
            for value in -1, 0, 0.5, 1, 4, 6, 9, 10, math.inf, math.nan:
                compare(IMAGE, keyword, {"nearest": "k", "sigma": "h"}.get(keyword, keyword), value)
    for size in (1, 1, 1), (1, 1, 3), (1, 1, 5), (1, 3, 5), (3, 3, 3):
        compare(IMAGE[None], "size", "size", size)
    compare(IMAGE[..., :1], "data_range", "data_range", 255)


@pytest.mark.parametrize("kind", ["apply", "clean"])
def test_values_that_cannot_be_used(kind):
    for dtype, last, words in [
        ("f2", np.inf, "NaN"),
        (">f8", np.nan, "NaN"),
        ("i8", -(2**53) - 1, "2^53"),
        (">u8", 2**64 - 1, "2^53"),
    ]:
        image = np.ones((3, 400, 3), dtype)
        image[-1, -1, -1] = last
        assert words in refusal(kind, OPTIONS[kind](nan_policy="raise"), image)
    options = c.clean_options(others=[image])
    assert "2^53" in refusal("clean", options, np.ones_like(image))


@pytest.mark.parametrize("kind", ["clean", "despeckle"])
def test_bad_flags(kind):
    for flags in IMAGE[..., :2].copy(), IMAGE.astype(int), c.Image():
        assert refusal(kind, None, replaced=flags).startswith("replaced")
    assert "overlaps" in refusal(kind, None, replaced=IMAGE if kind == "clean" else IMAGE[..., 0])


def test_an_output_that_is_also_read():
    target = np.zeros_like(IMAGE)
    for options in c.clean_options(mask=target), c.clean_options(others=[target]):
        with pytest.raises(c.RefusedError, match="overlaps"):
            c.one_step("clean", options, IMAGE, target)


@every_kind
def test_regions_outside_and_images_without_pixels(kind):
    plan, target = ctypes.c_void_p(), np.zeros_like(IMAGE)
    c.require(f"vf_plan_{kind}", OPTIONS[kind](), c.image(IMAGE), plan)
    for start, stop in ((0, -1, 0), (1, 5, 5)), ((0, 0, 0), (1, 13, 5)), ((0, 6, 0), (1, 5, 5)):
        with pytest.raises(c.RefusedError, match="region"):
            c.require("vf_run", plan.value, c.Region(start, stop), c.image(target), None)
    c.call("vf_free_plan", plan.value)
    c.one_step(kind, OPTIONS[kind](), IMAGE[:0], target[:0])
    assert not target.any()
