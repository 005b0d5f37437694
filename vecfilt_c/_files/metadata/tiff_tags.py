"""Which tags of a page are carried to the output, and how they map to other formats' metadata."""

from typing import Any

from tifffile import TIFF

from ..picture import Metadata
from . import exif, tags
from .tags import Directory, Tag

COLORMAP, PHOTOSHOP = 320, 34377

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
_EXIF = {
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


def to_metadata(directory: Directory, page: Any, byte_order: str) -> Metadata:
    directory = dict(directory)
    native: dict[str, Any] = {}
    if page.is_imagej or page.is_ome or page.is_shaped:
        directory.pop(tags.DESCRIPTION, None)
    if page.is_imagej or page.is_ome:
        native["ImageJ or OME description"] = None
    known = _EXIF | _UNIMPORTANT | {*RESOLUTION, tags.XMP, tags.ICC_PROFILE}
    native |= {
        f"tag {TIFF.TAGS.get(code, str(code))}": None for code in directory if code not in known
    }
    shared = {code: tag for code, tag in directory.items() if code in _EXIF}
    worth_keeping = shared.keys() - {tags.SOFTWARE, tags.ORIENTATION}
    return Metadata(
        icc=_bytes_of(directory.get(tags.ICC_PROFILE)),
        xmp=_bytes_of(directory.get(tags.XMP)),
        exif=exif.build(shared, byte_order) if worth_keeping else None,
        resolution=exif.resolution_of(directory),
        orientation=exif.orientation_of(directory),
        native=native,
    )


def _bytes_of(tag: Tag | None) -> bytes | None:
    return tag.value if tag and isinstance(tag.value, bytes) else None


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
