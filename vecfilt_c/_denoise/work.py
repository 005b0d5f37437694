"""Learning an image's noise, and repairing regions of it, on arranged arrays."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vecfilt_c._arrays.bands import Region, shape_of, within
from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.keywords import choose_backend
from vecfilt_c._arrays.layout import Shape
from vecfilt_c._arrays.threads import Poll, count_threads, run_all
from vecfilt_c._denoise.sample import find_scale, patch_places
from vecfilt_c._native.denoise import GROUP, HALO, NOISE_FLOATS, TILE, Denoiser

REACH = (0, HALO, HALO)
_PIXELS_FOR_A_THREAD = 1 << 14
_MOST_THREADS = 16  # Each works in up to 14 MB.
_MOST_TILES_IN_A_TASK = 8


class Model(NamedTuple):
    """What is learned once from a whole image."""

    black: float
    white: float
    noise: Array | None


Models = dict[tuple[int, ...], Model]
"""By the index of each image in a batch."""


@dataclass(frozen=True)
class Work:
    """The checked settings of a call."""

    dtype: str
    polarity: str
    data_range: float | None
    nan_policy: str
    backend: str
    threads: int | None
    knows_defects: bool

    def learn(self, source: Array) -> Models:
        """Learn from each image of a batch."""
        places = patch_places(*source.shape[-3:-1])

        def learn_image(image: tuple[int, ...], poll: Poll) -> Model:
            frame = source[image][0]
            return self.learn_from(np.stack([frame[place] for place in places]), poll)

        images = list(np.ndindex(source.shape[:-4]))
        models = run_all(learn_image, images, self._count_threads(source.shape[:-1]))
        return dict(zip(images, models, strict=True))

    def learn_from(self, patches: Array, poll: Poll | None = None) -> Model:
        """Learn from the `patch_places` of one image."""
        model = Model(*find_scale(patches, self.data_range), None)
        if self.knows_defects:
            return model
        noise = np.empty((math.ceil(patches.shape[-1] / GROUP), NOISE_FLOATS), np.float32)
        self._denoiser(model).learn(as_bytes(patches), not patches.dtype.isnative, noise, poll)
        return model._replace(noise=noise)

    def repair(
        self,
        models: Models,
        source: Array,
        defects: Array | None,
        region: Region,
        target: Array,
        replaced: Array | None,
    ) -> None:
        """Repair a region of `source` into `target` and `replaced` of that shape.

        The region starts on a multiple of TILE in the whole image.
        """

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

        threads = self._count_threads(shape_of(region))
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

    def _count_threads(self, shape: Shape) -> int:
        worthwhile = min(math.prod(shape) // _PIXELS_FOR_A_THREAD, _MOST_THREADS)
        return count_threads(self.threads, worthwhile)


def _cut_pieces(shape: Shape, threads: int) -> list[Region]:
    """Cut into runs of whole tiles, short enough that the threads finish together."""
    tiles = min(max(math.prod(shape) // (TILE * TILE * 16 * threads), 1), _MOST_TILES_IN_A_TASK)
    steps = (1,) * (len(shape) - 2) + (TILE, TILE * tiles)
    cuts = [
        [slice(start, min(start + step, length)) for start in range(0, length, step)]
        for length, step in zip(shape, steps, strict=True)
    ]
    return list(itertools.product(*cuts))
