"""Surveying an image, and cleaning regions of it on several threads, on arranged arrays."""

import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vecfilt_c._arrays import Operation, Tile
from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.regions import Region, Shape, shape_of, within
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._denoise.diagnosis import find_doubts, warn
from vecfilt_c._denoise.survey import Survey, patch_places
from vecfilt_c._native.denoise import HALO, TILE, Denoiser
from vecfilt_c._sequences import Views

_PIXELS_FOR_A_THREAD = 1 << 14
_MOST_THREADS = 16  # Each works in up to 20 MB.
_MOST_TILES_IN_A_TASK = 8


@dataclass
class Findings:
    """What a call in memory gathers beside its result."""

    surveys: list[Survey] = field(default_factory=list)
    unfilled: list[int] = field(default_factory=list)
    chances: Array | None = None
    """If they are wanted, the arranged array for them."""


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
    findings: Findings | None
    """None with Dask, whose tasks raise their own doubts."""
    views: Views | None

    name = "denoise"
    reach = (0, HALO, HALO)
    alignment = TILE
    flags_each_channel = True
    learns = True
    skips_hidden_colour = True

    def for_floats(self, dtype: str) -> Operation:
        return replace(self, dtype=dtype)

    def sample(self, rows: int, columns: int) -> tuple[tuple[slice, slice], ...]:
        return patch_places(rows, columns)

    def learn(self, measures: list[Array], thread_limit: int | None) -> Array:
        """Each of `measures` is the pixels of one patch, in every image."""
        surveys, denoiser = np.empty(measures[0].shape[:-4], object), self._denoiser()

        def survey(image: tuple[int, ...], poll: Poll) -> None:
            patches = np.stack([each[image][0] for each in measures])
            surveys[image] = Survey.of(
                patches, self.size, denoiser, self.mosaic, self.knows_defects, poll
            )

        threads = _count_threads((len(measures), *measures[0].shape[:-1]), thread_limit)
        run_all(survey, list(np.ndindex(surveys.shape)), threads)
        if self.views and not self.knows_defects:
            own: Survey = surveys.item()
            surveys[()] = replace(own, bearing=self.views.align(own.mosaic.shape, thread_limit))
        if self.findings:
            self.findings.surveys += surveys.flat
        else:
            warn(find_doubts(list(surveys.flat)))
        return surveys

    def fill(
        self,
        tile: Tile,
        surveys: Any,
        target: Array,
        replaced: Array | None,
        thread_limit: int | None,
    ) -> None:
        source, region, denoiser = tile.pixels, tile.region, self._denoiser()
        origin = (tile.place[-2].start - region[-2].start, tile.place[-1].start - region[-1].start)
        chances = self.findings.chances if self.findings else None
        results = (target, replaced, None if chances is None else chances[tile.place])

        def clean(piece: Region, poll: Poll) -> int:
            place = within(region, piece)
            image = tuple(part.start for part in place[:-3])
            part = (*(part.start for part in piece[:-3]), *piece[-3:])
            return denoiser.clean(
                surveys[image].native,
                origin,
                None if tile.defects is None else as_bytes(tile.defects[image]),
                self.views.aligned if self.views else [],
                as_bytes(source[image]),
                [None if each is None else as_bytes(each[part]) for each in results],
                (0, place[-2].start, place[-1].start),
                not source.dtype.isnative,
                not target.dtype.isnative,
                poll,
            )

        threads = _count_threads(shape_of(region), thread_limit)
        unfilled = sum(run_all(clean, _cut_pieces(shape_of(region), threads), threads))
        if self.findings:
            self.findings.unfilled.append(unfilled)
        else:
            warn(find_doubts([], unfilled))

    def _denoiser(self) -> Denoiser:
        return Denoiser(
            dtype=self.dtype,
            data_range=self.data_range or 0,
            polarity=self.polarity,
            nan_policy=self.nan_policy,
            backend=choose_backend(self.backend),
            sensitivity=self.sensitivity,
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
