"""Running an operation on masked values as if they were NaN, in any dtype."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vecfilt_c._arrays.containers import with_nan_for_masked
from vecfilt_c._arrays.inputs import Array, in_any_channel
from vecfilt_c._arrays.operation import Operation, Tile
from vecfilt_c._arrays.regions import Region, shape_of, whole, with_margins, within

_SAMPLES_IN_A_PIECE = 1 << 21
_MARGINS_IN_A_PIECE = 8


class OnMasked(Operation):
    """Takes tiles and targets that are masked arrays, and hands them on as floats, piece by piece.

    The operation may have a quicker way. A value stays masked, and keeps what it held, unless the
    operation would fill a NaN there.
    """

    def __init__(self, operation: Operation, dtype: np.dtype[Any]) -> None:
        self._own, self._float = operation, exact_float(dtype)
        self._inner = inner = operation.for_floats(f"f{self._float.itemsize}")
        self.name, self.nan_policy, self.learns = inner.name, inner.nan_policy, inner.learns
        self.reach, self.wraps, self.alignment = inner.reach, inner.wraps, inner.alignment
        self.flags_each_channel = inner.flags_each_channel
        self.assumes_unit_scale = inner.assumes_unit_scale

    def for_floats(self, dtype: str) -> Operation:
        return self._inner.for_floats(dtype)

    def sample(self, rows: int, columns: int) -> Sequence[tuple[slice, slice]] | None:
        return self._inner.sample(rows, columns)

    def measure(self, tile: Tile, thread_limit: int | None) -> Any:
        """Return the inner measures by image. A patch is left for `learn` to convert, as floats
        for all the patches of a batch could be larger than the batch.
        """
        if self.sample(*shape_of(tile.place)[-2:]):
            return tile
        measures = np.empty(tile.pixels.shape[:-4], object)
        for image in np.ndindex(measures.shape):
            one = _one_image(tile, image)
            pieces = (self._as_floats(one, piece) for piece in self._pieces(one))
            measures[image] = [self._inner.measure(piece, thread_limit) for piece in pieces]
        return measures

    def learn(self, measures: list[Any], thread_limit: int | None) -> Array:
        def of_image(measure: Any, image: tuple[int, ...]) -> Any:
            if not isinstance(measure, Tile):
                return measure[image]
            patch = _one_image(measure, image)
            return [self._inner.measure(self._as_floats(patch, patch.region), thread_limit)]

        first = measures[0]
        models = np.empty(first.pixels.shape[:-4] if isinstance(first, Tile) else first.shape, "O")
        for image in np.ndindex(models.shape):
            own = [part for measure in measures for part in of_image(measure, image)]
            models[image] = self._inner.learn(own, thread_limit)[()]
        return models

    def fill(
        self,
        tile: Tile,
        models: Any,
        target: Any,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        if self._own.fill_masked(tile, target, replaced, thread_limit):
            return
        for piece in self._pieces(tile):
            region = within(tile.region, piece)
            before: Any = tile.pixels[region]
            after = np.empty(before.shape, self._float)
            flags = None if replaced is None else replaced[piece]
            own_models = None if models is None else models[(*region[:-3], ...)]
            self._inner.fill(self._as_floats(tile, piece), own_models, after, flags, thread_limit)

            was_masked = np.ma.getmaskarray(before)
            is_masked = was_masked & np.isnan(after)
            values = target.data[piece]
            _store(after, values)
            np.copyto(values, before.data, where=is_masked)
            target.mask[piece] = is_masked
            if flags is not None and values.dtype.kind != "f":
                # Rounding may have undone a change.
                changed = (values != before.data) | (is_masked != was_masked)
                each = self.flags_each_channel
                flags[...] = changed if each else in_any_channel(changed)[..., None]

    def _margins(self, tile: Tile) -> tuple[int, ...]:
        return (0,) * (len(tile.region) - 3) + self.reach

    def _pieces(self, tile: Tile) -> Iterator[Region]:
        """Halve the tile's region, on the outermost axis with room, until the parts are small."""
        multiples = (1,) * (len(tile.region) - 2) + (self.alignment,) * 2
        margins = self._margins(tile)
        thinnest = [
            max(n, _MARGINS_IN_A_PIECE * m) for n, m in zip(multiples, margins, strict=True)
        ]
        waiting = [whole(shape_of(tile.region))]
        while waiting:
            shape = shape_of(piece := waiting.pop())
            axis = next((i for i, length in enumerate(shape) if length >= 2 * thinnest[i]), None)
            if axis is None or math.prod(shape) * tile.pixels.shape[-1] <= _SAMPLES_IN_A_PIECE:
                yield piece
                continue
            start, stop = piece[axis].start, piece[axis].stop
            middle = start + shape[axis] // (2 * multiples[axis]) * multiples[axis]
            for half in slice(middle, stop), slice(start, middle):
                waiting.append((*piece[:axis], half, *piece[axis + 1 :]))

    def _as_floats(self, tile: Tile, piece: Region) -> Tile:
        region, shape = within(tile.region, piece), tile.pixels.shape[:-1]
        outer, inner = with_margins(region, self._margins(tile), shape, self.wraps)
        index: Any = outer
        if any(part.start < 0 or part.stop > n for part, n in zip(outer, shape, strict=True)):
            index = np.ix_(*(np.r_[part] % n for part, n in zip(outer, shape, strict=True)))
        pixels: Any = tile.pixels[index]
        floats = with_nan_for_masked(pixels.data, pixels.mask, self._float)
        defects = None if tile.defects is None else tile.defects[index]
        return Tile(floats, inner, within(tile.place, piece), defects)


def exact_float(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The float in which the C library would compute this dtype, or itself if it is one."""
    if dtype.kind == "f":
        return dtype.newbyteorder("=")
    return np.dtype(np.float32 if dtype.name in ("uint8", "uint16", "int16") else np.float64)


def _one_image(tile: Tile, image: tuple[int, ...]) -> Tile:
    return Tile(tile.pixels[image], tile.region[-3:], tile.place[-3:])


def _store(floats: Array, target: Array) -> None:
    """Round half up and clip, as the C library does. This changes `floats`."""
    if target.dtype.kind == "u" and target.itemsize < 8:
        # A whole half would carry the number just below a half up to 1. The cast rounds down.
        floats += np.nextafter(floats.dtype.type(0.5), floats.dtype.type(0))
        floats.clip(0, np.iinfo(target.dtype).max, out=floats)
    elif target.dtype.kind != "f":
        limits = np.iinfo(target.dtype)
        # Adding a half would itself round a large or nearly whole number.
        whole_part = np.floor(floats)
        floats -= whole_part
        whole_part += floats >= 0.5
        floats = whole_part.clip(limits.min, limits.max, out=whole_part)
    with np.errstate(invalid="ignore"):  # What a NaN becomes is overwritten.
        np.copyto(target, floats, casting="unsafe")
