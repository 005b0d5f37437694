"""What a user's mypy must see of the installed wheel. scripts/check-wheel runs mypy on it.

Under --strict, an ignore that hides no error is itself an error.
"""

from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import vecfilt_c

image: NDArray[np.uint8] = np.zeros((8, 8, 3), np.uint8)

assert_type(vecfilt_c.vmf(image, norm=1, size=5), NDArray[np.uint8])
assert_type(vecfilt_c.vmf(Image.new("RGB", (8, 8))), Image.Image)
assert_type(vecfilt_c.pgf(image, return_mask=True), tuple[NDArray[np.uint8], NDArray[np.bool_]])
assert_type(vecfilt_c.denoise(image), NDArray[np.uint8])
assert_type(vecfilt_c.despeckle(image, area=6), NDArray[np.uint8])
assert_type(vecfilt_c.imread("noisy.png"), NDArray[Any])
assert_type(vecfilt_c.metrics.psnr(image, image), float)
assert_type(vecfilt_c.backends(), list[str])
assert_type(vecfilt_c.FILTERS["vmf"].switches, bool)

vecfilt_c.vmf(image, threshold=3)  # type: ignore[call-overload]
vecfilt_c.pgf(image, threshold="high")  # type: ignore[call-overload]
vecfilt_c.no_such_filter(image)  # type: ignore[attr-defined]
