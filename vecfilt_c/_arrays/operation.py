"""What the front door asks of a filter or of `denoise`.

All arrays here are arranged: (*batch, frames, rows, columns, channels).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._arrays.regions import Region, Window


class Tile(NamedTuple):
    """A part of the input to work on, with its surroundings."""

    pixels: Array
    """The part, and at least `reach` pixels around it, except beyond an edge that does not wrap."""
    region: Region
    """The part within `pixels`."""
    place: Region
    """The part within the whole input."""
    defects: Array | None = None
    """The user's mask of known defects, in the shape of `pixels`."""


class Operation(ABC):
    """Checked settings that never change. They must pickle, to reach Dask's workers.

    The input may come whole, in slabs or in chunks, and the result must not depend on which. If
    the operation `learns`, each image first goes through `sample`, `measure` and `learn`.
    """

    name: str
    nan_policy: str
    reach: Window
    """How far from a pixel the input can affect it."""
    wraps = False
    """Whether the image continues at its opposite edge."""
    alignment = 1
    """The first row and column of a `place` to fill are multiples of this."""
    flags_each_channel = False
    """Whether `return_mask` gives a flag for each value, and not for each pixel."""
    assumes_unit_scale = False
    """Whether to refuse floats that plainly do not run from 0 to 1."""
    learns = False
    only_copies = False
    """Whether it only moves values, and so takes any 64-bit integer, and masked arrays as such."""
    skips_hidden_colour = False
    """Whether colour under zero alpha is missing data, which comes back as it was."""

    @abstractmethod
    def for_floats(self, dtype: str) -> "Operation":
        """The same for the same values as "f2", "f4" or "f8", in which masked ones can be NaN."""

    def sample(self, rows: int, columns: int) -> Sequence[tuple[slice, slice]] | None:
        """The parts of an image to measure, without surroundings. None means all of it, with."""
        return None

    def measure(self, tile: Tile, thread_limit: int | None) -> Array:
        """Reduce a tile to what `learn` needs."""
        return tile.pixels

    @abstractmethod
    def learn(self, measures: list[Array], thread_limit: int | None) -> Array:
        """Return a model for each image, in the batch's shape, from all their tiles' measures."""

    @abstractmethod
    def fill(
        self,
        tile: Tile,
        models: Array | None,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        """Compute `tile.region` into `target` and `replaced`, which have its shape.

        `models` has one for each image in `tile.pixels`.
        """

    def fill_masked(
        self, tile: Tile, target: Any, replaced: Array | None, thread_limit: int | None
    ) -> bool:
        """Try to `fill` a masked target from a masked tile, with the result that floats give."""
        return False
