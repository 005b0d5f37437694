"""The call for one frame, as a sequence makes it many times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from vecfilt_c._arrays.inputs import Array
from vecfilt_c._sequences.views import Frame, Views


class Call(Protocol):
    """What `_denoise` makes of an image and the keywords."""

    findings: Any

    def run(self) -> Any: ...
    def diagnose(self) -> Any: ...
    def doubts(self) -> tuple[str, ...]: ...
    def warn(self) -> None: ...


NewCall = Callable[..., Call]


@dataclass(frozen=True)
class FrameCalls:
    """The keywords that all frames share. It pickles, to reach Dask's workers."""

    new_call: NewCall
    keywords: dict[str, Any]

    def checked(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Call:
        """A call that is never run. Making it refuses bad keywords before any work is done."""
        return self.new_call(np.broadcast_to(np.zeros((), dtype), shape), **self.keywords)

    def run(
        self, frame: Frame, others: Sequence[Frame], **own: Any
    ) -> tuple[Call, Array, Array | None]:
        call = self.new_call(frame.values, views=Views(frame, others), **self.keywords | own)
        result, replaced = call.run() if self.keywords["return_mask"] else (call.run(), None)
        return call, result, replaced
