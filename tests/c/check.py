"""Builds the C library for other compilers and processors, and requires the same bytes from each.

Run it on x86-64 Linux with AVX2, with the package installed and the tools that .ci/run installs.
Each check that runs harness.c requires the digests of the package's own SSE2 build.

`clang` builds with CMake, and runs ctest. `installed` builds the examples against that library, and
`flags` requires that CMake compiles just what the package does.

Without AVX-512, `avx512` runs on a Skylake that Bochs emulates. `no-avx` runs on an emulated
Opteron, where the library must choose SSE2. `sanitizers` poisons the gaps between the parts of
scratch memory, though not between a struct's members, and `overrun` plants a write that must be
caught there. `templates` and `windows` only compile.
"""

import argparse
import functools
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import bochs
import installed

import vecfilt_c

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts"))
import c_library  # noqa: E402

NAMES = [*vecfilt_c.FILTERS, "denoise", "sensor", "sequence", "despeckle", "metrics"]
RUNS = [path.stem for path in sorted(ROOT.glob("tests/c/run_*.c"))]
FOLDER = Path("build/c")
HAS_AVX512 = "avx512" in vecfilt_c.backends()
CACHE = ["ccache"] if shutil.which("ccache") else []
# The package's own compiler and flags, so that what is checked is what users run.
NATIVE = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
NATIVE += shlex.split(" ".join(sysconfig.get_config_vars("CFLAGS", "CCSHARED")))
SANITIZE = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
# Where speed is of no interest, this compiles the kernels several times faster.
NO_INLINING = ["-Dalways_inline=unused", "-fno-inline"]


def program_of(*names):
    return [c_library.Unit(Path(f"tests/c/{name}.c"), "test") for name in (*names, "random_images")]


HARNESS = program_of("harness", *RUNS)


def build(name, compiler, flags=(), link=(), without=(), sources=HARNESS):
    """Return a program, linked to a library that lacks the instruction sets in `without`."""
    folder = FOLDER / name
    units = [unit for unit in c_library.units(compiler) if not unit.variant.startswith(without)]
    objects = c_library.compile_units(compiler, units + sources, folder, flags)
    if without:
        link = [*link, "-no-pie", "-Wl,--unresolved-symbols=ignore-in-object-files"]
    program = folder / sources[0].source.stem
    subprocess.run([*compiler, *flags, *objects, *link, "-lm", "-o", program], check=True)
    return program


@functools.cache
def native():
    return build("native", NATIVE)


def arguments(backend, rounds):
    return [backend, str(rounds), *NAMES]


def run(command, backend, rounds):
    result = subprocess.run([*command, *arguments(backend, rounds)], stdout=subprocess.PIPE)
    return result.stdout.decode() + (f"exit status {result.returncode}" * bool(result.returncode))


def cases(printed, backend, rounds):
    """Return the lines of a run that used this back end and came to a clean end."""
    match = re.fullmatch(rf"begin {backend}\n(.*)\nend\n", printed.replace("\r", ""), re.DOTALL)
    lines = match[1].splitlines() if match else []
    if len(lines) != rounds * len(NAMES):
        sys.exit(f"{printed[-2000:]}\nThe harness did not finish on {backend}.")
    return lines


def compare(printed, backend, rounds):
    expected = cases(run([native()], "baseline", rounds), "baseline", rounds)
    pairs = zip(expected, cases(printed, backend, rounds), strict=True)
    differing = [f"- {wanted}\n+ {got}" for wanted, got in pairs if wanted != got]
    if differing:
        summary = f"{len(differing)} of {len(expected)} cases differ on {backend}."
        sys.exit("\n".join([*differing[:20], summary]))
    print(f"  {backend}: the same bytes in {len(expected)} cases", flush=True)


def check_avx2(effort):
    compare(run([native()], "avx2", 100 * effort), "avx2", 100 * effort)


def check_no_avx(effort):
    command = ["qemu-x86_64", "-cpu", "Opteron_G1", native()]  # SSE2 and no more
    compare(run(command, "best", 10 * effort), "baseline", 10 * effort)


def check_avx512(effort):
    if HAS_AVX512:
        compare(run([native()], "avx512", 100 * effort), "avx512", 100 * effort)
        return
    program = build("avx512", NATIVE, link=bochs.LINK_FLAGS, without=("baseline", "avx2"))
    compare(bochs.run(program, arguments("best", 10 * effort)), "avx512", 10 * effort)


def quick_flags(effort):
    """A fully optimised build takes minutes, so it is left to a higher effort."""
    return [*NO_INLINING, "-O1", "-w"] if effort == 1 else []


def check_aarch64(effort):
    compiler = [*CACHE, "aarch64-linux-gnu-gcc"]
    program = build("aarch64", compiler, quick_flags(effort), link=["-static"])
    compare(run(["qemu-aarch64", program], "best", 10 * effort), "baseline", 10 * effort)


def cmake_options(effort):
    flags = shlex.join(["-Werror", *quick_flags(effort)])
    launcher = f"-DCMAKE_C_COMPILER_LAUNCHER={''.join(CACHE)}"
    return ["-DCMAKE_C_COMPILER=clang", launcher, f"-DVECFILT_CFLAGS={flags}"]


@functools.cache
def cmake_build(effort):
    return installed.cmake(ROOT, FOLDER / "cmake", *cmake_options(effort))


def check_clang(effort):
    folder = cmake_build(effort)
    installed.run("ctest", "--test-dir", folder, "--output-on-failure", "--no-tests=error")
    compare(run([folder / "harness"], "avx2", 100 * effort), "avx2", 100 * effort)


def check_installed(effort):
    for shared in False, True:
        installed.check_installation(cmake_build(effort), shared)
    installed.check_subdirectory(cmake_options(effort))
    print("  static, shared and as a subdirectory, the examples give Python's bytes")


def check_flags(effort):
    for compiler in "gcc", "clang":
        common = c_library.FLAGS["C_FLAGS"]
        wanted = [(unit.source, [*common, *unit.flags]) for unit in c_library.units([compiler])]
        if sorted(installed.compiler_calls(compiler)) != sorted(wanted):
            sys.exit(f"With {compiler}, CMake and setup.py read cmake/library.cmake differently.")
    print(f"  the same {len(wanted)} runs of the compiler")


def sanitized(sources, link=()):
    flags = [*SANITIZE, *NO_INLINING, "-O1", "-g1", "-w"]  # gcc warns of loops left rolled
    without = ("baseline", "avx512")
    return build("sanitizers", [*CACHE, "gcc"], flags, link, without, sources)


def check_sanitizers(effort):
    compare(run([sanitized(HARNESS)], "avx2", 40 * effort), "avx2", 40 * effort)


def check_arguments(effort):
    avx2 = "2"  # in vf_backend
    calls = str(4000 * effort)
    subprocess.run([sanitized(program_of("random_arguments")), calls, avx2], check=True)
    wraps = [f"-Wl,--wrap={name}" for name in ("malloc", "calloc", "realloc", "free")]
    subprocess.run([sanitized(program_of("no_memory"), wraps), avx2], check=True)


def check_overrun(effort):
    macros = [
        x for name in ("SINGLE", "ANY_WINDOW", "FLAGS_baseline") for x in c_library.FLAGS[name]
    ]
    program = sanitized([c_library.Unit(Path("tests/c/overrun.c"), "test", macros)])
    subprocess.run([program, "-1"], check=True)
    for index in "0", "15", "63":
        report = subprocess.run([program, index], capture_output=True, text=True).stderr
        if "use-after-poison" not in report:
            sys.exit(f"{report}\nA write {index} reals past the results was not caught.")
    print("  a write past one part of the scratch memory is caught")


def check_templates(effort):
    """Without its macros, a file must mean one thing or say what it lacks."""
    for path in sorted(Path("csrc").rglob("*.[ch]")):
        command = ["gcc", "-Icsrc", "-Wundef", "-Werror", "-Wfatal-errors", "-fsyntax-only", "-xc"]
        errors = subprocess.run([*command, path], capture_output=True, text=True).stderr
        if "error: #error" not in errors and (errors or path.stem.endswith("_tmpl")):
            sys.exit(f"{errors}\n{path} does not stop with #error without its macros.")
    print("  every template stops without its macros")


def check_windows(effort):
    compiler = [*CACHE, "clang", "--target=x86_64-w64-mingw32", "-D_UCRT"]
    flags = [*NO_INLINING, "-O0"]
    c_library.compile_units(compiler, c_library.units(compiler), FOLDER / "windows", flags)
    print("  compiled")


CHECKS = {
    "avx2": check_avx2,
    "no-avx": check_no_avx,
    "avx512": check_avx512,
    "aarch64": check_aarch64,
    "clang": check_clang,
    "installed": check_installed,
    "flags": check_flags,
    "sanitizers": check_sanitizers,
    "arguments": check_arguments,
    "overrun": check_overrun,
    "templates": check_templates,
    "windows": check_windows,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", help=f"any of {', '.join(CHECKS)} (default: all)")
    parser.add_argument("--effort", type=int, default=1, help="run this many times more cases")
    options = parser.parse_args()
    if unknown := set(options.checks) - set(CHECKS):
        parser.error(f"unknown check {min(unknown)!r}; choose from {', '.join(CHECKS)}")
    if options.effort < 1:
        parser.error(f"--effort must be at least 1, got {options.effort}")
    os.chdir(ROOT)
    for name in options.checks or CHECKS:
        print(name, flush=True)
        start = time.monotonic()
        CHECKS[name](options.effort)
        print(f"  {time.monotonic() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
