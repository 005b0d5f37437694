"""The CPU time that Linux's control groups allow, which is how containers are limited."""

import functools
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


@functools.cache
def cpu_quota(process: str = "/proc/self") -> int | None:
    """Return the tightest quota on this process in CPUs, rounded up, if it has any."""
    quotas = []
    with suppress(OSError, ValueError):
        for group in _groups(Path(process)):
            with suppress(OSError, ValueError, ZeroDivisionError):
                time, period = map(int, _limit(group))
                quotas.append(-(-time // period))
    return min((quota for quota in quotas if quota > 0), default=None)


def _limit(group: Path) -> list[str]:
    """The microseconds allowed, which are "max" or -1 if unlimited, and in how many."""
    if (group / "cpu.max").exists():
        return (group / "cpu.max").read_text().split()
    return [(group / f"cpu.cfs_{name}_us").read_text() for name in ("quota", "period")]


def _groups(process: Path) -> Iterator[Path]:
    """Yield the folder of the process's group and those above it, in both versions of cgroups."""
    paths = {}
    for line in _lines(process / "cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines(process / "mountinfo"):
        fields = line.split(" ")
        kind, options = fields[-3], fields[-1].split(",")
        if kind in paths and (kind == "cgroup2" or "cpu" in options):
            # A container may see only its own part of the tree.
            root, mount = map(_unescape, fields[3:5])
            if paths[kind].is_relative_to(root):
                inner = paths[kind].relative_to(root)
                yield from (Path(mount, part) for part in (inner, *inner.parents))


def _lines(path: Path) -> list[str]:
    return [os.fsdecode(line) for line in path.read_bytes().splitlines()]


def _unescape(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)
