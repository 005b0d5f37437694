"""The argument parser that every command shares."""

import argparse
import difflib
import re
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from .console import printable

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[Any]
else:
    Subparsers = Any


class Parser(argparse.ArgumentParser):
    """Keeps the layout of examples, and reports a mistake in one line with a suggestion."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("formatter_class", argparse.RawDescriptionHelpFormatter)
        # An abbreviation in a user's script would break as soon as we added a flag.
        options.setdefault("allow_abbrev", False)
        super().__init__(**options)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Refuse unknown arguments here, where the command's own flags can be suggested."""
        namespace, unknown = super().parse_known_args(args, namespace)
        files = [each for each in self._actions if each.nargs == "+" and not each.option_strings]
        if unknown and files and not any(word.startswith("-") for word in unknown):
            # argparse ends a list of files at the first flag.
            getattr(namespace, files[0].dest).extend(unknown)
            return namespace, []
        if unknown:
            flags = re.findall(r"--[a-z][\w-]*", self.format_help())
            close = difflib.get_close_matches(unknown[0].partition("=")[0], flags, n=1, cutoff=0.7)
            hint = f"; did you mean {close[0]}?" if close else ""
            self.error(f"unrecognised arguments: {' '.join(unknown)}{hint}")
        return namespace, unknown

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"vecfilt: error: {printable(message)} (see '{self.prog} --help')\n")
