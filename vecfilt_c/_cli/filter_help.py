"""A filter's page on the command line, made from its docstring."""

import inspect
import re
import textwrap

from vecfilt_c._filters import find_filter

from . import keywords


def own_parameters(name: str) -> dict[str, inspect.Parameter]:
    parameters = keywords.of(find_filter(name))
    return {key: value for key, value in parameters.items() if key not in keywords.SHARED}


def as_typed(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(as_typed, value))
    return "auto" if value is None else str(value)


def describe(name: str) -> str:
    docstring = (inspect.getdoc(find_filter(name)) or "").replace("math.inf", "inf")
    docstring = docstring.replace("`", "").replace("::\n", ":\n")
    opening, *rest = re.split(r"\n(\w+)\n-+\n", docstring)
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    example = f"vecfilt filter {name} noisy.png -o filtered.png"
    entries = []
    for keyword, parameter in own_parameters(name).items():
        heading = f"  {keywords.flag(keyword)}"
        if parameter.default is inspect.Parameter.empty:
            heading += " (required: a file of numbers, or rows between semicolons)"
            example += f" {keywords.flag(keyword)} '1,2,1;2,4,2;1,2,1'"
        elif parameter.default is not None:
            heading += f" (default: {as_typed(parameter.default)})"
        found = re.search(rf"^{keyword} : .*\n((?: .*\n)+)", sections.get("Parameters", ""), re.M)
        text = " ".join(found[1].split()).replace("None means", "The default is") if found else ""
        entries += [heading, textwrap.indent(textwrap.fill(text, 72), " " * 6)]
    paragraphs = [
        f"{name}: {opening.strip()}",
        sections.get("Notes", "").strip(),
        "\n".join(["parameters:", *entries]) if entries else "",
        "'vecfilt filter --help' has the options that all filters share.",
        f"example:\n  {example}",
    ]
    return "\n\n".join(filter(None, paragraphs))
