"""Learning what an image is, and repairing regions of it, on arranged arrays."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from vecfilt_c._arrays import Operation, Tile
from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.regions import Region, Shape, shape_of, within
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._denoise.kinds import choose_model, has_8_bits, model_of_mosaic
from vecfilt_c._denoise.model import Model, Picture
from vecfilt_c._denoise.mosaic import NO_MOSAIC, in_phase, recognise, seen_from
from vecfilt_c._denoise.sample import find_scale, patch_places
from vecfilt_c._denoise.survey import Survey, survey
from vecfilt_c._native.denoise import (
    GROUP,
    HALO,
    NOISE_FLOATS,
    SENSOR_HALO,
    TILE,
    Denoiser,
    SensorDenoiser,
)

_PIXELS_FOR_A_THREAD = 1 << 14
_MOST_THREADS = 16  # Each works in up to 14 MB.
_MOST_TILES_IN_A_TASK = 8


@dataclass
class Denoising(Operation):
    """The checked settings of a call."""

    dtype: str
    polarity: str
    data_range: float | None
    nan_policy: str
    backend: str
    knows_defects: bool
    sensitivity: float
    mosaic: Array | None
    """None if it is to be recognised."""
    size: tuple[int, int]
    """Rows and columns of each image."""
    on_learned: Callable[[Model], object] | None = None

    name = "denoise"
    reach = (0, max(HALO, SENSOR_HALO), max(HALO, SENSOR_HALO))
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
        if self.on_learned:
            for model in models.flat:
                self.on_learned(model)
        return models

    def _learn_from(self, patches: Array, poll: Poll) -> Model:
        corners = [(rows.start, columns.start) for rows, columns in patch_places(*self.size)]
        mosaic = self.mosaic
        if mosaic is None:
            mosaic = recognise(patches[..., 0], corners) if patches.shape[-1] == 1 else NO_MOSAIC
        if mosaic.size > 1:
            (found,) = self._survey(in_phase(patches, corners, mosaic.shape), mosaic)
            return model_of_mosaic(found, mosaic, self.sensitivity)
        if self.knows_defects:
            return Model(self._learn_picture(patches, poll))
        return choose_model(
            partial(self._learn_picture, patches, poll),
            partial(self._survey, patches, mosaic),
            channels=patches.shape[-1],
            is_8_bit=self.data_range == 255 or has_8_bits(patches),
            is_spectrum=1 in self.size,
            sensitivity=self.sensitivity,
        )

    def _learn_picture(self, patches: Array, poll: Poll) -> Picture:
        picture = Picture(*find_scale(patches, self.data_range), None)
        if self.knows_defects:
            return picture
        noise = np.empty((math.ceil(patches.shape[-1] / GROUP), NOISE_FLOATS), np.float32)
        self._denoiser(picture).learn(as_bytes(patches), not patches.dtype.isnative, noise, poll)
        return picture._replace(noise=noise)

    def _survey(self, patches: Array, mosaic: Array) -> list[Survey]:
        backend = choose_backend(self.backend)
        return [survey(patches[..., c], mosaic, backend) for c in range(patches.shape[-1])]

    def fill(
        self,
        tile: Tile,
        models: Any,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        source, region, defects = tile.pixels, tile.region, tile.defects

        corner = (tile.place[-2].start - region[-2].start, tile.place[-1].start - region[-1].start)

        def repair_piece(piece: Region, poll: Poll) -> None:
            place = within(region, piece)
            image = tuple(part.start for part in place[:-3])
            part = (*(part.start for part in piece[:-3]), *piece[-3:])
            model: Model = models[image]
            arguments = (
                None if defects is None else as_bytes(defects[image]),
                as_bytes(source[image]),
                as_bytes(target[part]),
                None if replaced is None else as_bytes(replaced[part]),
                (0, place[-2].start, place[-1].start),
                not source.dtype.isnative,
                not target.dtype.isnative,
                poll,
            )
            if model.picture:
                self._denoiser(model.picture).repair(model.picture.noise, *arguments)
            else:
                target[part] = source[image][place[-3:]]
                if replaced is not None:
                    replaced[part] = False
            if model.sensors:
                self._sensor_denoiser(model, corner).repair(*arguments)

        threads = _count_threads(shape_of(region), thread_limit)
        run_all(repair_piece, _cut_pieces(shape_of(region), threads), threads)

    def _denoiser(self, model: Picture) -> Denoiser:
        return Denoiser(
            dtype=self.dtype,
            black=model.black,
            white=model.white,
            polarity=self.polarity,
            nan_policy=self.nan_policy,
            backend=choose_backend(self.backend),
            sensitivity=self.sensitivity,
            seeks_impulses=model.seeks_impulses,
        )

    def _sensor_denoiser(self, model: Model, corner: tuple[int, int]) -> SensorDenoiser:
        return SensorDenoiser(
            model.sensors,
            seen_from(model.mosaic, corner),
            dtype=self.dtype,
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
