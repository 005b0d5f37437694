"""Learning an image's noise, and repairing regions of it, on arranged arrays."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from vecfilt_c._arrays import Operation, Tile
from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.regions import Region, Shape, shape_of, within
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._denoise.sample import find_scale, patch_places
from vecfilt_c._native.denoise import GROUP, HALO, NOISE_FLOATS, TILE, Denoiser

_PIXELS_FOR_A_THREAD = 1 << 14
_MOST_THREADS = 16  # Each works in up to 14 MB.
_MOST_TILES_IN_A_TASK = 8


class Model(NamedTuple):
    """What is learned once from a whole image."""

    black: float
    white: float
    noise: Array | None


@dataclass
class Denoising(Operation):
    """The checked settings of a call."""

    dtype: str
    polarity: str
    data_range: float | None
    nan_policy: str
    backend: str
    knows_defects: bool

    name = "denoise"
    reach = (0, HALO, HALO)
    alignment = TILE
    flags_each_channel = True
    learns = True

    def for_floats(self, dtype: str) -> Operation:
        white = self.data_range or (255.0 if self.dtype == "u1" else None)
        return replace(self, dtype=dtype, data_range=white)

    def sample(self, rows: int, columns: int) -> tuple[tuple[slice, slice], ...]:
        return patch_places(rows, columns)

    def learn(self, measures: list[Array], thread_limit: int | None) -> Array:
        """Each of `measures` is the pixels of one patch, in every image."""
        models = np.empty(measures[0].shape[:-4], object)

        def learn_image(image: tuple[int, ...], poll: Poll) -> None:
            models[image] = self._learn_from(np.stack([each[image][0] for each in measures]), poll)

        threads = _count_threads((len(measures), *measures[0].shape[:-1]), thread_limit)
        run_all(learn_image, list(np.ndindex(models.shape)), threads)
        return models

    def _learn_from(self, patches: Array, poll: Poll) -> Model:
        model = Model(*find_scale(patches, self.data_range), None)
        if self.knows_defects:
            return model
        noise = np.empty((math.ceil(patches.shape[-1] / GROUP), NOISE_FLOATS), np.float32)
        self._denoiser(model).learn(as_bytes(patches), not patches.dtype.isnative, noise, poll)
        return model._replace(noise=noise)

    def fill(
        self,
        tile: Tile,
        models: Any,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        source, region, defects = tile.pixels, tile.region, tile.defects

        def repair_piece(piece: Region, poll: Poll) -> None:
            place = within(region, piece)
            image = tuple(part.start for part in place[:-3])
            part = (*(part.start for part in piece[:-3]), *piece[-3:])
            self._denoiser(models[image]).repair(
                models[image].noise,
                None if defects is None else as_bytes(defects[image]),
                as_bytes(source[image]),
                as_bytes(target[part]),
                None if replaced is None else as_bytes(replaced[part]),
                (0, place[-2].start, place[-1].start),
                not source.dtype.isnative,
                not target.dtype.isnative,
                poll,
            )

        threads = _count_threads(shape_of(region), thread_limit)
        run_all(repair_piece, _cut_pieces(shape_of(region), threads), threads)

    def _denoiser(self, model: Model) -> Denoiser:
        return Denoiser(
            dtype=self.dtype,
            black=model.black,
            white=model.white,
            polarity=self.polarity,
            nan_policy=self.nan_policy,
            backend=choose_backend(self.backend),
        )


def _count_threads(shape: Shape, limit: int | None) -> int:
    return count_threads(limit, min(math.prod(shape) // _PIXELS_FOR_A_THREAD, _MOST_THREADS))


def _cut_pieces(shape: Shape, threads: int) -> list[Region]:
    """Cut into runs of whole tiles, short enough that the threads finish together."""
    tiles = min(max(math.prod(shape) // (TILE * TILE * 16 * threads), 1), _MOST_TILES_IN_A_TASK)
    steps = (1,) * (len(shape) - 2) + (TILE, TILE * tiles)
    cuts = [
        [slice(start, min(start + step, length)) for start in range(0, length, step)]
        for length, step in zip(shape, steps, strict=True)
    ]
    return list(itertools.product(*cuts))
