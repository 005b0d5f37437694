"""Walking through a large array in pieces, so that temporary arrays stay small."""

import math
from collections.abc import Iterator

import numpy as np

Block = tuple[int | slice, ...]


def blocks(shape: tuple[int, ...], limit: int) -> Iterator[Block]:
    """Index an array in row order, at most `limit` values at a time. The last axis is never cut."""
    last = len(shape) - 2
    axis = next((axis for axis in range(last) if math.prod(shape[axis + 1 :]) <= limit), last)
    step = max(limit // max(math.prod(shape[axis + 1 :]), 1), 1)
    for outer in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], step):
            yield (*outer, slice(start, start + step))
