"""How well a filter told the damaged pixels from the others."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, as_array


@dataclass(frozen=True)
class Detection:
    """The result of `detection`. Each score is from 0 to 1, and higher is better."""

    precision: float
    recall: float
    f1: float


def detection(hit: Any, replaced: Any) -> Detection:
    """Compare the pixels that a filter replaced with those that the noise hit.

    Parameters
    ----------
    hit, replaced
        Masks of one shape: booleans, or 0 for false and 1 or 255 for true. Each element counts
        once, so reduce a mask that has channels with ``.any(axis=-1)`` to count pixels.

    Returns
    -------
    scores
        `precision` is the share of the replaced that were hit, `recall` the share of the hit that
        were replaced, and `f1` their harmonic mean. Each is 1 where it would be 0/0.

    Examples
    --------
    >>> import vecfilt_c
    >>> vecfilt_c.metrics.detection([1, 1, 1, 1, 0], [1, 0, 0, 0, 0])
    Detection(precision=1.0, recall=0.25, f1=0.4)
    """
    truth, found = _as_mask(hit, "hit"), _as_mask(replaced, "replaced")
    if truth.shape != found.shape:
        raise ValueError(
            f"replaced has shape {found.shape}, but hit has {truth.shape}; pass masks of one "
            "shape, and reduce one that has channels with .any(axis=-1)"
        )
    hits, replacements, both = (int(np.count_nonzero(m)) for m in (truth, found, truth & found))
    return Detection(
        precision=_share(both, replacements),
        recall=_share(both, hits),
        f1=_share(2 * both, hits + replacements),
    )


def _share(part: int, whole: int) -> float:
    return part / whole if whole else 1.0


def _as_mask(mask: Any, name: str) -> Array:
    array = as_array(mask, name)
    remedy = "pass booleans, such as (noisy != clean).any(axis=-1)"
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a mask, got dtype {array.dtype}; {remedy}")
    if array.dtype.kind != "b" and (others := array[~np.isin(array, (0, 1, 255))]).size:
        raise ValueError(f"{name} must be a mask, but holds {others[0]}; {remedy}")
    return array.astype(bool, copy=False)
