from collections.abc import Callable, Sequence
from typing import Any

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
ARCCOSINES: tuple[str, ...]
FULL_SCALES: dict[str, float]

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
        **parameters: object,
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
        masked: _Samples | None = ...,
    ) -> None: ...
    def deviation(
        self,
        source: _Samples,
        start: _Triple,
        stop: _Triple,
        source_swapped: bool = ...,
        poll: Callable[[], object] | None = ...,
    ) -> tuple[float, int]: ...

def traits_of(name: str) -> Any: ...
def defaults_of(name: str) -> dict[str, list[Any]]: ...
def ranges_of(name: str, pixels: int) -> dict[str, list[dict[str, Any]]]: ...
def sums_to_zero(alpha: Sequence[float]) -> bool: ...
def kernel_width(beta: float, sum_of_squares: float, count: float) -> float: ...
def is_usable(backend: str) -> bool: ...
def fast_acos(cosines: NDArray[np.float64], angles: NDArray[np.float64]) -> None: ...
