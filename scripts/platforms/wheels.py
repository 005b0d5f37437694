"""Building wheels from the sdist, with the project's own setup.py, as the workflow does."""

import functools
import sys
import sysconfig
from collections.abc import Mapping
from pathlib import Path

from tools import CACHE, WORK, Word, build_requirements, debian, empty_folder, install_for, run

# Inlining the kernels takes most of a build's time. Without optimisation, Zig would add sanitizers.
UNOPTIMISED = "-O0 -Dalways_inline=unused -fno-inline -fno-sanitize=undefined"


@functools.cache
def source() -> Path:
    """The unpacked sdist. Its path never changes, so the compilers' caches know it again."""
    install_for(sys.executable, *build_requirements())
    dist, folder = empty_folder(WORK / "sdist"), empty_folder(WORK / "source")
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", dist)
    run("tar", "--extract", "--strip-components=1", "--file", *dist.iterdir(), cwd=folder)
    return folder


def build(name: str, env: Mapping[str, Word], python: Word = sys.executable) -> Path:
    folder = empty_folder(WORK / "wheels" / name)
    command = [python, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder]
    run(*command, env={"VECFILT_WERROR": "1", **env}, cwd=source())
    (wheel,) = folder.iterdir()
    print(f"built {wheel.name}, {wheel.stat().st_size:,} bytes")
    return wheel


@functools.cache
def native() -> Path:
    """This shares its objects with any other build under CC="ccache gcc"."""
    debian("ccache", "gcc", "libc6-dev")
    return build("linux-x86_64", {"CC": "ccache gcc"})


def native_for(python: Path) -> Path:
    """With this Python's flags, another one can use the same objects."""
    debian("ccache", "gcc", "libc6-dev")
    flags = sysconfig.get_config_var("CFLAGS")
    return build("other", {"CC": "ccache gcc", "CFLAGS": flags, "LDSHARED": "gcc -shared"}, python)


def cross(platform: str, python: Path, *, optimise: bool, **env: Word) -> Path:
    """Build for `platform`, against the headers of the Python installed at `python`."""
    settings = WORK / "setup.cfg"
    lines = ["[build_ext]", f"include_dirs = {next(python.glob('include/**/Python.h')).parent}"]
    if platform.startswith("win"):
        lines.append(f"library_dirs = {python / 'libs'}")
    settings.write_text("\n".join(lines))
    defaults = {
        "_PYTHON_HOST_PLATFORM": platform,
        "DIST_EXTRA_CONFIG": settings,
        "CCACHE_DIR": CACHE / "ccache",
        "CFLAGS": "-DNDEBUG",  # In place of those that this machine's Python was built with.
        "VECFILT_CFLAGS": "" if optimise else UNOPTIMISED,
    }
    wheel = build(platform, defaults | env)
    run("abi3audit", "--strict", wheel)
    return wheel


def library(platform: str) -> Path:
    """The static library that was linked into that platform's wheel."""
    return source() / f"build/temp.{platform}-{sys.implementation.cache_tag}/libvecfilt.a"
