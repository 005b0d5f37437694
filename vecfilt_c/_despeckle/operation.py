"""Surveying images and removing their specks, in bands of rows, on arranged arrays."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vecfilt_c._arrays import Operation, Tile
from vecfilt_c._arrays.inputs import Array, as_bytes, is_masked
from vecfilt_c._arrays.regions import Region, shape_of, whole, within
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._native import despeckle as native

_PIXELS_FOR_A_THREAD = 1 << 18


@dataclass
class Despeckling(Operation):
    """The checked settings of a call. The model of an image is its settled rule."""

    dtype: str
    rule: dict[str, float]
    palette: Array | None
    """The brightness of each of the 256 indices."""
    size: tuple[int, int]
    """Rows and columns of each image."""

    name = "despeckle"
    nan_policy = "keep"
    learns = True
    only_copies = True
    skips_hidden_colour = True

    def __post_init__(self) -> None:
        margin = max(int(self.rule["area"]), native.SURVEY_REACH)
        self.reach = (0, margin, margin)

    def for_floats(self, dtype: str) -> Operation:
        return replace(self, dtype=dtype)

    def measure(self, tile: Tile, thread_limit: int | None) -> Array:
        """Return for each image the surveys of its bands."""

        def survey(band: Region, poll: Poll) -> bytes:
            rows, columns = within(tile.place, band)[-2:]
            return self._open(tile, band, poll).survey((rows.start, columns.start), self.size)

        bands, threads = _cut_bands(tile, native.SURVEY_REACH, thread_limit)
        surveys = np.array(run_all(survey, bands, threads), object)
        return surveys.reshape(*shape_of(tile.region)[:-3], -1)

    def learn(self, measures: list[Array], thread_limit: int | None) -> Array:
        surveys = np.concatenate(measures, axis=-1)
        rules = np.empty(surveys.shape[:-1], object)
        for image in np.ndindex(rules.shape):
            rules[image] = native.settle(self.rule, list(surveys[image]), self.dtype[0] in "iu")
        return rules

    def fill(
        self,
        tile: Tile,
        models: Any,
        target: Any,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        values = np.asarray(target)

        def fill_band(band: Region, poll: Poll) -> None:
            part: Any = (*_image_of(band), *band[-3:])
            self._open(tile, band, poll).remove_specks(
                models[_image_of(within(tile.region, band))],
                as_bytes(values[part]),
                not values.dtype.isnative,
                None if replaced is None else as_bytes(replaced[part]),
            )

        run_all(fill_band, *_cut_bands(tile, self.reach[1], thread_limit))
        if is_masked(target):
            target.mask[...] = np.ma.getmask(tile.pixels[tile.region])

    def _open(self, tile: Tile, band: Region, poll: Poll) -> native.Region:
        region = within(tile.region, band)
        pixels: Any = tile.pixels[_image_of(region)]
        has_mask = is_masked(pixels) and pixels.mask.ndim > 0
        return native.Region(
            as_bytes(np.asarray(pixels)),
            self.dtype,
            not pixels.dtype.isnative,
            as_bytes(pixels.mask) if has_mask else None,
            self.palette,
            region[-2],
            region[-1],
            poll,
        )


def _image_of(band: Region) -> tuple[int, ...]:
    return tuple(part.start for part in band[:-3])


def _cut_bands(tile: Tile, margin: int, thread_limit: int | None) -> tuple[list[Region], int]:
    """Cut each image into as few bands as keep the threads busy, as each reads two margins."""
    shape = shape_of(tile.region)
    *batch, frames, rows, columns = shape
    threads = count_threads(thread_limit, math.prod(shape) // _PIXELS_FOR_A_THREAD)
    count = max(min(math.ceil(threads / math.prod(batch)), rows // margin), 1)
    edges = [rows * band // count for band in range(count + 1)]
    images = ([slice(index, index + 1) for index in image] for image in np.ndindex(*batch))
    frame, across = whole((frames, columns))
    cuts = itertools.product(images, itertools.pairwise(edges))
    return [(*image, frame, slice(*down), across) for image, down in cuts], threads
