"""Which format a file is in. Its content decides, and its name only where that says too little."""

import bz2
import os
import re
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..metadata import tags
from . import FITS, FITS_BZIP2, FITS_GZIP, FORMATS, NAMES, PACKINGS, RAW, READ_ONLY, TIFF, Format

_START_LENGTH = 4096
_MAKE, _PHOTOMETRIC, _SUB_DIRECTORIES, _DNG_VERSION = 271, 262, 330, 50706
# A colour filter array, and linear raw.
_RAW_PHOTOMETRICS = (32803, 34892)

# Formats that we know and do not read: the signature, extensions, and what gives an array.
_UNREAD = {
    "DICOM": (rb".{128}DICM", ".dcm .dicom", "pydicom"),
    "HDF5": (rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n", ".h5 .hdf5 .nxs", "h5py"),
    "MRC": (rb".{208}MAP[ \0]", ".mrc .mrcs", "mrcfile"),
    "OpenEXR": (rb"v/1\x01", ".exr", "OpenEXR"),
    "HEIC": (rb"....ftyp(he[ivm][cxms]|m[is]f1)", ".heic .heif .hif", "pillow-heif"),
    "JPEG XL": (rb"\xff\x0a|\0\0\0\x0cJXL ", ".jxl", "imagecodecs"),
    "Radiance HDR": (rb"#\?(RADIANCE|RGBE)", "", "imagecodecs"),
    "ENVI": (rb"ENVI\s", "", "rasterio"),
    "colour PFM": (rb"PF\s", "", "OpenCV"),
    "XISF": (rb"XISF0100", ".xisf", "xisf"),
    "NIfTI": (rb".{344}n\+1\0|....n\+2\0", ".nii", "nibabel"),
    "Zeiss CZI": (rb"ZISRAWFILE", ".czi", "czifile"),
    "Nikon ND2": (rb"\xda\xce\xbe\x0a", ".nd2", "nd2"),
    "Leica LIF": (rb"p\0\0\0....\*", ".lif", "liffile"),
}


def by_signature(file: BinaryIO, extension: str) -> Format | None:
    start = _start_of(file)
    if start.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):
            inner = zlib.decompressobj(wbits=31).decompress(start, 80)
            return FITS_GZIP if re.match(FITS.signature, inner) else None
    if re.match(rb"BZh[1-9]1AY", start):
        with suppress(OSError, EOFError), bz2.open(file) as unpacked:
            return FITS_BZIP2 if re.match(FITS.signature, unpacked.read(80)) else None
    # Canon's raw files begin as TIFF does.
    entries = (*READ_ONLY, *FORMATS)
    found = next((each for each in entries if re.match(each.signature, start, re.DOTALL)), None)
    return RAW if found is TIFF and _is_raw_tiff(file, start, extension) else found


def format_of(path: Path) -> Format | None:
    with open(path, "rb") as file:
        return by_signature(file, path.suffix.lower())


def identify(file: BinaryIO, name: str) -> Format:
    """Or raise a ValueError that says what the file is, as far as we know."""
    extension, start = os.path.splitext(name)[1].lower(), _start_of(file)
    if found := by_signature(file, extension):
        return found
    if not start:
        raise ValueError(f"{name}: the file is empty; copy or export it again")
    unread = [key for key, entry in _UNREAD.items() if re.match(entry[0], start, re.DOTALL)]
    if not unread:
        from . import other

        if pillow_name := other.identify(file, extension):
            return Format(pillow_name, (), b"", module="other")
        if extension in RAW.extensions:
            return RAW
    for kind in unread or [key for key, entry in _UNREAD.items() if extension in entry[1].split()]:
        raise ValueError(
            f"{name}: vecfilt does not read {kind} files; read it with {_UNREAD[kind][2]}, and "
            "pass the array to vecfilt_c, or save that as TIFF"
        )
    if extension in PACKINGS[1:]:
        raise ValueError(
            f"{name}: it is damaged, or packed as vecfilt cannot read; unpack it first"
        )
    raise ValueError(f"{name}: it is not an image in a known format; vecfilt reads {NAMES}")


def _start_of(file: BinaryIO) -> bytes:
    file.seek(0)
    start = file.read(_START_LENGTH)
    file.seek(0)
    return start


def _is_raw_tiff(file: BinaryIO, start: bytes, extension: str) -> bool:
    """Most raw files are TIFF, often with a small preview as the first page."""
    encoding = tags.Encoding(">" if start.startswith(b"MM") else "<", big=b"+" in start[2:4])
    try:
        (offset,) = encoding.offset.unpack_from(start, encoding.offset.size)
        first = tags.read_directory(file, offset, encoding)
        if _DNG_VERSION in first or (_MAKE in first and extension in RAW.extensions):
            return True
        offsets = first[_SUB_DIRECTORIES].value if _SUB_DIRECTORIES in first else ()
        pages = [first, *(tags.read_directory(file, at, encoding) for at in offsets[:8])]
        return any(tags.number(page, _PHOTOMETRIC, 0) in _RAW_PHOTOMETRICS for page in pages)
    except (struct.error, OSError, OverflowError, ValueError, TypeError):
        return False  # The TIFF reader says what is wrong.
    finally:
        file.seek(0)
