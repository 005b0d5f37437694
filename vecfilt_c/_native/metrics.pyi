import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Doubles = NDArray[np.float64]

def error_sums(first: _Bytes, second: _Bytes, backend: int) -> tuple[int, int]: ...
def lab_distance_of_bytes(first: _Bytes, second: _Bytes, backend: int) -> float: ...
def lab_distance_of_doubles(
    first: _Doubles, second: _Doubles, white: float, backend: int
) -> float: ...
