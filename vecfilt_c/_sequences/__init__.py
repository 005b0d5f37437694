"""Giving each frame its other frames: from `others`, along an axis, or from files.

Every way in ends in one call for one frame with its `Views`, so all give the same bytes.
"""

from typing import Any

from vecfilt_c._arrays.inputs import is_dask
from vecfilt_c._sequences.calls import AlongTime, LazyWithOthers
from vecfilt_c._sequences.frame_calls import NewCall
from vecfilt_c._sequences.others import views_of
from vecfilt_c._sequences.views import NEIGHBOURS, Frame, Views, nearest

__all__ = ["NEIGHBOURS", "Frame", "Views", "choose_call", "nearest"]


def choose_call(
    new_call: NewCall, image: Any, others: Any = None, time_axis: object = None, **keywords: Any
) -> Any:
    """Return a call of `new_call`, or what stands for one call for each frame."""
    if time_axis is not None:
        if others is not None:
            raise ValueError(
                "others and time_axis cannot be combined; pass one frame with others, "
                "or a stack with time_axis"
            )
        return AlongTime(new_call, image, time_axis, keywords)
    if others is None:
        return new_call(image, **keywords)
    if is_dask(image):
        return LazyWithOthers(new_call, image, others, keywords)
    return new_call(image, views=views_of(image, others, keywords), **keywords)
