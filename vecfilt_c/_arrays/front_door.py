"""Taking any kind of image in, and giving the same kind back."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Concatenate, cast

import numpy as np

from vecfilt_c._arrays import containers, in_memory
from vecfilt_c._arrays.defects import check_mask
from vecfilt_c._arrays.inputs import Array, as_any_array, as_array, is_dask, is_pillow
from vecfilt_c._arrays.keywords import check_flag
from vecfilt_c._arrays.layers import Layer, masking_hidden, restoring_hidden
from vecfilt_c._arrays.layout import Layout
from vecfilt_c._arrays.masked import OnMasked
from vecfilt_c._arrays.operation import Operation
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.threads import check_threads

if TYPE_CHECKING:
    from vecfilt_c._arrays.signatures import P, SwitchingFilter


def typed_as_a_filter(function: "Callable[Concatenate[Any, P], Any]") -> "SwitchingFilter[P]":
    """Tell type checkers how the result follows from the image and `return_mask`."""
    return cast("SwitchingFilter[P]", function)


class Input:
    """Any kind of image, seen as a `shape`, `dtype` and `channel_axis`.

    Pillow, Dask and astropy are imported only once the user has passed one of their images.
    """

    _pillow: Any = None
    _container: Any = None
    _layer: Layer | None = None
    _is_masked = False

    def __init__(
        self, image: Any, channel_axis: object, out: object, *, keeps_palette: bool = False
    ) -> None:
        self._run: Any = in_memory.run
        self._out, self.out_values = out, out
        if type(image) is np.ndarray:
            pass
        elif isinstance(image, Layer):
            self._layer, image = image, self._unpack(image.values, out)
        elif is_pillow(image):
            from vecfilt_c._arrays.pillow import PillowImage

            self._pillow = PillowImage(image, channel_axis, out, keeps_palette=keeps_palette)
            image, channel_axis = self._pillow.colour, self._pillow.channel_axis
            self.out_values = None
        elif is_dask(image):
            from vecfilt_c._arrays import in_chunks

            in_chunks.check(image, out)
            self._run, self._is_masked = in_chunks.run, in_chunks.has_masked_chunks(image)
        else:
            image = self._unpack(image, out)
        self.array = image
        self.shape: tuple[int, ...] = image.shape
        self.dtype: np.dtype[Any] = image.dtype
        self.channel_axis = channel_axis

    @property
    def palette(self) -> Array | None:
        """The RGB of each index, if the values are indices."""
        source = self._pillow or self._layer
        return source.palette if source else None

    @property
    def visible(self) -> Any:
        """The array, masked also where it is wholly transparent."""
        hidden = self._find_hidden()
        return self.array if hidden is None else masking_hidden(self.array, hidden)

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
        array, hidden = self.array, self._find_hidden() if operation.skips_hidden_colour else None
        if hidden is not None:
            if operation.nan_policy == "raise":
                check_values(array, "raise")
            array = masking_hidden(array, hidden)
            if defects is not None:
                defects = defects & ~(hidden if defects.ndim == 2 else hidden[..., None])
        if (self._is_masked or hidden is not None) and not operation.only_copies:
            operation = OnMasked(operation, self.dtype)
            if hidden is not None:
                operation.nan_policy = "keep"  # Hidden colour is no reason to raise.
        result, replaced = self._run(
            operation, array, defects, layout, self.out_values, wants_mask, thread_limit
        )
        if hidden is not None:
            result = restoring_hidden(result, self.array, hidden)
            if wants_mask:
                replaced[hidden] = False
        return self.give_back(result, replaced if wants_mask else None, hidden)

    def give_back(self, result: Any, replaced: Any, hidden: Array | None = None) -> Any:
        """Turn a result like `array` into the user's kind, in a pair with any `replaced`."""
        if pillow := self._pillow:
            result = pillow.with_colour(result, kept=hidden)
            replaced = None if replaced is None else pillow.add_alpha(replaced)
        elif self._container is not None:
            result = self._pack(result)
        elif self._out is not None:
            result = self._out
        return result if replaced is None else (result, replaced)

    def _find_hidden(self) -> Array | None:
        source = self._pillow or self._layer
        alpha = source.alpha if source else None
        return None if alpha is None or alpha.all() else alpha == 0

    def _unpack(self, image: Any, out: object) -> Any:
        if not (containers.is_container(image) or isinstance(image, list | tuple)):
            image = as_any_array(image)
        if not containers.is_container(image):
            return as_array(image)
        self._container = image
        if containers.is_container(out):
            self.out_values = containers.check_out(out, image)
        values, mask = containers.unpack(image)
        if mask is None or not mask.any():
            return values
        self._is_masked = True
        return np.ma.MaskedArray(values, mask)

    def _pack(self, result: Any) -> Any:
        values, mask = np.asarray(result), result.mask if self._is_masked else None
        if containers.is_container(self._out):
            containers.set_mask(self._out, mask)
        elif self._out is None or self._is_masked:
            return containers.pack_like(self._container, values, mask)
        return self._out
