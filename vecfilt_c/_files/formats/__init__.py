"""The formats, and what each can hold.

Each has a module with `read(source) -> Picture` and `write(target, picture)`.
Those that hold long stacks also have `stream(source)`, which yields a frame at a time.
All see pixels as they are stored, not as shown.
"""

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
    # Whether it can mark missing values, and state the pattern of a mosaic.
    scientific: bool = False
    # Its module, if that is not named after it, and the optional extra that the module needs.
    module: str | None = None
    extra: str | None = None


_TWO_DEPTHS = ("uint8", "uint16")
_FLOATS = ("float16", "float32", "float64")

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
    "TIFF",
    (".tif", ".tiff", ".btf"),
    rb"II[*+]\0|MM\0[*+]",
    dtypes=None,
    models=None,
    frames="any",
    scientific=True,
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

FITS = Format(
    "FITS",
    (".fits", ".fit", ".fts"),
    rb"SIMPLE *=",
    dtypes=(*(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)), *_FLOATS),
    models=("grey", "rgb", "bands"),
    alpha=False,
    frames="any",
    metadata=(),
    scientific=True,
    extra="fits",
)
FITS_TILED = replace(FITS, extensions=(".fz",))
FITS_GZIP = replace(FITS, extensions=(".gz",))
FITS_BZIP2 = replace(FITS, extensions=(".bz2",))
# What may follow another extension. The last four are known only to be named in an error.
PACKINGS = (".fz", ".gz", ".bz2", ".xz", ".z", ".zip", ".zst")

_RAW_EXTENSIONS = (
    ".dng .3fr .arw .cr2 .cr3 .crw .dcr .erf .fff .iiq .kdc .mef .mos .mrw .nef .nrw .orf .pef "
    ".raf .rw2 .rwl .sr2 .srf .srw .x3f"
)
RAW = Format(
    "camera raw",
    tuple(_RAW_EXTENSIONS.split()),
    # Those that are TIFF in form are told by their tags.
    rb"II\*\0....(CR|IIII)|....ftypcrx |II\x1a\0\0\0HEAPCCDR"
    rb"|FUJIFILM|IIR[OS]|MMOR|IIU\0|\0MRM|FOVb",
    module="raw",
    extra="raw",
)
# It is read as camera raw, and written only from such a file.
DNG = Format("DNG", (".dng",), b"", None, None, alpha=False, scientific=True, extra="raw")
# Ends each DNG that we write. A camera's own file has none, and is never replaced.
DNG_MARK = b"\0Written by vecfilt_c\0"
JPEG_2000 = Format(
    "JPEG 2000",
    (".jp2", ".j2k", ".j2c", ".jpf", ".jpx"),
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    module="other",
)
AVIF = Format("AVIF", (".avif",), rb"....ftyp(....){0,8}avi[fs]", module="other")

FORMATS = (PNG, JPEG, TIFF, WEBP, BMP, GIF, PNM, NPY, FITS)
READ_ONLY = (RAW, JPEG_2000, AVIF)
# Those that can be written.
EXTENSIONS = {
    extension: entry
    for entry in (*FORMATS, PAM, PPM, PGM, PBM, FITS_TILED, FITS_GZIP, FITS_BZIP2, DNG)
    for extension in entry.extensions
}
NAMES = "PNG, JPEG, TIFF, WebP, BMP, GIF, PNM, .npy, FITS, camera raw, JPEG 2000, AVIF and TGA"


def split_extension(name: str) -> tuple[str, str]:
    """The stem and the extension, which in `light.fits.gz` has two parts."""
    path = PurePath(name)
    inner = PurePath(path.stem)
    if path.suffix.lower() in PACKINGS and inner.suffix.lower() in EXTENSIONS:
        return inner.stem, inner.suffix + path.suffix
    return path.stem, path.suffix


def from_extension(path: PurePath) -> Format:
    extension = split_extension(path.name)[1].lower()
    found = EXTENSIONS.get(path.suffix.lower())
    if found and (extension.count(".") == 1 or PurePath(extension).stem in FITS.extensions):
        return found
    if extension in RAW.extensions:
        raise ValueError(
            f"{path}: a camera's raw file is never written; use .fits or .tif, or convert the "
            "source to DNG first and use .dng"
        )
    problem = f"cannot write '{extension}' files" if extension else "it has no extension"
    choices = ", ".join(entry.extensions[0] for entry in FORMATS)
    raise ValueError(f"{path}: {problem}; end the name with one of {choices}")
