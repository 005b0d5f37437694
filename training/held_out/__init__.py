"""Simulators for the tests, benchmarks and examples. Nothing is trained on what they make."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator
