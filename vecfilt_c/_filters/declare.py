"""Turns the declaration of a filter into its public function.

A declaration is a signature and a docstring. Its name is the filter's name in the C library, and
each keyword is annotated with a `Parameter`, which checks and describes it.
"""

import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, get_args, get_origin

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._arrays.regions import Window
from vecfilt_c._filters import docstrings, registry
from vecfilt_c._filters.checks import suggestion, window_text
from vecfilt_c._filters.definition import Definition, Parameters
from vecfilt_c._filters.operation import prepare
from vecfilt_c._filters.parameters import Parameter, Shared
from vecfilt_c._filters.registry import Measure

if TYPE_CHECKING:
    from vecfilt_c._arrays.signatures import MakesFilter, MakesSwitchingFilter


class Traits(TypedDict, total=False):
    """What a signature does not tell about a filter."""

    twin: str  # what to use on one channel, if the filter needs angles
    uses_levels: bool  # whether a distance meets a parameter, so that `data_range` matters
    least_pixels: int  # the smallest window in which the definition makes sense
    needs_square: bool
    example_arguments: str
    example_result: docstrings.Colour  # if the example's impulse does not vanish


def window_filter(family: str, measure: Measure, **traits: Unpack[Traits]) -> "MakesFilter":
    """Declare a filter that treats every pixel alike."""
    return functools.partial(_build, family, measure, traits, False)


def switching_filter(
    family: str, measure: Measure, **traits: Unpack[Traits]
) -> "MakesSwitchingFilter":
    """Declare a filter that keeps the pixels that pass its test, and so takes `return_mask`."""
    return functools.partial(_build, family, measure, traits, True)


def _caller(definition: Definition, switches: bool) -> Any:
    """Return a new function that runs the filter. Its signature holds the shared defaults."""

    def call(
        image: Any,
        *,
        size: Any = 3,
        mode: Any = "nearest",
        cval: Any = 0,
        channel_axis: Any = "auto",
        data_range: Any = None,
        nan_policy: Any = "keep",
        out: Any = None,
        threads: Any = None,
        backend: Any = "auto",
        **parameters: Any,
    ) -> Any:
        return_mask = parameters.pop("return_mask", False) if switches else False
        given = Input(image, channel_axis, out)
        filtering = prepare(
            definition, given.dtype, parameters, size, mode, cval, data_range, nan_policy, backend
        )
        layout = find_layout(
            given.shape,
            given.channel_axis,
            volume=filtering.window[0] > 1,
            stack=not filtering.learns,
        )
        if definition.distance_twin and layout.channels(given.shape) == 1:
            raise ValueError(
                f"{definition.name} compares the angles between colours, and an image of one "
                f"channel has none; use {definition.distance_twin}"
            )
        return given.run(filtering, layout, threads, return_mask)

    return call


def _check_window(name: str, traits: Traits, window: Window) -> None:
    frames, rows, columns = window
    if traits.get("needs_square") and (frames != 1 or rows != columns):
        raise ValueError(
            f"{name} needs a square 2-D window, got size {window_text(window)}; use size=3 or 5"
        )
    if math.prod(window) < (least := traits.get("least_pixels", 1)):
        raise ValueError(
            f"{name} needs a window of at least {least} pixels, got size {window_text(window)}; "
            "use size=3"
        )


def _unknown_keyword(name: str, keyword: str, own: Mapping[str, Parameter]) -> TypeError:
    if keyword == "return_mask":
        remedy = " only a switching filter, such as pgf, has one"
    else:
        listing = f" its own are {', '.join(own)}" if own else " it has none of its own"
        remedy = suggestion(keyword, [*own, *Shared.__annotations__], 0.8) or listing
    return TypeError(f"{name} has no parameter {keyword!r};{remedy}")


