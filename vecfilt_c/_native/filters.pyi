from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MAX_SIDE: int
MAX_WINDOW: int
MAX_CHANNELS: int
BACKENDS: tuple[str, ...]
DTYPES: tuple[str, ...]
MODES: tuple[str, ...]
NAN_POLICIES: tuple[str, ...]
KERNELS: tuple[str, ...]

# Frames, rows, columns, channels and the bytes of a sample: `array[..., None].view(np.uint8)`.
_Samples = NDArray[np.uint8]
_Triple = tuple[int, int, int]

class NotFiniteError(ValueError): ...

class Plan:
    def __init__(
        self,
        name: str,
        *,
        dtype: str,
        size: _Triple,
        mode: str,
        cval: float,
        data_range: float,
        nan_policy: str,
        backend: str,
        norm: float = ...,
        gamma: float = ...,
        acos: str = ...,
        threshold: float = ...,
        lam: float = ...,
        alpha: float = ...,
        beta: float = ...,
        k: float = ...,
        peers: float = ...,
        weight: float = ...,
        smoothing: float = ...,
        h: float = ...,
        kernel: str = ...,
        rational_alpha: tuple[float, float, float] = ...,
        rational_beta: tuple[float, float] = ...,
        weights: NDArray[np.float64] | None = ...,
        thresholds: NDArray[np.float64] | None = ...,
    ) -> None: ...
    def filter(
        self,
        source: _Samples,
        target: _Samples,
        replaced: _Samples | None = ...,
        start: _Triple = ...,
        source_swapped: bool = ...,
        target_swapped: bool = ...,
        poll: Callable[[], object] | None = ...,
    ) -> None: ...
    def deviation(
        self,
        source: _Samples,
        start: _Triple,
        stop: _Triple,
        source_swapped: bool = ...,
        poll: Callable[[], object] | None = ...,
    ) -> tuple[float, int]: ...

def is_usable(backend: str) -> bool: ...
def fast_acos(cosines: NDArray[np.float64], angles: NDArray[np.float64]) -> None: ...
