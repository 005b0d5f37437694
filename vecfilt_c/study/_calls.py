"""Calling a filter, metric or noise, so that any error names it, the image and the noise."""

import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from vecfilt_c._arrays.inputs import Array

from ._results import Configuration


class Call(NamedTuple):
    kind: str
    name: str
    image: str
    configuration: Configuration

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """An error keeps its type, for callers that catch it."""
        try:
            return function(*arguments)
        except Exception as error:
            error.add_note(f"The study was running {self.kind} {self.name!r} {self._where}.")
            raise

    def check_image(self, result: Any, like: Array) -> Array:
        wanted = f"{like.dtype} of shape {like.shape}, like its input"
        array = self._as_array(result, wanted)
        if (array.shape, array.dtype) != (like.shape, like.dtype):
            raise self.refusal(f"{array.dtype} of shape {array.shape}", wanted)
        return self._check_finite(array)

    def check_number(self, result: Any) -> float:
        array = self._as_array(result, "one number")
        if array.shape:
            raise self.refusal(f"{array.dtype} of shape {array.shape}", "one number")
        if array.dtype.kind not in "biuf":
            raise self.refusal(reprlib.repr(result), "one number")
        return float(self._check_finite(array))

    def refusal(self, got: str, wanted: str) -> ValueError:
        return ValueError(
            f"{self.kind} {self.name!r} returned {got} {self._where}; return {wanted}"
        )

    @property
    def _where(self) -> str:
        return f"on {self.image}, with {self.configuration} noise"

    def _as_array(self, result: Any, wanted: str) -> Array:
        if np.ma.is_masked(result):
            raise self.refusal("masked values", wanted)
        try:
            return np.asarray(result)
        except Exception as error:
            raise self.refusal(f"a {type(result).__name__} that is no array", wanted) from error

    def _check_finite(self, array: Array) -> Array:
        if array.dtype.kind == "f" and not np.isfinite(array).all():
            raise self.refusal("NaN or infinity", "finite values")
        return array