def _define(
    name: str, traits: Traits, own: Mapping[str, Parameter], defaults: Parameters
) -> Definition:
    def resolve(parameters: Parameters, window: Window) -> Parameters:
        for keyword in parameters:
            if keyword not in own:
                raise _unknown_keyword(name, keyword, own)
        _check_window(name, traits, window)
        values = {**defaults, **parameters}
        resolved = {}
        for keyword, parameter in own.items():
            if keyword not in values:
                raise TypeError(f"{name} needs the keyword {keyword!r}, which has no default")
            if (value := parameter.check(keyword, values[keyword], window)) is not None:
                resolved[parameter.native_name or keyword] = value
        return resolved

    def depends_on_scale(parameters: Parameters) -> bool:
        # At gamma = 1, a directional distance is the angle alone.
        is_angle_only = "acos" in own and parameters.get("gamma") == 1
        return traits.get("uses_levels", False) and not is_angle_only

    return Definition(name, resolve, traits.get("twin"), depends_on_scale)


def _keyword(name: str, annotation: object, defaults: Parameters) -> inspect.Parameter:
    default = defaults.get(name, inspect.Parameter.empty)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


@functools.cache
def _shared_keywords(switches: bool) -> tuple[list[inspect.Parameter], list[str]]:
    """Return the shared keywords for a signature, and their entries for a docstring."""
    defaults = _caller(_define("", {}, {}, {}), switches).__kwdefaults__
    keywords = [_keyword(name, kind, defaults) for name, kind in Shared.__annotations__.items()]
    if switches:
        keywords.append(_keyword("return_mask", bool, {"return_mask": False}))
    descriptions = docstrings.SHARED_DESCRIPTIONS
    return keywords, docstrings.entries((each, descriptions[each.name]) for each in keywords)


_IMAGE = inspect.Parameter("image", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=Any)


def _takes_list(annotation: object) -> bool:
    return get_origin(annotation) is Sequence or any(map(_takes_list, get_args(annotation)))


def _build(
    family: str, measure: Measure, traits: Traits, switches: bool, declaration: Callable[..., Any]
) -> Any:
    name = declaration.__name__
    defaults = MappingProxyType(declaration.__kwdefaults__ or {})
    hints = {
        keyword: hint
        for keyword, hint in declaration.__annotations__.items()
        if keyword not in ("image", "shared", "return")
    }
    own = {keyword: hint.__metadata__[0] for keyword, hint in hints.items()}
    keywords = [_keyword(keyword, hint.__origin__, defaults) for keyword, hint in hints.items()]
    shared_keywords, shared_entries = _shared_keywords(switches)
    signature = [_IMAGE, *keywords, *shared_keywords]
    opening = inspect.cleandoc(declaration.__doc__ or "")

    function = _caller(_define(name, traits, own, defaults), switches)
    function.__name__ = function.__qualname__ = name
    function.__code__ = function.__code__.replace(co_name=name, co_qualname=name)  # for profiles
    function.__module__ = "vecfilt_c"  # where pickle and help() look for it
    function.__wrapped__ = declaration  # where inspect.getsource looks
    function.__signature__ = inspect.Signature(signature)
    function.__annotations__ = {each.name: each.annotation for each in signature}
    function.__doc__ = docstrings.complete(
        opening,
        docstrings.entries((each, own[each.name].description) for each in keywords)
        + shared_entries,
        switches,
        docstrings.example(
            f"{name}({traits.get('example_arguments', 'image')})",
            traits.get("example_result", docstrings.BACKGROUND),
        ),
    )
    summary = opening.partition("\n")[0]
    info = registry.FilterInfo(family, measure, defaults, summary, switches)
    parameters = {
        each.name: registry.OwnParameter(
            default=defaults.get(each.name),
            is_required=each.name not in defaults,
            takes_list=_takes_list(each.annotation),
            description=own[each.name].description,
        )
        for each in keywords
    }
    registry.DECLARATIONS[name] = registry.Declaration(function, info, opening, parameters)
    return function
