"""Reading the `sensitivity` argument."""

import math
import numbers


def check_sensitivity(sensitivity: object) -> float:
    remedy = "use 1 as a rule, 2 to find fainter defects, or 0.5 to change less"
    if isinstance(sensitivity, bool) or not isinstance(sensitivity, numbers.Real):
        raise TypeError(f"sensitivity must be a number, got {sensitivity!r}; {remedy}")
    if not 0 < float(sensitivity) < math.inf:
        raise ValueError(f"sensitivity must be positive and finite, got {sensitivity}; {remedy}")
    return float(sensitivity)
