"""Gives Python under Wine the coarse clock of Windows, as its sitecustomize.

Dask's scheduler waits until it has read the same time five times, which Wine's clock never gives.
"""

import functools
import time
from collections.abc import Callable

TICKS_PER_SECOND = 64


def _last_tick(clock: Callable[[], float]) -> float:
    return int(clock() * TICKS_PER_SECOND) / TICKS_PER_SECOND


time.time = functools.partial(_last_tick, time.time)
