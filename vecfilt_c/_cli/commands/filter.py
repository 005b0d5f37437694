"""`vecfilt filter`. The flags come from the declarations, so a new filter needs none here."""

import argparse
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import vecfilt_c
from vecfilt_c._arrays.mosaic import check_cfa
from vecfilt_c._cli import batch, filter_help, keywords, masks, values, weights
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._files.picture import Frame, Picture
from vecfilt_c._filters.registry import find_declaration, find_filter

DESCRIPTION = """\
Run one of the window filters. 'vecfilt list' names them, and
'vecfilt filter NAME --help' gives one's formula, parameters and defaults.

The TABLE of --weights sets the window's shape. It is rows between semicolons, or
a text, CSV or .npy file, which may have decimal commas and # comments."""

EXAMPLES = """\
examples:
  vecfilt filter vmf noisy.png -o median.png --size 5 --norm 1
  vecfilt filter pgf photos/ -o restored/ --threshold 60
  vecfilt filter wvmf noisy.png -o weighted.png --weights '1,2,1;2,4,2;1,2,1'
  vecfilt filter vmf film.gif -o steady.gif --size 3x3x3"""


class _Help(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, namespace: Any, *_: Any, **__: Any) -> None:
        if namespace.name is None:
            parser.print_help()
        else:
            print(filter_help.describe(namespace.name))
        parser.exit()


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "filter",
        help=f"run one of the {len(vecfilt_c.FILTERS)} window filters",
        usage="%(prog)s NAME INPUT... -o OUTPUT [options]",
        description=DESCRIPTION,
        epilog=EXAMPLES,
        add_help=False,
    )
    parser.add_argument(
        "-h", "--help", action=_Help, nargs=0, help="show this help, or that of the filter NAME"
    )
    parser.add_argument("name", metavar="NAME", help="a filter, such as vmf or acwddf")
    batch.add_arguments(
        parser, mask_help="for a switching filter, also save which pixels it replaced"
    )
    keywords.add_shared(parser, vecfilt_c.vmf)
    parser.add_argument(
        "--cfa",
        type=values.cfa,
        default=argparse.SUPPRESS,
        metavar="PATTERN",
        help="a raw frame's mosaic, whose colours are filtered apart: a name such as RGGB, or "
        "none (default: auto, as the file states)",
    )
    group = parser.add_argument_group("parameters, and the filters that take them")
    for keyword, names in sorted(_parameters().items()):
        group.add_argument(
            keywords.flag(keyword),
            type=weights.table if keyword == "weights" else values.parameter,
            default=argparse.SUPPRESS,
            metavar="TABLE" if keyword == "weights" else "VALUE",
            help=", ".join(
                names if len(names) <= 12 else [*names[:4], f"and {len(names) - 4} more"]
            ),
        )
    parser.set_defaults(run=run)


def _parameters() -> dict[str, list[str]]:
    """Each parameter that any filter has, and the names of those that have it."""
    users: dict[str, list[str]] = {}
    for name in vecfilt_c.FILTERS:
        for keyword in find_declaration(name).parameters:
            users.setdefault(keyword, []).append(name)
    return users


def run(arguments: argparse.Namespace) -> int:
    function = find_filter(arguments.name)
    given = keywords.given(arguments, {*keywords.SHARED, *_parameters()})
    _check_flags(arguments, given)
    if "weights" in given:
        given |= _weights_and_size(given["weights"], given.get("size"))
    for keyword, parameter in find_declaration(arguments.name).parameters.items():
        # A list of one number is typed just as the number is.
        if parameter.takes_list and isinstance(given.get(keyword), int | float):
            given[keyword] = (given[keyword],)
    batch.try_out(function, given)
    if arguments.save_mask:
        given["return_mask"] = True
    mosaic = check_cfa(getattr(arguments, "cfa", "auto"))
    return batch.run(arguments, lambda picture: _filter(picture, function, given, mosaic))


