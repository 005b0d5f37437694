"""From a file to a picture."""

import importlib
import io
import os
import re
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import BinaryIO

from . import formats
from .axes import ChannelAxis
from .formats import Format
from .formats.contract import MAX_PIXELS, HduChoice, Source, Streamed
from .formats.identify import format_of, identify
from .metadata import orientation
from .picture import Picture
from .refusals import Refusal, extra_needed

# In a folder, a file with one of these names is read or reported, and not passed over.
_IMAGE_EXTENSIONS = {
    *formats.EXTENSIONS.keys() - {".gz", ".bz2"},
    *(extension for entry in formats.READ_ONLY for extension in entry.extensions),
    ".tga", ".psd", ".pcx", ".qoi", ".sgi", ".pfm", ".heic", ".heif", ".jxl", ".exr", ".hdr",
    ".dcm", ".mrc", ".xisf", ".czi", ".nd2", ".lif",
}  # fmt: skip
# How decoders say that a file is sound, but of a kind that they lack.
_UNSUPPORTED = re.compile(r"unsupported|not (yet )?(supported|implemented)|cannot handle", re.I)


def read_picture(
    path: str | os.PathLike[str],
    *,
    max_pixels: float | None = MAX_PIXELS,
    channel_axis: ChannelAxis = "auto",
    hdus: HduChoice = "all",
    keeps_palettes: bool = False,
) -> Picture:
    """Read every frame of a file, upright, with its alpha and metadata."""
    with opened(path, max_pixels, channel_axis, hdus) as source:
        source.keeps_palettes = keeps_palettes
        return decode(source)


def stream_frames(
    path: str | os.PathLike[str],
    *,
    max_pixels: float | None,
    channel_axis: ChannelAxis,
    hdus: HduChoice = "all",
) -> Generator[Streamed, None, None]:
    """Yield the frames of `read_picture`, decoding one at a time where the format allows."""
    with opened(path, max_pixels, channel_axis, hdus) as source:
        codec = codec_of(source.format)
        if hasattr(codec, "stream"):
            items = codec.stream(source)
        else:
            frames = codec.read(source).frames
            items = (Streamed(frame, len(frames)) for frame in frames)
        for item in items:
            yield item._replace(frame=orientation.as_shown(item.frame))


def codec_of(format: Format) -> ModuleType:
    """Imported on first use, with the libraries that it needs."""
    try:
        return importlib.import_module(f"{formats.__name__}.{format.module or format.name.lower()}")
    except Exception as error:  # Whatever it is, the file is not to blame.
        if format.extra and isinstance(error, ModuleNotFoundError):
            raise extra_needed(f"a {format.name} file", format.extra) from None
        raise Refusal(
            f"the library for {format.name} cannot be imported ({error}); update or reinstall it"
        ) from error


def decode(source: Source) -> Picture:
    picture: Picture = codec_of(source.format).read(source)
    frames = [orientation.as_shown(frame) for frame in picture.frames]
    left_out = tuple(dict.fromkeys(source.left_out))
    return replace(picture, frames=frames, format=source.format.name, left_out=left_out)


@contextmanager
def opened(
    path: str | os.PathLike[str],
    max_pixels: float | None,
    channel_axis: ChannelAxis = "auto",
    hdus: HduChoice = "all",
) -> Iterator[Source]:
    """Open and identify a file. Whatever then goes wrong is a ValueError that names it."""
    name = os.fspath(path)
    with open(name, "rb") as stream:
        file: BinaryIO = stream if stream.seekable() else io.BytesIO(stream.read())
        found = identify(file, name)
        file.seek(0)
        source = Source(file, name, found, max_pixels, channel_axis, hdus)
        if isinstance(hdus, tuple) and found.name != formats.FITS.name:
            source.notes.append("it is not FITS, so --hdu does not apply to it")
        try:
            yield source
        except Refusal as error:
            raise ValueError(f"{name}: {error}") from None
        except ImportError as error:
            raise ValueError(f"{name}: {error}; reinstall vecfilt_c[files]") from error
        except MemoryError:
            raise
        except Exception as error:  # Decoders raise every kind of error on bad data.
            if isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error)):
                raise ValueError(
                    f"{name}: this kind of {found.name} cannot be read ({error}); "
                    "save it as another"
                ) from error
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


def is_named_as_image(path: Path) -> bool:
    inner = "." + formats.split_extension(path.name)[1].lower()[1:].partition(".")[0]
    return path.suffix.lower() in _IMAGE_EXTENSIONS or inner in formats.FITS.extensions


def _is_image(path: Path) -> bool:
    named_as_image = is_named_as_image(path)
    if not os.path.isfile(path):
        with suppress(FileNotFoundError):
            path.lstat()  # Fails in a folder that can be listed but not entered.
        return named_as_image and not os.path.exists(path)  # A broken link is worth a report.
    try:
        return named_as_image or format_of(path) is not None
    except OSError:
        return False
