"""Images with alpha or a palette, and the colour that is hidden under zero alpha."""

from dataclasses import dataclass

import numpy as np

from vecfilt_c._arrays.inputs import Array, is_masked


@dataclass(frozen=True)
class Layer:
    """A file's frame, which the front door takes for an image. Its result is an array."""

    values: Array
    """Rows, columns and channels, without alpha. They may be masked."""
    alpha: Array | None = None
    """Rows and columns."""
    palette: Array | None = None
    """The RGB of each index, if the values are indices."""


def masking_hidden(values: Array, hidden: Array) -> Array:
    mask = np.ma.getmaskarray(values).copy()
    mask[hidden] = True
    return np.ma.MaskedArray(np.asarray(values), mask)


def restoring_hidden(result: Array, before: Array, hidden: Array) -> Array:
    """Undo `masking_hidden` in a result, in which masked values may have been filled."""
    if not is_masked(before):
        result = np.asarray(result)
    np.asarray(result)[hidden] = np.asarray(before)[hidden]
    if is_masked(before):
        np.ma.getmaskarray(result)[hidden] = np.ma.getmaskarray(before)[hidden]
    return result