def _check_flags(arguments: argparse.Namespace, given: dict[str, Any]) -> None:
    name = arguments.name
    own = find_declaration(name).parameters
    for keyword in sorted(given.keys() - own.keys() - keywords.SHARED.keys()):
        listing = ", ".join(map(keywords.flag, own)) or "none"
        raise ValueError(
            f"{name} does not take {keywords.flag(keyword)}; its parameters: {listing}"
        )
    for keyword, parameter in own.items():
        if parameter.is_required and keyword not in given:
            raise ValueError(
                f"{name} needs {keywords.flag(keyword)}; see 'vecfilt filter {name} --help'"
            )
    if arguments.save_mask and not vecfilt_c.FILTERS[name].switches:
        raise ValueError(f"{name} has no mask to save; use a switching filter, such as pgf")
    masks.check_lossless(arguments.save_mask)


def _weights_and_size(table: Any, size: Any) -> dict[str, Any]:
    """A table gives the window its shape, and a single line of numbers takes the window's."""
    is_line = table.ndim == 2 and len(table) == 1
    if size is None:
        side = math.isqrt(table.size)
        size = side if is_line and side * side == table.size else table.shape
    shape = (size, size) if isinstance(size, int) else size
    if (is_line or len(shape) > table.ndim) and table.size == math.prod(shape) and min(shape) > 0:
        table = table.reshape(shape)
    return {"weights": table, "size": size}


def _filter(
    picture: Picture, function: Callable[..., Any], given: dict[str, Any], mosaic: Any
) -> batch.Result:
    size = given.get("size", 3)
    if np.size(size) < 3:
        stacks = [Picture([frame]) for frame in picture.frames]
    else:
        stacks = picture.separate_stacks()
    colours, replaced = [], []
    for stack in stacks:
        if not stack.is_uniform:
            raise ValueError("a window through the frames needs pages of one size; use --size 3")
        first = stack.frames[0]
        image = stack.stack([frame.masked_colour for frame in stack.frames])
        image = image if image.ndim > 3 else image[None]
        options = keywords.for_frame(first, given)
        filtered, *mask = _filter_each_colour(function, image, _period(first, mosaic), options)
        colours += list(filtered.reshape(-1, *first.colour.shape))
        replaced += [each for whole in mask for each in whole.reshape(-1, *first.size)]
    result = batch.Result(colours, replaced or None)
    spans_frames = np.size(size) == 3 and size[0] > 1
    if spans_frames and any(stack.leading_shape[-1:] in ((), (1,)) for stack in stacks):
        warning = "the window spans frames, but this image has no others; save them as one stack"
        return result._replace(warnings=(warning,))
    return result


def _period(frame: Frame, named: Any) -> tuple[int, ...]:
    """The rows and columns after which the colours repeat, by --cfa or else by the file."""
    mosaic = frame.mosaic if named is None else named
    period: tuple[int, ...] = (1, 1) if mosaic is None else mosaic.shape
    if period != (1, 1) and frame.colour.shape[2] > 1:
        raise ValueError("--cfa is for a mosaic, but it has several channels; leave it out")
    return period


def _filter_each_colour(
    function: Callable[..., Any], image: Any, period: tuple[int, ...], options: dict[str, Any]
) -> Sequence[Any]:
    """The result, and the mask if asked. In a mosaic, each place in the pattern is an image."""

    def run(part: Any) -> Any:
        return (
            function(part, **options) if options.get("return_mask") else [function(part, **options)]
        )

    if period == (1, 1):
        return tuple(run(image))
    results = [np.empty_like(image), np.empty(image.shape[:-1], bool)]
    for top, left in np.ndindex(*np.minimum(period, image.shape[-3:-1])):
        place = np.s_[..., top :: period[0], left :: period[1]]
        result, *mask = run(image[*place, :])
        results[0][*place, :] = result
        if mask:
            results[1][place] = mask[0]
    return results[: 1 + bool(options.get("return_mask"))]
