"""The jobs of the release workflow, as cibuildwheel itself reads them from pyproject.toml."""

import functools
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

from cibuildwheel.options import BuildOptions, CommandLineArguments, Options
from tools import ROOT, WORK, run

# For each tag of a wheel: cibuildwheel's platform and architecture, and uv's name for both.
TAGS = {
    "manylinux_x86_64": ("linux", "x86_64", "x86_64-manylinux_2_28"),
    "manylinux_aarch64": ("linux", "aarch64", "aarch64-manylinux_2_28"),
    "musllinux_x86_64": ("linux", "x86_64", "x86_64-unknown-linux-musl"),
    "musllinux_aarch64": ("linux", "aarch64", "aarch64-unknown-linux-musl"),
    "macosx_x86_64": ("macos", "x86_64", "x86_64-apple-darwin"),
    "macosx_arm64": ("macos", "arm64", "aarch64-apple-darwin"),
    "win_amd64": ("windows", "AMD64", "x86_64-pc-windows-msvc"),
}
MACOS_OF_RUNNERS = {"MACOSX_DEPLOYMENT_TARGET": "15.0"}


class Job(NamedTuple):
    tag: str
    python: str = "cp311"

    @property
    def identifier(self) -> str:
        return f"{self.python}-{self.tag}"

    @property
    def options(self) -> BuildOptions:
        arguments = CommandLineArguments.defaults()
        arguments.package_dir = ROOT
        return Options(TAGS[self.tag][0], arguments, env={}).build_options(self.identifier)

    @property
    def uv_target(self) -> list[str]:
        version = self.python.replace("cp3", "3.")
        return ["--python-platform", TAGS[self.tag][2], "--python-version", version]

    @functools.cache  # noqa: B019
    def requirements(self) -> Path:
        """Pin all that the job installs for its tests, but the package. Each must have a wheel."""
        folder = WORK / "requirements"
        folder.mkdir(exist_ok=True)
        further, pinned = folder / f"{self.identifier}.in", folder / f"{self.identifier}.txt"
        further.write_text("\n".join(["pip", *self.options.test_requires]))
        pinned.unlink(missing_ok=True)
        command = ["uv", "pip", "compile", "--quiet", "--only-binary", ":all:", *self.uv_target]
        command += ["--python", sys.executable]
        command += [f"--extra={name}" for name in self.options.test_extras.strip("[]").split(",")]
        run(*command, "pyproject.toml", further, "--output-file", pinned, env=MACOS_OF_RUNNERS)
        return pinned

    def pytest_arguments(self, project: Path) -> list[str]:
        _, *arguments = shlex.split(self.options.test_command)
        return [word.replace("{project}", str(project)) for word in arguments]


def planned() -> list[Job]:
    identifiers = []
    for platform in dict.fromkeys(platform for platform, _, _ in TAGS.values()):
        archs = ",".join({arch for each, arch, _ in TAGS.values() if each == platform})
        command = ["cibuildwheel", "--print-build-identifiers", "--platform", platform]
        identifiers += run(*command, "--archs", archs).split()
    return [Job(tag, python) for python, tag in (each.split("-") for each in identifiers)]
