"""Taking any kind of image in, and giving the same kind back."""

from typing import Any

import numpy as np

from vecfilt_c._arrays import in_memory
from vecfilt_c._arrays.defects import check_mask
from vecfilt_c._arrays.inputs import as_array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import check_flag
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.operation import Operation
from vecfilt_c._arrays.threads import check_threads


class Input:
    """An array, a Pillow image or a Dask array, seen as a `shape`, `dtype` and `channel_axis`.

    Pillow and Dask are imported only once the user has passed one of their images.
    """

    def __init__(self, image: Any, channel_axis: object, out: object) -> None:
        self._pillow = None
        self._run: Any = in_memory.run
        if type(image) is np.ndarray:
            pass
        elif is_pillow(image):
            from vecfilt_c._arrays.pillow import PillowImage

            self._pillow = PillowImage(image, channel_axis, out)
            image, channel_axis, out = self._pillow.colour, self._pillow.channel_axis, None
        elif is_dask(image):
            from vecfilt_c._arrays import in_chunks

            in_chunks.check(image, out)
            self._run = in_chunks.run
        else:
            image = as_array(image)
        self._array, self._out = image, out
        self.shape: tuple[int, ...] = image.shape
        self.dtype: np.dtype[Any] = image.dtype
        self.channel_axis = channel_axis

    def run(
        self,
        operation: Operation,
        layout: Layout,
        threads: object,
        return_mask: object,
        defects: Any = None,
    ) -> Any:
        """Return the result as the user expects it, and with `return_mask` what was replaced."""
        pillow = self._pillow
        wants_mask = return_mask is not False and check_flag("return_mask", return_mask)
        # Reading the environment is slow, so it waits until an array proves large enough.
        thread_limit = None if threads is None else check_threads(threads)
        if defects is not None:
            defects = pillow.drop_alpha(as_array(defects, "mask")) if pillow else defects
            defects = check_mask(defects, self.shape, layout)
        result, replaced = self._run(
            operation, self._array, defects, layout, self._out, wants_mask, thread_limit
        )
        if pillow:
            result = pillow.with_colour(result)
            replaced = pillow.add_alpha(replaced) if wants_mask else None
        return (result, replaced) if wants_mask else result
