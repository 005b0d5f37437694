"""Compressing a large PNG with ISA-L, in bands of rows that threads share.

That is several times as quick as zlib, and on photographs about as small. On drawings it is not,
so a sample of the rows is first compressed both ways. The bands do not depend on the threads.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._arrays.threads import Poll, count_threads, run_all

from ..picture import Frame

try:
    from isal import isal_zlib
except ImportError:  # It has no wheels for some processors.
    isal_zlib = None  # type: ignore[assignment]

_BAND_BYTES = 1 << 19
_STRIPES, _STRIPE_ROWS, _STRIPE_BYTES = 8, 6, 1 << 14
_MOST_GROWTH = 1.07
# A band that shrinks further goes to zlib, with a filter of its own.
_RATIO_OF_A_DRAWING = 6
_ISAL_EFFORT, _ZLIB_EFFORT = 2, 4
# PNG's row filters. Paeth's takes longer, and seldom beats the best of these.
_NONE, _SUB, _UP, _AVERAGE = _FILTERS = range(4)
_ZLIB_START, _LAST_BLOCK, _ADLER_MODULUS = b"\x78\x5e", b"\x03\x00", 65521


def compress(
    frame: Frame, usual_size: Callable[[Frame], int], thread_limit: int | None
) -> list[bytes] | None:
    """The parts of a frame's zlib stream, or None if the usual way is to be taken."""
    rows, row_bytes = frame.size[0], frame.size[1] * frame.channels * frame.colour.itemsize
    stripe = max(_STRIPE_ROWS, _STRIPE_BYTES // row_bytes)
    if isal_zlib is None or rows < 4 * _STRIPES * stripe:
        return None
    starts = (2 * np.arange(_STRIPES) + 1) * rows // (2 * _STRIPES)
    sample = _rows_of(frame, (starts[:, None] + np.arange(stripe)).ravel())
    trials = [_filtered(sample, kind) for kind in _FILTERS]
    for lines in trials:  # A stripe's first row lacks the row above it.
        lines[::stripe] = trials[_SUB][::stripe]
    size, kind = min((len(_deflate(lines)), kind) for kind, lines in enumerate(trials))
    if size > _MOST_GROWTH * usual_size(sample):
        return None
    height = max(_BAND_BYTES // row_bytes, 1)

    def compress_band(top: int, _: Poll) -> tuple[bytes, int, int]:
        above = min(top, 1)
        band = _rows_of(frame, slice(top - above, top + height))
        data = _deflate(lines := _filtered(band, kind)[above:])
        if len(data) * _RATIO_OF_A_DRAWING < lines.size:
            trials = (_filtered(band, kind)[above:] for kind in _FILTERS)
            lines = min(trials, key=lambda lines: len(_deflate(lines)))
            data = _deflate(lines, by_zlib=True)
        return data, isal_zlib.adler32(lines.data), lines.size

    tops = range(0, rows, height)
    bands = run_all(compress_band, tops, count_threads(thread_limit, len(tops)))
    parts, checksum = [], 1
    for data, own_checksum, length in bands:
        parts.append(data)
        checksum = _join_adler(checksum, own_checksum, length)
    parts[0] = _ZLIB_START + parts[0]
    parts[-1] += _LAST_BLOCK + checksum.to_bytes(4, "big")
    return parts


def _rows_of(frame: Frame, rows: Any) -> Frame:
    alpha = None if frame.alpha is None else frame.alpha[rows]
    return replace(frame, colour=frame.colour[rows], alpha=alpha)


def _filtered(frame: Frame, kind: int) -> NDArray[np.uint8]:
    """Each row as PNG compresses it: the filter's number, and the bytes less their predictions."""
    samples = frame.samples
    stored = np.ascontiguousarray(samples, samples.dtype.newbyteorder(">"))
    rows, step = stored.reshape(len(stored), -1).view(np.uint8), stored[0, 0].nbytes
    padded = np.zeros((len(rows) + 1, step + rows.shape[1]), np.uint8)
    padded[1:, step:] = rows
    left, above = padded[1:, :-step], padded[:-1, step:]
    predicted: Any
    if kind == _AVERAGE:
        predicted = (left & above) + (left ^ above) // 2
    else:
        predicted = {_NONE: np.uint8(0), _SUB: left, _UP: above}[kind]
    lines = np.empty((len(rows), 1 + rows.shape[1]), np.uint8)
    lines[:, 0] = kind
    np.subtract(rows, predicted, out=lines[:, 1:])
    return lines


def _deflate(lines: NDArray[np.uint8], *, by_zlib: bool = False) -> bytes:
    """Blocks that end on a whole byte, so that those of the next band can follow."""
    library, effort = (zlib, _ZLIB_EFFORT) if by_zlib else (isal_zlib, _ISAL_EFFORT)
    deflater = library.compressobj(effort, wbits=-15)
    return b"".join([deflater.compress(lines.data), deflater.flush(library.Z_SYNC_FLUSH)])


def _join_adler(first: int, second: int, second_length: int) -> int:
    """The checksum of two pieces of data, from that of each."""
    (first_high, first_low), (high, low) = divmod(first, 1 << 16), divmod(second, 1 << 16)
    high += first_high + second_length * (first_low - 1)
    return high % _ADLER_MODULUS << 16 | (low + first_low - 1) % _ADLER_MODULUS
