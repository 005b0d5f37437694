"""Making tifffile decode a page's strips and tiles as libtiff does."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, FILLORDER, PREDICTOR, TIFF

# For all others, libtiff ignores the tag of a predictor.
_PREDICTED = (
    COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE, COMPRESSION.LZMA,
    COMPRESSION.ZSTD, COMPRESSION.ZSTD_DEPRECATED,
)  # fmt: skip
_UNPREDICTED = (COMPRESSION.NONE, COMPRESSION.PACKBITS)
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def follow_libtiff(key: Any, notes: list[str]) -> None:
    """Give a key page a decoder that takes the place of its own."""
    if key.compression in _UNPREDICTED and key.predictor != PREDICTOR.NONE:
        if key.compression == COMPRESSION.PACKBITS:  # tifffile may have applied it.
            notes.append("its predictor is ignored, as PackBits has none; check the pixels")
        key.predictor = PREDICTOR.NONE
    if key.compression not in TIFF.DECOMPRESSORS:
        return
    if key.compression == COMPRESSION.LERC:
        key.decode = _lerc_decoder(key, notes)
    elif key.compression in _PREDICTED + _UNPREDICTED:
        key.decode = _strict_decoder(key)


def _decoder_of_plain_bytes(key: Any) -> Any:
    plain = copy.copy(key)
    for cached in ("decode", "hash"):
        vars(plain).pop(cached, None)
    plain.compression, plain.fillorder = COMPRESSION.NONE, FILLORDER.MSB2LSB
    return plain.decode


def _strict_decoder(key: Any) -> Callable[..., Any]:
    """Newer versions of tifffile pad a segment that is too short, so its length is checked here."""
    plain, decompress = _decoder_of_plain_bytes(key), TIFF.DECOMPRESSORS[key.compression]
    bits = key.bitspersample
    pixel_bits = sum(bits) if isinstance(bits, tuple) else bits * key.shaped[-1]

    def length(depth: int, rows: int, columns: int) -> int:
        return int(depth * rows * -(-columns * pixel_bits // 8))

    def decode(data: Any, index: int, **options: Any) -> Any:
        if data is not None:
            _, corner, shape = plain(None, index)
            if key.fillorder == FILLORDER.LSB2MSB:
                data = bytes(data).translate(_REVERSED_BITS)
            if key.compression != COMPRESSION.NONE:
                data = decompress(data, out=int(np.prod(shape)) * key.dtype.itemsize)
            # Some writers leave off what a tile has beyond the image.
            inside = [min(shape[n], key.shaped[n + 1] - corner[n + 1]) for n in range(3)]
            if len(data) < length(inside[0], inside[1], shape[2]) and len(data) != length(*inside):
                raise EOFError(f"a strip or tile of page {key.index + 1} ends early")
        return plain(data, index, **options)

    return decode


def _lerc_decoder(key: Any, notes: list[str]) -> Callable[..., Any]:
    """LERC keeps voids, and alpha that is on or off, in a mask of its own."""
    plain, decompress = _decoder_of_plain_bytes(key), TIFF.DECOMPRESSORS[key.compression]
    has_alpha = key.extrasamples[-1:] == (EXTRASAMPLE.UNASSALPHA,) and key.dtype == np.uint8

    def decode(data: Any, index: int, **options: Any) -> Any:
        _, corner, shape = plain(None, index)
        if data is None:
            return plain(None, index, **options)
        values, valid = decompress(data, masks=True)
        if values.ndim == 3 and values.shape[:2] != shape[1:3] and len(values) == shape[3]:
            values = np.moveaxis(values, 0, -1)  # Bands whose voids differ are coded apart.
        values = np.atleast_3d(values)
        valid = np.ones(values.shape[:2], bool) if valid is None else valid
        valid = valid[..., None] if valid.ndim == 2 else np.moveaxis(valid, 0, -1)
        if has_alpha and values.shape[2] == shape[3] - 1:
            values = np.dstack([values * valid, valid * np.uint8(255)])
        elif not valid.all():
            is_float = values.dtype.kind == "f"
            if not is_float and "GDAL_NODATA" not in key.tags:
                notes.append("its LERC voids are read as 0, as it has no nodata value")
            values = np.where(valid, values, values.dtype.type(np.nan if is_float else key.nodata))
        if len(values) < min(shape[1], key.imagelength - corner[2]):
            raise EOFError(f"a strip or tile of page {key.index + 1} ends early")
        return values[None, : shape[1]], corner, shape

    return decode
