"""The `vecfilt` command. The subcommands are in `commands/`, and what they share is beside it."""

import argparse
import difflib
import importlib
import io
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from vecfilt_c import FILTERS

from . import console, wildcards
from .parser import Parser

COMMANDS = ("denoise", "despeckle", "defects", "filter", "noise", "score", "list", "study", "bench")

EXAMPLES = """\
examples:
  vecfilt denoise noisy.png -o restored.png
  vecfilt denoise photos/ -o restored/
  vecfilt despeckle page.tif -o clean.tif --area 6
  vecfilt filter vmf noisy.png -o median.png --size 5

'vecfilt COMMAND --help' describes a command."""

# A shell reports 128 plus the number of the signal that ended a program.
INTERRUPTED, PIPE_CLOSED, TERMINATED = 130, 141, 143


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata  # Too slow to import for every run.

        try:
            print("vecfilt", metadata.version("vecfilt_c"))
        except metadata.PackageNotFoundError:
            print("vecfilt, run from a source tree")
        parser.exit()


def build_parser() -> Parser:
    parser = Parser(
        prog="vecfilt", description="Remove impulse noise from colour images.", epilog=EXAMPLES
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for command in COMMANDS:
        importlib.import_module(f"{__name__}.commands.{command}").add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    console.replace_closed_streams()
    console.stream_errors.clear()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = _run_reporting_errors(argv)
    for error in console.stream_errors[:1]:
        if isinstance(error, BrokenPipeError):
            return status or PIPE_CLOSED
        console.report(error, "not every line could be printed")
        return status or 1
    return status


def _run_reporting_errors(argv: Sequence[str] | None) -> int:
    try:
        with console.warnings_as_lines(), _unwinding_on_sigterm():
            try:
                return _run(argv)
            finally:
                sys.stdout.flush()
    except BrokenPipeError as error:
        console.give_up(sys.stdout, error)
        return PIPE_CLOSED
    except KeyboardInterrupt:
        console.say("vecfilt: interrupted", sys.stderr)
        return INTERRUPTED
    except console.USER_ERRORS as error:
        console.report(error)
        return 1


def _run(argv: Sequence[str] | None) -> int:
    parser = build_parser()
    words = sys.argv[1:] if argv is None else argv
    if words and words[0] not in COMMANDS and not words[0].startswith("-"):
        parser.error(f"there is no command {words[0]!r}; {_advice(words[0])}")
    arguments = parser.parse_args(words)
    if "run" not in arguments:
        parser.print_help(sys.stderr)
        return 2
    wildcards.expand_arguments(arguments)
    return int(arguments.run(arguments))


def _advice(word: str) -> str:
    if word in FILTERS:
        return f"use 'vecfilt filter {word}'"
    close = difflib.get_close_matches(word, COMMANDS, n=1)
    return f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(COMMANDS)}"


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Turn `kill` into an exception, so that temporary files are removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
