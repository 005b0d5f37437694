"""Compiles csrc/ as cmake/library.cmake lays it out, for the package and for tests/c/."""

import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
HEADER = ROOT / "csrc/vecfilt.h"
VERSION = ".".join(re.findall(r"#define VF_VERSION_\w+ (\d+)", HEADER.read_text("utf-8")))


class Unit(NamedTuple):
    """One run of the compiler."""

    source: Path
    variant: str
    flags: Sequence[str] = ()


def read_layout(truths: set[str]) -> tuple[dict[str, list[str]], list[Unit]]:
    """Follow the file as CMake does, where `truths` are set. Return its variables and units."""
    text = re.sub("#.*", "", (ROOT / "cmake/library.cmake").read_text("utf-8"))
    variables: dict[str, list[str]] = {}
    found: list[Unit] = []
    is_skipped = False
    for command, given in re.findall(r"(\w+)\(([^)]*)\)", text):
        if command in ("if", "endif"):
            is_skipped = command == "if" and given not in truths
        if is_skipped or command in ("if", "endif"):
            continue
        first, *rest = re.sub(r"\${(\w+)}", lambda m: " ".join(variables[m[1]]), given).split()
        path = Path("csrc", first)
        if command == "set":
            variables[first] = rest
        elif command == "vecfilt_template":
            for name in variables["INSTRUCTION_SETS"]:
                found.append(Unit(path, f"{name}_{rest[0]}", variables[f"FLAGS_{name}"] + rest[1:]))
        elif command == "vecfilt_unit":
            found.append(Unit(path, rest[0], rest[1:]))
        elif command == "vecfilt_folder":
            sources = {source.relative_to(ROOT) for source in (ROOT / path).rglob("*.c")}
            unnamed = sources - {unit.source for unit in found}
            found += [Unit(source, "scalar", rest) for source in sorted(unnamed)]
        else:
            raise ValueError(f"cmake/library.cmake has {command}(), which only CMake knows")
    return variables, found


FLAGS, _ = read_layout({"IS_GCC"})
# Python's own flags ask for debugging data. Without VF_API, an extension exports none of our calls.
C_FLAGS = [*FLAGS["C_FLAGS"], "-g0", "-DVF_API=", "-Icsrc"]
if os.environ.get("VECFILT_WERROR") == "1":
    C_FLAGS.append("-Werror")


def target_macros(compiler: Sequence[str]) -> set[str]:
    """Ask the compiler what it builds for, which need not be this machine."""
    command = [*compiler, "-E", "-dM", "-x", "c", str(HEADER)]  # Any real file would do.
    definitions = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return {line.split()[1] for line in definitions.splitlines() if line}


def units(compiler: Sequence[str]) -> list[Unit]:
    """List the library, slowest first. Paths start at the project's root."""
    macros = target_macros(compiler)
    family = "IS_CLANG" if "__clang__" in macros else "IS_GCC"
    return read_layout({family, "IS_X86_64"} if "__x86_64__" in macros else {family})[1]


def compile_units(
    compiler: Sequence[str], units: Iterable[Unit], folder: Path, flags: Sequence[str] = ()
) -> list[Path]:
    """Compile on every core, and return the objects. `flags` come last, so they prevail."""

    def compile_one(unit: Unit) -> Path:
        suffix = ".obj" if os.name == "nt" else ".o"
        built = folder / "_".join([*unit.source.with_suffix("").parts, unit.variant + suffix])
        command = [*compiler, *C_FLAGS, *unit.flags, *flags, "-c", str(unit.source)]
        subprocess.run([*command, "-o", str(built)], check=True)
        return built

    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(compile_one, units))
