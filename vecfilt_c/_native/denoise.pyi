from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from vecfilt_c._native.filters import _Samples, _Triple

SENSITIVITY: int
LEAST_WHITE: float
MOST_WHITE: float
ALONE: int
SHARP_SCENE: int
MUCH_TAKEN: int
UNFILLED: int
SURE_ODDS: float
TILE: int
HALO: int
PATCH: int
MOSAIC_SIDE: int
MOST_OTHERS: int
POLARITIES: tuple[str, ...]
FEATURES: int
GLANCE: int
TALLIES: int
CONTEXT: int

def place_patches(rows: int, columns: int) -> list[tuple[int, int]]: ...
def read_surveys(
    native: bytes, channels: int
) -> tuple[list[list[int]], tuple[float, ...], tuple[float, float]]: ...
def doubts_about(native: bytes, bearing: int | None) -> int: ...
def doubt_text(doubt: int) -> str: ...
def choose_others(bearings: list[int]) -> tuple[int, list[bool]]: ...
def sketch(frame: _Samples, dtype: str, swapped: bool, period: tuple[int, ...]) -> bytearray: ...
def align(own: bytearray, other: bytearray) -> tuple[int, bytearray]: ...

class Denoiser:
    def __init__(
        self,
        *,
        dtype: str,
        data_range: float = ...,
        polarity: str = ...,
        nan_policy: str = ...,
        backend: str = ...,
        sensitivity: float = ...,
    ) -> None: ...
    def survey(
        self,
        patches: _Samples,
        swapped: bool,
        size: tuple[int, int],
        colours: NDArray[np.uint8] | None,
        only_levels: bool,
        poll: Callable[[], object] | None,
    ) -> bytes: ...
    def clean(
        self,
        native: bytes,
        origin: tuple[int, int],
        defects: _Samples | None,
        aligned: list[tuple[_Samples, str, bool, bytearray]],
        source: _Samples,
        targets: Sequence[_Samples | None],
        start: _Triple,
        source_swapped: bool,
        target_swapped: bool,
        poll: Callable[[], object] | None,
    ) -> int: ...
    def describe(
        self,
        frame: _Samples,
        errors: _Samples,
        colours: NDArray[np.uint8] | None,
        candidates: NDArray[np.uint8],
    ) -> tuple[int, bytes, bytes]: ...
