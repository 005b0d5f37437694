"""What the C library learns once from patches of an image."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_bytes
from vecfilt_c._arrays.samples import check_dtype
from vecfilt_c._arrays.threads import Poll
from vecfilt_c._native.denoise import PATCH, Denoiser, place_patches, read_surveys


@dataclass(frozen=True)
class Survey:
    """The figures are those of `vf_survey` in csrc/internal.h, in the worst group of channels."""

    native: bytes
    mosaic: Array
    noise: tuple[float, ...]
    impulse_rate: float
    jpeg_step: float
    bearing: int | None = None
    """Of the other frames, if there are any, as `Views.align` gives it."""

    @staticmethod
    def of(
        patches: Array,
        size: tuple[int, int],
        denoiser: Denoiser,
        mosaic: Array | None = None,
        only_levels: bool = False,
        poll: Poll | None = None,
    ) -> "Survey":
        swapped = not patches.dtype.isnative
        native = denoiser.survey(as_bytes(patches), swapped, size, mosaic, only_levels, poll)
        colours, noise, shares = read_surveys(native, patches.shape[-1])
        return Survey(native, np.array(colours, np.uint8), noise, *shares)


@lru_cache(maxsize=64)
def patch_places(rows: int, columns: int) -> tuple[tuple[slice, slice], ...]:
    return tuple(
        (slice(top, min(top + PATCH, rows)), slice(left, min(left + PATCH, columns)))
        for top, left in place_patches(rows, columns)
    )


def recognise_mosaic(plane: Array) -> Array:
    patches = np.stack([plane[place] for place in patch_places(*plane.shape)])[..., None]
    denoiser = Denoiser(dtype=check_dtype(plane.dtype))
    return Survey.of(patches, (len(plane), plane.shape[1]), denoiser, only_levels=True).mosaic
