"""Each refusal names the argument, the value and the remedy or limit."""

from pathlib import Path

import numpy as np
import pytest
from array_helpers import NAMES, assert_same, photo, run

import vecfilt_c

RGB = np.zeros((6, 20, 3), np.uint8)


@pytest.mark.parametrize(
    ("image", "error", "message"),
    [
        (RGB.astype(bool), TypeError, r"dtype bool.*astype\(np.uint8\)"),
        (RGB.astype(complex), TypeError, "complex numbers have no order"),
        (RGB.astype(object), TypeError, "dtype object"),
        (RGB.astype("M8[s]"), TypeError, "only integers and floats"),
        ([np.ma.masked_equal(RGB, 0)], TypeError, "masked array.*np.ma.stack"),
        ("photo.png", TypeError, "vecfilt_c.imread"),
        (Path("photo.png"), TypeError, "vecfilt_c.imread"),
        (None, TypeError, "got NoneType"),
        ([[1, 2], [3]], ValueError, "cannot be read as one array"),
        (np.zeros(5), ValueError, r"rows and columns, got shape \(5,\)"),
        (np.zeros((3, 20, 17)), ValueError, "pass channel_axis"),
        (np.zeros((4, 4, 0)), ValueError, "from 1 to 512 channels, got 0"),
        (np.array([[0, 2**53 + 1]]), ValueError, r"9007199254740993.*2\*\*53"),
        (np.array([[0, -(2**63)]]), ValueError, r"2\*\*53"),
        (np.array([[0, 2**64 - 1]], ">u8"), ValueError, r"2\*\*53"),
    ],
)
def test_bad_images(image, error, message):
    with pytest.raises(error, match=message):
        vecfilt_c.vmf(image)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"size": 4}, ValueError, "size must be odd, got 4; use 3 or 5"),
        ({"size": (3, 2)}, ValueError, "size must be odd"),
        ({"size": -3}, ValueError, "from 1 to 31, got -3"),
        ({"size": 33}, ValueError, "from 1 to 31, got 33"),
        ({"size": (11, 11, 11)}, ValueError, "1331 pixels, and the limit is 1024"),
        ({"size": (3, 3, 1)}, ValueError, "without the channels"),
        ({"size": (3,)}, ValueError, r"\(rows, columns\)"),
        ({"size": 3.0}, TypeError, "size must be an odd integer"),
        ({"size": (3.0, 3)}, TypeError, "size must be an odd integer"),
        ({"size": True}, TypeError, "size must be an odd integer"),
        ({"size": np.ones((3, 3), int)}, TypeError, "size must be an odd integer"),
        ({"mode": "edge"}, ValueError, "use 'nearest'"),
        ({"mode": ["wrap"]}, ValueError, "mode must be one of 'nearest'"),
        ({"mode": "constant", "cval": 256}, ValueError, "from 0 to 255 for uint8, got 256"),
        ({"mode": "constant", "cval": 0.5}, ValueError, "whole number"),
        ({"mode": "constant", "cval": np.nan}, ValueError, "cval must be finite"),
        ({"cval": (1, 2, 3)}, TypeError, "cval must be one number"),
        ({"channel_axis": 3}, ValueError, "from -3 to 2"),
        ({"channel_axis": "last"}, ValueError, "an integer, None or 'auto'"),
        ({"channel_axis": True}, TypeError, "an integer, None or 'auto'"),
        ({"data_range": 0}, ValueError, "data_range must be above 0"),
        ({"data_range": 10**400}, ValueError, "data_range must be finite"),
        ({"data_range": (0, 255)}, TypeError, "data_range must be one number"),
        ({"nan_policy": "omit"}, ValueError, "'keep', 'fill', 'raise', got 'omit'"),
        ({"threads": 0}, ValueError, "threads must be at least 1"),
        ({"threads": 1.5}, TypeError, "threads must be an integer"),
        ({"backend": "cuda"}, ValueError, "'auto', .*'reference', got 'cuda'"),
        ({"return_mask": "no"}, TypeError, "return_mask must be True or False"),
        ({"out": RGB.tolist()}, TypeError, "out must be a NumPy array"),
        ({"out": np.ma.array(RGB)}, TypeError, "without a mask"),
        ({"out": RGB[1:]}, ValueError, r"shape \(6, 20, 3\), got \(5, 20, 3\)"),
        ({"out": RGB.astype("i1")}, TypeError, "dtype uint8, got int8"),
        ({"out": np.broadcast_to(RGB, RGB.shape)}, ValueError, "read-only"),
        ({"out": np.ndarray(RGB.shape, "u1", RGB, strides=(0, 3, 1))}, ValueError, "broadcast"),
    ],
)
def test_bad_keywords(keywords, error, message):
    vecfilt_c.pgf(RGB)  # A remembered plan must not let a bad value through.
    with pytest.raises(error, match=message):
        vecfilt_c.pgf(RGB, **keywords)


def test_too_many_channels():
    with pytest.raises(ValueError, match="from 1 to 512 channels, got 513"):
        vecfilt_c.vmf(np.zeros((2, 2, 513)), channel_axis=-1)


def test_a_border_value_that_the_float_cannot_hold():
    with pytest.raises(ValueError, match="65504 for float16"):
        vecfilt_c.vmf(RGB.astype("f2"), mode="constant", cval=1e6)


@pytest.mark.parametrize("text", ["many", "0", "-1", "1.5"])
def test_a_bad_thread_count_in_the_environment(text, monkeypatch):
    monkeypatch.setenv("VECFILT_THREADS", text)
    with pytest.raises(ValueError, match="VECFILT_THREADS"):
        vecfilt_c.vmf(np.zeros((2000, 2000, 3), np.uint8))


@pytest.mark.parametrize("name", NAMES)
def test_a_grey_image_is_filtered_or_a_twin_that_takes_it_is_named(name):
    grey = photo()[..., 1]
    if vecfilt_c.FILTERS[name].measure in ("angle", "directional"):
        with pytest.raises(ValueError, match="one channel") as refusal:
            run(name, grey)
        name = str(refusal.value).split()[-1]
    assert_same(run(name, grey), run(name, grey[..., None])[..., 0])


def test_numpy_scalars_and_lists_are_accepted():
    expected = vecfilt_c.pgf(photo(), size=(3, 5), mode="constant", cval=7, data_range=200)
    keywords = {"mode": np.str_("constant"), "cval": np.uint8(7), "data_range": np.float32(200)}
    for size in ([3, 5], np.array([3, 5]), (np.uint8(3), 5), (1, 3, 5)):
        assert_same(vecfilt_c.pgf(photo(), size=size, threads=np.int8(2), **keywords), expected)


def test_changed_weights_are_not_remembered():
    weights = np.ones((3, 3))
    assert_same(vecfilt_c.wvmf(photo(), weights=weights, norm=1), vecfilt_c.vmf(photo(), norm=1))
    weights[1, 1] = 99
    assert_same(vecfilt_c.wvmf(photo(), weights=weights, norm=1), photo())


def test_backends_are_listed_best_first():
    names = vecfilt_c.backends()
    assert names == ["avx512", "avx2", "baseline", "reference"][-len(names) :]
