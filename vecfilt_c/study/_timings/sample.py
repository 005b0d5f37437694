"""The image to time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c.study._images import describe_failure, load

SIDE = 512


def choose_image(path: str | None) -> tuple[str, NDArray[Any]]:
    if path is None:
        return _default_image()
    try:
        return path, load(path)
    except ValueError as error:
        raise ValueError(f"{path}: {describe_failure(error, path)}") from error


def _default_image() -> tuple[str, NDArray[Any]]:
    """A name and a 512x512 picture: a photograph if scikit-image is there to supply one."""
    try:
        from skimage import data
    except ImportError:
        return "a generated texture", _texture()
    photograph: Any = data.astronaut
    return "scikit-image's astronaut", photograph()


def _texture() -> NDArray[np.uint8]:
    """As in a photograph, amplitude falls with frequency and colour varies less than brightness."""
    frequency = np.hypot(np.fft.fftfreq(SIDE)[:, None], np.fft.rfftfreq(SIDE))
    frequency[0, 0] = np.inf
    white = np.random.default_rng(0).normal(size=(4, SIDE, SIDE))
    fields = np.fft.irfft2(np.fft.rfft2(white) / frequency**1.3)
    fields /= fields.std()
    channels = 128 + 45 * fields[0] + 18 * fields[1:]
    return np.stack(list(channels), axis=-1).clip(0, 255).astype(np.uint8)
