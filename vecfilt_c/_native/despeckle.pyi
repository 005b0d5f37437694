from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

AREA: int
CONNECTIVITY: Literal[4, 8]
MAX_AREA: int
SURVEY_REACH: int
POLARITIES: tuple[str, ...]
KINDS: tuple[str, ...]

_Bytes = NDArray[np.uint8]
_Rule = dict[str, float]

class Region:
    def __init__(
        self,
        source: _Bytes,
        dtype: str,
        swapped: bool,
        masked: _Bytes | None,
        palette: NDArray[np.float64] | None,
        rows: slice,
        columns: slice,
        poll: Callable[[], None],
    ) -> None: ...
    def survey(self, corner: tuple[int, int], size: tuple[int, int]) -> bytes: ...
    def remove_specks(
        self, rule: _Rule, target: _Bytes, swapped: bool, replaced: _Bytes | None
    ) -> None: ...

def settle(rule: _Rule, surveys: Sequence[bytes], is_integer: bool) -> _Rule: ...
