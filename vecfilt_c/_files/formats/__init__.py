"""The formats, and what each can hold.

Each has a module of its name with `read(source) -> Picture` and `write(target, picture)`.
Both see pixels as they are stored, not as shown.
"""

import re
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    signature: bytes
    # None stands for any.
    dtypes: tuple[str, ...] | None = ("uint8",)
    models: tuple[str, ...] | None = ("grey", "rgb")
    longest_side: int | None = None
    alpha: bool = True
    frames: Literal["one", "alike", "any"] = "one"
    animates: bool = False
    metadata: tuple[str, ...] = ("icc", "resolution", "exif", "xmp")
    has_quality: bool = False


_TWO_DEPTHS = ("uint8", "uint16")

PNG = Format("PNG", (".png", ".apng"), rb"\x89PNG", _TWO_DEPTHS, frames="alike", animates=True)
JPEG = Format(
    "JPEG",
    (".jpg", ".jpeg", ".jpe", ".jfif", ".mpo"),
    rb"\xff\xd8\xff",
    models=("grey", "rgb", "cmyk"),
    longest_side=65500,
    alpha=False,
    has_quality=True,
)
TIFF = Format(
    "TIFF", (".tif", ".tiff", ".btf"), rb"II[*+]\0|MM\0[*+]", dtypes=None, models=None, frames="any"
)
WEBP = Format(
    "WebP",
    (".webp",),
    rb"RIFF....WEBP",
    longest_side=16383,
    frames="alike",
    animates=True,
    has_quality=True,
)
BMP = Format("BMP", (".bmp", ".dib"), rb"BM.{12}[\x0c-\x7c]\0\0\0", metadata=("icc", "resolution"))
GIF = Format(
    "GIF",
    (".gif",),
    rb"GIF8[79]a",
    longest_side=65535,
    frames="alike",
    animates=True,
    metadata=("icc",),
)
PNM = Format(
    "PNM",
    (".pnm",),
    # An editor may have saved a plain-text one with a byte-order mark, or as UTF-16.
    rb"(\xef\xbb\xbf)?\s*P[1-7][\s#]|\xff\xfeP\0[1-3]\0|\xfe\xff\0P\0[1-3]",
    _TWO_DEPTHS,
    models=("grey", "rgb", "cmyk"),
    frames="any",
    metadata=(),
)
PAM = replace(PNM, extensions=(".pam",))
PPM = replace(PNM, extensions=(".ppm",), models=("grey", "rgb"), alpha=False)
PGM = replace(PPM, extensions=(".pgm",), models=("grey",))
PBM = replace(PGM, extensions=(".pbm",), dtypes=("uint8",))
NPY = Format("NPY", (".npy",), rb"\x93NUMPY", None, None, frames="alike", metadata=())

FORMATS = (PNG, JPEG, TIFF, WEBP, BMP, GIF, PNM, NPY)
EXTENSIONS = {
    extension: entry for entry in (*FORMATS, PAM, PPM, PGM, PBM) for extension in entry.extensions
}
NAMES = "PNG, JPEG, TIFF, WebP, BMP, GIF, PNM and .npy"
SIGNATURE_LENGTH = 32


def from_content(start: bytes) -> Format | None:
    return next((entry for entry in FORMATS if re.match(entry.signature, start, re.DOTALL)), None)


def from_extension(path: PurePath) -> Format:
    try:
        return EXTENSIONS[path.suffix.lower()]
    except KeyError:
        problem = f"cannot write '{path.suffix}' files" if path.suffix else "it has no extension"
        choices = ", ".join(entry.extensions[0] for entry in FORMATS)
        raise ValueError(f"{path}: {problem}; end the name with one of {choices}") from None
