"""`vecfilt list`."""

import argparse
import itertools
import json

import vecfilt_c
from vecfilt_c._cli import filter_help, keywords
from vecfilt_c._cli.parser import Subparsers
from vecfilt_c._filters.registry import find_declaration

EXAMPLES = """\
examples:
  vecfilt list
  vecfilt list acwddf
  vecfilt list --json"""


def add_parser(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "list",
        help="list the filters, or describe one",
        description="List the filters by family, or describe one.",
        epilog=EXAMPLES,
    )
    parser.add_argument("name", nargs="?", metavar="NAME", help="a filter to describe in full")
    parser.add_argument("--defaults", action="store_true", help="show parameters, not summaries")
    parser.add_argument("--json", action="store_true", help="print JSON, for a script to read")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    filters = dict(vecfilt_c.FILTERS)
    if arguments.name is not None:
        description = filter_help.describe(arguments.name)
        if not arguments.json:
            print(description)
            return 0
        filters = {arguments.name: filters[arguments.name]}
    if arguments.json:
        entries = {name: {**info, "defaults": {**info.defaults}} for name, info in filters.items()}
        print(json.dumps({"version": 1, "filters": entries}, indent=2))
        return 0
    width = max(map(len, filters))
    for family, names in itertools.groupby(filters, lambda name: filters[name].family):
        print(family.capitalize())
        for name in names:
            info = filters[name]
            text = _defaults(name) if arguments.defaults else info.summary.rstrip(".")
            print(f"  {name:<{width}} {'*' if info.switches else ' '} {text}".rstrip())
    print("\n* changes only the pixels that it takes for noise.")
    print("'vecfilt list NAME' describes a filter. If in doubt, use 'vecfilt denoise'.")
    return 0


def _defaults(name: str) -> str:
    return " ".join(
        f"{keywords.flag(keyword)} "
        + ("(required)" if each.is_required else filter_help.as_typed(each.default))
        for keyword, each in find_declaration(name).parameters.items()
    )
