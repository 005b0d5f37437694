"""The 3x3 medians of other libraries, each called as its users would on a colour image."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Median(NamedTuple):
    library: str
    module: str
    function: str
    prepare: Callable[[Any, NDArray[Any]], Any]
    dtypes: tuple[str, ...] | None = None

    def load(self) -> tuple[Any, str]:
        """Import the module, and return it with its library's version."""
        package = importlib.import_module(self.module.partition(".")[0])
        return importlib.import_module(self.module), package.__version__


Call = Callable[[], Any]


@contextmanager
def _opencv(cv2: Any, image: NDArray[Any]) -> Iterator[Call]:
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        yield lambda: cv2.medianBlur(image, 3)
    finally:
        cv2.setNumThreads(threads)


@contextmanager
def _scipy(ndimage: Any, image: NDArray[Any]) -> Iterator[Call]:
    yield lambda: ndimage.median_filter(image, size=(3, 3, 1), mode="nearest")


@contextmanager
def _scikit_image(filters: Any, image: NDArray[Any]) -> Iterator[Call]:
    yield lambda: filters.median(image, np.ones((3, 3, 1), bool))


@contextmanager
def _pillow(image_filter: Any, image: NDArray[Any]) -> Iterator[Call]:
    from PIL import Image

    picture = Image.fromarray(image)  # Converted here so that the conversion is not timed.
    yield lambda: picture.filter(image_filter.MedianFilter(3))


MEDIANS = (
    Median("OpenCV", "cv2", "medianBlur", _opencv, ("uint8", "uint16", "float32")),
    Median("SciPy", "scipy.ndimage", "median_filter", _scipy),
    Median("scikit-image", "skimage.filters", "median", _scikit_image),
    Median("Pillow", "PIL.ImageFilter", "MedianFilter", _pillow, ("uint8",)),
)
