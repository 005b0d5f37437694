"""Patterns such as *.png, which the shells of Windows pass on as they are."""

import argparse
import errno
import glob
import os
from pathlib import Path

_LISTS_OF_FILES = ("inputs", "images")
_SINGLE_FILES = ("reference", "image")


def expand_arguments(arguments: argparse.Namespace) -> None:
    """Among other inputs, a pattern without a match stays, and fails in its turn."""
    for name in _LISTS_OF_FILES:
        if words := getattr(arguments, name, None):
            found = [_matches(word) for word in words]
            if not any(found):
                check_matched(words[0])
            pairs = zip(words, found, strict=True)
            setattr(arguments, name, [path for word, paths in pairs for path in paths or [word]])
    for name in _SINGLE_FILES:
        if word := getattr(arguments, name, None):
            path, *others = _matches(word) or [word]
            check_matched(path)
            if others:
                raise ValueError(f"{word}: this pattern matches {len(others) + 1} files; name one")
            setattr(arguments, name, path)


def check_matched(path: str | Path) -> None:
    if _is_pattern(str(path)):
        reason = "no file has this name or matches it as a pattern"
        raise FileNotFoundError(errno.ENOENT, reason, str(path))


def _is_pattern(word: str) -> bool:
    return any(sign in word for sign in "*?[") and not os.path.lexists(word)


def _matches(word: str) -> list[str]:
    if not _is_pattern(word):
        return [word]
    # Brackets are more often part of a name, as in "scans [2019]/*.tif", than a set of letters.
    literal = glob.glob(word.replace("[", "[[]"), recursive=True)
    return sorted(literal or glob.glob(word, recursive=True))
