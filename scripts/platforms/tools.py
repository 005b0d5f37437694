"""Running commands, and installing the tools that they need."""

import atexit
import functools
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build/platforms"
CACHE = WORK / "cache"

Word = str | Path


class CheckError(Exception):
    """A platform has failed. The others are still checked."""


def run(*command: Word, env: Mapping[str, Word] = {}, cwd: Path = ROOT, show: bool = False) -> str:
    """Return what a command prints. That is shown as it comes with `show`, else on failure."""
    lines = []
    # Python under Wine can use pipes as its streams, but not every file or terminal.
    with subprocess.Popen(
        command,
        cwd=cwd,
        env={**os.environ, **env},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        process.stdin.close()
        for line in process.stdout:
            lines.append(line)
            if show:
                print(line, end="")
    if process.returncode:
        print(*([] if show else lines[-80:]), sep="", end="")
        raise CheckError(f"status {process.returncode} from {shlex.join(map(str, command))[:300]}")
    return "".join(lines)


def empty_folder(path: Path) -> Path:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def debian(*packages: str) -> None:
    if subprocess.run(["dpkg", "--status", *packages], capture_output=True).returncode:
        as_root = ["sudo"] if os.geteuid() else []
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        run(*apt, "update")
        run(*apt, "install", "--no-install-recommends", *packages)


def conda(platform: str, *packages: str) -> Path:
    """Return a folder in which these packages of conda-forge are installed."""
    prefix = WORK / "conda" / f"{packages[0].partition('=')[0]}-{platform}"
    stamp = prefix / "requested.txt"
    if not stamp.exists() or stamp.read_text().split() != list(packages):
        if not shutil.which("micromamba"):
            raise CheckError("micromamba is not on the path; install it to fetch from conda-forge")
        shutil.rmtree(prefix, ignore_errors=True)
        command = ["micromamba", "create", "--yes", "--quiet", "--root-prefix", CACHE / "conda"]
        command += ["--override-channels", "--channel", "conda-forge", "--platform", platform]
        run(*command, "--prefix", prefix, *packages)
        stamp.write_text(" ".join(packages))
    return prefix


def wine_prefix() -> str:
    """It holds a link to /, which would lead whatever searches the checkout far astray."""
    folder = tempfile.mkdtemp(prefix="vecfilt-wine-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    atexit.register(subprocess.run, ["wineserver", "-k"], env=os.environ | {"WINEPREFIX": folder})
    return folder


def build_requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    return project["build-system"]["requires"]


def install_for(python: Word, *requirements: Word) -> None:
    run("uv", "pip", "install", "--quiet", "--python", python, *requirements)


@functools.cache
def zig() -> Path:
    """The release that builds the package on Windows."""
    (pinned,) = (each for each in build_requirements() if each.startswith("ziglang"))
    install_for(sys.executable, pinned.partition(";")[0])
    importlib.invalidate_caches()
    os.environ["ZIG_GLOBAL_CACHE_DIR"] = os.environ["ZIG_LOCAL_CACHE_DIR"] = str(CACHE / "zig")
    return Path(importlib.util.find_spec("ziglang").origin).with_name("zig")
