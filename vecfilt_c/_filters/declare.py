"""Turns the declaration of a filter into its public function.

A declaration is a signature and a docstring. Its name is the filter's name in the C library, and
each keyword is annotated with a `Parameter`, which describes it. Defaults and limits come from
csrc/api/rules.c.
"""

import functools
import inspect
from collections.abc import Callable, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Unpack, get_args, get_origin

from vecfilt_c._arrays import Input
from vecfilt_c._arrays.layout import find_layout
from vecfilt_c._filters import docstrings, registry
from vecfilt_c._filters.definition import Definition, Parameters, Traits
from vecfilt_c._filters.operation import prepare
from vecfilt_c._filters.parameters import Shared
from vecfilt_c._filters.registry import Measure
from vecfilt_c._native.filters import defaults_of, traits_of

if TYPE_CHECKING:
    from vecfilt_c._arrays.signatures import MakesFilter, MakesSwitchingFilter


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
    twin, usual_size = definition.traits.get("twin"), definition.rules["size"]

    def call(
        image: Any,
        *,
        size: Any = usual_size,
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
        if twin and layout.channels(given.shape) == 1:
            raise ValueError(
                f"{definition.name} compares the angles between colours, and an image of one "
                f"channel has none; use {twin}"
            )
        return given.run(filtering, layout, threads, return_mask)

    return call


def _keyword(name: str, annotation: object, defaults: Parameters) -> inspect.Parameter:
    default = defaults.get(name, inspect.Parameter.empty)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


@functools.cache
def _shared_keywords(switches: bool, size: int) -> tuple[list[inspect.Parameter], list[str]]:
    """Return the shared keywords for a signature, and their entries for a docstring."""
    blank = Definition("", {}, traits_of("vmf") | {"size": size}, {}, {})
    defaults = _caller(blank, switches).__kwdefaults__
    keywords = [_keyword(name, kind, defaults) for name, kind in Shared.__annotations__.items()]
    if switches:
        keywords.append(_keyword("return_mask", bool, {"return_mask": False}))
    descriptions = docstrings.SHARED_DESCRIPTIONS
    return keywords, docstrings.entries((each, descriptions[each.name]) for each in keywords)


_IMAGE = inspect.Parameter("image", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=Any)


def _takes_list(annotation: object) -> bool:
    return get_origin(annotation) is Sequence or any(map(_takes_list, get_args(annotation)))


def _default(items: list[Any]) -> Any:
    plain = [int(x) if isinstance(x, float) and x.is_integer() else x for x in items]
    return tuple(plain) if len(plain) > 1 else plain[0]


def _build(
    family: str, measure: Measure, traits: Traits, switches: bool, declaration: Callable[..., Any]
) -> Any:
    name = declaration.__name__
    rules, items = traits_of(name), defaults_of(name)
    defaults = MappingProxyType(
        {keyword: _default(items[keyword]) for keyword in declaration.__kwdefaults__ or ()}
    )
    hints = {
        keyword: hint
        for keyword, hint in declaration.__annotations__.items()
        if keyword not in ("image", "shared", "return")
    }
    own = {keyword: hint.__metadata__[0] for keyword, hint in hints.items()}
    keywords = [_keyword(keyword, hint.__origin__, defaults) for keyword, hint in hints.items()]
    shared_keywords, shared_entries = _shared_keywords(switches, rules["size"])
    signature = [_IMAGE, *keywords, *shared_keywords]
    opening = inspect.cleandoc(declaration.__doc__ or "")

    function = _caller(Definition(name, traits, rules, own, defaults), switches)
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
