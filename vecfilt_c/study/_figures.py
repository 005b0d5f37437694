"""Choosing and cutting the details that the report enlarges."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._images import to_levels
from ._results import Configuration

FIGURE_COUNT = 3
SIDE = 54

Region = tuple[slice, slice]


def configuration_to_show(configurations: Sequence[Configuration]) -> int:
    """The nearest to the 10% correlated noise of the paper's figures."""
    distances = [(model != "correlated", abs(level - 0.1)) for model, level in configurations]
    return distances.index(min(distances))


def busiest_region(image: NDArray[Any]) -> Region:
    """The tile with the most fine detail, which is where filters differ."""
    rows, columns = (max(side - SIDE, 0) for side in image.shape[:2])
    step = max(SIDE, max(rows, columns) // 32)
    tiles = [
        (slice(top, top + SIDE), slice(left, left + SIDE))
        for top in range(0, rows + 1, step)
        for left in range(0, columns + 1, step)
    ]

    def detail(region: Region) -> float:
        tile = to_levels(image[region])
        return float(sum(np.abs(np.diff(tile, axis=axis)).sum() for axis in (0, 1)))

    return max(tiles, key=detail)


def crop(image: NDArray[Any], region: Region) -> NDArray[np.uint8]:
    return to_levels(image[region]).round().clip(0, 255).astype(np.uint8)
