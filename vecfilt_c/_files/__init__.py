"""Image files in and out."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .atomic import atomic_write

__all__ = ["atomic_write", "imread", "imwrite"]


def imread(path: str | os.PathLike[str]) -> NDArray[Any]:
    """Read an 8-bit image, upright."""
    from PIL import Image, ImageOps

    with Image.open(path) as image:
        upright = ImageOps.exif_transpose(image)
    if upright.mode in ("P", "1"):
        upright = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
    return np.array(upright)


def imwrite(path: str | os.PathLike[str], image: NDArray[Any]) -> None:
    """Write an 8-bit image in the format that the extension names."""
    from PIL import Image

    name = Image.registered_extensions()[os.path.splitext(path)[1].lower()]
    with atomic_write(path) as file:
        Image.fromarray(image).save(file, name)
