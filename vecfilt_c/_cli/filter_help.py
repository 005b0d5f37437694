"""A filter's page on the command line, made from its declaration."""

import textwrap

from vecfilt_c._filters.docstrings import NOTATION
from vecfilt_c._filters.registry import find_declaration

from . import keywords


def as_typed(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(as_typed, value))
    return "auto" if value is None else str(value)


def describe(name: str) -> str:
    declaration = find_declaration(name)
    example = f"vecfilt filter {name} noisy.png -o filtered.png"
    entries = []
    for keyword, parameter in declaration.parameters.items():
        heading = f"  {keywords.flag(keyword)}"
        if parameter.is_required:
            heading += " (required: a file of numbers, or rows between semicolons)"
            example += f" {keywords.flag(keyword)} '1,2,1;2,4,2;1,2,1'"
        elif parameter.default is not None:
            heading += f" (default: {as_typed(parameter.default)})"
        text = _plain(parameter.description).replace("None means", "The default is")
        entries += [heading, textwrap.indent(textwrap.fill(text, 72), " " * 6)]
    paragraphs = [
        f"{name}: {_plain(declaration.text)}",
        NOTATION,
        "\n".join(["parameters:", *entries]) if entries else "",
        "'vecfilt filter --help' has the options that all filters share.",
        f"example:\n  {example}",
    ]
    return "\n\n".join(filter(None, paragraphs))


def _plain(text: str) -> str:
    return text.replace("math.inf", "inf").replace("`", "").replace("::\n", ":\n")
