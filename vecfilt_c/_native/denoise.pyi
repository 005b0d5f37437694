from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._native.filters import _Samples, _Triple

TILE: int
HALO: int
PATCH: int
GROUP: int
NOISE_FLOATS: int
POLARITIES: tuple[str, ...]

class Denoiser:
    def __init__(
        self,
        *,
        dtype: str,
        black: float,
        white: float,
        polarity: str,
        nan_policy: str,
        backend: str,
        sensitivity: float = ...,
        seeks_impulses: bool = ...,
    ) -> None: ...
    def learn(
        self,
        patches: _Samples,
        swapped: bool,
        noise: NDArray[np.float32],
        poll: Callable[[], object] | None,
    ) -> None: ...
    def repair(
        self,
        noise: NDArray[np.float32] | None,
        defects: _Samples | None,
        source: _Samples,
        target: _Samples,
        replaced: _Samples | None,
        start: _Triple,
        source_swapped: bool,
        target_swapped: bool,
        poll: Callable[[], object] | None,
    ) -> None: ...

SENSOR_HALO: int
MOSAIC_SIDE: int

def find_medians(
    patches: _Samples, mosaic: NDArray[np.uint8], backend: str, medians: NDArray[np.float32]
) -> None: ...

class SensorDenoiser:
    def __init__(
        self,
        sensors: Sequence[object],
        mosaic: NDArray[np.uint8],
        *,
        dtype: str,
        polarity: str,
        nan_policy: str,
        backend: str,
    ) -> None: ...
    def repair(
        self,
        defects: _Samples | None,
        source: _Samples,
        target: _Samples,
        replaced: _Samples | None,
        start: _Triple,
        source_swapped: bool,
        target_swapped: bool,
        poll: Callable[[], object] | None,
    ) -> None: ...
