"""What is learned once from an image, for each of the two detectors."""

import statistics
from dataclasses import dataclass, field
from typing import NamedTuple

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._denoise.mosaic import NO_MOSAIC, name_of


class Picture(NamedTuple):
    """For the detector of impulses in photographs and drawings."""

    black: float
    white: float
    noise: Array | None
    seeks_impulses: bool = True
    """If not, it repairs only what demosaicing has spread."""

    @property
    def share_hit(self) -> float:
        return 0.0 if self.noise is None else float(self.noise[:, 1:9].sum(axis=1).mean())

    @property
    def has_jpeg_specks(self) -> bool:
        return self.noise is not None and bool(self.noise[0, -1] > 0)


class Sensor(NamedTuple):
    """For the detector of defects in one channel of a sensor frame, as `vf_sensor` has it."""

    offset: float
    unit: float
    levels: tuple[float, ...]
    sigmas: tuple[float, ...]
    strictness: float
    shoulder: float
    largest_spot: int
    is_detailed: bool
    typical_sigma: float


@dataclass(frozen=True)
class Model:
    """What is learned once from a whole image. The picture's detector goes first."""

    picture: Picture | None = None
    sensors: tuple[Sensor, ...] = ()
    mosaic: Array = field(default_factory=lambda: NO_MOSAIC)
    is_frame: bool = False

    def describe(self) -> str:
        """Say what the image was taken for, with the noise as a sigma in its own values."""
        if self.picture and self.picture.has_jpeg_specks:
            return "a picture with specks that were saved as JPEG"
        if not self.is_frame:
            share = self.picture.share_hit if self.picture else 0
            return "a picture" + f" with {100 * share:.2g}% impulse noise" * (share >= 5e-4)
        kind = name_of(self.mosaic) if self.mosaic.size > 1 else "a sensor frame"
        sigma = statistics.median(each.typical_sigma * each.unit for each in self.sensors)
        return f"{kind} with noise {float(f'{sigma:.2g}'):g}"
