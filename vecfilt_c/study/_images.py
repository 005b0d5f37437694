"""From what the caller names to clean RGB arrays."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.inputs import Array, as_array, colour_space, is_pillow
from vecfilt_c._arrays.pillow import PillowImage
from vecfilt_c._arrays.scale import full_scale, scale_of
from vecfilt_c._files.load import find_images, read_picture
from vecfilt_c._files.printable import printable

Images: TypeAlias = str | os.PathLike[str] | Iterable[Any] | Mapping[str, Any]

_DTYPES = ("uint8", "uint16", "float16", "float32", "float64")
# Resampling can overshoot black and white a little.
_LOWEST_FLOAT, _HIGHEST_FLOAT = -0.5, 1.5


def list_sources(images: Images) -> dict[str, Any]:
    """Each image, as a path or an array, by a name that is safe to print."""
    named: Iterable[tuple[object, Any]]
    if isinstance(images, str | os.PathLike):
        named = [(file.name, file) for file in _files_at(Path(images))]
    elif isinstance(images, Mapping):
        named = images.items()
    elif (isinstance(images, np.ndarray) and images.ndim != 4) or is_pillow(images):
        named = [("image 1", images)]
    elif isinstance(images, Iterable):
        named = []
        for number, each in enumerate(images, 1):
            if isinstance(each, str | os.PathLike):
                named += [(file, file) for file in _files_at(Path(each))]
            else:
                named.append((f"image {number}", each))
    else:
        raise TypeError(f"images must be a folder, a list or a mapping, got {images!r}")

    sources: dict[str, Any] = {}
    for given, source in named:
        name = printable(given)
        if name in sources:
            raise ValueError(f"two images are named {name}; give each image once")
        sources[name] = source
    if not sources:
        raise ValueError("images is empty; give at least one")
    return sources


def _files_at(path: Path) -> list[Path]:
    path.lstat()  # A mistyped name is an error, not an image to skip.
    files = find_images(path) if path.is_dir() else [path]
    if not files:
        raise ValueError(f"{path}: there are no images directly in this folder; name another")
    return files


def load(source: Any) -> Array:
    """Return a contiguous RGB array, or raise an error that says why there is none."""
    if isinstance(source, str | os.PathLike):
        image = _read(source)
    elif is_pillow(source):
        image = PillowImage(source.convert("RGB") if colour_space(source) else source).colour
    else:
        image = as_array(source)

    pixels = np.atleast_3d(image)
    if image.ndim not in (2, 3) or pixels.shape[2] not in (1, 3) or not image.size:
        raise ValueError(f"its shape is {image.shape}; give (rows, columns, 3), or grey")
    if image.dtype.name not in _DTYPES:
        raise ValueError(f"its dtype is {image.dtype}; convert it to uint8, uint16 or float")
    if (
        image.dtype.kind == "f"
        and not _LOWEST_FLOAT <= image.min() <= image.max() <= _HIGHEST_FLOAT
    ):
        raise ValueError(
            f"its values run from {image.min():g} to {image.max():g}; scale floats to 0 to 1"
        )
    scale_of(image, None, needed_by="the study")
    if not image.any():
        raise ValueError("it is all black, so it has no NCD")
    rgb = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
    return np.ascontiguousarray(rgb, rgb.dtype.newbyteorder("="))


def _read(path: str | os.PathLike[str]) -> Array:
    frame, *others = read_picture(path).frames
    if frame.model not in ("grey", "rgb"):
        raise ValueError(f"its channels are {frame.model}; convert it to RGB")
    if others:
        warnings.warn(f"{printable(path)}: only its first frame is used", stacklevel=5)
    if frame.full_scale:
        return np.asarray(frame.colour / np.float32(frame.full_scale))
    return frame.colour


def describe_failure(error: Exception, source: Any) -> str:
    """The reason alone, without the path that file errors begin with."""
    reason = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
    if isinstance(source, str | os.PathLike):
        reason = reason.removeprefix(f"{os.fspath(source)}: ")
    return printable(reason)


def one_level(image: Array) -> float:
    """The value of one 8-bit level."""
    return full_scale(image.dtype, None, needed_by="the study") / 255


def to_levels(image: Array) -> NDArray[np.float64]:
    return image.astype(np.float64) / one_level(image)
