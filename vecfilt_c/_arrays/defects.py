"""Reading the `mask` of known defects."""

from typing import Any

from vecfilt_c._arrays.inputs import as_array, is_dask
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.regions import Shape


def check_mask(mask: Any, shape: Shape, layout: Layout) -> Any:
    """Return a boolean array, lazy if `mask` is, with the image's axes or 1 in their place."""
    flags = mask if is_dask(mask) else as_array(mask, "mask")
    if flags.dtype.kind not in "biu":
        raise TypeError(
            f"mask must hold booleans or integers, got dtype {flags.dtype}; "
            "compare it with a threshold, as in mask > 0.5"
        )
    given, pixels = flags.shape, layout.without_channels(shape)
    flags = flags.astype(bool, copy=False)
    if len(given) < len(shape) and len(given) >= 2 and _fits(given, pixels):
        flags = flags[(None,) * (len(pixels) - len(given))]
        axis = layout.channel_axis
        return flags if axis is None else flags[(*[slice(None)] * axis, None)]
    if len(given) >= min(len(shape), 2) and _fits(given, shape):
        return flags[(None,) * (len(shape) - len(given))]
    raise ValueError(
        f"mask must have the image's shape {shape}, or its rows and columns {pixels[-2:]}, "
        f"got {given}"
    )


def _fits(given: Shape, wanted: Shape) -> bool:
    pairs = zip(given[::-1], wanted[::-1], strict=False)
    return len(given) <= len(wanted) and all(length in (1, other) for length, other in pairs)
