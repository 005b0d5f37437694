"""From a file to a picture."""

import importlib
import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import BinaryIO

from . import formats
from .axes import ChannelAxis
from .formats import Format
from .formats.contract import Source
from .metadata import orientation
from .picture import Picture
from .refusals import Refusal

MAX_PIXELS = 500_000_000

# Images that we do not read. In a folder they are reported, not passed over like other files.
_OTHER_IMAGE_EXTENSIONS = {
    ".heic", ".heif", ".avif", ".jxl", ".jp2", ".j2k", ".exr", ".hdr", ".pfm", ".psd", ".tga",
    ".dcm", ".fits", ".czi", ".nd2", ".lif", ".dng", ".cr2", ".cr3", ".nef", ".arw", ".orf", ".raf",
}  # fmt: skip


def read_picture(
    path: str | os.PathLike[str],
    *,
    max_pixels: float | None = MAX_PIXELS,
    channel_axis: ChannelAxis = "auto",
) -> Picture:
    """Read every frame of a file, upright, with its alpha and metadata."""
    with opened(path, max_pixels, channel_axis) as (source, found):
        return decode(source, found)


def codec_of(format: Format) -> ModuleType:
    """Imported on first use, with the libraries that it needs."""
    return importlib.import_module(f"{formats.__name__}.{format.name.lower()}")


def decode(source: Source, found: Format) -> Picture:
    picture: Picture = codec_of(found).read(source)
    frames = [orientation.as_shown(frame) for frame in picture.frames]
    return replace(picture, frames=frames, format=found.name)


@contextmanager
def opened(
    path: str | os.PathLike[str], max_pixels: float | None, channel_axis: ChannelAxis = "auto"
) -> Iterator[tuple[Source, Format]]:
    """Open and identify a file. Whatever then goes wrong is a ValueError that names it."""
    name = os.fspath(path)
    with open(name, "rb") as stream:
        file: BinaryIO = stream if stream.seekable() else io.BytesIO(stream.read())
        start = file.read(formats.SIGNATURE_LENGTH)
        file.seek(0)
        found = formats.from_content(start)
        if found is None:
            problem = "it is not an image in a known format" if start else "the file is empty"
            raise ValueError(f"{name}: {problem}; vecfilt reads {formats.NAMES}")
        source = Source(file, max_pixels, channel_axis)
        try:
            yield source, found
        except Refusal as error:
            raise ValueError(f"{name}: {error}") from None
        except ImportError as error:
            raise ValueError(f"{name}: {error}; reinstall vecfilt_c[files]") from error
        except NotImplementedError as error:
            raise ValueError(
                f"{name}: this kind of {found.name} cannot be read ({error}); save it as another"
            ) from error
        except MemoryError:
            raise
        except Exception as error:  # Decoders raise every kind of error on bad data.
            raise ValueError(
                f"{name}: this {found.name} file is truncated or damaged ({error}); "
                "copy or export it again"
            ) from error
    give_warnings(source.notes, name)


def give_warnings(notes: list[str], name: object) -> None:
    for note in dict.fromkeys(notes):
        warnings.warn(f"{name}: {note}", stacklevel=4)


def find_images(folder: str | os.PathLike[str]) -> list[Path]:
    """The visible files of a folder that are images by their name or their content, in order."""
    visible = (path for path in Path(folder).iterdir() if not path.name.startswith("."))
    return sorted(path for path in visible if _is_image(path))


def _is_image(path: Path) -> bool:
    extension = path.suffix.lower()
    named_as_image = extension in formats.EXTENSIONS or extension in _OTHER_IMAGE_EXTENSIONS
    if not path.is_file():
        return named_as_image and not path.exists()  # A broken link is worth a report.
    try:
        return named_as_image or format_of(path) is not None
    except OSError:
        return False


def format_of(path: Path) -> Format | None:
    with open(path, "rb") as file:
        return formats.from_content(file.read(formats.SIGNATURE_LENGTH))
