from dataclasses import astuple

import numpy as np
import pytest
from PIL import Image

from vecfilt_c import metrics


@pytest.mark.parametrize(
    ("hit", "replaced", "expected"),
    [
        ("111100", "110010", (2 / 3, 1 / 2, 4 / 7)),
        ("1100", "0011", (0, 0, 0)),
        ("0000", "0000", (1, 1, 1)),
        ("1000", "0000", (1, 0, 0)),
        ("0000", "1000", (0, 1, 0)),
    ],
)
def test_precision_recall_and_f1(hit, replaced, expected):
    found = metrics.detection(*([digit == "1" for digit in text] for text in (hit, replaced)))
    assert (found.precision, found.recall, found.f1) == expected


def test_masks_may_be_numbers_or_pictures():
    hit, replaced = np.random.default_rng(0).random((2, 9, 9)) < 0.3
    expected = astuple(metrics.detection(hit, replaced))
    assert astuple(metrics.detection(hit * 1.0, replaced * np.uint8(255))) == expected
    assert astuple(metrics.detection(Image.fromarray(hit), replaced * 1)) == expected


@pytest.mark.parametrize(
    ("replaced", "error", "message"),
    [
        (np.zeros((3, 3, 3), bool), ValueError, r"shape \(3, 3, 3\), but hit has \(3, 3\)"),
        (np.full((3, 3), 0.7), ValueError, "replaced must be a mask, but holds 0.7"),
        (np.full((3, 3), np.nan), ValueError, "holds nan"),
        (np.full((3, 3), "yes"), TypeError, "replaced must be a mask"),
    ],
)
def test_what_is_no_mask_of_the_same_pixels_is_refused(replaced, error, message):
    with pytest.raises(error, match=message):
        metrics.detection(np.zeros((3, 3), bool), replaced)
