"""What is compiled from csrc/, and how. The package's build and tests/c/ both follow it."""

import os
import subprocess
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

# Without contraction, every instruction set rounds alike.
C_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-wrapv"]
C_FLAGS += ["-fvisibility=hidden", "-Wall", "-Wextra", "-Wundef", "-Icsrc"]
if os.environ.get("VECFILT_WERROR") == "1":
    C_FLAGS.append("-Werror")

_AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
INSTRUCTION_SETS = {
    "baseline": [],
    "avx2": _AVX2,
    "avx512": [*_AVX2, "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl"],
}
SINGLE, DOUBLE = ["-DREAL_BITS=32"], ["-DREAL_BITS=64"]
ANY_WINDOW = ["-DIS_3X3=0", "-DIS_RGB=0"]
ANY_3X3 = ["-DIS_3X3=1", "-DIS_RGB=0"]
RGB_3X3 = ["-DIS_3X3=1", "-DIS_RGB=1"]
# The engine unrolls its own loops and orders its work so that it overlaps; gcc is to keep to that.
GCC_ENGINE_FLAGS = ["-O2", "-fpeel-loops", "-fno-tree-ter", "-fno-schedule-insns2"]
# The reference stands for plain C in timings, so the compiler may not vectorise it.
NO_VECTORS = ["-fno-tree-vectorize", "-fno-tree-slp-vectorize"]


class Unit(NamedTuple):
    """One run of the compiler."""

    source: Path
    variant: str
    flags: Sequence[str] = ()


REFERENCE = Path("csrc/filter/reference")
ENGINE = Path("csrc/filter/engine/engine_tmpl.c")
MEDIAN = Path("csrc/median/kernels_tmpl.c")
DENOISE = [
    Path(f"csrc/denoise/{name}_tmpl.c")
    for name in ("impulses/weigh", "impulses/ringing", "detect/kernels")
]
# Each of these is compiled for every instruction set. The slowest come first.
TEMPLATES = [
    Unit(ENGINE, "rgb_3x3", SINGLE + RGB_3X3),
    Unit(ENGINE, "3x3", SINGLE + ANY_3X3),
    Unit(ENGINE, "single", SINGLE + ANY_WINDOW),
    Unit(ENGINE, "double", DOUBLE + ANY_WINDOW),
    *(Unit(source, "single", [*SINGLE, "-DONE_LANE=0"]) for source in DENOISE),
    *(
        Unit(MEDIAN, f"keys_{bits}", [*(DOUBLE if bits == 64 else SINGLE), f"-DKEY_BITS={bits}"])
        for bits in (8, 16, 32, 64)
    ),
    Unit(Path("csrc/filter/flagging/reals_tmpl.c"), "single", SINGLE),
    Unit(Path("csrc/filter/flagging/reals_tmpl.c"), "double", DOUBLE),
    Unit(Path("csrc/filter/narrow/fastamf_tmpl.c"), "single", [*SINGLE, "-DKEY_BITS=8"]),
    Unit(Path("csrc/filter/narrow/median_wide_tmpl.c"), "single", SINGLE),
    Unit(Path("csrc/filter/narrow/median_3x3_tmpl.c"), "single", SINGLE),
    Unit(Path("csrc/filter/narrow/peers_tmpl.c"), "rgb_3x3", SINGLE + RGB_3X3),
    Unit(Path("csrc/filter/narrow/screen_tmpl.c"), "rgb_3x3", SINGLE + RGB_3X3),
    Unit(Path("csrc/metrics/bytes_tmpl.c"), "single", SINGLE),
    Unit(Path("csrc/metrics/doubles_tmpl.c"), "double", DOUBLE),
]
# These are compiled once, without vectors, as is every source that is no template.
SCALAR_TEMPLATES = [
    Unit(source, "reference", ["-DINSTRUCTION_SET=reference", "-DONE_LANE=1"]) for source in DENOISE
]


def target_macros(compiler: Sequence[str]) -> set[str]:
    """Ask the compiler what it builds for, which need not be this machine."""
    header = Path(__file__).resolve().parents[1] / "csrc/vecfilt.h"  # Any real file would do.
    command = [*compiler, "-E", "-dM", "-x", "c", str(header)]
    definitions = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return {line.split()[1] for line in definitions.splitlines() if line}


def units(compiler: Sequence[str]) -> list[Unit]:
    """List the library, slowest first. Paths start at the project's root."""
    macros = target_macros(compiler)
    sets = INSTRUCTION_SETS if "__x86_64__" in macros else {"baseline": []}
    tuning = [] if "__clang__" in macros else GCC_ENGINE_FLAGS
    # Scalar code shares the kernels' unrolling hints, and clang warns when it does not take one.
    hints = ["-Wno-pass-failed"] if "__clang__" in macros else []
    vector = [
        Unit(
            source,
            f"{name}_{variant}",
            [*flags, f"-DINSTRUCTION_SET={name}", *defines, *(tuning if source == ENGINE else [])],
        )
        for source, variant, defines in TEMPLATES
        for name, flags in sets.items()
    ]
    templates = {unit.source for unit in TEMPLATES + SCALAR_TEMPLATES}
    plain = [
        Unit(source, "scalar", NO_VECTORS if source.parent == REFERENCE else [])
        for source in sorted({*Path("csrc").rglob("*.c")} - templates)
    ]
    return vector + [u._replace(flags=[*u.flags, *hints]) for u in SCALAR_TEMPLATES + plain]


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
