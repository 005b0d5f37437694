"""Which tags of a page are carried to the output, and how they map to other formats' metadata."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tifffile import TIFF

from ..picture import Metadata
from . import exif, mosaic, tags
from .tags import Directory, Tag

COLORMAP, PHOTOSHOP, NODATA = 320, 34377, 42113

# How the old pixels were laid out and coded, and statistics about them.
_STORAGE = {
    *range(254, 260), 262, 263, 266, 273, *range(277, 282), 284, 288, 289, 292, 293, 317, COLORMAP,
    *range(322, 329), 330, *range(338, 342), 347, *range(512, 522), *range(529, 533),
    32995, 32996, 32997, 32998, 50674,
}  # fmt: skip
# Blocks that point into the old file or hold a copy of its pixels.
_NOT_COPYABLE = {
    400: "global parameters",
    **dict.fromkeys(range(33628, 33632), "MetaMorph data"),
    33560: "Olympus data",
    33471: "Olympus data",
    34412: "Zeiss LSM data",
    37724: "Photoshop layers",
    **dict.fromkeys(range(65420, 65460), "Hamamatsu data"),
}
# The tags that EXIF shares with TIFF.
EXIF = {
    tags.DESCRIPTION, 271, 272, tags.ORIENTATION, tags.SOFTWARE, 306, 315, 316, 18246, 18249, 33432,
    *range(40091, 40096), tags.EXIF_DIRECTORY, tags.GPS_DIRECTORY,
}  # fmt: skip
RESOLUTION = (tags.X_RESOLUTION, tags.Y_RESOLUTION, tags.RESOLUTION_UNIT)
# Page number and ink set, which say nothing that another format would miss.
_UNIMPORTANT = {297, 332, 334}


def copyable(directory: Directory, notes: list[str]) -> Directory:
    kept = {}
    for code, tag in directory.items():
        if code in _STORAGE:
            continue
        if code in _NOT_COPYABLE or tag.type in tags.POINTER_TYPES:
            name = _NOT_COPYABLE.get(code, f"tag {code}")
            notes.append(f"its {name} cannot be carried over to a new file")
        else:
            kept[code] = tag
    return kept


def native_names(codes: Iterable[int]) -> dict[str, Any]:
    """The tags that only a TIFF can hold, as a warning names them."""
    known = EXIF | _STORAGE | _UNIMPORTANT | {*RESOLUTION, tags.XMP, tags.ICC_PROFILE}
    return {f"tag {TIFF.TAGS.get(code, str(code))}": None for code in codes if code not in known}


def to_metadata(directory: Directory, page: Any, byte_order: str) -> Metadata:
    directory = dict(directory)
    # A frame holds these three itself.
    native = native_names(sorted(directory.keys() - {NODATA, mosaic.PATTERN_SIZE, mosaic.PATTERN}))
    if page.is_imagej or page.is_ome or page.is_shaped:
        directory.pop(tags.DESCRIPTION, None)
    if page.is_imagej or page.is_ome:
        native["ImageJ or OME description"] = None
    shared = {code: tag for code, tag in directory.items() if code in EXIF}
    worth_keeping = shared.keys() - {tags.SOFTWARE, tags.ORIENTATION}
    # Only the tag turns a TIFF, so its XMP must not turn a copy in another format.
    orientation, xmp = exif.orientation_of(directory), _bytes_of(directory.get(tags.XMP))
    return Metadata(
        icc=_bytes_of(directory.get(tags.ICC_PROFILE)),
        xmp=exif.upright_xmp(xmp) if xmp and orientation == 1 else xmp,
        exif=tags.encode_file(shared, byte_order) if worth_keeping else None,
        resolution=exif.resolution_of(directory),
        orientation=orientation,
        native=native,
    )


def _bytes_of(tag: Tag | None) -> bytes | None:
    return tag.value if tag and isinstance(tag.value, bytes) else None


def nodata_of(directory: Directory, notes: list[str]) -> int | float | None:
    """GDAL's tag, which holds the number as text."""
    text = (_bytes_of(directory.get(NODATA)) or b"").strip(b"\0 ").decode("latin-1")
    for kind in (int, float):
        with suppress(ValueError):
            # Some programs write it with the decimal comma of their language.
            return kind(text.replace(",", "."))
    if text:
        notes.append(f"its nodata value {text[:20]!r} is not a number, and is ignored")
    return None


def from_metadata(metadata: Metadata) -> Directory:
    directory: Directory = {}
    if metadata.exif:
        directory = copyable(exif.parse(metadata.exif), [])
    if metadata.resolution:
        directory |= exif.resolution_tags(metadata.resolution)
    if metadata.icc:
        directory[tags.ICC_PROFILE] = Tag(tags.UNDEFINED, metadata.icc)
    if metadata.xmp:
        directory[tags.XMP] = Tag(tags.BYTE, metadata.xmp)
    return directory
