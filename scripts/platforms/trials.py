"""What is asked of a wheel once it is installed: the README's command, bytes, and the tests."""

import functools
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import wheels
from jobs import Job
from tools import WORK, CheckError, Word, empty_folder, install_for, run


class Installation(NamedTuple):
    """The commands that start a Python, and the `vecfilt` that was installed with it."""

    python: Sequence[Word]
    vecfilt: Sequence[Word]
    env: Mapping[str, Word] = {}

    def run(self, *command: Word, show: bool = False) -> str:
        """Runs away from the sources, so that only the wheel can be imported."""
        return run(*command, env={"PYTHONPATH": "", **self.env}, cwd=_user_folder(), show=show)


@functools.cache
def _user_folder() -> Path:
    folder = empty_folder(WORK / "user")
    shutil.copytree(wheels.source() / "examples", folder / "examples")
    return folder


def in_venv(folder: Path, env: Mapping[str, Word] = {}) -> Installation:
    return Installation([folder / "bin/python"], [folder / "bin/vecfilt"], env)


@functools.cache
def linux() -> Installation:
    """This machine's wheel, with just what the musl job installs."""
    folder = WORK / "linux"
    run("uv", "venv", "--quiet", "--allow-existing", "--python", sys.executable, folder)
    requirements = Job("musllinux_x86_64").requirements()
    install_for(folder, "--exact", "--no-deps", "--requirement", requirements, wheels.native())
    return in_venv(folder)


def require_same(expected: str, printed: str) -> int:
    """Return the number of lines."""
    wanted, got = expected.splitlines(), printed.splitlines()
    if wanted != got:
        differing = [f"- {a}\n+ {b}" for a, b in zip(wanted, got, strict=False) if a != b]
        print(*differing[:20], sep="\n")
        raise CheckError(f"{len(differing)} lines differ; {len(got)} of {len(wanted)} came")
    return len(got)


def _results(installation: Installation) -> str:
    readme = (wheels.source() / "README.md").read_text(encoding="utf-8")
    *words, output = shlex.split(re.search(r"bin/vecfilt (denoise .*)", readme)[1])
    (_user_folder() / output).unlink(missing_ok=True)
    installation.run(*installation.vecfilt, *words, output)
    digests = wheels.source() / "scripts/platforms/digests.py"
    return installation.run(*installation.python, digests, output)


@functools.cache
def _results_on_linux() -> str:
    return _results(linux())


def same_bytes(installation: Installation) -> str:
    count = require_same(_results_on_linux(), _results(installation))
    print(summary := f"{count} results as on Linux")
    return summary


def tests(installation: Installation, arguments: Sequence[Word]) -> str:
    """Return pytest's last line."""
    command = [*installation.python, "-m", "pytest", "-q", "-rfEs", "--tb=short", "--durations=10"]
    # A test that hangs fails after ten minutes, with its stack.
    command += ["-o", "faulthandler_timeout=600", "-o", "faulthandler_exit_on_timeout=true"]
    show = "--collect-only" not in arguments
    return installation.run(*command, *arguments, show=show).splitlines()[-1]


def harness(compiler: Sequence[Word], platform: str) -> Path:
    """Link tests/c/harness.c to the library of a wheel that was built before."""
    program, folder = WORK / "wheels" / platform / "harness", wheels.source() / "tests/c"
    sources = [folder / "harness.c", folder / "random_images.c", *sorted(folder.glob("run_*.c"))]
    flags = ["-std=c11", "-O1", "-ffp-contract=off", "-Icsrc"]
    library = wheels.library(platform)
    run(*compiler, *flags, *sources, library, "-lm", "-o", program, cwd=wheels.source())
    return program
