"""Which tags of a page are carried to the output, and how they map to other formats' metadata."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from tifffile import TIFF

from ..picture import Metadata
from . import exif, mosaic, tags
from .tags import Directory, Tag

COLORMAP, PHOTOSHOP, _GDAL_METADATA, NODATA = 320, 34377, 42112, 42113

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
    34710: "MarCCD header",
    37706: "TVIPS header",
    51192: "Dectris data",
    **{code: f"tag {code}" for code in (33424, 33858, 34263, 34954, 50933)},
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
# GeoTIFF's scale, tie points, matrix and keys, and a satellite's rational polynomials.
_PLACE = (33550, 33922, 34264, 34735, 34736, 34737, 50844)
_FIRST_PRIVATE = 32768
_STATISTIC = re.compile(rb"""<Item\b[^>]*\bname=["']STATISTICS_[^>]*>[^<]*</Item>\s*""")
# How tifffile, ImageJ and OME begin a description of a file's layout.
LAYOUT_TEXT = re.compile(rb'(?s)\{.*"shape":|shape=|ImageJ=|SCIFIO=|.*OME>\W*$')


def copyable(directory: Directory, notes: list[str], header: range = range(0)) -> Directory:
    """Those that stay true. `header` is where a vendor's block may lie before the first page."""
    kept = {}
    for code, tag in directory.items():
        if code in _STORAGE:
            continue
        is_position = code >= _FIRST_PRIVATE and tag.type == tags.LONG and tag.length == 1
        is_position = is_position and isinstance(tag.value, tuple) and tag.value[0] in header
        if code in _NOT_COPYABLE or tag.type in tags.POINTER_TYPES or is_position:
            name = _NOT_COPYABLE.get(code, f"tag {code}")
            notes.append(f"its {name} cannot be carried over to a new file")
        elif code == _GDAL_METADATA and _STATISTIC.search(_bytes_of(tag) or b""):
            notes.append("GDAL's statistics are of the old pixels, and are left out")
            kept[code] = tag._replace(value=_STATISTIC.sub(b"", tag.value))
        else:
            kept[code] = tag
    return exif.movable(kept, notes)


def native_names(codes: Iterable[int]) -> dict[str, Any]:
    """The tags that only a TIFF can hold, as a warning names them."""
    known = EXIF | _STORAGE | _UNIMPORTANT | {*RESOLUTION, tags.XMP, tags.ICC_PROFILE}
    return {_name_of(code): None for code in codes if code not in known}


def _name_of(code: int) -> str:
    return f"tag {TIFF.TAGS.get(code, str(code))}"


def to_metadata(directory: Directory, page: Any, byte_order: str) -> Metadata:
    directory = dict(directory)
    # A frame holds these three itself.
    native = native_names(sorted(directory.keys() - {NODATA, mosaic.PATTERN_SIZE, mosaic.PATTERN}))
    if LAYOUT_TEXT.match(_bytes_of(directory.get(tags.DESCRIPTION)) or b""):
        del directory[tags.DESCRIPTION]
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
        place={_name_of(code): {code: directory[code]} for code in _PLACE if code in directory},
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


def from_metadata(metadata: Metadata, notes: list[str]) -> Directory:
    directory: Directory = {}
    if metadata.exif:
        directory = copyable(exif.parse(metadata.exif), notes)
    for entry in metadata.place.values():
        directory |= entry
    if metadata.resolution:
        directory |= exif.resolution_tags(metadata.resolution)
    if metadata.icc:
        directory[tags.ICC_PROFILE] = Tag(tags.UNDEFINED, metadata.icc)
    if metadata.xmp:
        directory[tags.XMP] = Tag(tags.BYTE, metadata.xmp)
    return directory
