"""What is compiled from csrc/, and how. The package's build and tests/c/ both follow it."""

import os
import subprocess
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

# Without contraction, every instruction set rounds alike.
C_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-wrapv"]
C_FLAGS += ["-fvisibility=hidden", "-Wall", "-Wextra"]
if os.environ.get("VECFILT_WERROR") == "1":
    C_FLAGS.append("-Werror")

_AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
INSTRUCTION_SETS = {
    "baseline": [],
    "avx2": _AVX2,
    "avx512": [*_AVX2, "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl"],
}
ENGINES = {
    "rgb_3x3": ["-DVF_3X3", "-DVF_RGB"],
    "3x3": ["-DVF_3X3"],
    "single": [],
    "double": ["-DVF_DOUBLE"],
}
# The engine unrolls its own loops and orders its work so that it overlaps; gcc is to keep to that.
GCC_ENGINE_FLAGS = ["-O2", "-fpeel-loops", "-fno-tree-ter", "-fno-schedule-insns2"]


class Unit(NamedTuple):
    """One run of the compiler."""

    source: Path
    variant: str
    flags: Sequence[str] = ()


def target_macros(compiler: Sequence[str]) -> set[str]:
    """Ask the compiler what it builds for, which need not be this machine."""
    command = [*compiler, "-E", "-dM", "-x", "c", os.devnull]
    definitions = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return {line.split()[1] for line in definitions.splitlines() if line}


def units(compiler: Sequence[str]) -> list[Unit]:
    """List the library, slowest first. Paths start at the project's root.

    A source in a folder named `fast` is built for each instruction set, and the engine also for
    each kind of task.
    """
    macros = target_macros(compiler)
    sets = INSTRUCTION_SETS if "__x86_64__" in macros else {"baseline": []}
    tuning = [] if "__clang__" in macros else GCC_ENGINE_FLAGS
    # Scalar code shares the kernels' unrolling hints, and clang warns when it does not take one.
    hints = ["-Wno-pass-failed"] if "__clang__" in macros else []
    engines, vector, scalar = [], [], []
    for source in sorted(Path("csrc").rglob("*.c")):
        if source == Path("csrc/fast/engine.c"):
            engines += [
                Unit(source, f"{name}_{engine}", flags + defines + tuning)
                for engine, defines in ENGINES.items()
                for name, flags in sets.items()
            ]
        elif source.parent.name == "fast":
            vector += [Unit(source, name, flags) for name, flags in sets.items()]
        else:
            scalar.append(Unit(source, "scalar", hints))
    return engines + vector + scalar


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
