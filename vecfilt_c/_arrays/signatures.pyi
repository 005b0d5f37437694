"""The filters and `denoise` as a type checker sees them.

`P` is a filter's own keywords and the shared ones. No keyword may be added to a ParamSpec, so
`return_mask` stands before it here, although it is keyword-only like the rest.
"""

from collections.abc import Callable
from typing import Any, Concatenate, Literal, ParamSpec, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL.Image import Image
from typing_extensions import TypeAliasType

class _DaskArray(Protocol):
    def __dask_graph__(self) -> Any: ...

class _HasMask(Protocol):
    @property
    def mask(self) -> Any: ...

P = ParamSpec("P")
Sample = TypeVar("Sample", bound=np.generic)
Lazy = TypeVar("Lazy", bound=_DaskArray)
Masked = TypeVar("Masked", bound=_HasMask)
Mask = NDArray[np.bool_]

class _Function(Protocol):
    __name__: str

class _Plain(_Function, Protocol[P]):
    @overload
    def __call__(self, image: Masked, *_: P.args, **__: P.kwargs) -> Masked: ...
    @overload
    def __call__(self, image: NDArray[Sample], *_: P.args, **__: P.kwargs) -> NDArray[Sample]: ...
    @overload
    def __call__(self, image: Image, *_: P.args, **__: P.kwargs) -> Image: ...
    @overload
    def __call__(self, image: Lazy, *_: P.args, **__: P.kwargs) -> Lazy: ...
    @overload
    def __call__(self, image: ArrayLike, *_: P.args, **__: P.kwargs) -> NDArray[Any]: ...

_No = Literal[False]
_Yes = Literal[True]

class _WithMask(_Function, Protocol[P]):
    @overload
    def __call__(
        self, image: Masked, return_mask: _No = ..., *_: P.args, **__: P.kwargs
    ) -> Masked: ...
    @overload
    def __call__(
        self, image: Masked, return_mask: _Yes, *_: P.args, **__: P.kwargs
    ) -> tuple[Masked, Mask]: ...
    @overload
    def __call__(
        self, image: NDArray[Sample], return_mask: _No = ..., *_: P.args, **__: P.kwargs
    ) -> NDArray[Sample]: ...
    @overload
    def __call__(
        self, image: NDArray[Sample], return_mask: _Yes, *_: P.args, **__: P.kwargs
    ) -> tuple[NDArray[Sample], Mask]: ...
    @overload
    def __call__(
        self, image: Image, return_mask: _No = ..., *_: P.args, **__: P.kwargs
    ) -> Image: ...
    @overload
    def __call__(
        self, image: Image, return_mask: _Yes, *_: P.args, **__: P.kwargs
    ) -> tuple[Image, Mask]: ...
    @overload
    def __call__(self, image: Lazy, return_mask: _No = ..., *_: P.args, **__: P.kwargs) -> Lazy: ...
    @overload
    def __call__(
        self, image: Lazy, return_mask: _Yes, *_: P.args, **__: P.kwargs
    ) -> tuple[Lazy, Lazy]: ...
    @overload
    def __call__(
        self, image: ArrayLike, return_mask: _No = ..., *_: P.args, **__: P.kwargs
    ) -> NDArray[Any]: ...
    @overload
    def __call__(
        self, image: ArrayLike, return_mask: _Yes, *_: P.args, **__: P.kwargs
    ) -> tuple[NDArray[Any], Mask]: ...
    @overload
    def __call__(
        self, image: ArrayLike | Image, return_mask: bool, *_: P.args, **__: P.kwargs
    ) -> Any: ...

# Editors built on Jedi cannot expand P. These aliases make them show the declaration instead.
Filter = TypeAliasType("Filter", _Plain[P], type_params=(P,))
SwitchingFilter = TypeAliasType("SwitchingFilter", _WithMask[P], type_params=(P,))

class MakesFilter(Protocol):
    def __call__(self, declaration: Callable[Concatenate[Any, P], Any], /) -> Filter[P]: ...

class MakesSwitchingFilter(Protocol):
    def __call__(
        self, declaration: Callable[Concatenate[Any, P], Any], /
    ) -> SwitchingFilter[P]: ...
